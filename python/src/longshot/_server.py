"""Answers the engine's requests with the user's code. The engine's class `Link` describes the messages."""

import enum
import socket
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ._calls import FunctionCalls, ModelCalls
from ._errors import ModelError, SetupError
from ._forks import Forks
from ._model import Array

_VERSION = 1
_REQUEST = struct.Struct("<4i")
_REPLY = struct.Struct("<2i")
_DOUBLE = np.dtype("<f8")

# The engine tries draws that are far too large, and passes over what they raise. So only the latest are kept.
_KEPT_FAILURES = 32


class _Verb(enum.IntEnum):
    DESCRIBE = 0
    START = 1
    ADVANCE = 2
    OBSERVE = 3
    EVALUATE = 4
    EMULATE = 5
    SCORE = 6


class _Request(NamedTuple):
    verb: _Verb
    size: int
    steps: int
    values: Array


class Server:
    """Serves one model or one black box."""

    def __init__(self, calls: ModelCalls | FunctionCalls, fingerprint: str, processes: int = 1) -> None:
        self._calls = calls
        self._forks = Forks(calls.advance, processes) if isinstance(calls, ModelCalls) else None
        self._fingerprint = fingerprint
        self._failures: dict[str, Exception] = {}
        self._failed = 0
        # Once it has freed a block this large, glibc keeps the memory of smaller ones. Otherwise the temporary arrays of a step can
        # cost a page fault for every 4 kB, which made Lorenz 96 three times slower.
        np.empty(16 << 20, np.uint8)

    @property
    def spare(self) -> int:
        """How many more requests it could serve beside one."""
        return self._forks.spare if self._forks else 0

    def serve(self, connections: Sequence[socket.socket]) -> list[socket.socket]:
        """Answers one request on each connection, and gives those on which the engine has hung up."""
        requests = {connection: request for connection in connections if (request := _request(connection))}
        advances = {connection: request for connection, request in requests.items() if request.verb == _Verb.ADVANCE}
        shared = self._forks.shared([self._unpacked(request) for request in advances.values()]) if self._forks and advances else None
        later = dict(zip(advances, shared, strict=True)) if shared else {}
        return [own for own in connections if own not in requests or not self._reply(own, requests[own], later.get(own))]

    def close(self) -> None:
        if self._forks:
            self._forks.close()

    def _reply(self, connection: socket.socket, request: _Request, later: Array | None) -> bool:
        try:
            status, body = 0, self._answer(request, later)
        except (ModelError, SetupError):
            raise
        except Exception as failure:
            status, body = 1, self._keep(failure).encode()
        try:
            connection.sendall(_REPLY.pack(status, len(body)) + body)
        except ConnectionError:
            return False
        return True

    def _unpacked(self, request: _Request) -> tuple[Array, Array]:
        """The states of an advance, and their draws."""
        calls, size = self._calls, request.size
        assert isinstance(calls, ModelCalls)
        x, draws = np.split(request.values, [size * calls.dimension])
        return x.reshape(size, calls.dimension), draws.reshape(request.steps, size, calls.step_draws)

    def failure_behind(self, message: str) -> Exception | None:
        """The user's exception that the engine's last words refer to."""
        return next((failure for tag, failure in self._failures.items() if tag in message), None)

    def _keep(self, failure: Exception) -> str:
        self._failed += 1
        tag = f"(exception {self._failed})"
        self._failures[tag] = failure
        if len(self._failures) > _KEPT_FAILURES:
            del self._failures[next(iter(self._failures))]
        return f"{self._calls.name} raised {type(failure).__name__} {tag}"

    def _answer(self, request: _Request, later: Array | None) -> bytes:
        """`later` holds the states after an advance that the forks have made."""
        verb, count, steps, values = request
        calls = self._calls
        if verb == _Verb.DESCRIBE:
            return self._description(count).encode()
        if isinstance(calls, FunctionCalls):
            return _packed(calls.evaluate(values))
        if verb == _Verb.START:
            x = calls.start(values.reshape(count, calls.start_draws))
        else:
            size = count * calls.dimension
            x = values[:size].reshape(count, calls.dimension)
            if verb == _Verb.OBSERVE:
                return _packed(calls.observe(x))
            if verb == _Verb.EMULATE:
                return _packed(calls.emulate(x, steps))
            if verb == _Verb.SCORE:
                return _packed(calls.score(x, steps))
            assert self._forks is not None
            x = self._forks.advance(*self._unpacked(request)) if later is None else later
        # A model may keep one array for all its results.
        states = _packed(x)
        return _packed(calls.observe(x)) + states

    def _description(self, version: int) -> str:
        if version != _VERSION:
            raise SetupError("this Python package is older than the Longshot that it found; install the one in its python/")
        calls = self._calls
        if isinstance(calls, FunctionCalls):
            return self._fingerprint
        emulated = f"{calls.emulated_steps}\n" if calls.emulated_steps else ""
        return (
            f"{self._fingerprint}\n{emulated}ready 1 state=array dimension={calls.dimension} steps={calls.steps} dt={calls.dt!r} "
            f"stochastic={int(calls.step_draws > 0)} symmetry={calls.model.symmetry} "
            f"draws={calls.start_draws},{calls.step_draws}{' guide=score' if calls.scored else ''}"
        )


def _packed(values: Array) -> bytes:
    return values.astype(_DOUBLE, copy=False).tobytes()


def _request(connection: socket.socket) -> _Request | None:
    head = bytearray(_REQUEST.size)
    if not _receive(connection, memoryview(head)):
        return None
    verb, count, steps, size = _REQUEST.unpack(head)
    values = np.empty(size, _DOUBLE)
    return _Request(_Verb(verb), count, steps, values) if _receive(connection, values.data.cast("B")) else None


def _receive(connection: socket.socket, room: memoryview) -> bool:
    while room:
        try:
            size = connection.recv_into(room)
        except ConnectionError:
            return False
        if not size:
            return False
        room = room[size:]
    return True
