"""A design whose runs are made elsewhere, over days or weeks."""

import contextlib
import fcntl
import hashlib
import json
import math
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import TracebackType
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _tables
from ._errors import InputError
from ._result import Result, load
from ._session import Session
from ._settings import PathName, Section, as_json, listed, merge
from ._tables import Column, Row

_FORMAT = 1

# A run that is told takes the place of a pending one whose inputs are the same to this share.
_SAME = 1e-4


class Campaign:
    """Chooses experiments, keeps their results in a folder, and says what they show.

    A table may be a pandas data frame, a dictionary of columns, a dictionary of single values, or a list of such dictionaries.
    """

    folder: Path

    def __init__(
        self,
        inputs: Mapping[str, Section] | None = None,
        thresholds: ArrayLike | None = None,
        *,
        tail: Literal["upper", "lower"] | None = None,
        seed: int | None = None,
        out: PathName = "runs/campaign",
        threads: int | None = None,
        progress: bool = True,
        **sections: object,
    ) -> None:
        """Starts a campaign, or goes on with the one in a folder.

        Args:
            inputs: Each input's name and its law, as for `estimate`. Leave them out to take all the settings from the folder.
            thresholds: One level of the output, or several.
            tail: "lower" for the chance of lying at or below the thresholds. The default is "upper".
            seed: The same seed and the same runs give the same suggestions. The default is 42.
            out: The folder. Its runs are kept when the settings change, as long as the inputs have the same names.
            threads: The default is one for each core.
            progress: Whether to show notes. Warnings are always shown.
            **sections: Any other key of a configuration, as in output="stress", constraints=["a + b <= 1"] or design={"precision": 0.2}.
                The design's candidates may be a table.
        """
        self.folder = Path(out).expanduser().absolute()
        self._session = Session(progress)
        self._options = [] if threads is None else [f"--threads={threads}"]
        settings = {**({} if seed is None else {"seed": seed}), **sections}
        merge(settings, "event", tail=tail, thresholds=None if thresholds is None else np.ravel(thresholds))
        stored = self._stored()
        if inputs is None and (stored is None or settings):
            raise InputError(
                f'a campaign needs its inputs, as in inputs={{"x": {{"distribution": "normal", "mean": 0, "sd": 1}}}}, '
                f"unless {self.folder} holds one and no other setting is given"
            )
        if inputs is not None:
            self._configure({"seed": 42, **settings, "inputs": listed(inputs)}, stored)
        self._settings: dict[str, Any] = self._stored() or {}
        if progress and (count := len(self._read()[1])):
            print(f"The campaign in {self.folder} goes on from its {count} runs.", file=sys.stderr)

    @property
    def runs(self) -> dict[str, Column]:
        """All the runs so far, as columns. An output that is pending is NaN."""
        return _tables.columns(*self._read(), self._named())

    @property
    def pending(self) -> dict[str, Column]:
        """The runs that were suggested, and whose results have not been told."""
        return _tables.columns(self._inputs(), [row for row in self._read()[1] if self._is_pending(row)], self._named())

    def suggest(self, count: int | None = None) -> dict[str, Column]:
        """The next runs to make, as a column for each input. They are pending until they are told, and later ones keep away from them.

        By default they are the rest of the initial runs, and then one at a time. There are none once design["precision"] is reached.
        """
        with self._locked():
            wanted = [] if count is None else [f"--count={count}"]
            titles, new = _tables.parsed(self._session.call("suggest", *self._arguments(self._runs), *wanted))
            known, runs = self._read()
            self._write(known, runs + new)
        return _tables.columns(titles, new, self._named())

    def tell(self, table: object) -> None:
        """Records runs, each with its inputs and its outputs. They need not have been suggested, and other columns are kept.

        An output of NaN, or a word such as "crashed", is a run that failed, and None is one that is still pending. A table that is refused
        changes nothing.
        """
        told = _tables.rows(table)
        for name in self._inputs():
            if any(name not in row for row in told):
                raise InputError(f"the table has no column '{name}'; it needs {', '.join(self._inputs())} and the output")
        if told and not any(name in row for row in told for name in self._outputs()):
            raise InputError(f"the table has no column '{self._outputs()[0]}'; name your own with output=")
        with self._locked():
            titles, runs = self._read()
            waiting = [i for i, row in enumerate(runs) if any(not row.get(name) for name in self._outputs())]
            for row in told:
                if (place := next((i for i in waiting if self._same(runs[i], row)), None)) is None:
                    runs.append(row)
                else:
                    waiting.remove(place)
                    runs[place] = {**runs[place], **{name: value for name, value in row.items() if value}}
            titles = list(dict.fromkeys([*titles, *(name for row in told for name in row)]))
            with self._scratch(_tables.text(titles, runs), ".csv") as trial:
                self._checked(self._file, trial)
            self._write(titles, runs)

    def fit(self) -> Result:
        """What the runs so far show. The report and the surrogate go to the folder."""
        with self._locked():
            return self._fit()

    def predict(self, table: object) -> Any:
        """The surrogate's prediction, deviation, lower and upper for each row of a table of inputs, beside those.

        It gives a data frame for a data frame, and otherwise a dictionary of columns. It fits again if runs were told since the last fit.
        """
        points = _tables.rows(table)
        titles = list(dict.fromkeys(name for row in points for name in row if name in self._inputs())) or self._inputs()
        with self._locked(), self._scratch(_tables.text(titles, points), ".csv") as file:
            if not self._is_fitted():
                self._fit()
            found = _tables.columns(
                *_tables.parsed(self._session.call("predict", str(self.folder), f"--data={file}", *self._options)), self._named()
            )
        frame: Any = table
        return type(frame)(found, index=frame.index) if hasattr(table, "columns") and hasattr(table, "index") else found

    def close(self) -> None:
        """Ends the engine. A later call starts it again."""
        self._session.close()

    def __enter__(self) -> "Campaign":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def __repr__(self) -> str:
        runs = self._read()[1]
        return f"<Campaign in {self.folder}: {len(runs)} runs, of which {sum(map(self._is_pending, runs))} pending>"

    @property
    def _file(self) -> Path:
        return self.folder / "campaign.yaml"

    @property
    def _runs(self) -> Path:
        return self.folder / "runs.csv"

    def _arguments(self, runs: Path) -> list[str]:
        return [str(self._file), f"--data={runs}", *self._options]

    def _stored(self) -> dict[str, Any] | None:
        """The file is a configuration in JSON, which is also YAML, after a line with its format."""
        if not self._file.exists():
            return None
        head, _, body = self._file.read_text(encoding="utf-8-sig").partition("\n")
        try:
            if (found := int(head.split()[-1])) > _FORMAT:
                raise InputError(f"{self._file} has format {found}, and this package reads up to {_FORMAT}; use a newer one")
            return dict(json.loads(body))
        except (ValueError, IndexError, TypeError) as fault:
            if isinstance(fault, InputError):
                raise
            raise InputError(f"{self._file} is damaged; delete it and give the settings again, which keeps the runs") from None

    def _configure(self, settings: dict[str, Any], stored: dict[str, Any] | None) -> None:
        names = [law["name"] for law in settings["inputs"]]
        if stored and self._runs.exists() and sorted(names) != sorted(known := [law["name"] for law in stored["inputs"]]):
            raise InputError(f"{self.folder} holds a campaign with the inputs {', '.join(known)}; give another folder as out")
        for law in settings["inputs"]:
            if "file" in law:
                law["file"] = Path(law["file"]).expanduser().absolute()
        with self._locked():
            if isinstance(design := settings.get("design"), Mapping) and (given := design.get("candidates")) is not None:
                settings["design"] = {**design, "candidates": self._candidates(given)}
            content = f"# A campaign's settings, in format {_FORMAT}\n{as_json(settings, indent=2)}\n"
            with self._scratch(content, ".yaml") as trial:
                self._checked(trial, self._runs if self._runs.exists() else None)
            _replace(self._file, content)

    def _candidates(self, given: object) -> Path:
        if isinstance(given, str | os.PathLike):
            return Path(given).expanduser().absolute()
        points = _tables.rows(given)
        content = _tables.text(list(dict.fromkeys(name for row in points for name in row)), points)
        name = Path(f"candidates-{hashlib.sha256(content.encode()).hexdigest()[:8]}.csv")
        _replace(self.folder / name, content)
        return name

    def _checked(self, settings: Path, runs: Path | None) -> None:
        self._session.call("check", str(settings), *([f"--data={runs}"] if runs else []), f"--out={self.folder}")

    def _fit(self) -> Result:
        if not self._runs.exists():
            raise InputError("the campaign has no runs yet; tell it some first")
        self._session.call("fit", *self._arguments(self._runs), f"--out={self.folder}", f"--title={self.folder.name}")
        return load(self.folder)

    def _is_fitted(self) -> bool:
        if not (self.folder / "surrogate.npz").exists():
            return False
        try:
            used = {source.sha256 for source in load(self.folder).inputs}
        except InputError:
            return False
        return all(hashlib.sha256(file.read_bytes()).hexdigest() in used for file in (self._file, self._runs))

    def _inputs(self) -> list[str]:
        """The columns that tell one run from another."""
        fidelity = _tables.fidelities(self._settings.get("fidelity"))
        return [law["name"] for law in self._settings["inputs"] if law["distribution"] != "constant"] + ([fidelity[0]] if fidelity else [])

    def _outputs(self) -> list[str]:
        usual = "output" if any(law["name"] == "y" for law in self._settings["inputs"]) else "y"
        return [limit["name"] for limit in self._settings.get("outputs", [])] or [self._settings.get("output", usual)]

    def _named(self) -> list[str]:
        return [law["name"] for law in self._settings["inputs"] if _tables.categories(law)]

    def _is_pending(self, row: Row) -> bool:
        return not any(row.get(name) for name in self._outputs())

    def _same(self, one: Row, other: Row) -> bool:
        pairs = [(one.get(name, ""), other[name]) for name in self._inputs()]
        return all(
            a == b or (_tables.is_number(a) and _tables.is_number(b) and math.isclose(float(a), float(b), rel_tol=_SAME)) for a, b in pairs
        )

    def _read(self) -> tuple[list[str], list[Row]]:
        limits = self._settings.get("outputs", [{"error": self._settings.get("output_error")}])
        needed = [*self._inputs(), *self._outputs(), *(limit["error"] for limit in limits if limit.get("error"))]
        if not self._runs.exists():
            return needed, []
        titles, runs = _tables.parsed(self._runs.read_text(encoding="utf-8-sig", errors="replace") or "\n")
        if not set(self._inputs()) <= set(titles):
            raise InputError(f"{self._runs} no longer has the columns {', '.join(self._inputs())}, parted by commas; save it so again")
        return list(dict.fromkeys([*titles, *needed])), runs

    def _write(self, titles: list[str], runs: list[Row]) -> None:
        _replace(self._runs, _tables.text(titles, runs))

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        """Several programs may tell one campaign their results."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / ".campaign.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    @contextlib.contextmanager
    def _scratch(self, content: str, suffix: str) -> Iterator[Path]:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=self.folder, prefix=".trial-", suffix=suffix) as file:
            file.write(content)
            file.flush()
            yield Path(file.name)


def _replace(file: Path, content: str) -> None:
    """A crash leaves the old file or the new one."""
    new = file.with_name(f".{file.name}.new")
    with new.open("w", encoding="utf-8", newline="") as out:
        out.write(content)
        out.flush()
        os.fsync(out.fileno())
    new.replace(file)
