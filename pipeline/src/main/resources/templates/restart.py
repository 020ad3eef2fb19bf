"""A simulator for Longshot with restart files: the logistic map. Change the first two constants and the functions."""

import random
import sys
from pathlib import Path

STEPS, DT = 12, 1


def start(rng: random.Random) -> float:
    return rng.uniform(0.1, 0.9)


def advance(x: float, first: int, last: int) -> float:
    for _ in range(first, last):
        x = 3.99 * x * (1 - x)
    return x


def perturb(x: float, size: float, rng: random.Random) -> float:
    return x + size * x * (1 - x) * rng.uniform(-1, 1)


def observe(x: float) -> float:
    return x


def load(path: Path) -> float:
    return float(path.read_text())


def save(x: float, path: Path) -> None:
    path.write_text(repr(x))


folder = Path(sys.stdin.readline().rstrip("\n").split(" ", 2)[2])
print(f"ready 1 state=file steps={STEPS} dt={DT} stochastic=0", flush=True)
for request in sys.stdin:
    verb, count, *settings = request.split()
    for _ in range(int(count)):
        seed, *names = sys.stdin.readline().split()
        rng = random.Random(int(seed))
        if verb == "start":
            x = start(rng)
        elif verb == "advance":
            x = advance(load(folder / names[0]), int(settings[0]), int(settings[1]))
        else:
            x = perturb(load(folder / names[0]), float(settings[0]), rng)
        save(x, folder / names[-1])  # a new file; the old one must stay as it is
        print(observe(x), flush=True)
