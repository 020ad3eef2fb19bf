"""What a program written against a release may use. Add to these lists at a release, and never take from them."""

import dataclasses
import inspect

import pytest

import longshot

PARAMETERS = {
    "estimate": "model thresholds * tail inputs budget seed out threads progress",
    "run": "config * out overrides threads progress",
    "load": "folder *",
}
FIELDS = {
    "Estimate": "threshold probability standard_error interval reliable doubts doubt_codes next_steps gain rung "
    "return_time return_time_interval duration duration_interval",
    "Cost": "steps_per_trajectory estimator_steps setup_steps seconds comparison_steps",
}
MEMBERS = {
    "Model": "dt steps start_draws step_draws symmetry start step observe",
    "Result": "folder estimates cost warnings method complete answer advice report thresholds probabilities intervals "
    "reliable replicates table",
}
ERRORS = {
    "LongshotError": [Exception],
    "SetupError": [longshot.LongshotError],
    "InputError": [longshot.LongshotError, ValueError],
    "ModelError": [longshot.InputError],
}


def test_every_released_name_is_exported():
    assert {*PARAMETERS, *FIELDS, *MEMBERS, *ERRORS} <= set(longshot.__all__)


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_released_call_still_binds(name):
    positional, keywords = (part.split() for part in PARAMETERS[name].split("*"))
    signature = inspect.signature(getattr(longshot, name))
    assert list(signature.parameters)[: len(positional)] == positional
    assert set(keywords) <= set(signature.parameters)
    signature.bind(*positional, **dict.fromkeys(keywords))
    signature.bind(positional[0])


@pytest.mark.parametrize("name", FIELDS)
def test_released_fields_keep_their_order(name):
    released = FIELDS[name].split()
    assert [field.name for field in dataclasses.fields(getattr(longshot, name))][: len(released)] == released


@pytest.mark.parametrize("name", MEMBERS)
def test_released_members_remain(name):
    kind = getattr(longshot, name)
    assert set(MEMBERS[name].split()) <= {*dir(kind), *inspect.get_annotations(kind)}


def test_a_released_model_lacks_no_method():
    assert longshot.Model.__abstractmethods__ <= {"start", "step", "observe"}


@pytest.mark.parametrize("name", ERRORS)
def test_errors_are_caught_as_before(name):
    assert all(issubclass(getattr(longshot, name), base) for base in ERRORS[name])
