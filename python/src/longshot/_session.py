"""An engine that stays up, and runs one command after another."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import weakref
from typing import IO, Any

from ._engine import environment, failure, launcher
from ._progress import Progress


class Session:
    """The engine starts with the first command, and again if it has ended."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._engine: subprocess.Popen[bytes] | None = None
        self._log: IO[bytes] | None = None
        self._end: weakref.finalize[[subprocess.Popen[bytes], IO[bytes], int], Session] | None = None
        self._warned: set[str] = set()

    def call(self, *arguments: str) -> str:
        """Runs a command, and gives what it printed."""
        engine = self._running()
        assert engine.stdin is not None
        assert engine.stdout is not None
        try:
            with contextlib.suppress(BrokenPipeError):
                engine.stdin.write(json.dumps(arguments).encode() + b"\n")
                engine.stdin.flush()
            line = engine.stdout.readline()
        except BaseException:
            self.close()
            raise
        reply: dict[str, Any] = json.loads(line) if line.endswith(b"\n") else self._last_words(engine)
        # A table or a configuration that is on trial has a scratch file, whose name and lines mean nothing to the user.
        reply["err"] = re.sub(r"\.trial-\w+\.csv", "runs.csv", re.sub(r"(?<=: )/.*/\.trial-\w+\.yaml:\d+: ", "", reply["err"]))
        said = Progress(False)
        said.mute()
        said.feed(reply["err"].encode())
        if reply["code"]:
            raise failure(reply["code"], said.last_words, None)
        for note in reply["err"].splitlines():
            # A table's warnings come with every command.
            if note not in self._warned and (note.startswith("warning: ") or (self._shown and "design.precision" in note)):
                self._warned.add(note)
                print(note, file=sys.stderr, flush=True)
        return str(reply["out"])

    def close(self) -> None:
        if self._end:
            self._end()
        self._engine = None

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._engine is None or self._engine.poll() is not None:
            command = [launcher(), "serve"]
            self.close()
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            self._engine = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, env=environment(), start_new_session=True
            )
            self._end = weakref.finalize(self, _end, self._engine, self._log, os.getpid())
        return self._engine

    def _last_words(self, engine: "subprocess.Popen[bytes]") -> dict[str, Any]:
        assert self._log is not None
        code = engine.wait()
        self._log.seek(0)
        return {"code": code or 1, "err": self._log.read().decode(errors="replace")}


def _end(engine: "subprocess.Popen[bytes]", log: IO[bytes], owner: int) -> None:
    """Its commands replace their files whole, so it can end at any moment. A fork of this program leaves it alone."""
    if os.getpid() == owner:
        with contextlib.suppress(BrokenPipeError), log, engine:
            if engine.poll() is None:
                os.killpg(engine.pid, signal.SIGKILL)
