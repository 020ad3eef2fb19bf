"""A model's own emulator and score."""

from pathlib import Path

import numpy as np
import pytest
from test_bad_input import walk_with
from walk import Walk, assert_right, normal_tail

import longshot
from longshot._calls import ModelCalls
from longshot._fingerprint import fingerprint

POPULATION = {"type": "population"}


def emulated(emulate, steps=2):
    return walk_with(emulate=lambda self, x: emulate(x), emulated_steps=steps)


def test_a_lost_state_is_no_error_and_is_not_emulated_again():
    def doubled(x):
        assert np.isfinite(x).all()
        return np.where(x > 3, np.nan, 2 * x)

    later = ModelCalls(emulated(doubled)).emulate(np.array([[0.25, 0.5], [1.0, 2.0]]), 3)
    np.testing.assert_array_equal(later, [[2, 4], [4, np.nan]])


def test_emulate_is_the_emulator_unless_another_or_another_method_is_named():
    def recorded(**sections):
        return (longshot.estimate(emulated(lambda x: x * np.nan), 8, budget=600, **sections).folder / "config.yaml").read_text()

    assert "emulator:\n  type: python" in recorded(estimator=POPULATION)
    assert "emulator" not in recorded(estimator={"type": "monte-carlo"})
    other = {"type": "equations", "initial": {"a": 0, "b": 0}, "drift": {"a": 0, "b": 0}, "observable": "a + b", "dt": 1}
    assert "emulator:\n  type: equations" in recorded(estimator=POPULATION, emulator=other)


def test_an_exception_in_the_engines_call_is_the_users_own():
    def fussy(x):
        if len(x) == 3:
            raise KeyError("mine")
        return x

    with pytest.raises(KeyError, match="mine"):
        longshot.estimate(emulated(fussy), 8, budget=600)


def test_a_score_steers_a_splitter():
    times = set()

    def score(self, x, t, note=times.add):
        note(t)
        return 0.8 * x.sum(axis=1)

    settings = {"weights": {"type": "own"}, "particles": 200, "replicates": 170}
    assert_right(longshot.estimate(walk_with(score=score), 3.5 * Walk.deviation, estimator=settings).estimates[0], normal_tail(3.5))
    assert 2.0 in times
    assert max(times) < 4
    with pytest.raises(longshot.InputError, match=r"give the model a method score\(x, t\)"):
        longshot.estimate(walk_with(score=lambda self: "a helper"), 8, estimator=settings)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (emulated(lambda x: x[:, 0]), r"Mine.emulate returned the shape \(4,\), where Longshot needs \(4, 2\)"),
        (emulated(lambda x: None), "Mine.emulate returned None"),
        (emulated(lambda x: x, steps=3), "Mine.emulated_steps must be a whole number from 1 to 2"),
        (walk_with(emulated_steps=2), "no method emulate"),
        (walk_with(score=lambda self, x, t: x), r"Mine.score returned the shape \(4, 2\)"),
        (walk_with(score=lambda self, x, t: np.log(0 * x[:, 0])), "Mine.score returned -inf .* at time 2"),
    ],
)
def test_a_broken_one_is_named_before_any_work(model, message):
    with pytest.raises(longshot.ModelError, match=message):
        longshot.estimate(model, 5)
    assert not Path("runs").exists()


def test_emulate_without_its_steps_is_warned_of():
    with pytest.warns(UserWarning, match="set emulated_steps"):
        assert ModelCalls(walk_with(emulate=lambda self, x: x)).emulated_steps == 0


def test_both_enter_the_fingerprint():
    variants = [
        {},
        {"emulate": lambda self, x: x, "emulated_steps": 2},
        {"emulate": lambda self, x: 2 * x, "emulated_steps": 2},
        {"emulate": lambda self, x: x, "emulated_steps": 1},
        {"score": lambda self, x, t: x[:, 0]},
        {"score": lambda self, x, t: x[:, 1]},
    ]
    assert len({fingerprint(walk_with(__module__=__name__, **members)) for members in variants}) == len(variants)
