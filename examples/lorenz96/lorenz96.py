"""Lorenz 96 for Longshot, with NumPy stepping a whole batch at once."""

import sys

import numpy as np
from numpy.typing import NDArray

DIMENSION, STEPS, DT, FORCING = 32, 1270, 0.001, 256


def rate(x: NDArray[np.float64]) -> NDArray[np.float64]:
    ring = np.concatenate([x[-2:], x, x[:1]])
    return np.asarray((ring[3:] - ring[:-3]) * ring[1:-2] - x + FORCING)


sys.stdin.readline()
print(f"ready 1 state=array dimension={DIMENSION} steps={STEPS} dt={DT} stochastic=0 symmetry=shifts", flush=True)
for request in sys.stdin:
    verb, count, *settings = request.split()
    lines = [sys.stdin.readline().split() for _ in range(int(count))]
    if verb == "start":
        states = np.array([np.random.default_rng(int(line[0])).standard_normal(DIMENSION) for line in lines])
    else:
        states = np.array([line[-DIMENSION:] for line in lines], dtype=float)
    if verb == "advance":
        x = states.T.copy()
        for _ in range(int(settings[0]), int(settings[1])):
            x += DT * rate(x + DT / 2 * rate(x))
        states = x.T.copy()
    for energy, state in zip(((states**2).sum(axis=1) / (2 * DIMENSION)).tolist(), states.tolist(), strict=True):
        print(energy if verb == "observe" else " ".join(map(repr, [energy, *state])))
    sys.stdout.flush()
