"""The two ways to start a run."""

import os
import re
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._calls import FunctionCalls, ModelCalls
from ._engine import execute, launcher
from ._errors import InputError
from ._fingerprint import fingerprint
from ._model import Model
from ._rehearsal import rehearse
from ._result import Result, load
from ._server import Server
from ._settings import PathName, Section, as_json, listed, merge
from ._tables import categories, fidelities
from ._version import VERSION


def estimate(
    model: Model | Callable[..., object],
    thresholds: ArrayLike | None = None,
    *,
    tail: Literal["upper", "lower"] | None = None,
    inputs: Mapping[str, Section] | None = None,
    budget: float | None = None,
    seed: int = 42,
    out: PathName | None = None,
    threads: int | None = None,
    progress: bool = True,
    **sections: object,
) -> Result:
    """Finds how likely it is that a model's observable, or a function's output, reaches each threshold.

    Args:
        model: A `Model`, or a function that takes the `inputs` as keywords and returns a number.
        thresholds: One level, or several.
        tail: "lower" for the chance of lying at or below the thresholds. The default is "upper".
        inputs: For a function, each input's name and its law, as in {"x": {"distribution": "normal", "mean": 0, "sd": 1}}.
        budget: The cost that is allowed, in whole runs of the model.
        seed: The same seed gives the same result.
        out: The run folder. The default is runs/ and the model's name. The same call goes on from the work in it.
        threads: The cores to use. The model is called on the caller's thread, and a slow one's steps also in forks of this process.
        progress: Whether to show progress and notes. Warnings are always shown.
        **sections: Any other section of a configuration, as in event={"of": "any-time"}, emulator={"type": "learned"} or
            design={"iterations": 60}.
    """
    launcher()
    settings = {"seed": seed, **sections}
    merge(settings, "event", tail=tail, thresholds=None if thresholds is None else np.ravel(thresholds))
    merge(settings, "estimator", budget=budget)
    calls = _calls(model, inputs, settings)
    known = fingerprint(model)
    server = Server(calls, known.digest, _processes(model, threads) if not known.incomparable else 1)
    folder = Path("runs", re.sub(r"\W", "", calls.name)) if out is None else Path(out).expanduser()
    if known.incomparable and folder.exists():
        warnings.warn(
            f"{calls.name} refers to a {known.incomparable}, which cannot be compared, so none of the work in {folder} is reused; "
            "read what you need from it into plain values first",
            stacklevel=2,
        )
    # The engine tries draws that make a model overflow, and reports those that matter.
    with np.errstate(all="ignore"):
        if isinstance(calls, ModelCalls):
            rehearse(calls)
            merge(settings, "system", **calls.grid())
        execute(["run", f"--title={calls.name}", *_options(folder, threads), "-"], as_json(settings), server, progress)
    return _loaded(folder)


def run(
    config: PathName | Section,
    *,
    out: PathName | None = None,
    overrides: Section | None = None,
    threads: int | None = None,
    progress: bool = True,
) -> Result:
    """Runs a configuration, as `longshot run` does.

    Args:
        config: The path of a YAML file, or its keys as a dictionary, in which paths start from the working directory.
        out: The run folder. The default is runs/ and the file's name, or runs/run for a dictionary.
        overrides: Settings that replace the configuration's, as in {"estimator.budget": 50_000}.
        threads: The default is one for each core.
        progress: Whether to show progress and notes. Warnings are always shown.
    """
    file, text = ("-", as_json(config)) if isinstance(config, Mapping) else (str(Path(config).expanduser().absolute()), "")
    folder = Path("runs", "run" if text else Path(file).stem) if out is None else Path(out).expanduser()
    changes = [f"--set={key}={as_json(value)}" for key, value in (overrides or {}).items()]
    execute(["run", *_options(folder, threads), *changes, file], text, None, progress)
    return _loaded(folder)


def _loaded(folder: Path) -> Result:
    """An engine warns of another version itself, but the first did not."""
    result = load(folder)
    if result.versions.longshot == "0.1.0":
        warnings.warn(f"the engine is Longshot 0.1.0, but this package is {VERSION}; unset LONGSHOT, or update it", stacklevel=3)
    return result


def _calls(
    model: Model | Callable[..., object], inputs: Mapping[str, Section] | None, settings: dict[str, object]
) -> ModelCalls | FunctionCalls:
    """Also adds the model's own section to the settings."""
    if isinstance(model, type):
        raise InputError(f"estimate needs a model, not its class; write {model.__name__}() with the brackets")
    if isinstance(model, Model):
        if inputs is not None:
            raise InputError("inputs are for a function; a Model takes its randomness from its draws")
        calls = ModelCalls(model)
        merge(settings, "system", type="python", name=calls.name)
        return calls
    if not callable(model):
        raise InputError(f"estimate needs a longshot.Model or a function, but was given a {type(model).__name__}")
    settings["inputs"] = laws = listed(inputs)
    names = {law["name"]: categories(law) for law in laws} | dict(filter(None, [fidelities(settings.get("fidelity"))]))
    function = FunctionCalls(model, names, _outputs(settings))
    merge(settings, "blackbox", type="python", name=function.name)
    return function


def _outputs(settings: Section) -> list[str]:
    """The names of what a function returns: its outputs, and then their errors. A single number has none."""
    if isinstance(given := settings.get("outputs"), list | tuple):
        limits = [limit for limit in given if isinstance(limit, Mapping)]
        return [str(limit[key]) for key in ("name", "error") for limit in limits if key in limit]
    return [str(settings.get("output", "y")), str(settings["output_error"])] if "output_error" in settings else []


def _processes(model: object, threads: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return (cores if threads is None else threads) if getattr(model, "forkable", False) is True else 1


def _options(folder: Path, threads: int | None) -> list[str]:
    return [f"--out={folder}", *([] if threads is None else [f"--threads={threads}"])]
