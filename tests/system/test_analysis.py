"""`equilibria`, `bifurcations` and `trace`, as a user runs them."""

import csv
import json
import math
import re
import shlex
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest

CYCLING = ("predation.toml", "--set", "m=0.5", "--set", "K=4", "--set", "run.samples=2")


def catalogue(name):
    Path(f"{name}.toml").write_text(f"[model]\nname = '{name}'\n")
    return f"{name}.toml"


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def words_in(picture):
    return {"".join(each.itertext()).strip() for each in ElementTree.parse(picture).findall(".//{*}text")}


def test_equilibria_as_json(program):
    found = json.loads(program("equilibria", *CYCLING, "--json").stdout)
    assert found["complete"]
    assert [each["type"] for each in found["equilibria"]] == ["saddle", "unstable focus", "saddle"]
    inner = found["equilibria"][1]
    assert inner["state"] == pytest.approx({"x": 1, "y": 1.5})
    assert inner["characteristic"] == pytest.approx([-1 / 8, 3 / 16])
    assert inner["hurwitz"] == pytest.approx([-1 / 8, -3 / 128])
    assert inner["eigenvalues"][0] == pytest.approx([1 / 16, math.sqrt(47) / 16])


def test_equilibria_as_text(program):
    text = program("equilibria", *CYCLING).stdout
    for part in ("3 equilibria, 0 stable", "x = 1, y = 1.5", "0.0625 ± 0.428478i", "z^2 - 0.125 z + 0.1875"):
        assert part in text


def test_bifurcations_as_json_and_as_a_picture(program):
    done = program("bifurcations", "predation.toml", "--set", "m=0.5", "--json", "-o", "diagram.svg")
    found = json.loads(done.stdout)
    invasion, hopf = found["bifurcations"]
    assert (invasion["type"], invasion["parameter"]) == ("transcritical", pytest.approx({"K": 1}))
    assert (hopf["criticality"], hopf["parameter"]) == ("supercritical", pytest.approx({"K": 3}))
    assert hopf["frequency"] == pytest.approx(math.sqrt(1 / 6))
    assert sorted(each["stability"] for each in found["branches"]) == ["stable"] * 2 + ["unstable"] * 3
    legend = {"T: transcritical", "H: supercritical Hopf", "limit cycle: min and max", "unstable equilibrium"}
    assert legend | {"Prey μ and predators", "K", "x", "y"} <= words_in("diagram.svg")


@pytest.mark.parametrize("command", ["equilibria", "bifurcations", "trace"])
def test_the_flags_in_a_refusal_mend_it(program, command):
    message = program(command, "predation.toml", status=2).stderr
    assert program(command, "predation.toml", *shlex.split(message[message.index("--set") :])).stdout


@pytest.mark.parametrize(
    ("words", "mend"),
    [
        (["trace", *CYCLING, "--phase"], "-o trace.png"),
        (["trace", *CYCLING, "-o", "predation.toml"], ".csv"),
        (["trace", *CYCLING, "-o", "nowhere/trace.csv"], "no folder"),
        (["trace", *CYCLING, "--state", "z"], "no such state"),
        (["trace", *CYCLING, "--phase", "--state", "x", "-o", "a.png"], "two or three"),
        (["trace", "allee.toml", "--set", "run.samples=100000"], "run.samples"),
        (["bifurcations", *CYCLING], "--set"),
        (["bifurcations", "predation.toml", "--set", "m=0.5", "--log"], "-o diagram.png"),
    ],
)
def test_a_request_without_meaning_is_refused(program, words, mend):
    assert mend in program(*words, status=2).stderr


def test_a_trace_follows_the_closed_form(program):
    program(
        "trace", catalogue("logistic"), "--set", "initial.x=[1, 20]", "--set", "run.until=4", "-o", "x.csv"
    )
    rows = rows_of(Path("x.csv").read_text())
    assert list(rows[0]) == ["start", "t", "x"]
    assert len(rows) > 400
    assert float(rows[-1]["t"]) == 4
    for row in rows:
        exact = 10 / (1 + (10 / [1, 20][int(row["start"])] - 1) * math.exp(-float(row["t"])))
        assert float(row["x"]) == pytest.approx(exact, rel=1e-5)


def test_an_xppaut_file_runs_to_its_total(program):
    Path("decay.ode").write_text("x'=-x\ninit x=1\n@ total=7\ndone\n")
    assert float(rows_of(program("trace", "decay.ode").stdout)[-1]["t"]) == 7


def test_a_population_too_small_for_a_double_keeps_its_digits(program):
    text = program(
        "trace", catalogue("malthus"), "--set", "initial.x=1", "--set", "n=0", "--set", "run.until=1e4"
    )
    assert float(Decimal(rows_of(text.stdout)[-1]["x"]).ln()) == pytest.approx(-2000)


def test_a_trace_that_blows_up_says_so(program):
    done = program("trace", catalogue("transcritical_form"), "--set", "initial.x=-1", "--set", "initial.y=0")
    assert re.search("Start 0 ends early", done.stderr)


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("budworm", ["--phase"], {"x′", "stable equilibrium", "unstable equilibrium"}),
        ("competition", ["--phase"], {"x′ = 0", "y′ = 0", "saddle", "trajectory"}),
        ("food_chain", ["--phase"], {"u", "v", "w", "stable equilibrium"}),
        ("food_chain", ["--log", "--state", "w"], {"t", "w"}),
    ],
)
def test_each_picture_of_a_trace_names_what_it_shows(program, name, flags, words):
    title = "$5 a head, $x_1$"
    program(
        "trace", catalogue(name), "--set", f"title='{title}'", "--set", "run.samples=3", *flags, "-o", "a.svg"
    )
    assert words | {title} <= words_in("a.svg")
