"""A hash of the user's code and the values that it uses, so that a changed model reuses none of its folder's work."""

import abc
import copyreg
import dis
import functools
import hashlib
import importlib
import io
import numbers
import os
import pickle
import site
import sys
import sysconfig
import threading
import types
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

_LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"), site.getusersitepackages(), "<frozen")
_DEEPEST = 150

# Nothing that a model returns depends on what these hold.
_INERT = (type(vars(abc.ABC)["_abc_impl"]), type(threading.Lock()), type(threading.RLock()))
_FOR_DISPLAY = ("__repr__", "__str__", "__eq__", "__hash__", "__setattr__", "__delattr__", "__replace__", "__annotate_func__")


@dataclass(frozen=True)
class Fingerprint:
    """`incomparable` names the type of a value that cannot be looked into. The digest is then new each time."""

    digest: str
    incomparable: str | None = None


class _IncomparableError(Exception):
    pass


def fingerprint(subject: object) -> Fingerprint:
    """A library's code counts by its name, and its objects by all that pickling them would keep."""
    digest = hashlib.sha256()
    try:
        for part in _parts(subject, {}, 0):
            digest.update(len(part).to_bytes(8, "little") + part)
    except _IncomparableError as unknown:
        return Fingerprint(uuid.uuid4().hex, str(unknown))
    return Fingerprint(digest.hexdigest())


def _parts(value: object, seen: dict[int, object], depth: int) -> Iterator[bytes]:
    yield type(value).__qualname__.encode()
    if value is None or isinstance(value, numbers.Number | str | bytes | np.generic | PurePath):
        yield repr(value).encode(errors="replace")
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype} {value.shape}".encode()
        yield value.tobytes()
        if getattr(value, "__dict__", None) and not isinstance(value, np.memmap):
            yield from _parts(vars(value), seen, depth + 1)
    elif id(value) not in seen:
        if depth == _DEEPEST:
            raise _IncomparableError(f"deeply nested {type(value).__qualname__}")
        # Holding the value keeps its id from being given to another.
        seen[id(value)] = value
        for inner in _contents(value, depth):
            yield from _parts(inner, seen, depth + 1)


def _contents(value: object, depth: int) -> list[object]:
    match value:
        case list() | tuple():
            return [*value, *_attributes(value)]
        case set() | frozenset():
            plain = all(isinstance(item, numbers.Number | str | bytes | tuple | None) for item in value)
            return [*sorted(map(repr, value))] if plain else sorted(value, key=repr)
        case Mapping():
            return [*value.items(), *_attributes(value), *filter(None, [getattr(value, "default_factory", None)])]
        case types.CodeType():
            return [value.co_code, value.co_consts, value.co_names]
        case types.FunctionType():
            if depth == 0 or _own(value.__code__.co_filename):
                return _function(value)
            return [value.__qualname__, *_closed(value)]
        case types.MethodType():
            return [value.__func__, value.__self__]
        case functools.partial():
            return [value.func, value.args, value.keywords]
        case staticmethod() | classmethod():
            return [value.__func__]
        case property():
            return [value.fget]
        case functools.cached_property():
            return [value.func]
        case types.ModuleType():
            return _attributes(value) if _own_module(value.__name__) else [value.__name__]
        case type():
            own = [base for base in value.__mro__ if _own_module(base.__module__)]
            return [value.__qualname__, *(item for base in own for item in _attributes(base))]
        case _:
            return [type(value), *_state(value)]


def _state(value: object) -> list[object]:
    kinds = type(value).__mro__[:-1]
    if isinstance(value, _INERT) or (isinstance(value, io.IOBase) and (value.closed or not value.readable())):
        return []
    if all(_own_module(kind.__module__) or kind.__module__ in ("abc", "typing", f"{__package__}._model") for kind in kinds):
        slots = [slot for kind in kinds for slot in vars(kind).values() if isinstance(slot, types.MemberDescriptorType)]
        return [*_attributes(value), *(getattr(value, slot.__name__, None) for slot in slots)]
    if callable(value) and hasattr(value, "__wrapped__") and not _own_module(type(value).__module__):
        return [value.__wrapped__]
    try:
        reducer = copyreg.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return [pickle.dumps(value, 4)]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]
    except Exception:
        raise _IncomparableError(type(value).__qualname__) from None


def _function(function: types.FunctionType) -> list[object]:
    codes = list(_codes(function.__code__))
    names = [name for code in codes for name in code.co_names]
    used = [function.__globals__.get(name) for name in names]
    texts = [text for code in codes for text in code.co_consts if isinstance(text, str) and text.isidentifier()]
    outside = [
        *_attributes(function),
        *(os.environ.get(text) for text in texts if "environ" in names or "getenv" in names),
        *(sys.argv if "argv" in names else ()),
        *(module for code in codes for module in _imported(code)),
    ]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, _closed(function), used, *outside]


def _closed(function: types.FunctionType) -> list[object]:
    return [cell.cell_contents for cell in function.__closure__ or () if cell != types.CellType()]


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _imported(code: types.CodeType) -> Iterator[types.ModuleType]:
    """The user's own modules that a function imports when it runs."""
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME":
            try:
                module = importlib.import_module(instruction.argval)
            except (ImportError, ValueError):
                continue
            if _own_module(module.__name__):
                yield module


def _attributes(holder: object) -> list[object]:
    return [
        (name, value)
        for name, value in getattr(holder, "__dict__", {}).items()
        if not name.startswith("__") or name in ("__init__", "__call__") or (_own_function(value) and name not in _FOR_DISPLAY)
    ]


def _own_function(value: object) -> bool:
    return isinstance(value, types.FunctionType) and _own(value.__code__.co_filename)


def _own_module(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None)
    return name == "__main__" or (isinstance(file, str) and _own(file) and not name.startswith(f"{__package__}."))


def _own(file: str) -> bool:
    return not file.startswith(_LIBRARIES) and "-packages" not in file
