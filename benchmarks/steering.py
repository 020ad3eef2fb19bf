"""Runs variants of ks-full.yaml on some seeds, and prints the manual's rows for each.

usage: steering.py RESULTS FIRST_SEED COUNT VARIANT...

A seed's variants share one run folder, so that the stages which they have in common are run once.
"""

import csv
import json
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

HOME = Path(__file__).parent.parent
# From the 9 million plain runs of NREL/GANISP.
TRUTH = {2.35: 3.09e-3, 2.45: 9.68e-4, 2.55: 2.87e-4, 2.65: 6.01e-5}
LEARNED = "emulator={type: learned}"
COARSE = "emulator={type: kuramoto-sivashinsky, dt: 0.75}"
PLAIN = ["estimator={type: population, budget: 3000}"]
NO_SCORE = "estimator.weights=null"
# The kicks are compared on the cheaper emulator, with the GAN that 'full' trained for the first seed.
GAN = "gan={model: 'MODELS/gan.npz'}"
VARIANTS = {
    "full": [],
    "population": ["emulator=null", *PLAIN],
    "learned": [LEARNED, *PLAIN],
    "coarse": [COARSE, *PLAIN],
    "coarse-score": [COARSE, "estimator.cloning={type: shaped}"],
    "coarse-gan": [COARSE, NO_SCORE, "estimator.cloning={type: gan, noise: 0.12}", GAN],
}


@dataclass(frozen=True)
class Run:
    """For each threshold its estimate, its verdict, and each group of families' own estimate; and what the run cost."""

    estimates: list[float]
    reliable: list[bool]
    covers: list[bool]
    groups: list[list[float]]
    trajectories: float
    seconds: float


def run(results: Path, variant: str, seed: int, first: int) -> Run:
    folder = results / f"{'full' if variant == 'full' else 'rivals'}-{seed}"
    settings = [setting.replace("MODELS", str(results.resolve() / f"full-{first}")) for setting in VARIANTS[variant]]
    command = [str(HOME / "longshot"), "run", str(HOME / "training-configs/ks-full.yaml"), "--out", str(folder)]
    subprocess.run(command + [f"--set={setting}" for setting in [f"seed={seed}", *settings]], check=True, capture_output=True)
    result = json.loads((folder / "result.json").read_text())
    rows, cost = result["estimates"], result["cost"]
    groups = list(csv.reader((folder / "replicates.csv").read_text().splitlines()))[1:]
    return Run(
        [row["probability"] for row in rows],
        [row["reliable"] for row in rows],
        [row["interval"][0] <= TRUTH[row["threshold"]] <= row["interval"][1] for row in rows],
        [[float(group[1 + level]) for group in groups] for level in range(len(rows))],
        (cost["estimator_steps"] + cost["setup_steps"]) / cost["steps_per_trajectory"],
        sum(cost["seconds"].values()),
    )


def report(variant: str, runs: list[Run]) -> None:
    """The gain is from the variance between all the seeds' groups of families, and includes the set-up."""
    spent = statistics.mean(one.trajectories for one in runs)
    seconds = [one.seconds for one in runs]
    print(f"{variant}: at most {max(one.trajectories for one in runs):.0f} true runs, {min(seconds):.0f} to {max(seconds):.0f} s")
    for level, (threshold, truth) in enumerate(TRUTH.items()):
        ratios = [one.estimates[level] / truth for one in runs]
        rms = statistics.mean((ratio - 1) ** 2 for ratio in ratios) ** 0.5
        variance = statistics.variance(group / truth for one in runs for group in one.groups[level]) / len(runs[0].groups[level])
        print(
            f"  {threshold}: ratio {statistics.mean(ratios):.2f} ± {(variance / len(runs)) ** 0.5:.2f}, rms error {rms:.2f}, "
            f"gain {1 / (truth * variance * spent):.0f}, {sum(one.reliable[level] for one in runs)} reliable, "
            f"{sum(one.covers[level] for one in runs)} cover",
            flush=True,
        )


if __name__ == "__main__":
    out, start, count, *names = sys.argv[1:]
    for name in names:
        report(name, [run(Path(out), name, seed, int(start)) for seed in range(int(start), int(start) + int(count))])
