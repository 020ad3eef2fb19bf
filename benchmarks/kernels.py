"""Times Longshot's solvers and its splitter through the command line, in turns with their peers."""

import argparse
import ctypes
import random
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from turns import HOME, TURN, Program, Run, Runner, in_turns

SPLIT = "selections: 64, defaults: original, weights: {type: fixed, c: 0.0032}, cloning: {type: random, noise: 0.871, check: false}"
WELL = 'equations, initial: {x: -1}, drift: {x: "x - x^3"}, diffusion: {x: "0.2"}, observable: "x", dt: 0.05, horizon: 20'


class Kernel(Runner):
    """A function in C that advances `count` states by `steps`: advance(double *states, int count, int steps)."""

    def __init__(self, library: Path, name: str, count: int, dimension: int, steps: int) -> None:
        self.advance = ctypes.CDLL(str(library))[name]
        self.count, self.steps = count, steps
        draws = random.Random(1)
        self.start = (ctypes.c_double * (count * dimension))(*(draws.gauss(0, 1) for _ in range(count * dimension)))
        self.seconds, self.calls = 0.0, 0

    def take_turn(self) -> None:
        end = time.monotonic() + TURN / 2
        while time.monotonic() < end:
            states = type(self.start).from_buffer_copy(self.start)
            began = time.monotonic()
            self.advance(states, self.count, self.steps)
            self.seconds += time.monotonic() - began
            self.calls += 1

    def nanoseconds(self) -> float:
        return 1e9 * self.seconds / (self.calls * self.count * self.steps)


class Well(Runner):
    """double_well.c, run again and again. It times itself on the processor's clock, and its faster way to draw counts."""

    def __init__(self, binary: Path) -> None:
        self.programs = [Program([str(binary)])]
        self.binary = binary

    def take_turn(self) -> None:
        if self.programs[-1].process.poll() is not None:
            self.programs.append(Program([str(self.binary)]))
        self.programs[-1].run(TURN)

    def nanoseconds(self) -> float:
        times: dict[str, list[float]] = {}
        for way, taken in re.findall(r", (\S+): (\S+) ns", "".join(line for program in self.programs for _, line in program.lines)):
            times.setdefault(way, []).append(float(taken))
        return min(sum(taken) / len(taken) for taken in times.values())

    def close(self) -> None:
        self.programs[-1].close()


def estimate(
    scratch: Path, system: str, level: float, estimator: str, threads: int = 1, share: float = 1, under: Sequence[str] = ()
) -> Run:
    """The system is a type with its keys, or a file that states one."""
    settings = [f"event={{thresholds: [{level}]}}", f"estimator={{{estimator}}}"]
    if system.endswith(".yaml"):
        return Run(scratch, system, settings, threads, share, under)
    return Run(scratch, "training-configs/ou-auto.yaml", [f"system={{type: {system}}}", *settings], threads, share, under)


def compare(runners: dict[str, Runner], *ratios: tuple[str, str]) -> None:
    in_turns(runners.values())
    times = {name: runner.nanoseconds() for name, runner in runners.items()}
    for name, peer in ratios:
        if peer in times:
            print(f"{name}: {times[name]:.4g} ns; {peer}: {times[peer]:.4g} ns; ratio {times[name] / times[peer]:.2f}", flush=True)


def direct(replicates: int) -> str:
    return f"type: monte-carlo, particles: 1000, replicates: {replicates}"


def kuramoto_sivashinsky(scratch: Path, library: Path | None, length: int) -> None:
    if library:
        ours = estimate(scratch, "kuramoto-sivashinsky", 2.35, direct(30 * length))
        compare({"KS": ours, "C": Kernel(library, "ks_advance", 32, 128, 600)}, ("KS", "C"))


def lorenz96(scratch: Path, library: Path | None, length: int) -> None:
    replicates = 1000 * length
    runners: dict[str, Runner] = {
        "L96": estimate(scratch, "lorenz96", 1680, direct(replicates)),
        "typed": estimate(scratch, "examples/lorenz96/equations.yaml", 1680, direct(replicates), share=1.6),
        "64 selections": estimate(scratch, "lorenz96", 1680, f"particles: 1000, replicates: {replicates}, {SPLIT}", share=1.4),
    }
    if library:
        runners["C"] = Kernel(library, "l96_advance", 1000, 32, 1270)
    compare(runners, ("L96", "C"), ("typed", "L96"), ("64 selections", "L96"))


def double_well(scratch: Path, _: Path | None, length: int) -> None:
    binary = scratch / "double-well"
    subprocess.run(["cc", "-O3", "-march=native", "-ffast-math", HOME / "benchmarks/double_well.c", "-lm", "-o", binary], check=True)
    compare({"double well": estimate(scratch, WELL, -0.7, direct(8000 * length)), "C": Well(binary)}, ("double well", "C"))


def threads(scratch: Path, _: Path | None, length: int) -> None:
    """Beside one thread, the JVM's compiler and collector have a core to themselves, unless the whole process is held to one."""
    large = f"particles: {600_000 * length}, replicates: 1, {SPLIT}"
    runners: dict[str, Runner] = {
        "one replicate": estimate(scratch, "lorenz96", 1680, large, share=3),
        "held to one core": estimate(scratch, "lorenz96", 1680, large, share=3.4, under=["taskset", "-c", "0"]),
        "on two threads": estimate(scratch, "lorenz96", 1680, large, threads=2, share=2),
        "Monte Carlo": estimate(scratch, "lorenz96", 1680, direct(600 * length), share=1.8),
        "Monte Carlo on two": estimate(scratch, "lorenz96", 1680, direct(600 * length), threads=2),
    }
    compare(runners, ("one replicate", "on two threads"), ("held to one core", "on two threads"), ("Monte Carlo", "Monte Carlo on two"))


def main() -> None:
    parts = {"ks": kuramoto_sivashinsky, "l96": lorenz96, "well": double_well, "threads": threads}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rounds", type=int)
    parser.add_argument("kernels", nargs="?", type=Path, help="a C file with the peers ks_advance and l96_advance")
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--length", type=int, default=1, help="runs this many times as long, so that the JVM's warm-up counts for less")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "kernels.so") if arguments.kernels else None
        if library:
            flags = ["-O3", "-march=native", "-mprefer-vector-width=512", "-shared", "-fPIC"]
            subprocess.run(["cc", *flags, arguments.kernels, "-lm", "-o", library], check=True)
        for _ in range(arguments.rounds):
            for name in arguments.only or parts:
                parts[name](Path(folder), library, arguments.length)


if __name__ == "__main__":
    main()
