"""Campaigns against exact answers. The tolerances are over five stated errors, so false alarms are negligible."""

import math

import numpy as np
import pandas as pd
import pytest

import longshot

NORMAL = {"distribution": "normal", "mean": 0, "sd": 1}
INPUTS = {"x": NORMAL, "weld": {"distribution": "discrete", "values": ["shop", "# field"], "weights": [0.9, 0.1]}}
TRUTH = 0.9 * math.erfc(4 / math.sqrt(2)) / 2 + 0.1 * math.erfc(3 / math.sqrt(2)) / 2


def stress(x, weld):
    return x + (weld == "# field")


def test_a_campaign_survives_a_restart(tmp_path):
    with longshot.Campaign(INPUTS, 4, output="stress", out=tmp_path) as campaign:
        first = pd.DataFrame(campaign.suggest())
        campaign.tell(first.assign(stress=stress(first.x, first.weld), operator="night shift"))
        waiting = campaign.suggest(8)

    with longshot.Campaign(out=tmp_path) as campaign:
        assert np.array_equal(campaign.pending["x"], waiting["x"])
        for _ in range(3):
            runs = campaign.pending
            campaign.tell([{"x": x, "weld": weld, "stress": stress(x, weld)} for x, weld in zip(runs["x"], runs["weld"], strict=True)])
            campaign.suggest(4)
        result = campaign.fit()
        campaign.tell({"x": 0.25, "weld": "shop", "stress": 0.25})
        predicted = campaign.predict(pd.DataFrame({"weld": ["# field"], "x": [1.0]}, index=["mine"]))

    assert result.probabilities[0] == pytest.approx(TRUTH, rel=0.1)
    assert (result.runs.completed, result.runs.pending) == (22, 4)
    assert result.sobol["x"].first == pytest.approx(1 / 1.09, abs=0.02)
    assert set(result.table("samples")["weld"]) == {"shop", "# field"}
    assert predicted.loc["mine", "prediction"] == pytest.approx(2, abs=0.01)
    assert longshot.load(tmp_path).runs.completed == 23
    assert campaign.runs["operator"][0] == "night shift"


def test_what_is_refused_changes_nothing(tmp_path):
    with longshot.Campaign(INPUTS, out=tmp_path, design={"candidates": {"x": [0, 1], "weld": "shop"}}) as campaign:
        campaign.tell({"x": [1, 2], "weld": "shop", "y": [1, math.nan]})
        before = {file: file.read_bytes() for file in tmp_path.iterdir()}
        for table, words in [
            ({"x": 0, "weld": "yard", "y": 1}, "'yard' is not one of"),
            ({"x": 0, "y": 1}, "no column 'weld'"),
            ({"x": 0, "weld": "shop", "z": 1}, "no column 'y'"),
            ({"x": [0, 1], "weld": ["shop"], "y": 1}, "one length"),
            (np.zeros(3), "a table must be"),
        ]:
            with pytest.raises(longshot.InputError, match=words):
                campaign.tell(table)
        with pytest.raises(longshot.InputError, match="holds a campaign with the inputs x, weld"):
            longshot.Campaign({"z": NORMAL}, out=tmp_path)
        with pytest.raises(longshot.InputError, match=r"^constraints: 'x > 9': no draw"):
            longshot.Campaign(INPUTS, constraints=["x > 9"], out=tmp_path)

        assert before == {file: file.read_bytes() for file in tmp_path.iterdir()}
        assert list(campaign.suggest(3)["x"]) == [0]


def test_a_function_gets_names_and_a_fidelity(tmp_path):
    def model(x, weld, mesh):
        return stress(x, weld) * (1 if mesh == "fine" else 0.9)

    fidelity = {"column": "mesh", "target": "fine", "costs": {"coarse": 1, "fine": 5}}
    result = longshot.estimate(model, 4, inputs=INPUTS, fidelity=fidelity, design={"initial": 15, "iterations": 0}, out=tmp_path)

    assert result.probabilities[0] == pytest.approx(TRUTH, rel=0.1)
