import os
import shutil
import traceback
from pathlib import Path

import numpy as np
import pytest
from walk import Walk

import longshot

NORMAL = {"distribution": "normal", "mean": 0, "sd": 1}


def walk_with(**members):
    return type("Mine", (Walk,), members)()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"start": lambda self, draws: draws[:, 0]}, r"Mine.start returned the shape \(3,\)"),
        ({"start": lambda self, draws: np.zeros((3, len(draws)))}, r"Mine.start returned the shape \(3, 4\)"),
        ({"step": lambda self, x, draws: x.T}, r"Mine.step returned the shape \(2, 4\), where Longshot needs \(4, 2\)"),
        ({"step": lambda self, x, draws: None}, "Mine.step returned None"),
        ({"step": lambda self, x, draws: x * 1j}, "Mine.step returned values of type complex128"),
        ({"observe": lambda self, x: x}, r"Mine.observe returned the shape \(4, 2\)"),
        ({"start": lambda self, draws: np.full((len(draws), 2), np.nan)}, "Mine.start returned NaN"),
        ({"step": lambda self, x, draws: np.sqrt(x - 100)}, "Mine.step returned NaN"),
        ({"step": lambda self, x, draws: np.ma.sqrt(x - 100)}, "Mine.step returned NaN"),
        ({"observe": lambda self, x: 1 / x[:, 1]}, "Mine.observe returned an infinite value"),
        ({"step": lambda self, x, draws: x + np.random.default_rng().normal(size=x.shape)}, "take all randomness from the draws"),
        ({"step": lambda self, x, draws: np.roll(x, 1) + draws}, "Mine.step gave another result for a state alone"),
        ({"observe": lambda self, x: x[:, 0] - x.mean()}, "Mine.observe gave another result for a state alone"),
        ({"dt": 0}, "Mine.dt must be a positive number"),
        ({"steps": 2.5}, "Mine.steps must be a whole number"),
        ({"start_draws": 0, "step_draws": 0}, "nothing in it is random"),
    ],
)
def test_a_broken_model_is_named_before_any_work(members, message):
    with pytest.raises(longshot.ModelError, match=message):
        longshot.estimate(walk_with(**members), 5)
    assert not Path("runs").exists()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (
            {"step": lambda self, x, draws: np.where(x > 7, np.nan, x + draws)},
            r"Mine.step returned \[.*NaN.*\] for the state \[.*, at time",
        ),
        ({"observe": lambda self, x: np.where(x[:, 0] > 9, np.nan, x[:, 0])}, r"Mine.observe returned NaN for the state"),
        ({"observe": lambda self, x: x[:100, 0]}, r"Mine.observe returned the shape \(100,\)"),
    ],
)
def test_a_fault_that_shows_only_in_the_run_is_named_too(members, message):
    with pytest.raises(longshot.ModelError, match=message):
        longshot.estimate(walk_with(**members), 5, budget=20_000, estimator={"type": "monte-carlo"})


class LeakError(Exception):
    pass


def leaking_step(self, x, draws):
    if len(x) > 100:
        raise LeakError("the tank is empty")
    return x + draws


def leaking_function(x):
    raise LeakError("the tank is empty")


@pytest.mark.parametrize(
    ("model", "more", "culprit"),
    [(walk_with(step=leaking_step), {}, "leaking_step"), (leaking_function, {"inputs": {"x": NORMAL}}, "leaking_function")],
)
def test_the_users_own_exception_comes_with_its_traceback(model, more, culprit):
    with pytest.raises(LeakError, match="the tank is empty") as raised:
        longshot.estimate(model, 5, budget=20_000, **more)
    assert traceback.extract_tb(raised.tb)[-1].name == culprit


def test_a_function_that_only_gives_nan_is_named():
    with pytest.raises(longshot.ModelError, match="returned NaN"):
        longshot.estimate(lambda x: np.nan, 1, inputs={"x": NORMAL}, budget=5_000)


def test_a_wrong_setting_is_named_with_its_mend():
    with pytest.raises(longshot.InputError, match=r"^event\.off: unknown key \(did you mean 'of'"):
        longshot.estimate(Walk(), 5, event={"off": "mean"})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: longshot.estimate(Walk, 5), r"write Walk\(\)"),
        (lambda: longshot.estimate(abs, 5), "a function needs its inputs"),
        (lambda: longshot.estimate(Walk(), 5, event={"thresholds": [1]}), "event.thresholds is set twice"),
        (lambda: longshot.load("nowhere"), "result.json cannot be read"),
    ],
)
def test_a_wrong_call_is_named(call, message):
    with pytest.raises(longshot.InputError, match=message):
        call()


@pytest.mark.parametrize("named", [None, "/no/such/longshot"])
def test_a_machine_without_longshot_is_told_so(monkeypatch, named):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("LONGSHOT", named or "")
    with pytest.raises(longshot.SetupError, match=r"Longshot was not found.*LONGSHOT"):
        longshot.estimate(Walk(), 5)


def test_a_machine_without_java_is_told_so(monkeypatch, tmp_path):
    for program in ("bash", "dirname", "readlink"):
        (tmp_path / program).symlink_to(shutil.which(program))
    (tmp_path / "longshot").symlink_to(os.environ["LONGSHOT"])
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("LONGSHOT")
    monkeypatch.delenv("JAVA_HOME", raising=False)
    with pytest.raises(longshot.SetupError, match="Java 17 or newer is needed"):
        longshot.estimate(Walk(), 5)
