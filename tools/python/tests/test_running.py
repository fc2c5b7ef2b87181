"""`run`, `open` and the tables, through the real program."""

import signal
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ecosweep
from ecosweep import _results
from ecosweep._progress import ProgressBar
from ecosweep._sweep import toml_text

ENRICHMENT = {
    "model": {"equations": "x' = x*(1 - x/K) - x*y/(1 + x)\ny' = x*y/(1 + x) - m*y"},
    "parameters": {"m": 0.5, "K": {"from": 0.5, "to": 5, "points": 10}},
    "initial": {"x": 0.5, "y": 0.5},
}


def test_a_dict_runs_and_leaves_no_file(logistic, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    maps = ecosweep.run(logistic)
    assert maps.attractor_mean.sel(state="x").isel(attractor=0).values == pytest.approx([7.5, 5, 0])
    assert not list(tmp_path.iterdir())


def test_a_path_runs_with_numpy_overrides(logistic):
    Path("-odd name.toml").write_text(toml_text(logistic))
    overrides = {"E": np.linspace(0.1, 0.2, 2), "K": np.float32(2), "r": "K/2", "run.seed": np.int64(3)}
    maps = ecosweep.run("-odd name.toml", set=overrides, threads=1, engine="odeint")
    assert maps.attractor_mean[:, 0, 0].values == pytest.approx([1.8, 1.6])


def test_an_axis_too_long_for_a_command_line(logistic):
    Path("sweep.toml").write_text(toml_text(logistic))
    efforts = np.linspace(0.1, 0.9, 9000)
    assert np.array_equal(ecosweep.run("sweep.toml", set={"E": efforts})["E"], efforts)


def test_a_dict_takes_a_data_frame_and_paths_from_the_current_folder(logistic):
    Path("model.txt").write_text(logistic["model"]["equations"])
    table = pd.DataFrame({"E": [0.5, 0.1], "K": [2, 20]})
    sweep = {**logistic, "model": {"file": Path("model.txt")}, "parameters": {"r": 1}}
    maps = ecosweep.run(sweep | {"run": {"parameter_table": table}})
    assert maps.attractor_mean[:, 0, 0].values == pytest.approx([1, 18])


def test_any_text_survives_the_trip_through_toml():
    texts = ["a\"b'c\\", "two\nlines'", "\n'''\n", "tab\t\x7f\x00\r\n", "μ 🦊"]
    sweep = {"run": {"μ": {"a.b": texts}}, "model": dict(zip("abcde", texts, strict=True)), "title": texts[0]}
    assert tomllib.loads(toml_text(sweep)) == sweep


def test_output_is_kept_and_replaced_only_by_force(logistic):
    first = ecosweep.run(logistic, output="kept.h5")
    with pytest.raises(ValueError, match="force"):
        ecosweep.run(logistic, output="kept.h5")
    xr.testing.assert_identical(first, ecosweep.open("kept.h5"))
    assert ecosweep.run(logistic, output="kept.h5", set={"E": [2]}, force=True).sizes["E"] == 1


def test_large_results_stay_on_disk(logistic, monkeypatch):
    monkeypatch.setattr(_results, "LARGEST_LOADED", 0)
    maps = ecosweep.run(logistic)
    assert not maps["attractor_mean"].variable._in_memory
    assert maps["regime"].values.tolist() == [3, 3, 1]


def test_bad_input_raises_the_commands_message(logistic):
    with pytest.raises(ValueError, match=r"(?s)<sweep>.*growth"):
        ecosweep.run(logistic | {"model": {"equations": "x' = growth*x"}})
    with pytest.raises(ValueError, match=r"parameters\.r is None"):
        ecosweep.run(logistic | {"parameters": {"r": None}})
    with pytest.raises(ValueError, match=r"absent\.toml"):
        ecosweep.run("absent.toml")


def test_open_refuses_what_is_no_result():
    with pytest.raises(FileNotFoundError):
        ecosweep.open("absent.h5")
    Path("text.h5").write_text("not HDF5")
    xr.Dataset({"a": 1}).to_netcdf("other.h5", engine="h5netcdf")
    for name in ("text.h5", "other.h5"):
        with pytest.raises(ValueError, match="result of ecosweep"):
            ecosweep.open(name)


def test_progress_shows_only_where_wanted(logistic, capsys):
    ecosweep.run(logistic)
    assert capsys.readouterr() == ("", "")
    ecosweep.run(logistic, progress=True)
    assert "100%" in capsys.readouterr().err


def test_ctrl_c_stops_the_program_and_keeps_its_work(monkeypatch):
    monkeypatch.setattr(ProgressBar, "_show", lambda *_: signal.raise_signal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    endless = {"K": {"from": 3, "to": 5, "points": 100_000}, "m": {"from": 0.1, "to": 0.4, "points": 1000}}
    try:
        with pytest.raises(KeyboardInterrupt):
            ecosweep.run(ENRICHMENT, set=endless, output="long.h5", progress=True, threads=1)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert [path.suffix for path in Path().iterdir()] == [".journal"]


def test_equilibria_are_a_table():
    table = ecosweep.equilibria(ENRICHMENT, set={"K": 2})
    stable = table[table.stable].iloc[0]
    assert len(table) == 3
    assert (stable.x, stable.y, stable.type) == (pytest.approx(1), pytest.approx(1), "stable focus")
    assert np.poly(stable.eigenvalues).real == pytest.approx([1, *stable.characteristic])


def test_a_state_named_like_a_column_keeps_its_own():
    table = ecosweep.equilibria({"model": {"equations": "type' = 2 - type"}, "initial": {"type": 1}})
    assert table[["state_type", "type"]].values.tolist() == [[pytest.approx(2), "stable node"]]


def test_bifurcations_are_a_table():
    table = ecosweep.bifurcations(ENRICHMENT).set_index("type")
    assert table.K.to_dict() == pytest.approx({"transcritical": 1, "hopf": 3})
    assert table.criticality["hopf"] == "supercritical"
    assert np.isnan(table.frequency["transcritical"])
    assert ecosweep.bifurcations(ENRICHMENT, set={"K": [1.5, 2]}).type.empty


def test_a_trace_is_a_table(logistic):
    table = ecosweep.trace(logistic, set={"E": 0, "initial.x": [1, 5], "run.until": 4})
    assert list(table) == ["start", "t", "x"]
    start = np.array([1, 5])[table.start]
    assert table.x.values == pytest.approx(10 / (1 + (10 / start - 1) * np.exp(-table.t.values)), rel=1e-4)


def test_a_basin_map_traces_its_cycle():
    grid = {"from": 0.1, "to": 4, "points": 4}
    maps = ecosweep.run(ENRICHMENT, set={"K": [2, 4], "initial.x": grid, "initial.y": grid})
    orbit = ecosweep.plot(maps, at={"K": 4}).axes[0].lines[0].get_xydata()
    assert len(orbit) > 100
    assert orbit[0] == pytest.approx(orbit[-1], rel=1e-2)


@pytest.mark.parametrize(
    ("overrides", "label"),
    [
        ({}, "x at t = 2"),
        ({"E": 0}, "value at t = 2"),
        ({"K": [1, 2]}, "x at t = 2"),
        ({"K": [1, 2], "initial.x": {"from": 1, "to": 2}}, "median of x at t = 2"),
        ({"E": {"from": 0, "to": 1}, "K": {"from": 1, "to": 2}}, "x at t = 2"),
    ],
)
def test_plain_ensembles_draw_their_final_state(logistic, overrides, label):
    figure = ecosweep.plot(ecosweep.run(logistic, set={"run.until": 2, **overrides}))
    assert figure.axes[-1].get_ylabel() == label


def test_the_version_is_the_programs(logistic):
    assert ecosweep.__version__ == ecosweep.run(logistic).attrs["ecosweep_version"]
