"""`ecosweep plot`, and how it finds a Python."""

import os
import resource
import struct
import subprocess
import sys
from pathlib import Path

import pytest

import ecosweep
from ecosweep._program import find_program


def plot(*arguments, before=None, **environment):
    environment = {**os.environ, "ECOSWEEP_PYTHON": sys.executable, **environment}
    return subprocess.run(
        [find_program(), "plot", *arguments],
        env=environment,
        capture_output=True,
        text=True,
        preexec_fn=before,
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
        (["stock.h5", "--size", "big"], "170x100mm"),
        (["stock.h5", "--dpi", "0"], "from 20"),
        (["stock.h5", "--panels", "K"], "two more axes"),
    ],
)
def test_bad_requests_write_nothing(arguments, mend):
    done = plot(*arguments)
    assert done.returncode == 2
    assert mend in done.stderr
    assert os.listdir() == ["stock.h5"]


def test_size_and_dpi_give_the_pixels():
    assert plot("stock.h5", "--size", "127x76.2mm", "--dpi", "100", "--show", "return_time").returncode == 0
    assert struct.unpack(">II", Path("stock.png").read_bytes()[16:24]) == pytest.approx((500, 300), abs=1)


@pytest.mark.parametrize("words", [["bifurcations"], ["trace", "--phase", "--set=E=0.5"]])
def test_diagrams_and_portraits_give_the_fixed_parameters(words):
    command = [find_program(), *words, "stock.h5", "--set=K=3", "-o", "a.svg"]
    subprocess.run(command, env={**os.environ, "ECOSWEEP_PYTHON": sys.executable}, check=True)
    assert "r = 1, K = 3" in Path("a.svg").read_text().replace("\N{NO-BREAK SPACE}", " ")


def test_a_name_may_begin_with_a_tilde():
    Path("stock.h5").rename("~x.h5")
    assert plot("~x.h5").returncode == 0
    assert Path("~x.png").exists()


@pytest.mark.parametrize("name", ["a.png", "a.pdf"])
def test_no_room_to_write_gives_one_line_and_keeps_the_earlier_picture(name):
    Path(name).write_text("earlier")
    done = plot(
        "stock.h5", "-o", name, before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
    )
    assert (done.returncode, done.stderr) == (1, f"error: cannot write {name}: File too large\n")
    assert (sorted(os.listdir()), Path(name).read_text()) == ([name, "stock.h5"], "earlier")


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
