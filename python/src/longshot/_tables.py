"""Tables of runs, as users hold them and as the engine reads and writes them."""

import csv
import io
import math
import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import InputError

Column = np.ndarray[Any, np.dtype[Any]]
Row = dict[str, str]


def rows(table: object) -> list[Row]:
    """The cells of a data frame, of a dictionary of columns or of single values, or of a list of dictionaries."""
    if isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        return [{str(name): cell(value) for name, value in row.items()} for row in table]
    if not hasattr(table, "items"):
        raise InputError(f"a table must be a data frame, a dictionary of columns or a list of rows, and not a {type(table).__name__}")
    columns = {str(name): np.asarray(values, dtype=object) for name, values in table.items()}
    lengths = {len(values) for values in columns.values() if values.ndim}
    if len(lengths) > 1 or any(values.ndim > 1 for values in columns.values()):
        shapes = ", ".join(f"{name} {values.shape}" for name, values in columns.items())
        raise InputError(f"a table's columns must be lists of one length, but their shapes are {shapes}")
    return [
        {name: cell(values[i] if values.ndim else values.item()) for name, values in columns.items()}
        for i in range(max(lengths, default=1))
    ]


def cell(value: object) -> str:
    """None is a value that is yet to come, and NaN one that failed."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, numbers.Real):
        number = float(value)
        return str(int(number)) if number.is_integer() and abs(number) < 1e15 else repr(number) if math.isfinite(number) else "NaN"
    return " ".join(str(value).splitlines())


def text(titles: Sequence[str], table: Iterable[Row]) -> str:
    """Every cell is quoted, so that none passes for a comment or holds another delimiter."""
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(
        [titles, *([row.get(name, "") for name in titles] for row in table)]
    )
    return out.getvalue()


def parsed(content: str) -> tuple[list[str], list[Row]]:
    """The engine puts an apostrophe before a name that a spreadsheet would take for a formula."""
    titles, *cells = (
        [one[1:] if one[:1] == "'" and one[1:].lstrip()[:1] in tuple("=+-@") else one for one in row]
        for row in csv.reader(io.StringIO(content))
    )
    return titles, [dict(zip(titles, row, strict=False)) for row in cells if row]


def columns(titles: Sequence[str], table: Sequence[Row], named: Collection[str] = ()) -> dict[str, Column]:
    """Numbers, with NaN for an empty cell; or texts, in a column that is named or has any word."""
    found: dict[str, Column] = {}
    for name in titles:
        cells = [row.get(name, "") for row in table]
        numeric = name not in named and all(is_number(one or "nan") for one in cells)
        found[name] = np.array([one or "nan" for one in cells], dtype=float) if numeric else np.array(cells, dtype=object)
    return found


def is_number(value: object) -> bool:
    try:
        float(cell(value))
    except ValueError:
        return False
    return True


def categories(law: Mapping[str, object]) -> list[object]:
    """The values of a discrete law, if they are names."""
    values = list(np.atleast_1d(np.asarray(law.get("values", ()), dtype=object)))
    return [] if all(map(is_number, values)) else values


def fidelities(section: object) -> tuple[str, list[object]] | None:
    """The column of a configuration's fidelity, with its levels if they are names. The target comes first."""
    if not isinstance(section, Mapping):
        return None
    target, costs = section.get("target"), section.get("costs")
    levels = [target, *(level for level in (costs if isinstance(costs, Mapping) else ()) if cell(level).lower() != cell(target).lower())]
    return str(section.get("column")), [] if all(map(is_number, levels)) else levels
