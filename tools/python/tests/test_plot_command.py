"""`ecosweep plot`, and how it finds a Python."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import ecosweep
from ecosweep._program import find_program


def plot(*arguments, **environment):
    environment = {**os.environ, "ECOSWEEP_PYTHON": sys.executable, **environment}
    return subprocess.run(
        [find_program(), "plot", *arguments], env=environment, capture_output=True, text=True
    )


def write_script(path, line):
    path.parent.mkdir()
    path.write_text(f'#!/bin/sh\n{line} "$@"\n')
    path.chmod(0o755)
    return path


@pytest.fixture(autouse=True)
def result(logistic, in_empty_folder):
    ecosweep.run(logistic, set={"K": [1, 2, 3]}, output="stock.h5").close()


@pytest.fixture
def bare_python(tmp_path):
    return write_script(tmp_path / "bare/python3", f"exec {sys.executable} -S -E")


@pytest.mark.parametrize(("name", "opening"), [("a.SVG", b"<?xml"), ("a $b.pdf", b"%PDF")])
def test_the_name_picks_the_format_and_the_slice_is_reported(name, opening):
    done = plot("stock.h5", "-o", name, "--at", "K=2.2")
    assert (done.returncode, done.stderr) == (0, "Nearest grid point: K = 2\n")
    assert Path(name).read_bytes().startswith(opening)


@pytest.mark.parametrize(
    ("arguments", "mend"),
    [
        (["absent.h5"], "ecosweep run"),
        (["stock.h5", "-o", "a.gif"], ".png"),
        (["stock.h5", "-o", "absent/a.png"], "no folder"),
        (["stock.h5", "--at", "k=1"], "K, E"),
        (["stock.h5", "--at", "K"], "NAME=VALUE"),
    ],
)
def test_bad_requests_write_nothing(arguments, mend):
    done = plot(*arguments)
    assert done.returncode == 2
    assert mend in done.stderr
    assert os.listdir() == ["stock.h5"]


def test_a_python_that_cannot_draw_is_passed_over(bare_python, tmp_path):
    able = write_script(tmp_path / "able/python3", f"exec {sys.executable}")
    Path("matplotlib.py").write_text("raise SystemExit('a file of the user was imported')")
    assert plot("stock.h5", ECOSWEEP_PYTHON="", PATH=f"{bare_python.parent}:{able.parent}").returncode == 0
    assert Path("stock.png").read_bytes().startswith(b"\x89PNG")


def test_without_an_able_python_it_says_what_to_install(bare_python):
    done = plot("stock.h5", ECOSWEEP_PYTHON=str(bare_python))
    assert done.returncode == 1
    assert f"{bare_python} lacks matplotlib" in done.stderr
    assert "apt-get install python3-matplotlib" in done.stderr
