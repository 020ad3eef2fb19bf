"""Keyword arguments as a configuration."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError

PathName = str | os.PathLike[str]
Section = Mapping[str, object]


def listed(inputs: object) -> list[dict[str, Any]]:
    """Inputs as a configuration lists them."""
    if isinstance(inputs, list | tuple) and inputs and all(isinstance(law, Mapping) and "name" in law for law in inputs):
        return [dict(law) for law in inputs]
    if not (isinstance(inputs, Mapping) and inputs and all(isinstance(law, Mapping) for law in inputs.values())):
        raise InputError('a function needs its inputs, as in inputs={"x": {"distribution": "normal", "mean": 0, "sd": 1}}')
    return [{**law, "name": name} for name, law in inputs.items()]


def merge(settings: dict[str, object], section: str, **keys: object) -> None:
    given = settings.get(section) or {}
    if not isinstance(given, Mapping):
        raise InputError(f"{section} must be a dictionary of that section's keys, but it is {given!r}")
    added = {key: value for key, value in keys.items() if value is not None}
    if twice := sorted(added.keys() & given.keys()):
        raise InputError(f"{section}.{twice[0]} is set twice; leave it out of the dictionary")
    if given or added:
        settings[section] = {**given, **added}


def as_json(value: object, indent: int | None = None) -> str:
    """JSON is also YAML."""

    def plain(other: object) -> object:
        if isinstance(other, np.ndarray | np.generic):
            return other.tolist()
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, Mapping):
            return dict(other)
        if isinstance(other, range):
            return list(other)
        raise InputError(f"a setting must be a number, a text, a list or a dictionary, but one is {other!r}")

    return json.dumps(value, default=plain, ensure_ascii=False, indent=indent)
