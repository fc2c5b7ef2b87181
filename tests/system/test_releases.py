"""What earlier releases wrote and shipped still works."""

import json
import tarfile
import tomllib
from pathlib import Path

import pytest
import xarray as xr

ARCHIVES = sorted((Path(__file__).resolve().parents[1] / "promises").glob("release_*.tar.xz"))


def members(pattern):
    cases = []
    for archive in ARCHIVES:
        with tarfile.open(archive) as packed:
            names = [name for name in packed.getnames() if Path("/", name).match(pattern)]
        cases += [pytest.param((archive, Path(name)), id=f"{archive.name}:{name}") for name in names]
    assert cases
    return cases


def unpacked(case):
    archive, name = case
    with tarfile.open(archive) as packed:
        packed.extractall()
    return name


RUNS = members("/*.toml")


@pytest.mark.parametrize("case", RUNS)
def test_a_result_opens_whole_and_plots(program, case):
    result = unpacked(case).with_suffix(".h5")
    first, second = (xr.load_dataset(result, engine=engine) for engine in ("netcdf4", "h5netcdf"))
    xr.testing.assert_equal(first, second)
    summary = json.loads(program("info", result, "--json").stdout)
    assert summary["complete"] and summary["states"] == list(first.state.values)
    program("plot", result)
    assert result.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("case", RUNS)
def test_shards_merge_into_what_their_release_wrote(program, case):
    name = unpacked(case).stem
    program("merge", *Path().glob(f"{name}.*-of-*.h5"), "-o", "merged.h5")
    old, merged = program.values(f"{name}.h5"), program.values("merged.h5")
    assert {key: merged[key] for key in old} == old


@pytest.mark.parametrize("case", RUNS)
def test_a_stored_sweep_gives_the_same_ends(program, case):
    result = unpacked(case).with_suffix(".h5")
    program("run", result, "-o", "today.h5")
    old, today = xr.load_dataset(result), xr.load_dataset("today.h5")
    for name, variable in old.variables.items():
        assert (today[name].dims, today[name].dtype) == (variable.dims, variable.dtype)
    xr.testing.assert_equal(old.coords.to_dataset(), today.coords.to_dataset())
    if "outcome" in old:
        xr.testing.assert_equal(old.outcome, today.outcome)
    else:
        xr.testing.assert_allclose(old.final_state, today.final_state, rtol=1e-7)


@pytest.mark.parametrize("case", members("sweeps/*.toml") + members("sweeps/catalogue/*.toml"))
def test_a_shipped_sweep_runs(program, case):
    path = unpacked(case)
    sweep = tomllib.loads(path.read_text())
    smaller = [
        f"--set={section}.{name}.points=2"
        for section in ("parameters", "initial")
        for name, value in sweep.get(section, {}).items()
        if isinstance(value, dict) and "points" in value
    ]
    program("run", path, *smaller, "--set=run.samples=2", "--set=run.parameter_samples=2", "-o", "out.h5")
    assert json.loads(program("info", "out.h5", "--json").stdout)["complete"]
