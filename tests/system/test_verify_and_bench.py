import json

import h5py

GRID = ("--set", "A=[0.25, 0.55]", "--set", "initial.x={from=0.1, to=0.9, points=5}")
ENSEMBLE = (*GRID, "--set", "run.until=5")


def test_verify_agrees_with_a_true_result_and_names_a_false_end(program):
    program("run", "allee.toml", *GRID)
    assert "10 of 10 agree (100.00%)" in program("verify", "allee.h5").stdout
    with h5py.File("allee.h5", "r+") as result:
        result["basin"][0, 0] = 1
    report = program("verify", "allee.h5").stdout
    assert "9 of 10 agree" in report
    assert (
        "A = 0.25, from x = 0.1\n  stored:     coexistence with mean x = 1\n  recomputed: extinction"
        in report
    )


def test_verify_compares_the_states_of_an_ensemble(program):
    program("run", "allee.toml", *ENSEMBLE)
    with h5py.File("allee.h5", "r+") as result:
        result["final_state"][1, 2, 0] *= 1.001
    assert "9 of 10 agree" in program("verify", "allee.h5").stdout


def test_bench_shows_the_error_falling_with_the_tolerance(program):
    rows = json.loads(program("bench", "allee.toml", *ENSEMBLE, "--json").stdout)["measurements"]
    for engine in ("simd", "odeint"):
        errors = {row["tolerance"]: row["error"] for row in rows if row["engine"] == engine}
        assert len(errors) == 3
        assert errors[min(errors)] < errors[max(errors)] < 1e-5


def test_bench_says_where_the_time_of_a_map_goes(program, tmp_path):
    sweep = tmp_path / "logistic.toml"
    sweep.write_text(
        '[model]\nequations = "x\' = r*x*(1 - x)"\n[parameters]\nr = { from = 1, to = 2, points = 40 }\n'
        "[initial]\nx = { from = 0, to = 2, points = 40 }\n"
    )
    timing = json.loads(program("bench", sweep, "--json").stdout)["map"]
    assert timing["fast_pass_verdicts"] == 39 / 40  # A start at zero is passed on.
    assert 0 < timing["fast_pass_time"] + timing["careful_time"] <= 1
    assert "careful classifier     2.50%" in program("bench", sweep).stdout
