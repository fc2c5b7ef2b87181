"""Other programs read the result, and ours says what is wrong with a file that it cannot."""

import json
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

FORMAT_1 = Path(__file__).resolve().parents[1] / "promises/format_1.h5"
ENGINES = ["netcdf4", "h5netcdf"]
SHAPES = [
    (["predation.toml"], "outcome", ("K", "m", "sample")),
    (["allee.toml"], "regime", ()),
    (["allee.toml", "--set=initial.x=0.5"], "basin", ()),
    (["allee.toml", "--set=initial.x=[0.1, 0.5]"], "basin", ("initial_x",)),
    (["allee.toml", "--set=A={from=0.1, to=0.9}", "--set=run.samples=2"], "basin", ("point", "sample")),
    (["predation.toml", "--set=run.until=3"], "final_state", ("K", "m", "sample", "state")),
]


@pytest.mark.parametrize(("words", "variable", "dimensions"), SHAPES)
def test_every_shape_of_result_is_netcdf(program, words, variable, dimensions):
    program("run", *words, "-o", "out.h5")
    first, second = (xr.load_dataset("out.h5", engine=engine) for engine in ENGINES)
    xr.testing.assert_equal(first, second)
    assert first[variable].dims == dimensions
    assert first.attrs == second.attrs
    dump = subprocess.run(["ncdump", "out.h5"], capture_output=True, text=True, check=True).stdout
    assert variable in dump and "phony" not in dump
    assert program("info", "out.h5").stdout


def test_the_stored_sweep_gives_the_same_result(program):
    program("run", "predation.toml", "--set=run.seed=3")
    Path("again.toml").write_text(xr.load_dataset("predation.h5").attrs["sweep"])
    program("run", "again.toml")
    assert program.values("again.h5") == program.values("predation.h5")


@pytest.mark.parametrize("engine", ENGINES)
def test_format_1_opens_whole(engine):
    old = xr.load_dataset(FORMAT_1, engine=engine)
    assert old.attrs["format_version"] == 1
    names = np.array(old.regime.attrs["flag_meanings"].split())
    assert list(names[old.regime.isel(point=0)]) == ["coexistence", "bistability"]
    reached = old.attractor_mean.isel(attractor=old.basin, state=0)
    np.testing.assert_allclose(*xr.broadcast(reached, (old.initial_x > old.A) * 1.0), atol=1e-9)


def test_today_writes_and_reads_all_that_format_1_has(program):
    old = xr.load_dataset(FORMAT_1)
    Path("old.toml").write_text(old.attrs["sweep"])
    program("run", "old.toml")
    new = xr.load_dataset("old.h5")
    assert old.attrs.keys() <= new.attrs.keys()
    for name, variable in old.variables.items():
        assert (new[name].dims, new[name].dtype) == (variable.dims, variable.dtype)
        assert variable.attrs.keys() <= new[name].attrs.keys()
    xr.testing.assert_equal(old.outcome, new.outcome)
    assert json.loads(program("info", FORMAT_1, "--json").stdout)["regimes"] == {
        "coexistence": 0.5,
        "bistability": 0.5,
    }


def test_files_that_cannot_be_read_are_explained(program):
    whole = FORMAT_1.read_bytes()
    Path("empty.h5").touch()
    Path("short.h5").write_bytes(whole[: len(whole) // 2])
    h5py.File("foreign.h5", "w").close()
    with h5py.File(shutil.copyfile(FORMAT_1, "newer.h5"), "r+") as file:
        file.attrs["format_version"] = 2
    causes = {
        "missing.h5": "No such file",
        "empty.h5": "empty",
        "allee.toml": "not an HDF5 file",
        "short.h5": "truncated",
        "foreign.h5": "not a result of ecosweep",
        "newer.h5": "newer",
    }
    for name, cause in causes.items():
        for words in (["info", name], ["merge", name, "-o", "out.h5"]):
            message = program(*words, status=2).stderr
            assert name in message and cause in message.replace(name, "") and message.count("\n") == 1


def test_a_result_serves_as_a_sweep(program):
    program("run", "predation.toml", "--set=run.samples=2")
    whole = xr.load_dataset("predation.h5")
    Path("predation.toml").unlink()
    program("run", "predation.h5", "--at=K=2", "--at=m=0.4", "-o", "one.h5")
    one, nearest = xr.load_dataset("one.h5"), whole.sel(K=2, m=0.4, method="nearest")
    np.testing.assert_array_equal(one.initial_x, nearest.initial_x)
    np.testing.assert_array_equal(one.outcome, nearest.outcome)

    listed = json.loads(program("equilibria", "predation.h5", "--at=K=2", "--set=m=0.5", "--json").stdout)
    assert [each["state"]["x"] for each in listed["equilibria"] if each["state"]["y"] == 0] == pytest.approx(
        [0, float(nearest.K)]
    )
    assert "hopf" in program("bifurcations", "predation.h5", "--at=m=0.4").stdout
    assert program("trace", "one.h5").stdout.startswith("start")
    assert "x' = " in program("check", "predation.h5").stdout
    assert "-o" in program("run", "predation.h5", "--force", status=2).stderr


def test_the_stopping_rule_is_stored_with_its_names(program):
    starts = "--set=initial.x=[0.25, 0.5]"
    program("run", "allee.toml", starts, "--set=run.store=['rule']")
    rule = xr.load_dataset("allee.h5").basin_rule
    assert rule.dtype == np.int8
    names = np.array(rule.flag_meanings.split())
    assert rule.dims == ("initial_x",)
    assert list(names[rule]) == ["start_at_equilibrium", "stable_equilibrium"]
