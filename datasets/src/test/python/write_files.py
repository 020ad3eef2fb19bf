"""Writes the HDF5 and NetCDF files of the tests into the current folder.

The files in histories/, noise/ and states/ each hold what the .npy of that name holds.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Square, so that only names tell the order; and in quarters, which every type holds exactly.
SIDE = 21
TIMES = np.arange(SIDE) / 10
VALUES = np.random.default_rng(1).integers(0, 250, (SIDE, SIDE)) / 4
TABLE = np.column_stack([TIMES, VALUES])
STATES = np.random.default_rng(2).normal(size=(6, 6, 6))
KINDS = {
    "netcdf4": "NETCDF4",
    "cdf1": "NETCDF3_CLASSIC",
    "cdf2": "NETCDF3_64BIT_OFFSET",
    "cdf5": "NETCDF3_64BIT_DATA",
}
NEWER = ("v110", "v114")


@contextmanager
def netcdf(name: str, kind: str = "netcdf4", *, unlimited: bool = False, times: Array = TIMES) -> Iterator[Any]:
    """A file with the dimensions time and run, and a coordinate of times."""
    options: dict[str, Any] = {"format": KINDS[kind]}
    with netCDF4.Dataset(name, "w", **options) as file:
        file.title = "odd length"
        file.createDimension("time", None if unlimited else len(times))
        file.createDimension("run", SIDE)
        put(file, "time", ("time",), times, units="hours since 2000-01-01")
        yield file


def put(group: Any, name: str, axes: tuple[str, ...], values: Array, how: Any = None, **attributes: Any) -> None:
    """Adds a NetCDF variable with these very numbers, and any dimension that it lacks."""
    for axis, length in zip(axes, values.shape, strict=True):
        if axis not in group.dimensions and (group.parent is None or axis not in group.parent.dimensions):
            group.createDimension(axis, length)
    variable = group.createVariable(name, values.dtype, axes, **(how or {}))
    variable.set_auto_maskandscale(False)
    variable[...] = values
    variable.setncatts(attributes)


def single(name: str, axes: tuple[str, ...], values: Array, **attributes: Any) -> None:
    with netCDF4.Dataset(name, "w") as file:
        put(file, "u", axes, values, **attributes)


def plain(name: str, **arrays: Array) -> None:
    with h5py.File(name, "w") as file:
        file.update(arrays)


def table(name: str, values: Array = TABLE, libver: Any = None, **how: Any) -> None:
    with h5py.File(name, "w", libver=libver) as file:
        file.create_dataset("q", data=values, **how)


def netcdf_histories() -> None:
    both = ("time", "run")
    quarters = (VALUES * 4).astype("i2")
    for kind in KINDS:
        with netcdf(f"histories/{kind}.nc", kind) as file:
            put(file, "q", both, VALUES)
        with netcdf(f"histories/{kind}-by-run.nc", kind, times=TIMES.astype("f4")) as file:
            put(file, "q", ("run", "time"), VALUES.T.astype("f4"))
        with netcdf(f"histories/{kind}-packed-records.nc", kind, unlimited=True) as file:
            put(
                file,
                "q",
                both,
                quarters - 40,
                scale_factor=0.25,
                add_offset=10.0,
                valid_range=np.array([-40, 210], "i2"),
            )
            put(file, "time_bnds", ("time", "nv"), np.column_stack([TIMES, TIMES + 0.1]))
            file["time"].bounds = "time_bnds"
        with netcdf(f"histories/{kind}-unsigned.nc", kind) as file:
            put(file, "q", both, quarters.astype("i1"), {"fill_value": -1}, scale_factor=0.25, _Unsigned="true")
    with netcdf("histories/limits-of-values.nc") as file:
        put(file, "q", both, quarters, scale_factor=0.25)
        file["q"].setncattr("valid_range", np.array([0, 62.5], "f4"))
    with netcdf("histories/floating-limits-of-stored-numbers.nc") as file:
        put(file, "q", both, quarters + 1000, scale_factor=0.25, add_offset=-250.0)
        file["q"].setncattr("valid_range", np.array([1000, 1300], "f8"))
    with netcdf("histories/bytes-up-to-255.nc") as file:
        top = 255 - int(quarters.max())
        put(file, "q", both, (quarters + top).astype("u1"), scale_factor=0.25, add_offset=-top / 4)
    for start, lead, marks in [("init", "lead", {}), ("time", "step", {}), ("S", "L", {"standard_name": "forecast_period"})]:
        with netCDF4.Dataset(f"histories/ensemble-{lead}.nc", "w") as file:
            sizes = {start: 3, "member": SIDE // 3, lead: len(TIMES)}
            for name, size in sizes.items():
                file.createDimension(name, size)
            put(file, start, (start,), np.array([0.0, 7.0, 14.0]), units="days since 2000-01-01")
            put(file, lead, (lead,), TIMES, **marks)
            put(file, "q", tuple(sizes), VALUES.T.reshape(*sizes.values()))
    with netcdf("histories/compressed.nc", unlimited=True) as file:
        how = {"zlib": True, "fletcher32": True, "chunksizes": (4, 5), "endian": "big"}
        put(file, "q", both, VALUES.astype(">f8"), how)
    with netcdf("histories/long-attributes.nc") as file:
        notes = {f"note_{i}": "text " * 100 * i for i in range(12, 0, -1)}
        file.setncatts(notes)
        put(file, "q", both, quarters, **notes, scale_factor=0.25)
    with netcdf("histories/group.nc") as file:
        put(file.createGroup("model"), "q", both, VALUES)
    with netcdf("histories/as-xarray-saves.nc") as file:
        many = {f"note_{i}": "text" for i in range(12)}
        axes = ("run", "height", "time")
        put(file, "q", axes, VALUES.T[:, None, :], {"fill_value": np.nan}, coordinates="weight label", **many)
        put(file, "run", ("run",), np.arange(SIDE))
        put(file, "weight", ("run",), np.ones(SIDE))
        put(file, "crs", (), np.array(0, "i4"))
        file.createVariable("label", str, ("run",))[:] = np.array(["a"] * SIDE, object)
    with netCDF4.Dataset("histories/time-by-its-units.nc", "w") as file:
        put(file, "q", ("a", "b"), VALUES.T)
        put(file, "b", ("b",), TIMES, units="days since 1850-01-01")
    with netCDF4.Dataset("histories/time-along-steps.nc", "w") as file:
        put(file, "q", ("member", "step"), VALUES.T)
        put(file, "step", ("step",), np.arange(SIDE))
        put(file, "time", ("step",), TIMES)


def hdf5_histories() -> None:
    table("histories/table.h5")
    table("histories/misnamed.npy", TABLE.astype(">f8"))
    table("histories/gzip.h5", chunks=(4, 5), compression="gzip", shuffle=True, fletcher32=True)
    table("histories/lzf.h5", chunks=(8, 9), compression="lzf", shuffle=True)
    shapes = {
        "fixed": None,
        "roomy": (40, 50),
        "rows-grow": (None, 22),
        "columns-grow": (21, None),
        "both-grow": (None, None),
    }
    for name, largest in shapes.items():
        if name != "roomy":
            table(f"histories/newer-{name}.h5", libver=NEWER, chunks=(1, 1), maxshape=largest)
        table(f"histories/older-{name}.h5", chunks=(2, 3), maxshape=largest)
        table(f"histories/newer-gzip-{name}.h5", libver=NEWER, chunks=(2, 3), maxshape=largest, compression="gzip")
    table("histories/newer-one-chunk.h5", libver=NEWER, chunks=TABLE.shape, compression="gzip")
    compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    compact.set_layout(h5py.h5d.COMPACT)
    table("histories/compact.h5", dcpl=compact)
    early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    table("histories/newer-implicit.h5", libver=NEWER, chunks=(2, 3), maxshape=(40, 50), dcpl=early)
    with h5py.File("histories/scales.h5", "w", userblock_size=1024) as file:
        file.create_dataset("data/q", data=VALUES.T.astype("f2"), chunks=(5, 5))
        file["clock"] = TIMES
        file["clock"].make_scale("time")
        file["data/q"].dims[1].attach_scale(file["clock"])
        file["alias"] = h5py.SoftLink("/data/q")
        file["data/loop"] = file["data"]
    with h5py.File("histories/labels.h5", "w") as file:
        file.update(q=VALUES.T, t=TIMES)
        file["q"].dims[1].label = "time"
    # As MATLAB saves: after a user block, with the axes reversed, and with a class.
    with h5py.File("histories/matlab.mat", "w", userblock_size=512) as file:
        file["q"] = TABLE.T
        file["q"].attrs["MATLAB_class"] = np.bytes_("double")
        file["#refs#/a"] = TIMES
    with open("histories/matlab.mat", "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file")


def noise() -> None:
    """More than one piece of a contiguous variable, and chunks that lzf cannot shrink."""
    times = np.arange(600.0)
    values = np.random.default_rng(3).normal(size=(600, 250))
    values[300:] = values[300:].round()
    np.save("noise.npy", np.column_stack([times, values]))
    plain("noise/by-run.h5", q=values.T, time=times)
    with h5py.File("noise/lzf.h5", "w") as file:
        q = file.create_dataset("q", data=values, chunks=(7, 33), compression="lzf", fletcher32=True)
        file["t"] = times
        assert {q.id.get_chunk_info(i).filter_mask for i in range(q.id.get_num_chunks())} == {0, 1}
    with netCDF4.Dataset("noise/classic.nc", "w", format="NETCDF3_CLASSIC") as file:
        put(file, "q", ("time", "run"), values)
        put(file, "time", ("time",), times)


def states() -> None:
    np.save("states.npy", STATES)
    plain("states/plain.h5", u=STATES)
    plain("states/with-grid.h5", u=STATES, x=np.arange(6.0), t=np.arange(6.0))
    single("states/backwards.nc", ("x", "time", "run"), STATES.T)
    single("states/time-first.nc", ("time", "k", "member"), STATES.transpose(1, 2, 0))
    single("states/one-level.nc", ("time", "level", "draw", "x"), STATES.transpose(1, 0, 2)[:, None])
    plain("start.h5", u0=STATES[0, :1])
    plain("start-among-others.h5", initial_state=STATES[0, 0], final_state=STATES[0, 1])
    single("series.nc", ("time",), STATES[0, 0])
    single("nameless-square.nc", ("a", "b"), STATES[0])
    single("field.nc", ("time", "y", "x"), STATES)
    single("other-size.nc", ("a", "b"), STATES[0, :, :4])
    with netCDF4.Dataset("lone-records.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("time", None)
        put(file, "u", ("time", "x"), np.arange(12, dtype="i2").reshape(4, 3))


def gaps() -> None:
    """Each lacks the value of run 5 at time 3."""
    both = ("time", "run")

    def holed(mark: Any, dtype: str = "f8") -> Array:
        values = VALUES.astype(dtype)
        values[3, 5] = mark
        return values

    for kind in ("netcdf4", "cdf1"):
        cases: dict[str, tuple[Array, Any, dict[str, Any]]] = {
            "fill": (holed(-999, "i2"), {"fill_value": -999}, {"scale_factor": 0.5}),
            "default": (holed(netCDF4.default_fillvals["f4"], "f4"), None, {}),
            "unfilled": (holed(netCDF4.default_fillvals["i4"], "i4"), {"fill_value": False}, {}),
            "missing": (holed(-2), None, {"missing_value": [-1.0, -2.0]}),
            "nan": (holed(np.nan), None, {}),
            "range": (holed(99), None, {"valid_range": [0.0, 70.0]}),
            "min": (holed(-1), None, {"valid_min": 0.0}),
            "unsigned": (holed(-1, "i1"), {"fill_value": -1}, {"_Unsigned": "true"}),
        }
        for name, (values, how, attributes) in cases.items():
            with netcdf(f"{name}-{kind}.nc", kind) as file:
                put(file, "q", both, values, how, **attributes)
    with h5py.File("other-precision.h5", "w") as file:
        file["q"] = holed(1e20, "f4")
        file["q"].attrs["missing_value"] = 1e20
    table("own-fill.h5", holed(-7), fillvalue=-7)


def refusals() -> None:
    both = ("time", "run")
    for kind in ("netcdf4", "cdf2"):
        with netcdf(f"several-{kind}.nc", kind) as file:
            put(file, "q", both, VALUES)
            put(file, "probes", (*both, "probe"), np.stack([-VALUES, VALUES], axis=2))
        with netcdf(f"short-{kind}.nc", kind, unlimited=True) as file:
            file.createVariable("q", "f8", both)[: SIDE - 1] = VALUES[:-1]
    # The header ends with the place of the last variable's values, which is moved back into the one before.
    classic = Path("histories/cdf1.nc").read_bytes()
    start = len(classic) - VALUES.nbytes
    Path("overlap.nc").write_bytes(classic.replace(start.to_bytes(4, "big"), (start - 8).to_bytes(4, "big"), 1))
    plain("temperature.h5", q=TABLE[:, 1:].repeat(2, axis=1), T=300 + TIMES)
    plain("groups.h5", **{"a/q": -TABLE, "b/q": TABLE})
    for name, libver, largest in (("older", None, None), ("newer", NEWER, None), ("growing", NEWER, (None, 22))):
        with h5py.File(f"unwritten-{name}.h5", "w", libver=libver) as file:
            q = file.create_dataset("q", TABLE.shape, "f8", chunks=(3, 22), maxshape=largest)
            q[:6], q[9:] = TABLE[:6], TABLE[9:]
    with h5py.File("unwritten.h5", "w") as file:
        file.create_dataset("q", TABLE.shape, "f8")
    with h5py.File("named-type.h5", "w") as file:
        file["real"] = np.dtype(">f8")
        file.create_dataset("q", data=TABLE, dtype=file["real"])
    table("unused-pages.h5", libver=NEWER, chunks=(1, 1), maxshape=(40, 50))
    table("gaps-in-the-index.h5", libver=NEWER, chunks=(2, 3), maxshape=(None, 50))
    table("scaleoffset.h5", scaleoffset=2)
    plain("complex.h5", psi=TABLE.astype(complex))
    plain("complex-and-real.h5", psi=TABLE.astype(complex), q=TABLE)
    plain("square.h5", q=VALUES, time=TIMES)
    plain("no-times.h5", q=VALUES)
    plain("twice.h5", q=TABLE, time=TIMES)
    plain("unmarked-times.h5", q=TABLE, clock=TIMES)
    plain("growth.h5", q=np.cumsum(VALUES + 1, axis=0))
    plain("link.h5", q=h5py.ExternalLink("histories/table.h5", "q"))
    plain("path.h5", time=TIMES, mean=VALUES[:, 1], rare_path=VALUES[:, 0])
    single("bare-time.nc", ("run", "time"), VALUES.T)
    single("worded-scale.nc", both, VALUES, scale_factor="a half")
    with netcdf("falling.nc", times=TIMES[::-1]) as file:
        put(file, "q", both, VALUES)
    with h5py.File("virtual.h5", "w") as file:
        layout = h5py.VirtualLayout(TABLE.shape, "f8")
        layout[:] = h5py.VirtualSource("histories/table.h5", "q", TABLE.shape)
        file.create_virtual_dataset("q", layout)
    for name, how in (("checksum", {"fletcher32": True}), ("gzip", {"compression": "gzip"})):
        table(f"flipped-{name}.h5", chunks=TABLE.shape, **how)
        with h5py.File(f"flipped-{name}.h5") as file:
            at = file["q"].id.get_chunk_info(0).byte_offset + 300
        content = bytearray(Path(f"flipped-{name}.h5").read_bytes())
        content[at] ^= 1
        Path(f"flipped-{name}.h5").write_bytes(content)


def large() -> None:
    """40 MB each, in which a value is its time's index times 1,000, plus its run's."""
    times = np.arange(5_000.0)
    values = np.add.outer(times * 1_000, np.arange(1_000))
    plain("large.h5", q=values.T.copy(), time=times)
    with netCDF4.Dataset("large.nc", "w", format="NETCDF3_64BIT_OFFSET") as file:
        put(file, "q", ("time", "x"), values)
        put(file, "time", ("time",), times)


if __name__ == "__main__":
    for folder in ("histories", "noise", "states"):
        Path(folder).mkdir()
    np.save("histories.npy", TABLE)
    np.savez("histories.npz", other=-TABLE, q=TABLE)
    for write in (netcdf_histories, hdf5_histories, noise, states, gaps, refusals, large):
        write()
