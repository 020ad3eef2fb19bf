"""Designs on ten seeds: Sobol indices against exact ones, or the borehole with and without its cheap version.

usage: designs.py indices|fidelities RESULTS SEED
"""

import math
import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np

import longshot
from longshot import _tables
from longshot._session import Session

NORMAL = {"distribution": "normal", "mean": 0, "sd": 1}
ANGLE = {"distribution": "uniform", "min": -math.pi, "max": math.pi}
RANGES = {
    "rw": (0.05, 0.15),
    "r": (100, 50_000),
    "Tu": (63_070, 115_600),
    "Hu": (990, 1_110),
    "Tl": (63.1, 116),
    "Hl": (700, 820),
    "L": (1_120, 1_680),
    "Kw": (9_855, 12_045),
}


def design(out: Path, seed: int, inputs: dict[str, Any], expression: str, runs: int, **more: object) -> longshot.Result:
    shutil.rmtree(out, ignore_errors=True)
    config = {"seed": seed, "inputs": [{"name": name, **law} for name, law in inputs.items()], **more}
    config |= {"blackbox": {"type": "formula", "expression": expression}, "design": {"iterations": runs - 2 * len(inputs) - 2}}
    return longshot.run(config, out=out, progress=False)


def indices(out: Path, first: int) -> None:
    for law, expression, runs, exact in [
        (NORMAL, "2*a + b + a*c", 38, [2 / 3, 1 / 6, 0, 5 / 6, 1 / 6, 1 / 6]),
        (ANGLE, "sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)", 150, [0.31391, 0.44241, 0, 0.55759, 0.44241, 0.24368]),
    ]:
        found = []
        for seed in range(first, first + 10):
            sobol = design(out, seed, dict.fromkeys("abc", law), expression, runs).sobol
            found.append([[sobol[name][kind], *sobol[name][f"{kind}_interval"]] for kind in ("first", "total") for name in "abc"])
        value, lower, upper = np.transpose(found, (2, 0, 1))
        covered = np.sum((lower <= exact) & (exact <= upper))
        print(f"{expression}, {runs} runs: worst error {np.abs(value - exact).max():.4f}, and {covered} of 60 intervals cover")


def fidelities(out: Path, first: int) -> None:
    """The cheap version is that of Xiong, Qian and Wu (2013). The error is the root mean square over the inputs' law."""
    flow = "{}*Tu*(Hu - Hl) / (ln(r/rw) * ({} + 2*L*Tu/(ln(r/rw)*rw^2*Kw) + Tu/Tl))"
    costly, cheap = flow.format("2*pi", 1), flow.format(5, 1.5)
    inputs = {name: {"distribution": "uniform", "min": low, "max": high} for name, (low, high) in RANGES.items()}
    x = {name: np.random.default_rng(j).uniform(*ends, 4_000) for j, (name, ends) in enumerate(RANGES.items())}
    spread = np.log(x["r"] / x["rw"])
    truth = 2 * np.pi * x["Tu"] * (x["Hu"] - x["Hl"]) / (spread * (1 + x["Tu"] / x["Tl"]) + 2 * x["L"] * x["Tu"] / (x["rw"] ** 2 * x["Kw"]))
    out.mkdir(parents=True, exist_ok=True)
    (out / "points.csv").write_text(_tables.text(list(x), _tables.rows(x)))
    both = {"fidelity": {"column": "level", "target": 1, "costs": {"0": 1, "1": 10}}}
    engine = Session(False)
    for name, expression, cost, more in [
        ("costly alone", costly, 60, {}),
        ("both", f"if(level == 1, {costly}, {cheap})", 30, both),
    ]:
        errors = []
        for seed in range(first, first + 10):
            folder = design(out / "run", seed, inputs, expression, cost, **more).folder
            predicted = _tables.columns(*_tables.parsed(engine.call("predict", str(folder), f"--data={out}/points.csv")))["prediction"]
            errors.append(np.sqrt(np.mean((predicted - truth) ** 2)))
        print(f"{name}, at a cost of {cost}: median error {np.median(errors):.3g} ({min(errors):.3g} to {max(errors):.3g})", flush=True)


if __name__ == "__main__":
    {"indices": indices, "fidelities": fidelities}[sys.argv[1]](Path(sys.argv[2]), int(sys.argv[3]))
