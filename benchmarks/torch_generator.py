"""PyTorch's samples a second for the generator that NetworkBenchmark times, in the better of its two memory layouts."""

import importlib
import statistics
import timeit
from collections.abc import Callable
from typing import Any

# Imported by name, so that the type checker needs no PyTorch.
torch: Any = importlib.import_module("torch")

BLOCKS = 16
FILTERS = 32
SAMPLES = 512
REPEATS = 21


def convolution(channels: int, filters: int) -> Any:
    """Padded with zeros, which costs PyTorch less than a periodic domain would."""
    return torch.nn.Conv2d(channels, filters, kernel_size=(1, 3), padding=(0, 1))


def block() -> Any:
    layers = []
    for _ in range(2):
        layers += [convolution(FILTERS, FILTERS), torch.nn.BatchNorm2d(FILTERS), torch.nn.PReLU()]
    return torch.nn.Sequential(*layers)


def per_second(work: Callable[[], object], threads: int) -> float:
    torch.set_num_threads(threads)
    return SAMPLES / statistics.median(timeit.repeat(work, number=1, repeat=REPEATS))


def measure(layout: Any) -> tuple[float, float]:
    """Training on two threads, and a forward pass on one."""
    head = torch.nn.Sequential(convolution(2, FILTERS), torch.nn.PReLU())
    blocks = [block() for _ in range(BLOCKS)]
    closing = convolution(FILTERS, FILTERS)
    tail = convolution(FILTERS, 8)
    whole = torch.nn.ModuleList([head, *blocks, closing, tail]).to(memory_format=layout)
    inputs = torch.rand(SAMPLES, 2, 1, 16).to(memory_format=layout)
    optimiser = torch.optim.Adam(whole.parameters(), lr=1e-4)

    def forward() -> Any:
        first = trunk = head(inputs)
        for each in blocks:
            trunk = trunk + each(trunk)
        return tail(first + closing(trunk))

    def step() -> None:
        optimiser.zero_grad()
        forward().pow(2).mean().backward()
        optimiser.step()

    training = per_second(step, 2)
    whole.eval()
    with torch.no_grad():
        return training, per_second(forward, 1)


def main() -> None:
    rates = [measure(layout) for layout in (torch.contiguous_format, torch.channels_last)]
    training = max(rate for rate, _ in rates)
    forward = max(rate for _, rate in rates)
    print(f"PyTorch {torch.__version__}: training {training:.0f}, forward {forward:.0f} samples a second")


if __name__ == "__main__":
    main()
