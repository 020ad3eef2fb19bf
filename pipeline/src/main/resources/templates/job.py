"""One batch job for Longshot: a segment of a noisy temperature anomaly. Change the functions, and keep the last lines.

It is called as: job.py OLD NEW FROM TO SEED SIZE
"""

import random
import sys
from pathlib import Path

DT = 0.1


def start(rng: random.Random) -> float:
    return rng.gauss(0, 0.7)


def perturb(x: float, size: float, rng: random.Random) -> float:
    """A deterministic model's clones part only by this. A stochastic model is always given the size 0."""
    return x + size * rng.gauss(0, 1)


def step(x: float, rng: random.Random) -> float:
    return x - x * DT + rng.gauss(0, DT**0.5)


def observe(x: float) -> float:
    return x


def load(path: Path) -> float:
    return float(path.read_text())


def save(x: float, path: Path) -> None:
    path.write_text(repr(x))


old, new, first, last, seed, size = sys.argv[1:]
generator = random.Random(int(seed))
state = perturb(start(generator) if old == "-" else load(Path(old)), float(size), generator)
for _ in range(int(first), int(last)):
    state = step(state, generator)
    print(observe(state))
save(state, Path(new))  # a new file; the old one must stay as it is
