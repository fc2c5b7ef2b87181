"""`explain`, as a user runs it."""

import json

import h5py
import pytest

STORE = ("--set", 'run.store=["rule", "verdict_time"]')


def explained(program, *words):
    return json.loads(program("explain", *words, "--json").stdout)


def test_it_reports_what_the_run_did(program):
    program("run", "predation.toml", *STORE)
    with h5py.File("predation.h5") as result:
        meanings = result["basin_rule"].attrs["flag_meanings"]
        names = (meanings.decode() if isinstance(meanings, bytes) else meanings).split()
        for row, column, outcome in [
            (2, 15, "partial_extinction"),
            (14, 10, "coexistence"),
            (23, 3, "limit_cycle"),
        ]:
            place = {"K": result["K"][row], "m": result["m"][column]}
            found = explained(
                program, "predation.h5", *(f"--at={name}={value}" for name, value in place.items())
            )
            assert found["parameters"] == place
            starts = found["starts"]
            assert [start["outcome"] for start in starts] == [outcome] * 8
            assert [start["rule"] for start in starts] == [
                names[code] for code in result["basin_rule"][row, column]
            ]
            assert [start["time"] for start in starts] == pytest.approx(
                result["verdict_time"][row, column], rel=1e-6
            )


def test_one_start_of_a_point_that_fills_many_tiles(program):
    program("run", "allee.toml", *STORE)
    found = explained(program, "allee.h5", "--at", "sample=3000")
    (start,) = found["starts"]
    with h5py.File("allee.h5") as result:
        assert (start["start"], start["state"]["x"]) == (3000, result["initial_x"][3000])
        assert start["time"] == pytest.approx(result["verdict_time"][3000], rel=1e-6)
    assert found["attractors"][start["attractor"]]["mean"]["x"] == pytest.approx(start["state"]["x"] > 0.25)


def test_the_text_counts_the_starts_of_each_rule(program):
    text = program("explain", "allee.toml", "--set", "initial.x=[0.1, 0.25, 0.5, 0.6]").stdout
    rows = [" ".join(line.split()) for line in text.splitlines()]
    assert "2 stable_equilibrium coexistence at x = 1" in rows
    assert "1 start_at_equilibrium unstable coexistence at x = 0.25" in rows
    assert "Start 0, from x = 0.1: extinction" in rows
    assert "must be below 1" in text


def test_a_start_without_a_verdict_shows_what_was_tried(program):
    words = (
        "predation.toml",
        "--set",
        "K=2.9",
        "--set",
        "m=0.5",
        "--set",
        "run.max_steps=30",
        "--at",
        "sample=0",
    )
    (start,) = explained(program, *words)["starts"]
    assert (start["outcome"], start["rule"], start["steps"], start["attractor"]) == (
        "undecided",
        "max_steps",
        30,
        None,
    )
    failed = {each["rule"]: each["numbers"][-1] for each in start["tried"]}["stable_equilibrium"]
    assert failed["value"] > failed["below"]
    assert "tried stable_equilibrium" in program("explain", *words).stdout


def test_it_refuses_many_points_and_an_ensemble(program):
    assert "one parameter point" in program("explain", "predation.toml", status=2).stderr
    assert "run.until" in program("explain", "allee.toml", "--set", "run.until=1", status=2).stderr
