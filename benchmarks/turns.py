"""Runs programs in turns, so that they can be compared on a shared machine, whose speed drifts within seconds.

Each has the whole machine for about a tenth of a second while the others are stopped, so all meet the same speeds.
"""

import json
import signal
import subprocess
import tempfile
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

HOME = Path(__file__).resolve().parent.parent
TURN = 0.1


class Runner(ABC):
    @abstractmethod
    def take_turn(self) -> None: ...

    @abstractmethod
    def nanoseconds(self) -> float:
        """Per particle-step, over its turns so far."""

    def awaited(self) -> bool:
        """Whether the comparison must go on for its sake."""
        return False

    def close(self) -> None:
        return


class Program:
    """A process that runs only in its turns."""

    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.process.send_signal(signal.SIGSTOP)
        self.turns: list[tuple[float, float]] = []
        self.lines: list[tuple[float, str]] = []
        self.reader = threading.Thread(target=lambda: self.lines.extend((time.monotonic(), line) for line in self.process.stdout or []))
        self.reader.start()

    def run(self, seconds: float) -> None:
        if self.process.poll() is None:
            began = time.monotonic()
            self.process.send_signal(signal.SIGCONT)
            time.sleep(seconds)
            self.process.send_signal(signal.SIGSTOP)
            self.turns.append((began, time.monotonic()))

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self.reader.join()


class Run(Runner):
    """A run of Longshot. Its turns are `share` times the usual length, so that the runs of a comparison end together."""

    def __init__(self, scratch: Path, config: str, settings: Sequence[str], threads: int, share: float, under: Sequence[str] = ()) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        self.share = share
        options = [*(f"--set={setting}" for setting in settings), f"--threads={threads}", f"--out={self.folder}"]
        self.program = Program([*under, str(HOME / "longshot"), "run", str(HOME / config), *options])

    def take_turn(self) -> None:
        self.program.run(TURN * self.share)

    def awaited(self) -> bool:
        return self.program.process.poll() is None

    def close(self) -> None:
        self.program.close()

    def result(self) -> Any:
        if self.program.process.returncode != 0:
            raise SystemExit("".join(line for _, line in self.program.lines))
        return json.loads((self.folder / "result.json").read_text())

    def seconds(self) -> float:
        """From the command to the report."""
        return sum(last - first for first, last in self.program.turns)

    def estimate_seconds(self) -> float:
        """Of the stage `estimate`, with its initial draws, its checkpoints and the JVM's warm-up."""
        length: float = self.result()["cost"]["seconds"]["estimate"]
        end = next(when for when, line in self.program.lines if line.startswith("estimate: done"))
        return sum(max(0, min(end, last) - max(end - length, first)) for first, last in self.program.turns)

    def nanoseconds(self) -> float:
        return float(1e9 * self.estimate_seconds() / self.result()["cost"]["estimator_steps"])


def in_turns(runners: Collection[Runner]) -> None:
    try:
        while any(runner.awaited() for runner in runners):
            for runner in runners:
                runner.take_turn()
    finally:
        for runner in runners:
            runner.close()
