"""Lorenz 96 in NumPy: how likely is a burst of energy? It is the same system as the built-in one."""

import numpy as np
from numpy.typing import NDArray

import longshot

Array = NDArray[np.float64]


class Lorenz96(longshot.Model):
    dt, steps = 0.001, 1270
    start_draws = 32
    symmetry = "shifts"
    forcing = 256.0

    def start(self, draws: Array) -> Array:
        return draws

    def step(self, x: Array, draws: Array) -> Array:
        return x + self.dt * self.slope(x + self.dt / 2 * self.slope(x))

    def observe(self, x: Array) -> Array:
        return np.asarray((x**2).mean(axis=1) / 2)

    def slope(self, x: Array) -> Array:
        ring = np.concatenate([x[:, -2:], x, x[:, :1]], axis=1)
        return np.asarray((ring[:, 3:] - ring[:, :-3]) * ring[:, 1:-2] - x + self.forcing)


if __name__ == "__main__":
    print(longshot.estimate(Lorenz96(), thresholds=[1560], budget=50_000))
