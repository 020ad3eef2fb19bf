import json
import math

import numpy as np
import pytest
from walk import Walk, assert_right, normal_tail

import longshot

NORMAL = {"distribution": "normal", "mean": 0, "sd": 1}


@pytest.mark.parametrize(
    "method", ["mixture", pytest.param("subset", marks=pytest.mark.long), pytest.param("splitting", marks=pytest.mark.long)]
)
def test_each_exact_method_serves_a_model(method):
    result = longshot.estimate(Walk(), 4 * Walk.deviation, budget=40_000, seed=1, estimator={"type": method})
    assert result.method == method
    assert_right(result.estimates[0], normal_tail(4))


@pytest.mark.long
@pytest.mark.parametrize("method", ["ams", "subset"])
def test_an_event_along_the_path_is_followed(method):
    class Coin(longshot.Model):
        dt, steps, step_draws = 1, 21, 1

        def start(self, draws):
            return np.zeros((len(draws), 1))

        def step(self, x, draws):
            return x + np.sign(draws)

        def observe(self, x):
            return x[:, 0]

    result = longshot.estimate(Coin(), 12, budget=30_000, seed=1, event={"of": "any-time"}, estimator={"type": method})
    # By reflection, twice the chance of ending above 12, which needs 17 heads.
    assert_right(result.estimates[0], 2 * sum(math.comb(21, heads) for heads in range(17, 22)) / 2**21)


def test_a_result_has_the_fields_of_its_file_and_arrays():
    thresholds = np.array([-2, -3, -12]) * Walk.deviation
    result = longshot.estimate(
        Walk(), thresholds, tail="lower", out="a b", estimator={"type": "monte-carlo", "replicates": 80, "particles": 1_000}
    )
    assert_right(result.estimates[0], normal_tail(2))
    fields = json.loads((result.folder / "result.json").read_text())
    assert all(hasattr(result, name) for name in fields)
    assert set(fields["estimates"][0]) == set(vars(result.estimates[0]))
    assert set(fields["cost"]) == set(vars(result.cost))
    assert result.stages[-1].name == "estimate"
    assert result.thresholds.tolist() == thresholds.tolist()
    assert result.reliable.tolist() == [True, True, False]
    assert result.estimates[2].doubt_codes == ("not-reached",)
    assert result.estimates[2].next_steps == ("raise the budget",)
    assert result.intervals.shape == (3, 2)
    assert result.replicates.shape == (80, 3)
    np.testing.assert_allclose(result.replicates.mean(axis=0), result.probabilities)
    assert "Partly reliable" in str(result)
    assert "&lt;h1&gt;Walk&lt;/h1&gt;" in result._repr_html_()
    assert longshot.load("a b").estimates == result.estimates


@pytest.mark.long
def test_the_same_model_reuses_its_work_and_a_changed_one_does_not():
    class Capped(Walk):
        """No replayed run comes near the cap, so only the hash of the code and its values can tell."""

        cap = 1e3

        def observe(self, x):
            return np.minimum(x.sum(axis=1), self.cap)

    def reused(model, threads):
        result = longshot.estimate(model, 9, budget=5_000, threads=threads, estimator={"type": "monte-carlo"})
        return result.stages[-1].reused, result.probabilities.tolist()

    changed = Capped()
    changed.cap = 1e4
    first = reused(Capped(), 1)
    assert not first[0]
    assert reused(Capped(), 1) == (True, first[1])
    assert reused(changed, 3) == first


def test_a_function_gets_its_inputs_by_name():
    inputs = {"b": {**NORMAL, "sd": 4}, "c": {"distribution": "constant", "value": 10}, "a": {**NORMAL, "mean": 1}}
    result = longshot.estimate(lambda a, b, c: 3 * a - b + c, 33, inputs=inputs, budget=30_000, seed=1, estimator={"type": "subset"})
    assert_right(result.estimates[0], normal_tail(4))
    assert result.reliability[0].shares["b"] == pytest.approx(0.64, abs=0.1)
    # Only slow calls are kept. A busy machine makes a few of them slow, but a tenth would take minutes.
    assert len(list(result.folder.glob("evaluations/*"))) < 3_000


@pytest.mark.long
def test_a_design_takes_a_function_with_several_outputs():
    result = longshot.estimate(
        lambda x, y: {"up": x, "down": y},
        inputs={"x": NORMAL, "y": NORMAL},
        outputs=[{"name": "down", "below": -9, "scale": 1}, {"name": "up", "above": 2}],
        event={"join": "series"},
        design={"criterion": "latin-hypercube", "initial": 20, "iterations": 0},
    )
    assert result.estimates[0].probability == pytest.approx(normal_tail(2), rel=0.1)
    assert len(result.table("samples")["x"]) == 20


def test_a_configuration_runs_from_a_file_or_a_dictionary(tmp_path):
    (tmp_path / "mine.yaml").write_text("system: {type: ornstein-uhlenbeck}\nevent: {thresholds: [5]}\nestimator: {type: monte-carlo}")
    filed = longshot.run("mine.yaml", overrides={"event.thresholds": [1.0], "estimator.budget": 20_000})
    typed = longshot.run(
        {"system": {"type": "ornstein-uhlenbeck"}, "event": {"thresholds": [1]}, "estimator": {"type": "monte-carlo", "budget": 2e4}}
    )
    assert filed.folder == tmp_path / "runs" / "mine"
    assert filed.estimates == typed.estimates
    assert_right(filed.estimates[0], normal_tail(1 / math.sqrt((1 - math.exp(-4)) / 2)))
