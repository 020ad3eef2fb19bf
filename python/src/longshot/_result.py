"""A run folder's results, as objects and arrays."""

import dataclasses
import html
import json
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._model import Array
from ._paths import Mean, Paths
from ._tables import Column, Row, columns, parsed

_FORMAT = 1


@dataclasses.dataclass(frozen=True)
class Estimate:
    """The probability of reaching one threshold. A value that does not apply, or is unbounded, is None."""

    threshold: float | None
    probability: float
    standard_error: float | None
    interval: tuple[float, float]
    """The 95% interval."""
    reliable: bool
    doubts: tuple[str, ...] = ()
    doubt_codes: tuple[str, ...] = ()
    next_steps: tuple[str, ...] = ()
    gain: float | None = None
    rung: int | None = None
    return_time: float | None = None
    return_time_interval: tuple[float, float | None] | None = None
    duration: float | None = None
    duration_interval: tuple[float, float | None] | None = None


@dataclasses.dataclass(frozen=True)
class Cost:
    """Solver steps by purpose, and seconds by stage. A run of a black box is one step."""

    steps_per_trajectory: int
    estimator_steps: int
    setup_steps: int
    seconds: Mapping[str, float]
    comparison_steps: int = 0
    emulator_steps: int = 0


class Result:
    """What a run found. Every field of result.json is an attribute, and those that are not listed here are looked up there."""

    folder: Path
    estimates: tuple[Estimate, ...]
    cost: Cost
    warnings: tuple[str, ...]
    method: str | None
    complete: bool
    answer: str
    """The answer in a sentence."""
    advice: str
    """Whether to trust it, and what to do next."""

    def __init__(self, folder: Path, fields: Mapping[str, Any]) -> None:
        self._fields = fields
        self.folder = folder
        self.estimates = tuple(Estimate(**_known(Estimate, row)) for row in fields["estimates"])
        self.cost = Cost(**_known(Cost, fields["cost"]))
        self.warnings = tuple(fields["warnings"])
        self.method = fields.get("method")
        self.complete = fields.get("complete", True)
        self.answer = fields.get("answer", "")
        self.advice = fields.get("advice", "")
        # A later run may replace the folder's files, and a notebook still holds this result.
        self._page = self.report.read_text(encoding="utf-8") if self.report.is_file() else None
        self._tables = {name: file.read_bytes() for name in _TABLES if (file := folder / f"{name}.csv").is_file()}
        if not fields.get("surrogate"):
            # An earlier design's runs are too costly to delete, but they are not this run's.
            self._tables.pop("samples", None)
        self._kept = _kept(folder)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"a result has no field '{name}'")
        return _attributes(self._fields[name])

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    @property
    def report(self) -> Path:
        """The page to send to a colleague."""
        return self.folder / "report.html"

    @property
    def thresholds(self) -> Array:
        return np.array([estimate.threshold for estimate in self.estimates], dtype=float)

    @property
    def probabilities(self) -> Array:
        return np.array([estimate.probability for estimate in self.estimates], dtype=float)

    @property
    def intervals(self) -> Array:
        """The lower and the upper end for each threshold."""
        return np.array([estimate.interval for estimate in self.estimates], dtype=float).reshape(-1, 2)

    @property
    def reliable(self) -> "np.ndarray[Any, np.dtype[np.bool_]]":
        return np.array([estimate.reliable for estimate in self.estimates], dtype=bool)

    @property
    def replicates(self) -> Array:
        """A row for each replicate, and a column for each threshold."""
        return np.column_stack(list(self.table("replicates").values()))[:, 1:]

    @property
    def paths(self) -> Paths:
        """The weighted sample of paths."""
        return self._questioned()[1]

    @property
    def curve(self) -> tuple[Estimate, ...]:
        """The whole tail, from the most common level to the rarest. Each estimate holds from the level before up to its own."""
        return tuple(Estimate(**_known(Estimate, row)) for row in self._questioned()[0]["estimates"])

    def at(self, threshold: float) -> Estimate:
        """The estimate at any threshold that the kept paths can answer. It runs nothing."""
        if own := [estimate for estimate in self.estimates if estimate.threshold == threshold]:
            return own[0]
        return self._on_curve(threshold)

    def mean_given(self, threshold: float, function: Callable[[Array], ArrayLike]) -> Mean:
        """The mean of a function of the states, over the paths that reach a threshold.

        The function gets those paths' states, of shape (path, time, variable), and returns a number or an array for each path. So
        `lambda states: states[:, -1, 0]` is the first variable at the horizon, and `lambda states: states[..., 0]` its mean path. A NaN,
        as after a path's end, is left out. Where states are restart files, it gets the observables, of shape (path, time).
        """
        self._on_curve(threshold)
        return self.paths._mean_given(threshold, function)

    def _on_curve(self, threshold: float) -> Estimate:
        tail = self._questioned()[0]
        sign, rows = 1 if tail["tail"] == "upper" else -1, tail["estimates"]
        if not (rows and sign * rows[0]["threshold"] <= sign * threshold <= sign * rows[-1]["threshold"]):
            reach = f"from {rows[0]['threshold']:g} to {rows[-1]['threshold']:g}" if rows else "no level"
            raise InputError(f"the threshold {threshold:g} is beyond what the run can answer: its paths reach {reach}; run again with it")
        row = next(row for row in rows if sign * row["threshold"] >= sign * threshold)
        return Estimate(**_known(Estimate, {**row, "threshold": float(threshold)}))

    def _questioned(self) -> tuple[Mapping[str, Any], Paths]:
        if isinstance(self._kept, str):
            raise InputError(self._kept)
        return self._kept

    def table(self, name: str) -> dict[str, Column]:
        """The columns of one of the run's CSV files, such as "density" or "samples", by their titles."""
        return columns(*self._read(name.removesuffix(".csv")))

    def __repr__(self) -> str:
        rows = [
            f"{'reach' if one.threshold is None else format(one.threshold, 'g'):<12}{one.probability:<14.2e}"
            f"{one.interval[0]:.2e} to {one.interval[1]:.2e}   {'yes' if one.reliable else 'NO'}"
            for one in self.estimates
        ]
        header = [f"{'threshold':<12}{'probability':<14}{'95% interval':<23}reliable"] if rows else []
        return "\n".join(line for line in [self.answer, self.advice, *header, *rows, f"Report: {self.report}"] if line)

    def _repr_html_(self) -> str | None:
        """The frame keeps the report's style out of the notebook."""
        if self._page is None:
            return None
        return f'<iframe title="Longshot report" sandbox="" width="100%" height="720" srcdoc="{html.escape(self._page)}"></iframe>'

    def _read(self, name: str) -> tuple[list[str], list[Row]]:
        if name not in self._tables:
            raise InputError(f"this run has no table '{name}'; it has {', '.join(self._tables) or 'none'}")
        return parsed(self._tables[name].decode())


_TABLES = ("replicates", "density", "samples", "mean-paths", "event-paths", "return-times")


def load(folder: str | os.PathLike[str]) -> Result:
    """Opens the results in a run folder. It needs neither Java nor the engine."""
    file = Path(folder).expanduser().absolute() / "result.json"
    try:
        fields = json.loads(file.read_bytes())
        if fields["format"] <= _FORMAT:
            return Result(file.parent, fields)
    except OSError as missing:
        raise InputError(f"{file} cannot be read ({missing.strerror}); give the folder of a run that has finished") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{file} is damaged; repeat the run, which reuses its finished stages") from None
    raise InputError(f"{file} has format {fields['format']}, and this package reads up to {_FORMAT}; use a newer one")


def _kept(folder: Path) -> tuple[Mapping[str, Any], Paths] | str:
    """A folder's tail.json and its paths, or why there are none."""
    if not (file := folder / "tail.json").is_file():
        if (folder / "sweep").is_dir():
            return f"this is a sweep; load the folder of one value, such as {folder / 'sweep' / '1'}"
        return (
            "this run has no kept paths; only a system has any, and a run of an earlier version must be repeated with keep={'paths': 1000}"
        )
    try:
        tail = json.loads(file.read_bytes())
        if tail["format"] > _FORMAT:
            return f"{file} has format {tail['format']}, and this package reads up to {_FORMAT}; use a newer one"
        return tail, Paths(folder / "paths.nc", tail)
    except InputError as changed:
        return str(changed)
    except (OSError, ValueError, KeyError, TypeError):
        return f"{file} or paths.nc is missing or damaged; repeat the run, which reuses its finished stages"


def _known(kind: type, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Later versions may add fields."""
    names = {field.name for field in dataclasses.fields(kind)}
    return {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items() if name in names}


class _Fields(SimpleNamespace):
    """An object of result.json. Its keys may be the user's own names, so they also work in brackets."""

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def items(self) -> list[tuple[str, Any]]:
        return list(vars(self).items())


def _attributes(value: object) -> object:
    if isinstance(value, dict):
        return _Fields(**{name: _attributes(inner) for name, inner in value.items()})
    return tuple(map(_attributes, value)) if isinstance(value, list) else value
