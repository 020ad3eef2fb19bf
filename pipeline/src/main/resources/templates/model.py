"""A simulator for Longshot: a particle in a double well. Change the constants and the first three functions."""

import math
import random
import sys

DIMENSION, STEPS, DT, STOCHASTIC = 1, 100, 0.05, 1
# How often start and step each call rng.gauss. If they draw in any other way, set both to 0 and lose the best methods.
START_DRAWS, STEP_DRAWS = 0, 1


def start(rng: random.Random) -> list[float]:
    return [-1.0]


def step(x: list[float], n: int, rng: random.Random) -> list[float]:
    return [x[0] + DT * (x[0] - x[0] ** 3) + 0.25 * math.sqrt(DT) * rng.gauss(0, 1)]


def observe(x: list[float]) -> float:
    return x[0]


class Replay(random.Random):
    """Hands out the draws that Longshot sent, in place of random ones."""

    def __init__(self, line: str) -> None:
        self.words = iter(line.split())

    def gauss(self, mu: float = 0, sigma: float = 1) -> float:
        return mu + sigma * float(next(self.words))


def replay(steps: int, rng: random.Random) -> list[float]:
    try:
        x = start(rng)
        for done in range(steps):
            x = step(x, done, rng)
        return [observe(x), *x]
    except OverflowError:
        return [math.nan]


def answer(verb: str, settings: list[str], words: list[str]) -> list[float]:
    if verb == "replay":
        return replay(int(settings[0]), Replay(" ".join(words)))
    if verb == "observe":
        return [observe([float(word) for word in words])]
    rng = random.Random(int(words[0]))
    if verb == "start":
        x = start(rng)
    else:
        x = [float(word) for word in words[1:]]
        for n in range(int(settings[0]), int(settings[1])):
            x = step(x, n, rng)
    return [observe(x), *x]


sys.stdin.readline()  # hello
draws = f"draws={START_DRAWS},{STEP_DRAWS}" if START_DRAWS or STEP_DRAWS else ""
print(f"ready 1 state=array dimension={DIMENSION} steps={STEPS} dt={DT} stochastic={STOCHASTIC} {draws}", flush=True)
for request in sys.stdin:
    verb, count, *settings = request.split()
    for _ in range(int(count)):
        print(*answer(verb, settings, sys.stdin.readline().split()))
    sys.stdout.flush()
