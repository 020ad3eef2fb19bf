"""How much longer a whole run of Lorenz 96 in NumPy takes than its three methods do. The arguments are a folder, a budget and seeds."""

import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path

from lorenz96 import Array, Lorenz96

import longshot


class Timed(Lorenz96):
    inside = 0.0

    def start(self, draws: Array) -> Array:
        return self.timed(super().start, draws)

    def step(self, x: Array, draws: Array) -> Array:
        return self.timed(super().step, x, draws)

    def observe(self, x: Array) -> Array:
        return self.timed(super().observe, x)

    def timed(self, method: Callable[..., Array], *arguments: Array) -> Array:
        began = time.perf_counter()
        result = method(*arguments)
        self.inside += time.perf_counter() - began
        return result


def measure(folder: Path, budget: int, seed: int) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    model = Timed()
    began = time.perf_counter()
    result = longshot.estimate(model, thresholds=[1560], budget=budget, seed=seed, out=folder, progress=False)
    whole = time.perf_counter() - began
    found = result.estimates[0]
    print(
        f"seed {seed}, budget {budget}: {whole:.1f} s in all, {model.inside:.1f} s in the methods, "
        f"ratio {whole / model.inside:.3f}; {found.probability:.3g} +- {found.standard_error:.2g} by {result.method}"
    )


if __name__ == "__main__":
    for argument in sys.argv[3:]:
        measure(Path(sys.argv[1]), int(sys.argv[2]), int(argument))
