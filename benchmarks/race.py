"""Kuramoto-Sivashinsky at 2.55: the wall time to a stated 10% by restored clones, in turns with Monte Carlo.

The arguments are a folder for the models, the seed that trains them unless they are there, and a seed for each race.
"""

import csv
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from turns import HOME, Run, in_turns

CONFIG = "training-configs/ks-best.yaml"
EVENT = "event.thresholds=[2.55]"
SHAPE = [EVENT, "estimator.particles=32", "estimator.tries=3", "estimator.replicates=350", "estimator.cloning.check_runs=240000"]
WANTED = 0.1

# From NREL/GANISP's brute force. It says how many plain runs 10% takes, which a short run's few hits would say only roughly.
REFERENCE = 2.87e-4
DIRECT_RUNS = 150_000


def train(models: Path, seed: str) -> None:
    began = time.monotonic()
    settings = [f"--set={setting}" for setting in [f"seed={seed}", *SHAPE]]
    subprocess.run([HOME / "longshot", "train", HOME / CONFIG, *settings, f"--out={models}"], check=True, capture_output=True)
    print(f"training, with the paired test: {time.monotonic() - began:.0f} s", flush=True)


def scaled(run: Run, factor: float) -> float:
    return run.seconds() + (factor - 1) * run.estimate_seconds()


def race(scratch: Path, models: Path, seed: str) -> None:
    files = [f"restorer.model={models / 'restorer.npz'}", f"estimator.weights.model={models / 'score.npz'}"]
    ours = Run(scratch, CONFIG, [f"seed={seed}", *SHAPE, *files], threads=2, share=1)
    direct = Run(scratch, CONFIG, [f"seed={seed}", EVENT, f"estimator={{type: monte-carlo, budget: {DIRECT_RUNS}}}"], threads=2, share=1)
    in_turns([ours, direct])

    row = ours.result()["estimates"][0]
    with (ours.folder / "replicates.csv").open() as table:
        replicates = [float(line["2.55"]) for line in csv.DictReader(table)]
    stated = row["standard_error"] / row["probability"]
    sampling = statistics.stdev(replicates) / len(replicates) ** 0.5 / row["probability"]
    ratio = row["probability"] / REFERENCE
    print(f"seed {seed}: ratio {ratio:.2f} +- {ratio * sampling:.2f}, stated error {stated:.1%}, reliable: {row['reliable']}")
    # More replicates lower the sampling error, and leave the allowance for bias as it is.
    room = WANTED**2 - (stated**2 - sampling**2)
    needed = scaled(ours, sampling**2 / room) if room > 0 else float("inf")
    plain = scaled(direct, (1 - REFERENCE) / REFERENCE / WANTED**2 / DIRECT_RUNS)
    print(f"  {ours.seconds():.0f} s, so 10% in {needed:.0f} s; Monte Carlo {plain:.0f} s; ratio {needed / plain:.2f}", flush=True)


def main() -> None:
    models = Path(sys.argv[1]).resolve()
    if not (models / "restorer.npz").exists():
        train(models, sys.argv[2])
    with tempfile.TemporaryDirectory() as scratch:
        for seed in sys.argv[3:]:
            race(Path(scratch), models, seed)


if __name__ == "__main__":
    main()
