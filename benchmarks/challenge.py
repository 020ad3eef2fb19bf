"""Runs the problems of challenge.txt, and prints a table. OpenTURNS's subset sampling stands beside them if it is installed.

usage: challenge.py LAUNCHER FOLDER SEED [NAME...]
"""

import importlib
import json
import math
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

KEYS = {"n": "normal mean sd", "l": "lognormal mean sd", "g": "gumbel mean sd", "u": "uniform min max", "e": "exponential rate"}
SMALL, LARGE = 2_000, 20_000
RIVAL_REPEATS, RIVAL_RUNS_PER_LEVEL = 40, 2_000


@dataclass(frozen=True)
class Problem:
    name: str
    truth: float
    laws: list[tuple[str, list[float]]]
    formula: str

    def configuration(self, budget: int) -> str:
        lines = ["inputs:"]
        for index, (letter, values) in enumerate(self.laws, 1):
            law, *keys = KEYS[letter].split()
            parameters = ", ".join(f"{key}: {value}" for key, value in zip(keys, values, strict=True))
            lines.append(f"  - {{name: x{index}, distribution: {law}, {parameters}}}")
        lines.append(f'blackbox: {{type: formula, expression: "{self.formula}"}}')
        lines.append("event: {tail: lower, thresholds: [0]}")
        lines.append(f"estimator: {{type: auto, budget: {budget}}}")
        return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class Answer:
    ratio: float
    error: float
    verdict: str
    runs: int

    def cell(self) -> str:
        return f"{self.ratio:.2f} ± {self.error:.2f}{self.verdict}"


def parse(line: str) -> Problem:
    name, truth, inputs, formula = (part.strip() for part in line.split("|"))
    laws = []
    for words in (group.split() for group in inputs.split(",")):
        count = int(words.pop(0)) if words[0].isdigit() else 1
        laws += count * [(words[0], [float(word) for word in words[1:]])]

    def spelled_out(found: re.Match[str]) -> str:
        return "(" + " + ".join(found[3].replace("xi", f"x{i}") for i in range(int(found[1]), int(found[2]) + 1)) + ")"

    return Problem(name, float(truth), laws, re.sub(r"sum\((\d+), (\d+), ([^)]*)\)", spelled_out, formula))


def run(launcher: str, folder: Path, seed: int, problem: Problem, budget: int) -> tuple[Answer | None, Answer, str]:
    """The design's own answer if there was one, the final answer, and its method."""
    out = folder / f"{problem.name}-{budget}"
    out.with_suffix(".yaml").write_text(problem.configuration(budget))
    command = [launcher, "run", str(out.with_suffix(".yaml")), "--set", f"seed={seed}", "--out", str(out)]
    subprocess.run(command, check=True, capture_output=True)
    result = json.loads((out / "result.json").read_text())
    cost = result["cost"]
    found = [(step["estimates"][0], step["runs"]) for step in result["convergence"][-1:]]
    found.append((result["estimates"][0], cost["estimator_steps"] + cost["setup_steps"]))
    answers = [
        Answer(
            row["probability"] / problem.truth,
            (row["standard_error"] or math.nan) / problem.truth,
            " *" if not row["reliable"] else "" if row["interval"][0] <= problem.truth <= row["interval"][1] else " †",
            runs,
        )
        for row, runs in found
    ]
    return (answers[0] if len(answers) > 1 else None), answers[-1], result["method"]


def rival(problem: Problem, seed: int) -> float:
    """The runs that OpenTURNS needs for a relative error of 100%, from the mean squared error of its repeats; NaN without it."""
    try:
        ot = importlib.import_module("openturns")
    except ImportError:
        return math.nan
    makers = {
        "n": ot.Normal,
        "u": ot.Uniform,
        "e": ot.Exponential,
        "l": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
        "g": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    }
    inputs = ot.RandomVector(ot.JointDistribution([makers[letter](*values) for letter, values in problem.laws]))
    function = ot.SymbolicFunction([f"x{i + 1}" for i in range(len(problem.laws))], [problem.formula.replace("pi", "pi_")])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, inputs), ot.LessOrEqual(), 0)
    ot.RandomGenerator.SetSeed(seed)
    squares, runs = [], []
    for _ in range(RIVAL_REPEATS):
        algorithm = ot.SubsetSampling(event)
        algorithm.setBlockSize(RIVAL_RUNS_PER_LEVEL // 10)
        algorithm.setMaximumOuterSampling(10)
        before = function.getEvaluationCallsNumber()
        try:
            algorithm.run()
        except (TypeError, RuntimeError):  # Its estimate of the variance can be negative. Such a repeat is left out.
            continue
        squares.append((algorithm.getResult().getProbabilityEstimate() / problem.truth - 1) ** 2)
        runs.append(function.getEvaluationCallsNumber() - before)
    return float(sum(runs) * sum(squares) / len(runs) ** 2) if runs else math.nan


def main(launcher: str, folder: Path, seed: int, names: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    lines = Path(__file__).with_name("challenge.txt").read_text().splitlines()
    print(
        f"| Problem | Inputs | Probability | Design | Runs | Budget {SMALL:,} | Runs | OpenTURNS | Budget {LARGE:,} | Method | OpenTURNS |"
    )
    for problem in (parse(line) for line in lines if not line.startswith("#")):
        if not names or problem.name in names:
            design, small, _ = run(launcher, folder, seed, problem, SMALL)
            _, large, method = run(launcher, folder, seed, problem, LARGE)
            work = rival(problem, seed)
            needed = [f"{float(f'{work / answer.error**2:.2g}'):,.0f}" for answer in (small, large)]
            first = [design.cell(), str(design.runs)] if design else ["", ""]
            cells = [problem.name, str(len(problem.laws)), f"{problem.truth:.1e}", *first, small.cell(), f"{small.runs:,}", needed[0]]
            print("| " + " | ".join([*cells, large.cell(), method, needed[1]]) + " |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), sys.argv[4:])
