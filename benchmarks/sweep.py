"""The ratio between two forcings of Lorenz 96, against brute force. Takes a folder for the runs, the first seed and a count."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
CONFIG = HERE / "costly" / "l96-mean.yaml"
DIRECT_RUNS = 200_000


def run(folder: Path, *settings: str) -> Any:
    command = [str(HERE.parent / "longshot"), "run", str(CONFIG), "--out", str(folder), *(f"--set={own}" for own in settings)]
    subprocess.run(command, check=True, capture_output=True)
    return json.loads((folder / "result.json").read_text())


if __name__ == "__main__":
    out, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    direct = run(out / "direct", "system.forcing=8.2", f"estimator={{type: monte-carlo, budget: {DIRECT_RUNS}}}")["estimates"][0]
    truth = direct["probability"] / float(CONFIG.read_text().split()[3].rstrip(","))
    settings = ("estimator.budget=2000", "sweep={system.forcing: [8, 8.2]}")
    ratios = [run(out / str(seed), f"seed={seed}", *settings)["sweep"][1]["ratios"][0] for seed in range(first, first + count)]
    covered = sum(own["interval"][0] <= truth <= (own["interval"][1] or truth) for own in ratios)
    found = sorted(own["ratio"] for own in ratios)
    print(f"brute force: {direct['probability']:.3g} ± {direct['standard_error']:.1g} at 8.2, so the ratio is {truth:.3g}")
    print(
        f"{covered} of {count} cover it, {sum(own['reliable'] for own in ratios)} are reliable, and the median is {found[count // 2]:.3g}"
    )
