"""States that are fields on a grid."""

import numpy as np
import pytest

import longshot

NY, NX = 6, 8


class Channel(longshot.Model):
    """Two noisy fields that decay, between walls in y. The first row is a wall, and holds 0."""

    dt, steps = 0.5, 8
    start_draws = step_draws = 2 * NY * NX
    fields = ("u", "heat")
    periodic = ("x",)
    shifts = ("x",)

    def start(self, draws):
        return draws.reshape(-1, 2, NY, NX) * (np.arange(NY) > 0)[:, None] * np.array([1, 100])[:, None, None]

    def step(self, x, draws):
        return 0.8 * x + 0.6 * self.start(draws)

    def observe(self, x):
        return x[:, 0].sum(axis=(1, 2)) / np.sqrt((NY - 1) * NX)


def control(times):
    """Three members, as (time, member, field, y, x)."""
    model, random = Channel(), np.random.default_rng(1)
    states = [model.start(random.standard_normal((3, model.start_draws)))]
    while len(states) < times:
        states.append(model.step(states[-1], random.standard_normal((3, model.step_draws))))
    return np.array(states)


def estimate(model=None, **settings):
    return longshot.estimate(model or Channel(), 2.0, budget=1500, progress=False, **settings)


def test_the_paths_keep_the_shape_and_the_names():
    """The observable is standard normal. Four standard errors: a false alarm once in 16,000."""
    result = estimate()
    assert abs(result.probabilities[0] - 0.02275) < 4 * result.estimates[0].standard_error < 0.02
    assert result.paths.state.shape[2:] == (2, NY, NX)
    assert np.allclose(Channel().observe(result.paths.state[:, -1]), result.paths.observable[:, -1])
    assert "The event beside the usual state: heat" in (result.folder / "report.html").read_text()

    with pytest.importorskip("xarray").open_dataset(result.folder / "paths.nc") as opened:
        assert opened.state.dims == ("path", "time", "field", "y", "x") and opened.state.field_names == "u heat"
        assert opened.state.equals(result.paths.to_xarray().state.drop_vars("field"))


def test_a_netcdf_ensemble_reads_like_the_plain_array():
    """It has a variable for each field, the Earth's axes in another order, and the wall masked."""
    netcdf = pytest.importorskip("netCDF4")
    states = control(120)
    np.save("plain.npy", states.swapaxes(0, 1))
    with netcdf.Dataset("model.nc", "w") as file:
        for name, length in ("time", None), ("member", 3), ("lon", NX), ("lat", NY):
            file.createDimension(name, length)
        file.createVariable("time", "f8", ["time"])[:] = 0.5 * np.arange(120)
        for field, name in enumerate(Channel.fields):
            values = np.ma.masked_equal(states[:, :, field].swapaxes(2, 3), 0)
            file.createVariable(name, "f8", ["time", "member", "lon", "lat"], fill_value=1e20, zlib=True)[:] = values

    found = [estimate(control={"file": name, "dt": 0.5, "start": True}, out=name[:5]) for name in ("plain.npy", "model.nc")]
    assert np.array_equal(found[0].paths.state, found[1].paths.state)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"periodic": ("y", "x"), "shifts": ("y",), "observe": lambda self, x: x[:, 0, 1].sum(axis=1)}, "a shift along y changes its"),
        ({"shifts": ("y",)}, "'y' is not among the periodic axes"),
        ({"fields": ("u", "v", "w"), "dims": ("field", "y", "x")}, "it names 3, but the shape has 2"),
        ({"dims": ("y", "x")}, "give 3 different names"),
        ({"fields": ("u", "<b>")}, "cannot name a field"),
    ],
)
def test_a_shape_or_a_symmetry_that_does_not_hold_is_refused(changes, message):
    with pytest.raises(longshot.InputError, match=message):
        estimate(type("Changed", (Channel,), changes)())
