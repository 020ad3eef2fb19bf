"""Faults that show only far out."""

import math
from pathlib import Path

import numpy as np
import pytest

import longshot

NORMAL = {"distribution": "normal", "mean": 0, "sd": 1}
QUIET = {"threads": 1, "progress": False}


class Relaxing(longshot.Model):
    dt, steps, step_draws = 0.1, 20, 1

    def start(self, draws):
        return np.zeros((len(draws), 1))

    def step(self, x, draws):
        return x - x * self.dt + self.dt**0.5 * draws

    def observe(self, x):
        return x[:, 0]


def test_an_edit_that_only_a_function_s_tail_feels_is_noticed():
    def margin(a, b):
        return min(4.5 - a, 3 * (float(Path("capacity").read_text()) - b)) if b > 2.9 else 4.5 - a

    for capacity, exact in [("6", 3.4e-6), ("3", 1.35e-3)]:
        Path("capacity").write_text(capacity)
        options = {"inputs": {"a": NORMAL, "b": NORMAL}, "estimator": {"type": "mixture"}, "budget": 5_000}
        assert longshot.estimate(margin, 0, tail="lower", **options, **QUIET).probabilities[0] == pytest.approx(exact, rel=0.3)


def test_an_edit_that_only_a_model_s_tail_feels_is_noticed():
    class Damaged(Relaxing):
        def observe(self, x):
            return x[:, 0] + float(Path("damage").read_text()) * (x[:, 0] > 2.2)

    found = []
    for damage in ("0", "9"):
        Path("damage").write_text(damage)
        found.append(longshot.estimate(Damaged(), 3, budget=2_000, **QUIET).probabilities[0])
    assert found[1] > 20 * found[0]


def test_rows_that_mix_only_far_out_are_refused():
    class Mixing(Relaxing):
        def step(self, x, draws):
            y = super().step(x, draws)
            return 0.9 * y if y.max() > 3 else y

    with pytest.raises(longshot.ModelError, match="extreme states"):
        longshot.estimate(Mixing(), 3.5, **QUIET)


def test_a_large_column_hides_no_mixing_in_another():
    class Pressed(Relaxing):
        def start(self, draws):
            return np.tile([0, 101_325.0], (len(draws), 1))

        def step(self, x, draws):
            x[:, :1] += 0.1 * (x[:, 0].mean() - x[:, :1]) + 0.3 * draws
            return x

    with pytest.raises(longshot.ModelError, match="alone than in a batch"):
        longshot.estimate(Pressed(), 3, **QUIET)


def test_an_exception_ten_deviations_out_only_rules_its_run_out():
    def margin(a, b):
        return 3 * math.sqrt(10 + a) - 5 - b

    found = longshot.estimate(margin, 0, tail="lower", inputs={"a": NORMAL, "b": NORMAL}, budget=20_000, **QUIET)
    assert found.probabilities[0] == pytest.approx(3.1e-5, rel=0.15)


def test_an_exception_counts_as_the_event_if_failed_runs_do():
    def margin(a):
        return 9 + math.sqrt(2 - a)

    options = {"inputs": {"a": NORMAL}, "event": {"failed_runs": "count"}, "estimator": {"type": "monte-carlo"}, "budget": 10_000}
    assert longshot.estimate(margin, 0, tail="lower", **options, **QUIET).probabilities[0] == pytest.approx(0.02275, rel=0.3)
