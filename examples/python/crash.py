"""A share whose volatility is random, and rises as its price falls (Heston's model). Does it ever lose 60% within three months?"""

import numpy as np
from numpy.typing import NDArray

import longshot

Array = NDArray[np.float64]


class Share(longshot.Model):
    """The state is the price, as a share of today's, and its variance. A step is a trading day, and the time is in years."""

    dt, steps = 1 / 252, 63
    step_draws = 2

    def start(self, draws: Array) -> Array:
        return np.tile([1.0, 0.04], (len(draws), 1))

    def step(self, x: Array, draws: Array) -> Array:
        variance = np.maximum(x[:, 1], 0)
        spread = np.sqrt(variance * self.dt)
        x[:, 0] *= np.exp((0.05 - variance / 2) * self.dt + spread * draws[:, 0])
        x[:, 1] += 2 * (0.04 - variance) * self.dt + 0.4 * spread * (-0.6 * draws[:, 0] + 0.8 * draws[:, 1])
        return x

    def observe(self, x: Array) -> Array:
        return x[:, 0]


if __name__ == "__main__":
    print(longshot.estimate(Share(), thresholds=[0.4], tail="lower", event={"of": "any-time"}, budget=100_000))
