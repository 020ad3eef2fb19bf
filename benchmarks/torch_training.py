"""PyTorch's samples a second in training the network that FlowBenchmark times, on one thread, in the better of two memory layouts."""

import importlib
import time
from typing import Any

# Imported by name, so that the type checker needs no PyTorch.
torch: Any = importlib.import_module("torch")

POINTS = 32
FILTERS = 32
BLOCKS = 6
BATCH = 32
STEPS = 20


def convolution(channels: int, filters: int) -> Any:
    return torch.nn.Conv2d(channels, filters, 3, padding=1, padding_mode="circular")


def per_second(layout: Any) -> float:
    blocks = [torch.nn.Sequential(convolution(FILTERS, FILTERS), torch.nn.PReLU()) for _ in range(BLOCKS)]
    head, tail = convolution(1, FILTERS), convolution(FILTERS, 1)
    adam = torch.optim.Adam(torch.nn.ModuleList([head, *blocks, tail]).to(memory_format=layout).parameters(), 1e-4)
    states = torch.rand(BATCH, 1, POINTS, POINTS).to(memory_format=layout)
    begun = 0.0
    for step in range(-3, STEPS):
        if step == 0:
            begun = time.perf_counter()
        hidden = head(states)
        for block in blocks:
            hidden = hidden + block(hidden)
        adam.zero_grad()
        tail(hidden).square().sum().backward()
        adam.step()
    return STEPS * BATCH / (time.perf_counter() - begun)


if __name__ == "__main__":
    torch.set_num_threads(1)
    best = max(per_second(layout) for layout in (torch.contiguous_format, torch.channels_last))
    print(f"PyTorch {torch.__version__} from Python: {best:.0f} samples a second")
