"""Calls to the user's code, with whatever it returns checked."""

import inspect
import math
import numbers
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import cast

import numpy as np

from ._errors import ModelError
from ._model import Array, Model

_MOST_DRAWS = 1 << 20

# Three axes, and the fields.
_MOST_DIMENSIONS = 4


def _real(value: object, source: str) -> Array:
    if value is None:
        raise ModelError(f"{source} returned None; does it lack a return statement?")
    if np.ma.is_masked(value):
        return np.ma.filled(np.ma.asarray(value, dtype=np.float64), np.nan)
    try:
        array = np.asarray(value)
    except ValueError:
        raise ModelError(f"{source} returned rows of different lengths, where an array is needed") from None
    if array.dtype.kind not in "fiub":
        hint = "; keep the real and imaginary parts in columns of their own" if array.dtype.kind == "c" else ""
        raise ModelError(f"{source} returned values of type {array.dtype}, where real numbers are needed{hint}")
    return array.astype(np.float64, copy=False)


class ModelCalls:
    """A model's methods, on states that are flat rows. Each gives an array of the right shape, or raises `ModelError`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.name = type(model).__name__
        self.dt = self._time_step()
        self.steps = self._count("steps", 1, 1_000_000_000)
        self.start_draws = self._count("start_draws", 0, _MOST_DRAWS)
        self.step_draws = self._count("step_draws", 0, _MOST_DRAWS)
        if self.start_draws == self.step_draws == 0:
            raise ModelError(f"{self.name} takes no draws, so nothing in it is random; set start_draws or step_draws")
        self.dimension = 0
        self.shape: tuple[int, ...] = ()
        self._score = self._optional("score", 2)
        self._emulate = self._optional("emulate", 1)
        self.scored = self._score is not None
        self.emulated_steps = self._emulated_steps()

    def start(self, draws: Array) -> Array:
        x = _real(self.model.start(draws), f"{self.name}.start")
        if not self.dimension and x.ndim >= 2:
            self.shape, self.dimension = x.shape[1:], math.prod(x.shape[1:])
        if x.shape != (len(draws), *self.shape) or not self.dimension:
            raise self._misshapen("start", x, f"({len(draws)}, {', '.join(map(str, self.shape)) or 'dimension'}), a row for each state")
        return self._flat(x)

    def grid(self) -> dict[str, object]:
        """The keys that tell the engine how a state lies. A flat state has none, so its model may use their names as it likes."""
        if not 1 < len(self.shape) <= _MOST_DIMENSIONS:
            return {}
        keys: dict[str, object] = {"shape": list(self.shape)}
        for key in ("dims", "fields", "periodic", "shifts"):
            names = getattr(self.model, key, None)
            if names is not None and not (isinstance(names, str | list | tuple) and all(isinstance(name, str) for name in names)):
                raise ModelError(f'{self.name}.{key} must be a list of names, as in ("y", "x"), but it is {names!r}')
            keys[key] = names
        return keys

    def advance(self, x: Array, draws: Array) -> Array:
        """Takes one step for each entry of the draws' first axis."""
        x = self._shaped(x)
        shape, step = x.shape, self.model.step
        for own in draws:
            moved = step(x, own)
            # This is the inner loop, and nearly every model passes the first test.
            x = moved if type(moved) is np.ndarray and moved.dtype == np.float64 else _real(moved, f"{self.name}.step")
            if x.shape != shape:
                raise self._misshapen("step", x, f"{shape}, the shape of x")
            if not x.flags.writeable:
                x = x.copy()
        return self._flat(x)

    def observe(self, x: Array) -> Array:
        """It works on a copy, since the states are sent back after it."""
        return self._numbers("observe", self.model.observe(self._shaped(x.copy())), len(x))

    def score(self, x: Array, step: int) -> Array:
        """A state that is not finite is the fault of the step that made it, and is reported there."""
        assert self._score is not None
        values = self._numbers("score", self._score(self._shaped(x.copy()), step * self.dt), len(x))
        if len(bad := np.flatnonzero(~np.isfinite(values) & np.isfinite(x).all(axis=1))):
            state = np.array2string(x[bad[0]], precision=4, threshold=8)
            raise ModelError(f"{self.name}.score returned {values[bad[0]]} for {state} at time {step * self.dt:g}; a score must be finite")
        return values

    def emulate(self, x: Array, times: int) -> Array:
        """It works in place. A state that stops being finite stays so, and is not shown to the emulator again."""
        assert self._emulate is not None
        for _ in range(times):
            alive = np.isfinite(x).all(axis=1)
            if len(given := self._shaped(x[alive])):
                shape = given.shape
                later = _real(self._emulate(given), f"{self.name}.emulate")
                if later.shape != shape:
                    raise self._misshapen("emulate", later, f"{shape}, the shape of x")
                x[alive] = self._flat(later)
        return x

    def _shaped(self, x: Array) -> Array:
        return x.reshape(len(x), *self.shape) if len(self.shape) > 1 else x

    def _flat(self, x: Array) -> Array:
        return x.reshape(len(x), self.dimension) if len(self.shape) > 1 else x

    def _numbers(self, method: str, returned: object, count: int) -> Array:
        values = _real(returned, f"{self.name}.{method}")
        if values.shape not in ((count,), (count, 1)):
            raise self._misshapen(method, values, f"({count},), a number for each state")
        return values.reshape(count)

    def _optional(self, name: str, arguments: int) -> Callable[..., object] | None:
        """A member of that name which cannot be called so is the model's own affair."""
        method = getattr(self.model, name, None)
        if not callable(method):
            return None
        try:
            inspect.signature(method).bind(*range(arguments))
        except TypeError:
            return None
        except ValueError:
            pass  # Compiled functions may not tell their signatures.
        return cast("Callable[..., object]", method)

    def _emulated_steps(self) -> int:
        if not self.model.emulated_steps:
            if self._emulate is not None:
                warnings.warn(f"{self.name}.emulate is not used; set emulated_steps to the steps that one call covers", stacklevel=5)
            return 0
        if self._emulate is None:
            raise ModelError(f"{self.name} has emulated_steps, but no method emulate(x) that takes the states alone")
        return self._count("emulated_steps", 1, max(1, self.steps // 4))

    def _misshapen(self, method: str, found: Array, wanted: str) -> ModelError:
        return ModelError(f"{self.name}.{method} returned the shape {found.shape}, where Longshot needs {wanted}")

    def _time_step(self) -> float:
        value = getattr(self.model, "dt", None)
        if not (isinstance(value, numbers.Real) and 0 < float(value) < math.inf):
            raise ModelError(f"{self.name}.dt must be a positive number, the time of one step, but it is {value!r}")
        return float(value)

    def _count(self, name: str, least: int, most: int) -> int:
        value = getattr(self.model, name, None)
        if not (isinstance(value, numbers.Real) and least <= float(value) <= most and float(value).is_integer()):
            raise ModelError(f"{self.name}.{name} must be a whole number from {least} to {most}, but it is {value!r}")
        return int(float(value))


class FunctionCalls:
    """A black box, which is called with its inputs as keywords."""

    def __init__(self, function: Callable[..., object], inputs: Mapping[str, Sequence[object]], outputs: Sequence[str]) -> None:
        """`inputs` has the categories of each, if any. `outputs` is empty if there is a single one."""
        self.function = function
        self.name = str(getattr(function, "__name__", type(function).__name__)).strip("<>")
        self._inputs = inputs
        self._outputs = outputs

    def evaluate(self, point: Array) -> Array:
        given = zip(self._inputs.items(), point.tolist(), strict=True)
        found = self.function(**{name: names[int(value)] if names else value for (name, names), value in given})
        if isinstance(found, Mapping) and self._outputs:
            if missing := [name for name in self._outputs if name not in found]:
                raise ModelError(f"{self.name} returned no value for the output '{missing[0]}'")
            found = [found[name] for name in self._outputs]
        values = _real(found, self.name)
        if values.size != max(1, len(self._outputs)):
            wanted = f"a number for each of {', '.join(self._outputs)}" if self._outputs else "one number"
            raise ModelError(f"{self.name} returned the shape {values.shape}, where Longshot needs {wanted}")
        return values.ravel()
