"""The kept paths, and a slow model on several cores."""

import json
import os
import subprocess
import time

import numpy as np
import pytest
from walk import Walk, normal_tail

import longshot


def test_the_paths_answer_further_questions_and_open_in_xarray():
    """Given the sum, the first column at each time is a multiple of it. Four standard errors: a false alarm once in 1,000 in all."""
    result = longshot.estimate(Walk(), 3.5 * Walk.deviation, budget=3000, keep={"paths": 800, "every": 4}, progress=False)
    level, paths = result.thresholds[0], result.paths
    assert paths.state.shape == (800, 3, 2)
    assert np.allclose(paths.state.sum(axis=2), paths.observable)
    assert paths.weight[paths.outcome >= level].sum() == pytest.approx(result.probabilities[0])

    milder = result.at(2.5 * Walk.deviation)
    assert milder.reliable and abs(milder.probability - normal_tail(2.5)) < 4 * milder.standard_error < 2 * normal_tail(2.5)
    with pytest.raises(longshot.InputError, match="beyond what the run can answer"):
        result.at(100)

    mean = result.mean_given(level, lambda states: states[..., 0])
    exact = np.array([4, 8, 12]) / Walk.deviation * np.exp(-(3.5**2) / 2) / np.sqrt(2 * np.pi) / normal_tail(3.5)
    assert np.all(np.abs(mean.value - exact) < 4 * mean.standard_error) and np.all(mean.standard_error < 0.5)
    asked = subprocess.run([os.environ["LONGSHOT"], "query", result.folder, "--mean=x0", "--json"], capture_output=True, check=True)
    assert [own["standard_error"] for own in json.loads(asked.stdout)["means"][0]["along"]] == pytest.approx(mean.standard_error)

    with pytest.importorskip("xarray").open_dataset(result.folder / "paths.nc") as opened:
        assert opened.equals(paths.to_xarray()) and opened.Conventions.startswith("CF-")


class Slow(Walk):
    def step(self, x, draws):
        time.sleep(1e-4 * len(x))
        with open("processes", "a") as notes:
            print(os.getpid(), file=notes)
        return super().step(x, draws)


class Private(Slow):
    """Its steps are another's in a fork."""

    def step(self, x, draws):
        return super().step(x, draws) + (os.getpid() != int(os.environ["FIRST_PROCESS"]))


def processes(model, name, threads):
    result = longshot.estimate(model, 10, budget=1000, out=name, threads=threads, progress=False)
    with open("processes", "r+") as notes:
        seen = set(notes)
        notes.truncate(0)
    return len(seen), result.replicates.tolist()


@pytest.mark.long
def test_a_slow_model_is_forked_only_if_that_gives_the_same_bits(monkeypatch):
    monkeypatch.setenv("FIRST_PROCESS", str(os.getpid()))
    count, alone = processes(Slow(), "one", 1)
    assert count == 1
    assert processes(Slow(), "three", 3) == (4, alone)
    with pytest.warns(UserWarning, match="uses one core"):
        assert processes(Private(), "private", 2)[1] == alone
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
