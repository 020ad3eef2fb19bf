"""Runs each problem in a folder on some seeds, and prints a row of the manual's table for it.

usage: costly.py PROBLEMS RESULTS FIRST_SEED COUNT [NAME...]
"""

import json
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def row(config: Path, results: Path, first: int, seeds: int) -> str:
    """The shares within a factor of 2, covered and reliable; the mean ratio; the rms error; and the gain with set-up."""
    truth = float(config.read_text().split()[3].rstrip(","))
    close = covered = reliable = 0
    total = squares = runs = 0.0
    for seed in range(first, first + seeds):
        folder = results / f"{config.stem}-{seed}"
        command = [str(HERE.parent / "longshot"), "run", str(config), "--out", str(folder), "--set", f"seed={seed}"]
        subprocess.run(command, check=True, capture_output=True)
        result = json.loads((folder / "result.json").read_text())
        found, cost = result["estimates"][0], result["cost"]
        ratio = found["probability"] / truth
        close += 0.5 <= ratio <= 2
        # The truth has an error of its own.
        covered += found["interval"][0] / 1.05 <= truth <= found["interval"][1] * 1.05
        reliable += found["reliable"]
        total += ratio
        squares += (ratio - 1) ** 2
        runs += (cost["estimator_steps"] + cost["setup_steps"]) / cost["steps_per_trajectory"]
    mean, error = total / seeds, (squares / seeds) ** 0.5
    spread = ((error**2 - (mean - 1) ** 2) / (seeds - 1)) ** 0.5
    gain = seeds / (truth * error**2 * runs)
    return f"| `{config.stem}` | {close} | {covered} | {reliable} | {mean:.2f} ± {spread:.2f} | {error:.2f} | {gain:.2g} |"


if __name__ == "__main__":
    problems, out, seed, count, *names = sys.argv[1:]
    for name in names or sorted(file.stem for file in Path(problems).glob("*.yaml")):
        print(row(Path(problems) / f"{name}.yaml", Path(out), int(seed), int(count)), flush=True)
