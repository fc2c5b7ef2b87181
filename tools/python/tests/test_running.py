"""`run`, `open` and the tables, through the real program."""

import fcntl
import signal
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ecosweep
from ecosweep import _results
from ecosweep._errors import in_python_words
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
    with pytest.raises(ValueError, match="force=True"):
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


def test_a_progress_function_is_called(logistic, capsys):
    calls = []
    ecosweep.run(logistic, progress=lambda done, total: calls.append((done, total)))
    assert (calls[-1], capsys.readouterr()) == ((3, 3), ("", ""))


def test_a_caution_is_a_warning():
    with pytest.warns(UserWarning, match="ended undecided") as caught:
        ecosweep.run(ENRICHMENT, set={"K": 4, "run.max_steps": 20})
    assert [each.filename for each in caught if each.category is UserWarning] == [__file__]


def test_a_pair_is_warned_of_and_a_list_is_not(logistic, recwarn):
    ecosweep.check(logistic | {"initial": {"x": (0.1, 2)}}, set={"initial.x": [0.1, 2]})
    assert not recwarn
    with pytest.warns(UserWarning, match=r'initial.x = \(0.1, 2\).*\{"from": 0.1, "to": 2\}'):
        assert ecosweep.run(logistic | {"initial": {"x": (0.1, 2)}}).sizes["initial_x"] == 2


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Fix them: --set m=0.5 --set 'K=[1, 2]'.", 'Fix them: set={"m": 0.5, "K": [1, 2]}.'),
        ("--at k: no such axis; fix one with --at too", 'at["k"]: no such axis; fix one with `at` too'),
        ("--set:1:1: the model has no `b`", "`set`:1:1: the model has no `b`"),
        ("Use --force, or -o for another", "Use force=True, or `output` for another"),
        ("--state z: try --threads 2", 'state="z": try threads=2'),
        ("x' = a--set*x", "x' = a--set*x"),
    ],
)
def test_flags_become_arguments(message, expected):
    assert in_python_words(message) == expected


def test_the_catalogue_is_at_hand():
    assert ecosweep.models().set_index("name").title["allee"] == ecosweep.models("allee")["title"]
    assert "K_a" in ecosweep.check("allee")
    with pytest.raises(ecosweep.InputError, match="allee"):
        ecosweep.run("alee")


def test_verify_takes_a_result_that_has_a_file(logistic):
    assert "100" in repr(ecosweep.verify(ecosweep.run(logistic, output="kept.h5"), sample=3))
    with pytest.raises(ecosweep.InputError, match="output"):
        ecosweep.verify(ecosweep.run(logistic))


def test_a_result_opens_where_it_cannot_be_locked(logistic):
    ecosweep.run(logistic, output="kept.h5").close()
    with open("kept.h5") as holder:
        fcntl.flock(holder, fcntl.LOCK_EX)
        with ecosweep.open("kept.h5") as maps:
            assert maps.regime.values.tolist() == [3, 3, 1]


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


def test_a_result_or_a_part_of_it_stands_for_its_sweep(logistic):
    maps = ecosweep.run(logistic, set={"initial.x": [1, 20]})
    assert ecosweep.equilibria(maps.sel(E=0.5)).x.max() == pytest.approx(5)
    assert ecosweep.equilibria(maps, at={"E": 0.2}).x.max() == pytest.approx(7.5)
    verdicts = ecosweep.explain(maps, at={"E": 1.5})
    assert verdicts[["x", "outcome"]].values.tolist() == [[1, "extinction"], [20, "extinction"]]
    assert ecosweep.explain(maps.sel(E=0.5, initial_x=20)).x.tolist() == [20]


def test_a_state_named_like_a_column_keeps_its_own():
    table = ecosweep.equilibria({"model": {"equations": "type' = 2 - type"}, "initial": {"type": 1}})
    assert table[["state_type", "type"]].values.tolist() == [[pytest.approx(2), "stable node"]]


def test_bifurcations_are_a_table():
    table = ecosweep.bifurcations(ENRICHMENT).set_index("type")
    assert table.K.to_dict() == pytest.approx({"transcritical": 1, "hopf": 3})
    assert table.criticality["hopf"] == "supercritical"
    assert np.isnan(table.frequency["transcritical"])
    assert ecosweep.bifurcations(ENRICHMENT, set={"K": [1.5, 2]}).type.empty


def test_the_branches_of_a_diagram_are_a_table_and_a_picture():
    points = ecosweep.bifurcations(ENRICHMENT)
    lines = ecosweep.branches(points)
    inner = lines[(lines.stability == "stable") & (lines.y > 0)]
    assert inner.y.values == pytest.approx(2 * (1 - 1 / inner.K.values), abs=1e-6)
    assert inner.K.max() == pytest.approx(3)
    axes = ecosweep.plot(points, state="y").axes[0]
    assert (axes.get_xlabel(), sorted(text.get_text() for text in axes.texts)) == ("K", ["H", "T"])


def test_a_cycle_stands_out_from_the_trajectories_to_it():
    paths = ecosweep.trace(ENRICHMENT, set={"K": 4, "initial.x": [0.5, 1, 3], "run.until": 400})
    assert [axes.get_ylabel() for axes in ecosweep.plot(paths).axes] == ["x", "y"]
    (dark,) = (
        line for line in ecosweep.plot(paths, show="phase").axes[0].lines if line.get_linewidth() > 1.5
    )
    cycle = ecosweep.run(ENRICHMENT, set={"K": 4}).isel(attractor=0)
    assert dark.get_xydata().max(axis=0) == pytest.approx(cycle.attractor_max.values, rel=0.01)


def test_a_basin_map_shows_the_saddle_on_its_border():
    grid = {"from": 0.1, "to": 1, "points": 4}
    rivals = {
        "model": {"equations": "x' = x*(1 - x - 2*y)\ny' = y*(1 - y - 3*x)"},
        "initial": {"x": grid, "y": grid},
    }
    saddle = ecosweep.plot(ecosweep.run(rivals)).axes[0].lines[-1]
    assert saddle.get_xydata()[0] == pytest.approx([0.2, 0.4])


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
