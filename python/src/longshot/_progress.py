"""Shows what the engine says while it runs: in a notebook, on a terminal or in a log."""

import codecs
import importlib
import re
import sys
import time
from collections.abc import Callable

_ERASE = "\r\033[K"
_PART = re.compile(r"([^\r\n]*)(\n|\r\033\[K)")
_LOG_SECONDS = 15
_JVM_NOISE = ("WARNING: Using incubator modules", "Picked up ")


class Progress:
    """Parts the engine's error stream into its progress bar, its notes, and the error that ends it."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._pending = ""
        self._draw = _bar() if shown else lambda line: None
        self._muted = False
        self._last: list[str] = []

    def feed(self, data: bytes) -> None:
        self._pending += self._decoder.decode(data)
        while part := _PART.match(self._pending):
            self._pending = self._pending[part.end() :]
            if part[2] == "\n":
                self._note(part[1])
            else:
                self._draw(part[1])

    def mute(self) -> None:
        self._muted = True

    def close(self) -> None:
        self._draw("")

    @property
    def last_words(self) -> str:
        """The error, or else the last few notes."""
        first = next((i for i, line in enumerate(self._last) if line.startswith("error: ")), max(0, len(self._last) - 5))
        return "\n".join(self._last[first:]).removeprefix("error: ")

    def _note(self, line: str) -> None:
        if line.startswith(_JVM_NOISE):
            return
        self._last.append(line)
        self._muted |= line.startswith("error: ")
        if not self._muted and (self._shown or line.startswith("warning: ")):
            self._draw("")
            print(line, file=sys.stderr, flush=True)


def _bar() -> Callable[[str], None]:
    """What draws one line in place of the last."""
    if "ipykernel" in sys.modules and sys.modules["IPython"].get_ipython() is not None:
        handle = importlib.import_module("IPython.display").display({"text/plain": ""}, raw=True, display_id=True)
        return lambda line: handle.update({"text/plain": line}, raw=True)
    if sys.stderr.isatty():
        return lambda line: print(_ERASE + line, end="", file=sys.stderr, flush=True)
    logged = time.monotonic()

    def log(line: str) -> None:
        nonlocal logged
        if line and time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            print(line, file=sys.stderr, flush=True)

    return log
