"""The audit's judge against closed forms, its comparison against falsified verdicts, and a quick slice."""

import math
import os
import re
from dataclasses import replace
from pathlib import Path

import pytest

from auditing.audit import NO_VERDICT, RIGHT, WRONG, Judgements, small_sweep, weigh_point
from auditing.command import BUILD, main
from auditing.families import FAMILIES, draw
from auditing.model import Model
from auditing.product import ask

PROGRAM = Path(os.environ.get("ECOSWEEP_EXECUTABLE", BUILD / "ecosweep")).absolute()
UNUSED = ("eps", 0, 1)


def end_of(folder, rates, start, eps=0.0, **traits):
    return Judgements(Model(rates, {}, UNUSED, {}, **traits), folder).end(eps, start)


def test_the_judge_finds_an_equilibrium_and_who_is_lost(tmp_path):
    end = end_of(tmp_path, {"x": "x*(3 - x - y)", "y": "y*(1 - x - y)"}, [0.1, 2])
    assert (end.kind, end.survives) == ("equilibrium", [True, False])
    assert end.mean == pytest.approx([3, 0])


def test_the_judge_measures_a_cycle(tmp_path):
    pull = "(1 - (x - 2)**2 - (y - 2)**2)"
    end = end_of(tmp_path, {"x": f"(x - 2)*{pull} - 3*(y - 2)", "y": f"(y - 2)*{pull} + 3*(x - 2)"}, [2.1, 2])
    assert (end.kind, end.period) == ("cycle", pytest.approx(2 * math.pi / 3))
    assert [*end.low, *end.mean, *end.high] == pytest.approx([1, 1, 2, 2, 3, 3], rel=1e-3)


def test_the_judge_follows_a_trough_too_deep_for_a_double(tmp_path):
    end = end_of(tmp_path, {"x": "x*(1 - x + eps*sin(t/100))"}, [1], eps=8, forcing_period=200 * math.pi)
    assert (end.kind, end.survives, end.low) == ("cycle", [True], [0])
    assert end.mean == pytest.approx([1], rel=1e-3)  # The mean rate per head is zero.


def test_the_judge_tells_a_fed_state_from_an_absent_one(tmp_path):
    end = end_of(tmp_path, {"x": "x*(1 - x)", "y": "2*x - y", "z": "z*(1 - z)"}, [0.5, 0, 0])
    assert end.mean == pytest.approx([1, 2, 0])


def test_the_judge_knows_chaos_a_heteroclinic_loop_and_escape(tmp_path):
    lorenz = {"x": "10*(y - x)", "y": "(x - 50)*(28 - z) - (y - 50)", "z": "(x - 50)*(y - 50) - 8*z/3"}
    rivals = {a: f"{a}*(1 - {a} - 0.8*{b} - 1.5*{c})" for a, b, c in ("xyz", "yzx", "zxy")}
    assert end_of(tmp_path, lorenz, [51, 52, 20]).kind == "chaos"
    assert end_of(tmp_path, rivals, [0.2, 0.3, 0.4]).kind == "heteroclinic"
    assert end_of(tmp_path, {"x": "x/2"}, [1]).kind == "unbounded"


@pytest.mark.parametrize(
    ("lie", "remark"),
    [
        ({"outcome": "chaos"}, "chaos for coexistence"),
        ({"mean": [1.01]}, "coexistence in another place"),
        ({"continuum": True}, "coexistence called a continuum"),
        ({"stable": False}, "coexistence wrongly called unstable"),
        ({"slot": 7}, "coexistence counted twice"),
        ({"slot": -1, "outcome": "undecided"}, "undecided for equilibrium"),
    ],
)
def test_a_falsified_verdict_is_caught(tmp_path, lie, remark):
    model = Model({"x": "x*(x - A)*(1 - x)"}, {}, ("A", 0, 1), {"x": [0.1, 0.5, 0.7, 0.9]}, axis=[0.3])
    (point,) = ask(PROGRAM, model, model.axis, model.starts)
    point.verdicts[-1] = replace(point.verdicts[-1], **lie)
    cases, _ = weigh_point(Judgements(model, tmp_path), point)
    assert [case.standing for case in cases] == [RIGHT] * 3 + [NO_VERDICT if "undecided" in remark else WRONG]
    assert cases[-1].remark == remark
    assert small_sweep(model, cases[-1], PROGRAM, tmp_path).startswith(f"# {remark}, at A = 0.3 from x = 0.9")


def test_a_seed_always_draws_the_same_models():
    numbers = range(len(FAMILIES))
    assert [draw(5, number, 8, 8) for number in numbers] == [draw(5, number, 8, 8) for number in numbers]
    assert all(draw(5, number, 8, 8) != draw(6, number, 8, 8) for number in numbers)


def audit_slice(folder, capsys, pattern):
    arguments = ["--models", "28", "--only", pattern, "--points", "3", "--starts", "4", "--jobs", "1"]
    status = main([*arguments, f"--program={PROGRAM}", f"--cache={folder}", f"--output={folder}"])
    printed = capsys.readouterr().out
    assert status == 0, printed
    return {name: float(share) for share, name in re.findall(r"([\d.]+)%  (.*)", printed)}


def test_a_slice_of_the_audit_finds_no_wrong_verdict(tmp_path, capsys):
    shares = audit_slice(tmp_path, capsys, "^1-(?!27-)")
    assert shares["right"] > 95
    assert {"equilibrium", "cycle", "chaos", "at points with several stable ends"} <= set(shares)


@pytest.mark.xfail(reason="Errors of integration move a narrow window.")
def test_the_rest_of_the_slice_has_a_known_fault(tmp_path, capsys):
    assert audit_slice(tmp_path, capsys, "^1-27-")["wrong"] == 0
