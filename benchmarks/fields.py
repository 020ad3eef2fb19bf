"""A Python model with three fields of 128 x 128 between walls: it learns an emulator, and its estimate is held against the exact answer.

usage: fields.py RESULTS SEED
"""

import math
import sys

import numpy as np

import longshot
from longshot._model import Array

POINTS = 128
WAVES = 8


class Channel(longshot.Model):
    """Three tracers drift along a channel, mix, feed each other, and are stirred by smooth noise. They are 0 on the walls."""

    dt, steps = 1.0, 24
    start_draws = step_draws = 3 * WAVES
    fields = ("heat", "salt", "dye")
    periodic = ("x",)

    def __init__(self) -> None:
        y, x = np.linspace(0, np.pi, POINTS)[:, None], np.arange(POINTS) * 2 * np.pi / POINTS
        self.waves = np.array([np.sin(m * y) * np.cos(k * x + phase) for m in (1, 2) for k in (1, 2) for phase in (0, np.pi / 2)])
        self.waves[:, [0, -1]] = 0

    def start(self, draws: Array) -> Array:
        stirred: Array = draws.reshape(-1, 3, WAVES) @ self.waves.reshape(WAVES, -1)
        return stirred.reshape(-1, 3, POINTS, POINTS)

    def step(self, x: Array, draws: Array) -> Array:
        x = np.roll(x, 6, axis=3)
        x[:, :, 1:-1] += 0.2 * np.diff(x, 2, axis=2)
        return 0.95 * x + 0.1 * (np.roll(x, 1, axis=1) - np.roll(x, -1, axis=1)) + self.start(0.25 * draws)

    def observe(self, x: Array) -> Array:
        heat: Array = x[:, 0, 40:60, 10:30].mean(axis=(1, 2))
        return heat


def deviation(model: Channel) -> float:
    """The model is linear, so each draw's part in the observable can be followed by itself."""
    x, variance = model.start(np.eye(model.start_draws)), 0.0
    for _ in range(model.steps):
        variance += 0.25**2 * float(np.sum(model.observe(x) ** 2))
        x = model.step(x, np.zeros((len(x), model.step_draws)))
    return math.sqrt(variance + np.sum(model.observe(x) ** 2))


if __name__ == "__main__":
    channel = Channel()
    result = longshot.estimate(
        channel, 2.5 * deviation(channel), budget=600, seed=int(sys.argv[2]), emulator={"type": "learned"}, out=sys.argv[1]
    )
    print(result, f"The truth is {math.erfc(2.5 / math.sqrt(2)) / 2:.3g}.", sep="\n")
