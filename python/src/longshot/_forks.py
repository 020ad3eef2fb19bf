"""Copies of this process that take a slow model's steps on the other cores."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection, Pipe

import numpy as np

from ._model import Array

Advance = Callable[[Array, Array], Array]
"""From states, and their draws by step and state, to the later states."""

# A request that takes this long is worth sharing, once such requests have taken the second time in all.
_SLOW_SECONDS = 0.01
_WAIT_SECONDS = 0.2

# A copy that is this many times slower than this process, and by the second time, hangs: a fork has lost a library's threads.
_HUNG = 20
_HUNG_SECONDS = 5


class Forks:
    """Advances states here, until that has proved slow; and from then on in parts, in forked copies.

    The copies must first repeat some steps of this process to the bit, all at the same time. So a model that would not survive a fork, that
    shares a scratch file, or that rounds by the size of its batch stays here.
    """

    def __init__(self, advance: Advance, count: int) -> None:
        self._advance = advance
        self._count = count if "fork" in multiprocessing.get_all_start_methods() and sys.platform != "darwin" else 1
        self._copies: list[tuple[int, Connection]] = []
        self._slow_seconds = 0.0

    @property
    def spare(self) -> int:
        """How many more requests could be served beside one."""
        return max(0, len(self._copies) - 1)

    def advance(self, x: Array, draws: Array) -> Array:
        """In this process."""
        if self._count < 2 or self._copies or len(x) < 2:
            return self._advance(x, draws)
        some = min(self._count, len(x))
        before, began = (x[:some].copy(), draws[:, :some].copy()), time.perf_counter()
        later = self._advance(x, draws)
        if (seconds := time.perf_counter() - began) > _SLOW_SECONDS:
            self._slow_seconds += seconds
            if self._slow_seconds > _WAIT_SECONDS:
                self._start(*before, later[:some], _HUNG * seconds + _HUNG_SECONDS)
        return later

    def shared(self, requests: Sequence[tuple[Array, Array]], patience: float | None = None) -> list[Array] | None:
        """The later states of each request, from the copies. None if there are none, or one has failed."""
        if not self._copies:
            return None
        parts = [
            (index, rows)
            for index, (x, _) in enumerate(requests)
            for rows in np.array_split(np.arange(len(x)), min(len(x), len(self._copies) // len(requests)))
        ]
        links = [link for _, link in self._copies[: len(parts)]]
        try:
            for link, (index, rows) in zip(links, parts, strict=True):
                link.send((requests[index][0][rows], requests[index][1][:, rows]))
            replies = [link.recv() if link.poll(patience) else None for link in links]
        except (EOFError, OSError):
            self.close()
            return None
        if any(reply is None for reply in replies):
            return None
        return [np.concatenate([x for x, (own, _) in zip(replies, parts, strict=True) if own == index]) for index in range(len(requests))]

    def close(self) -> None:
        for process, link in self._copies:
            link.close()
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                os.kill(process, signal.SIGKILL)
                os.waitpid(process, 0)
        self._copies, self._count = [], 1

    def _start(self, x: Array, draws: Array, expected: Array, patience: float) -> None:
        with contextlib.suppress(OSError), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            for _ in range(self._count):
                ours, theirs = Pipe()
                if not (process := os.fork()):
                    self._serve(theirs, ours)
                theirs.close()
                self._copies.append((process, ours))
        found = self.shared([(x, draws)], patience)
        if found is None or not np.array_equal(found[0], expected, equal_nan=True):
            self.close()
            warnings.warn("the model uses one core, since copies of this process did not repeat its steps exactly", stacklevel=1)

    def _serve(self, link: Connection, other_end: Connection) -> None:
        """A copy's whole life. It leaves a failure to the first process, which repeats the call and has the traceback."""
        try:
            for end in (other_end, *(earlier for _, earlier in self._copies)):
                end.close()
            if threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGINT, signal.SIG_IGN)
            while True:
                request = link.recv()
                try:
                    reply = self._advance(*request)
                except Exception:
                    reply = None
                link.send(reply)
        finally:
            os._exit(0)
