"""A run's kept paths, as arrays. tail.json says where they lie in paths.nc, so no NetCDF library is needed."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, SetupError
from ._model import Array

# A larger variable stays on the disk, and is read as it is indexed.
_MOST_BYTES_IN_MEMORY = 1 << 28


@dataclasses.dataclass(frozen=True)
class Mean:
    """A mean given an event. Each field is a number, or an array of the shape that the function gave for one path."""

    value: float | Array
    standard_error: float | Array
    """It allows for shared ancestors, and is NaN if there is only one."""


class Paths(Mapping[str, NDArray[Any]]):
    """The variables of paths.nc, as attributes and by name. The first axis runs over the paths, from the rarest outcome on.

    `weight`, `outcome`, `ancestor` and `end_time` have a value for each path, `observable` has the shape (path, time), and `state` the
    shape (path, time, variable), or the state's own dimensions after the first two. A path that has ended is NaN from there on, and
    `end_state` then has each path's last state.
    """

    def __init__(self, file: Path, tail: Mapping[str, Any]) -> None:
        layout = tail["paths"]
        if file.stat().st_size != tail["bytes"]:
            raise InputError(
                f"{file} has changed since the run wrote it; move it away and repeat the run, which reuses its finished stages"
            )
        record = np.dtype([(own["name"], ">" + own["type"].lower(), tuple(own["shape"])) for own in layout["variables"]])
        start = tail["bytes"] - layout["paths"] * record.itemsize
        # A map stays whole when a later run replaces the file.
        records = np.memmap(file, record, "r", start, (layout["paths"],))
        self._arrays: dict[str, NDArray[Any]] = {"time": np.fromfile(file, ">f8", layout["times"], offset=start - 8 * layout["times"])}
        self._arrays |= {own["name"]: records[own["name"]] for own in layout["variables"]}
        self._dimensions = {"time": ("time",)} | {own["name"]: ("path", *own["dimensions"]) for own in layout["variables"]}
        self._names = {"variable": layout["names"], "field": layout.get("fields")}
        self._sign = 1 if tail["tail"] == "upper" else -1

    def __getitem__(self, name: str) -> NDArray[Any]:
        values = self._arrays[name]
        if not values.dtype.isnative and values.nbytes <= _MOST_BYTES_IN_MEMORY:
            values = self._arrays[name] = np.array(values, values.dtype.newbyteorder("="))
        return values

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_") or name not in self._arrays:
            raise AttributeError(f"the paths have no variable '{name}'")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"Paths({', '.join(f'{name}{values.shape}' for name, values in self._arrays.items())})"

    def to_xarray(self) -> Any:
        """The same as an `xarray.Dataset`."""
        try:
            import xarray
        except ImportError:
            raise SetupError("to_xarray needs the package xarray; install it") from None
        named = {key: names for key, names in self._names.items() if names and key in self._dimensions.get("state", ())}
        return xarray.Dataset({name: (self._dimensions[name], self[name]) for name in self}, coords=named)

    def _mean_given(self, threshold: float, function: Callable[[Array], ArrayLike]) -> Mean:
        """The error is the jackknife's, which leaves out all the descendants of one ancestor at a time."""
        count = np.count_nonzero(self._sign * self["outcome"] >= self._sign * threshold)
        values = np.asarray(function(np.array(self["state" if "state" in self else "observable"][:count], float)), float)
        if values.shape[:1] != (count,):
            raise InputError(
                f"the function returned the shape {values.shape}, but there must be a value or an array for each of {count} paths"
            )
        known = ~np.isnan(values)
        weights = known * self["weight"][:count].reshape(count, *[1] * (values.ndim - 1))
        family = np.unique(self["ancestor"][:count], return_inverse=True)[1]
        shares, shifts = np.zeros((2, family.max() + 1, *values.shape[1:]))
        with np.errstate(all="ignore"):
            weights = weights / weights.sum(axis=0)
            mean = (weights * np.where(known, values, 0)).sum(axis=0)
            np.add.at(shares, family, weights)
            np.add.at(shifts, family, weights * np.where(known, values - mean, 0))
            families = np.count_nonzero(shares, axis=0)
            error = np.sqrt(((shifts / (1 - shares)) ** 2).sum(axis=0) * (families - 1) / families)
        return Mean(mean, np.where(families > 1, error, np.nan)[()])
