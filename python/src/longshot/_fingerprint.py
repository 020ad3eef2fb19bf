"""A hash of the user's code and the values that it uses, so that a changed model reuses none of its folder's work."""

import functools
import hashlib
import numbers
import site
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from pathlib import PurePath

import numpy as np

_LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"), site.getusersitepackages(), "<frozen")
_DEEPEST = 40


def fingerprint(subject: object) -> str:
    """Libraries count by their names alone. The engine also replays a few runs, which shows most changes that this misses."""
    digest = hashlib.sha256()
    for part in _parts(subject, {}, 0):
        digest.update(len(part).to_bytes(8, "little") + part)
    return digest.hexdigest()


def _parts(value: object, seen: dict[int, object], depth: int) -> Iterator[bytes]:
    yield type(value).__qualname__.encode()
    if value is None or isinstance(value, numbers.Number | str | bytes | np.generic | PurePath):
        yield repr(value).encode(errors="replace")
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype} {value.shape}".encode()
        yield value.tobytes()
    elif id(value) not in seen and depth < _DEEPEST:
        # Holding the value keeps its id from being given to another.
        seen[id(value)] = value
        for inner in _contents(value, depth):
            yield from _parts(inner, seen, depth + 1)


def _contents(value: object, depth: int) -> list[object]:
    match value:
        case list() | tuple():
            return list(value)
        case set() | frozenset():
            return [*sorted(map(repr, value))]
        case Mapping():
            return list(value.items())
        case types.CodeType():
            return [value.co_code, value.co_consts, value.co_names]
        case types.FunctionType():
            return _function(value) if depth == 0 or _own(value.__code__.co_filename) else [value.__qualname__]
        case types.MethodType():
            return [value.__func__, value.__self__]
        case functools.partial():
            return [value.func, value.args, value.keywords]
        case staticmethod() | classmethod():
            return [value.__func__]
        case property():
            return [value.fget]
        case types.ModuleType():
            return _attributes(value) if _own_module(value.__name__) else [value.__name__]
        case type():
            own = [base for base in value.__mro__ if _own_module(base.__module__)]
            return [value.__qualname__, *(item for base in own for item in _attributes(base))]
        case _:
            return [type(value), *(_attributes(value) if depth == 0 or _own_module(type(value).__module__) else [])]


def _function(function: types.FunctionType) -> list[object]:
    used = [function.__globals__.get(name) for name in _names(function.__code__)]
    closed = [cell.cell_contents for cell in function.__closure__ or () if cell != types.CellType()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, closed, used]


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _attributes(holder: object) -> list[object]:
    return [
        (name, value)
        for name, value in getattr(holder, "__dict__", {}).items()
        if not name.startswith("__") or name in ("__init__", "__call__")
    ]


def _own_module(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None)
    return name == "__main__" or (isinstance(file, str) and _own(file) and not name.startswith(f"{__package__}."))


def _own(file: str) -> bool:
    return not file.startswith(_LIBRARIES) and "-packages" not in file
