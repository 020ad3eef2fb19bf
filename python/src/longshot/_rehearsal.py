"""A few runs of a model, to find the mistakes that would give a wrong probability with no other sign."""

from collections.abc import Callable

import numpy as np

from ._calls import ModelCalls
from ._errors import ModelError
from ._model import Array

_MOST_STEPS = 2_000
_CHECKED_STEPS = 40

# Every few checks, the batch is joined by states that lie these many times as far from its mean.
_FAR = (4.0, -4.0, 12.0, -12.0)
_CHECKS_PER_FAR = 4

# Matrix products round differently in batches of different sizes, and may be in single precision.
_ROUNDING = 1e-5


def rehearse(calls: ModelCalls) -> None:
    """Raises `ModelError` if a method gives a NaN, has randomness of its own, or mixes the rows of a batch."""
    random = np.random.default_rng(0)
    # A transposed array shows only if its axes differ in length.
    calls.start(random.standard_normal((3, calls.start_draws)))
    count = next(n for n in (4, 5, 6) if n not in (calls.dimension, calls.step_draws))
    x = _checked(f"{calls.name}.start", calls.start, random.standard_normal((count, calls.start_draws)))
    _far_out(f"{calls.name}.start", calls.start, random.standard_normal((count, calls.start_draws)))
    steps = min(calls.steps, _MOST_STEPS)

    def step(states: Array, draws: Array) -> Array:
        return calls.advance(states, draws[np.newaxis])

    for index in range(steps):
        draws = random.standard_normal((count, calls.step_draws))
        source = f"{calls.name}.step"
        stride = max(1, steps // _CHECKED_STEPS)
        if (steps - 1 - index) % (_CHECKS_PER_FAR * stride) == 0:
            _far_out(f"{calls.name}.observe", calls.observe, x)
            _far_out(source, step, x, draws)
        if index % stride == 0:
            _checked(f"{calls.name}.observe", calls.observe, x)
            x = _checked(source, step, x, draws)
        else:
            x = _finite(source, step(x.copy(), draws), x)
        if calls.scored and index + 1 == steps // 2:
            _checked(f"{calls.name}.score", lambda states: calls.score(states, steps // 2), x)
    _checked(f"{calls.name}.observe", calls.observe, x)
    if calls.emulated_steps:
        calls.emulate(x.copy(), 1)


def _checked(source: str, method: Callable[..., Array], *arguments: Array) -> Array:
    def call(rows: slice) -> Array:
        return method(*(argument[rows].copy() for argument in arguments)).copy()

    whole = _finite(source, call(slice(None)), arguments[0])
    if not _close(whole, call(slice(None)), whole):
        raise ModelError(
            f"{source} gave two results for the same arguments; take all randomness from the draws, and keep nothing between calls"
        )
    if not all(_close(whole[row : row + 1], call(slice(row, row + 1)), whole) for row in (0, len(whole) - 1)):
        raise ModelError(
            f"{source} gave another result for a state alone than in a batch; "
            "each row is a state of its own, so give sums, means and np.roll the argument axis=1"
        )
    return whole


def _far_out(source: str, method: Callable[..., Array], *arguments: Array) -> None:
    """A branch on a whole batch may be taken only in the tail. A model need not be able to go there, so what it raises is passed over."""
    plain = len(arguments[0])
    for factor in _FAR:
        far = [argument.mean(axis=0) + factor * (argument - argument.mean(axis=0)) for argument in arguments]
        try:
            together = method(*(np.concatenate(pair) for pair in zip(arguments, far, strict=True))).copy()
            apart = np.concatenate([method(*(argument.copy() for argument in some)).copy() for some in (arguments, far)])
            again = method(*(argument.copy() for argument in arguments))
        except Exception:
            continue
        # The plain checks name other faults better.
        sound = np.isfinite(apart).all() and _close(apart[:plain], again, again)
        if sound and not all(_close(apart[rows], together[rows], apart[rows]) for rows in (slice(plain), slice(plain, None))):
            raise ModelError(
                f"{source} gave another result for a state alone than in a batch that holds extreme states; each row is a state of "
                "its own, so give sums, means and np.roll the argument axis=1, and write np.where(y > 2, a, b) in place of if y.max() > 2"
            )


def _finite(source: str, result: Array, given: Array) -> Array:
    rows = result.reshape(len(result), -1)
    if len(bad := np.argwhere(~np.isfinite(rows))):
        row, column = bad[0]
        kind = "NaN" if np.isnan(rows[row, column]) else "an infinite value"
        raise ModelError(
            f"{source} returned {kind} for {np.array2string(given[row], precision=4, threshold=8)}; mend the model, or make dt smaller"
        )
    return result


def _close(first: Array, second: Array, batch: Array) -> bool:
    """Each column has its own scale. One that is 0 but for rounding takes a little of the usual column's."""
    scales = np.abs(batch).max(axis=0)
    return bool(np.all(np.abs(first - second) <= _ROUNDING * (scales + np.quantile(scales, 0.5, method="lower") / 10)))
