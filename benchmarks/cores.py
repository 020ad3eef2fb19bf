"""One population of a solver that computes for 50 ms in each segment, on one core and on two: as a Python model, and as a program."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import longshot

SEGMENT_SECONDS = 0.05
STEPS = 5

PROGRAM = f"""
import random, sys, time
input()
print("ready 1 state=array dimension=1 steps={STEPS} dt=1 stochastic=1", flush=True)
for request in sys.stdin:
    verb, count, *settings = request.split()
    for _ in range(int(count)):
        words = input().split()
        x = 0.0 if verb == "start" else float(words[-1])
        rng = random.Random(words[0])
        for _ in range(*map(int, settings or [0])):
            until = time.process_time() + {SEGMENT_SECONDS}
            while time.process_time() < until:
                pass
            x += rng.gauss(0, 1)
        print(x, *([] if verb == "observe" else [x]), flush=True)
"""


class Walk(longshot.Model):
    dt, steps, step_draws = 1.0, STEPS, 1

    def start(self, draws: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.zeros((len(draws), 1))

    def step(self, x: NDArray[np.float64], draws: NDArray[np.float64]) -> NDArray[np.float64]:
        until = time.process_time() + SEGMENT_SECONDS * len(x)
        while time.process_time() < until:
            pass
        return x + draws

    def observe(self, x: NDArray[np.float64]) -> NDArray[np.float64]:
        return x[:, 0]


def seconds(program: bool, threads: int, folder: Path) -> float:
    """The time of all the stages."""
    settings = {"type": "population", "particles": 100, "pilot": 10}
    if program:
        system = {"type": "process", "command": [sys.executable, "-c", PROGRAM], "replay": False}
        config = {"system": system, "event": {"thresholds": [6]}, "estimator": settings}
        result = longshot.run(config, out=folder, threads=threads, progress=False)
    else:
        result = longshot.estimate(Walk(), 6, estimator=settings, system={"replay": False}, out=folder, threads=threads, progress=False)
    return sum(result.cost.seconds.values())


if __name__ == "__main__":
    for kind in ("program", "Python model"):
        with tempfile.TemporaryDirectory() as scratch:
            one, two = (seconds(kind == "program", threads, Path(scratch, str(threads))) for threads in (1, 2))
        print(f"{kind}: {one:.1f} s on one core, {two:.1f} s on two; {one / two:.2f} times as fast", flush=True)
