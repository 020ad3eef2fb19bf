"""PyTorch's passes a second for the network that EmulatorBenchmark times, on one thread, at its best batch and memory layout."""

import importlib
import statistics
import timeit
from typing import Any

# Imported by name, so that the type checker needs no PyTorch.
torch: Any = importlib.import_module("torch")

POINTS = 68
FILTERS = 16
BLOCKS = 4
REPEATS = 101


def convolution(channels: int, filters: int, taps: int, reach: int = 1) -> Any:
    """Padded with zeros, which costs PyTorch less than a periodic domain would."""
    return torch.nn.Conv2d(channels, filters, (1, taps), padding=(0, reach * (taps // 2)), dilation=(1, reach))


def per_second(batch: int, layout: Any) -> float:
    blocks = [convolution(FILTERS, 2 * FILTERS, 3, 1 + block % 2) for block in range(BLOCKS)]
    head, tail = convolution(1, FILTERS, 9), convolution(FILTERS, 1, 5)
    torch.nn.ModuleList([head, *blocks, tail]).to(memory_format=layout)
    states = torch.rand(batch, 1, 1, POINTS).to(memory_format=layout)

    def forward() -> Any:
        hidden = head(states)
        for block in blocks:
            value, gate = block(hidden).chunk(2, 1)
            # A hard limit, which costs less than our cubic one.
            hidden = torch.addcmul(hidden, value, gate.clamp(-1, 1))
        return states + tail(hidden)

    with torch.no_grad():
        return batch / statistics.median(timeit.repeat(forward, number=1, repeat=REPEATS))


if __name__ == "__main__":
    torch.set_num_threads(1)
    layouts = (torch.contiguous_format, torch.channels_last)
    best = max(per_second(batch, layout) for batch in (32, 64, 256) for layout in layouts)
    print(f"PyTorch {torch.__version__}: {best:.0f} passes a second")
