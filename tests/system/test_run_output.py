"""What `run` prints."""

import os
import pty
import re
from pathlib import Path

import pytest


def test_the_summary_gives_the_share_of_each_regime(program):
    done = program("run", "predation.toml")
    shares = dict(re.findall(r"^  (\w+) +([\d.]+)%", done.stdout, re.MULTILINE))
    assert shares.keys() == {"partial_extinction", "coexistence", "limit_cycle"}
    assert sum(map(float, shares.values())) == pytest.approx(100, abs=0.2)
    assert not done.stderr and "Caution" not in done.stdout
    assert "--force" in program("run", "predation.toml", status=2).stderr
    assert not program("run", "predation.toml", "--force", "--quiet").stdout


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["--set=run.max_steps=2"], "run.max_steps=20"),
        (["--set=run.max_steps=2", "--set=run.until=100"], "did not reach run.until"),
        (["--set=initial.x=[0.1, 0.5, 0.6]"], "only one start"),
        (["""--set=model.equations="x' = -A" """], "`real`"),
    ],
)
def test_the_summary_says_what_to_distrust(program, words, advice):
    assert advice in program("run", "allee.toml", *words).stdout


def test_a_terminal_gets_a_progress_bar(program):
    ours, theirs = pty.openpty()
    with os.fdopen(ours, "rb", buffering=0) as screen:
        program(
            "run", "allee.toml", preexec_fn=lambda: os.dup2(theirs, 2), env={**os.environ, "TERM": "xterm"}
        )
        os.close(theirs)
        assert b"#] 100%" in screen.read(1 << 16)


@pytest.fixture
def plot(program):
    """The terminal map alone: with no Python to be found, no picture is drawn."""

    def run(*words, **variables):
        return program(
            "run", *words, "--plot", "--force", env={**os.environ, "ECOSWEEP_PYTHON": "none", **variables}
        ).stdout

    return run


def test_the_map_puts_each_regime_in_its_corner(plot):
    text = plot("predation.toml", FORCE_COLOR="1", NO_COLOR="1")
    rows = re.findall(r"[│┤](.*)", text)
    assert (rows[0][0], rows[-1][0], rows[-1][-1]) == ("-", "#", "o")
    assert "-- partial_extinction (without y)" in text and "\x1b" not in text
    assert "\x1b[38;5;" in plot("predation.toml", FORCE_COLOR="1")


def test_with_fixed_parameters_the_map_shows_the_basins(plot):
    (row, _) = re.findall(r"│(.*)", plot("allee.toml"))
    assert re.fullmatch(r"\.+#+", row) and row.count(".") / len(row) == pytest.approx(0.25, abs=0.03)


def test_check_and_run_name_a_total_that_differs_and_a_counter(program):
    Path("counted.toml").write_text(
        Path("contagion.toml").read_text().replace("S' =", "C' = cases\nS' =") + "C = 0\n"
    )
    for command in ("check", "run"):
        said = program(command, "counted.toml").stderr
        assert "S + I never changes" in said and 'I = "N - S"' in said and "no rate reads `C`" in said
