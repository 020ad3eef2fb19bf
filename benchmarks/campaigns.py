"""Random tables and designs of the kinds that campaigns have, each with its exact answer.

usage: campaigns.py RESULTS SEED COUNT [KIND...]
"""

import json
import math
import shutil
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np

from longshot import _tables
from longshot._model import Array
from longshot._session import Session

Random = np.random.Generator
Problem = tuple[dict[str, Any], dict[str, Any] | None, float]
"""A configuration, its table if it has one, and the probability."""

NORMAL = NormalDist()
TRUE_RUNS = {"estimator": {"type": "auto", "budget": 30_000}}


def tail(z: Any) -> Any:
    return np.vectorize(math.erfc)(np.asarray(z) / math.sqrt(2)) / 2


def normals(count: int) -> list[dict[str, Any]]:
    return [{"name": f"x{j}", "distribution": "normal", "mean": 0, "sd": 1} for j in range(count)]


def table(x: Array, **more: Any) -> dict[str, Any]:
    return {f"x{j}": x[:, j] for j in range(x.shape[1])} | more


def surface(random: Random, inputs: int) -> Callable[[Array], Array]:
    """A plane that bends a little, with a deviation of about 1."""
    slopes, bend = random.uniform(0.3, 1, inputs), random.uniform(-0.06, 0.06)
    return lambda x: x @ slopes / np.linalg.norm(slopes) + bend * x[:, 0] * x[:, -1] + 0.1 * np.sin(x[:, 0])


def chance(random: Random, output: Callable[[Array], Array], inputs: int, level: float) -> float:
    """By draws that are moved towards the event, to about 0.3%."""
    shift = np.full(inputs, 0.8 * level / math.sqrt(inputs))
    x = shift + random.standard_normal((2_000_000, inputs))
    return float(np.mean((output(x) >= level) * np.exp(shift @ shift / 2 - x @ shift)))


def method(random: Random) -> dict[str, Any]:
    """A design, a corrected one, or true runs alone."""
    methods: list[dict[str, Any]] = [{"design": {"iterations": 50}}, {"estimator": {"budget": 1_500}}, TRUE_RUNS]
    return methods[random.integers(3)]


def factorial(random: Random) -> Problem:
    inputs = int(random.integers(2, 4))
    levels = np.linspace(-4, 4, int(random.choice([5, 9] if inputs == 2 else [3, 5])))
    x = np.stack(np.meshgrid(*[levels] * inputs), -1).reshape(-1, inputs)
    slopes, square = random.integers(1, 4, inputs), random.choice([0, 0.25])
    threshold = round(2.7 * float(np.linalg.norm(slopes)))
    first = np.linspace(-8, 8, 1_601)
    truth = float(
        np.average(tail((threshold - slopes[0] * first - square * first**2) / np.linalg.norm(slopes[1:])), weights=np.exp(-(first**2) / 2))
    )
    return {"inputs": normals(inputs), "event": {"thresholds": [threshold]}}, table(x, y=x @ slopes + square * x[:, 0] ** 2), truth


def steps(random: Random) -> Problem:
    x = random.uniform(-4, 4, (80, 2)) if random.random() < 0.5 else np.stack(np.meshgrid(*[np.arange(-4.0, 5)] * 2), -1).reshape(-1, 2)
    slopes = random.uniform(0.5, 1.5, 2)
    threshold = round(2.6 * float(np.linalg.norm(slopes)))
    truth = float(tail(threshold / np.linalg.norm(slopes)))
    return {"inputs": normals(2), "event": {"thresholds": [threshold]}}, table(x, y=np.floor(x @ slopes)), truth


def soft_floor(random: Random) -> Problem:
    inputs = int(random.integers(3, 11))
    f, x = surface(random, inputs), random.standard_normal((int(random.integers(80, 140)), inputs))
    width = random.uniform(1, 3)
    y = 0.02 * (1 + x[:, -1] / 500) + 100 * np.maximum(0, np.tanh(f(x) / width))
    level = random.uniform(1.3, 1.8)
    return (
        {"inputs": normals(inputs), "event": {"thresholds": [100 * math.tanh(level / width)]}},
        table(x, y=y),
        chance(random, f, inputs, level),
    )


def crashes(random: Random) -> Problem:
    inputs, round_edge = int(random.integers(2, 5)), random.random() < 0.5

    def height(x: Array) -> Any:
        return (x[:, :2] ** 2).sum(1) if round_edge else x[:, 0] + 0.6 * x[:, 1] + 0.3 * x[:, -1]

    truth = random.uniform(0.08, 0.25)
    x = random.random((int(random.integers(100, 250)), inputs))
    crashed = height(x) > np.quantile(height(random.random((2_000_000, inputs))), 1 - truth)
    laws = [{"name": f"x{j}", "distribution": "uniform", "min": 0, "max": 1} for j in range(inputs)]
    forms: list[tuple[Any, Any, dict[str, Any]]] = [
        ("crashed", "ok", {"failed_runs": "count"}),
        (1, 0, {"thresholds": [0.5]}),
        (0, 1, {"tail": "lower", "thresholds": [0]}),
        ("TRUE", "FALSE", {"thresholds": [1]}),
    ]
    bad, good, event = forms[random.integers(4)]
    return {"inputs": laws, "event": event}, table(x, y=np.where(crashed, bad, good)), truth


def known_errors(random: Random) -> Problem:
    inputs = int(random.integers(2, 5))
    f, x = surface(random, inputs), random.uniform(-4, 4, (30 * inputs, inputs))
    errors = random.choice([0.02, 0.1, 1.2], len(x))
    config = {"inputs": normals(inputs), "output_error": "se", "event": {"thresholds": [2.9]}}
    return config, table(x, y=f(x) + errors * random.standard_normal(len(x)), se=errors), chance(random, f, inputs, 2.9)


def scatter(random: Random, growth: float = 0, skewed: bool = False) -> Problem:
    inputs, size = int(random.integers(2, 4)), random.uniform(0.3, 0.7)
    f, x = surface(random, inputs), random.uniform(-4, 4, (int(random.integers(80, 200)), inputs))

    def run(at: Array) -> Any:
        draws = random.exponential(1, len(at)) - 1 if skewed else random.standard_normal(len(at))
        return f(at) + size * np.exp(growth * at[:, 0]) * draws

    config = {"inputs": normals(inputs), "scatter": "outcome", "event": {"thresholds": [2.9]}}
    return config, table(x, y=run(x)), chance(random, run, inputs, 2.9)


def fidelities(random: Random) -> Problem:
    inputs = int(random.integers(2, 5))
    f, x = surface(random, inputs), random.uniform(-4, 4, (33 * inputs, inputs))
    fine = np.arange(len(x)) < 3 * inputs + random.integers(4)
    cheap = (
        random.uniform(0.6, 1.2) * f(x)
        + random.normal()
        + random.uniform(0, 0.25) * (x[:, 1] + random.choice([0, 0.1, 0.3]) * x[:, 0] ** 2)
    )
    config = {"inputs": normals(inputs), "fidelity": {"column": "mesh", "target": "fine"}, "event": {"thresholds": [2.9]}}
    return config, table(x, mesh=np.where(fine, "fine", "coarse"), y=np.where(fine, f(x), cheap)), chance(random, f, inputs, 2.9)


def formula(inputs: list[dict[str, Any]], expression: object, threshold: float, more: dict[str, Any]) -> dict[str, Any]:
    return {"inputs": inputs, "blackbox": {"type": "formula", "expression": expression}, "event": {"thresholds": [threshold]}} | more


def categories(random: Random) -> Problem:
    count = int(random.integers(2, 6))
    weights, shifts = random.dirichlet(np.ones(count)), random.uniform(-1, 1, count).round(2)
    law = {"name": "kind", "distribution": "discrete", "values": [f"type {k}" for k in range(count)], "weights": weights.tolist()}
    expression = "0.6*x0 + 0.8*x1" + "".join(f" + if(kind == 'type {k}', {shift}, 0)" for k, shift in enumerate(shifts))
    return formula([law, *normals(2)], expression, 3.8, method(random)), None, float(weights @ tail(3.8 - shifts))


def conditional(random: Random) -> Problem:
    slope, shape, level = round(random.uniform(0.3, 1), 2), round(random.uniform(1.5, 4), 2), random.uniform(3.2, 4)
    first = {"name": "load", "distribution": "gamma", "shape": shape, "scale": 1}
    second = {"name": "stress", "distribution": "normal", "mean": f"{slope}*load", "sd": "0.3 + 0.1*load"}
    load = np.linspace(0, 60, 60_001)[1:]
    density = load ** (shape - 1) * np.exp(-load) / math.gamma(shape) / 1_000
    levels = np.linspace(0, 25, 101)
    chances = np.array([density @ tail((one - slope * load) / (0.3 + 0.1 * load)) for one in levels[::4]])
    threshold = float(np.interp(level, -np.log10(chances), levels[::4]))
    return (
        formula([second, first], "stress", threshold, method(random)),
        None,
        float(density @ tail((threshold - slope * load) / (0.3 + 0.1 * load))),
    )


def constraints(random: Random) -> Problem:
    """Shares that add up to at most 1 have Dirichlet's law, so each has a beta law."""
    inputs, truth = int(random.integers(2, 6)), 10 ** random.uniform(-4, -2)
    laws = [{"name": f"x{j}", "distribution": "uniform", "min": 0, "max": 1} for j in range(inputs)]
    cut = {"constraints": [" + ".join(f"x{j}" for j in range(inputs)) + " <= 1"]}
    return formula(laws, "exp(x0) + 0*x1", math.exp(1 - truth ** (1 / inputs)), method(random) | cut), None, truth


def cut_sets(random: Random) -> Problem:
    limits = np.array([random.uniform(3.2, 4), *random.uniform(1.8, 2.6, 3)]).round(2)
    a, b, c, d = tail(limits)
    join, truth = [("a or (b and c)", 1 - (1 - a) * (1 - b * c)), ("(a or b) and (c or d)", (a + b - a * b) * (c + d - c * d))][
        random.integers(2)
    ]
    sizes = [1e-3, 1, 50, 1e4]
    outputs = [{"name": name, "above": size * math.exp(limit / 3)} for name, size, limit in zip("abcd", sizes, limits, strict=True)]
    expression = {name: f"{size}*exp(x{j}/3)" for j, (name, size) in enumerate(zip("abcd", sizes, strict=True))}
    return formula(normals(4), expression, 0, method(random)) | {"outputs": outputs, "event": {"join": join}}, None, float(truth)


def fitted_law(random: Random) -> Problem:
    """Here the interval is wide by rights, so it is judged by whether it covers the truth."""
    count, gumbel = int(random.choice([30, 100, 1_000])), random.random() < 0.5
    law = {"name": "load", "distribution": "gumbel" if gumbel else "lognormal", "file": "measured.csv"}
    loads = random.gumbel(10, 2, count) if gumbel else random.lognormal(2, 0.3, count)
    threshold = 10 - 2 * math.log(-math.log(1 - 1e-3)) if gumbel else math.exp(2 + 0.3 * NORMAL.inv_cdf(1 - 1e-3))
    return formula([law, *normals(1)], "load + 0*x0", threshold, method(random)) | {"measured": {"load": loads}}, None, 1e-3


KINDS: dict[str, Callable[[Random], Problem]] = {
    "factorial": factorial,
    "steps": steps,
    "soft-floor": soft_floor,
    "crashes": crashes,
    "known-errors": known_errors,
    "scatter": scatter,
    "growing-scatter": lambda random: scatter(random, growth=0.2),
    "skewed-scatter": lambda random: scatter(random, skewed=True),
    "fidelities": fidelities,
    "categories": categories,
    "conditional": conditional,
    "constraints": constraints,
    "cut-sets": cut_sets,
    "fitted-law": fitted_law,
}


def estimate(session: Session, folder: Path, config: dict[str, Any], runs: dict[str, Any] | None) -> Any:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, columns in (("measured", config.pop("measured", None)), ("runs", runs)):
        if columns:
            (folder / f"{name}.csv").write_text(_tables.text(list(columns), _tables.rows(columns)))
    (folder / "job.yaml").write_text(json.dumps(config))
    session.call(*(["fit", f"--data={folder}/runs.csv"] if runs else ["run"]), f"{folder}/job.yaml", f"--out={folder}")
    return json.loads((folder / "result.json").read_text())["estimates"][0]


if __name__ == "__main__":
    results, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    engine = Session(False)
    for kind in sys.argv[4:] or KINDS:
        tally: Counter[str] = Counter()
        for seed in range(first, first + count):
            settings, made, exact = KINDS[kind](np.random.default_rng([seed, list(KINDS).index(kind)]))
            found = estimate(engine, results / f"{kind}-{seed}", settings | {"seed": seed}, made)
            (low, high), reliable = found["interval"], found["reliable"]
            wrong = reliable and not low / 1.15 <= exact <= high * 1.15
            right = reliable and not wrong and high <= 3 * low
            tally.update(right=right, reliable=reliable, cover=reliable and low <= exact <= high, wrong=wrong)
            if not right:
                doubts = " ".join(found["doubt_codes"] + ["WRONG"] * wrong)
                print(f"# {kind} {seed}: {found['probability']:.3g} ({low:.3g} to {high:.3g}) for {exact:.3g} {doubts}")
        print(f"{kind}: {count} problems, " + "{right} right, {wrong} wrong; of {reliable} reliable, {cover} cover".format_map(tally))
