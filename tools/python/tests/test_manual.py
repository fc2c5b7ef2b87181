"""The manual's examples, run as they are printed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ecosweep
from ecosweep._program import find_program

REPOSITORY = Path(__file__).resolve().parents[3]
SMALL_MAP = {"m": np.linspace(1, 3, 12), "e": np.linspace(1, 2.25, 9)}
INTERPRETERS = {
    "sh": ["bash", "-e"],
    "python": [sys.executable],
    "r": ["Rscript"],
    "octave": ["octave", "--no-window-system", "--quiet"],
}


def blocks(page):
    """The language and text of each fenced block."""
    return re.findall(r"^```(\w+)\n(.*?)^```", (REPOSITORY / "docs" / page).read_text(), re.S | re.M)


def execute(language, code):
    environment = {
        **os.environ,
        "PATH": f"{find_program().parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(Path(ecosweep.__file__).parents[1]),
        "MPLBACKEND": "agg",
    }
    Path("script").write_text(code)
    done = subprocess.run(
        [*INTERPRETERS[language], "script"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, code + done.stderr
    return done.stdout


def test_the_tutorial_runs_and_finds_what_it_says():
    page = (REPOSITORY / "docs/tutorial.md").read_text()
    names = iter(re.findall(r"Save this as `(.*?)`", page))
    printed = ""
    for language, code in blocks("tutorial.md"):
        if language == "toml":
            Path(next(names)).write_text(code)
        else:
            printed += execute(language, code)

    for picture in re.findall(r"\w+\.(?:png|pdf)", page):
        assert Path(picture).stat().st_size > 0
    assert re.search(r"^\s*1\s+transcritical.*^\s*3\s+hopf.*supercritical", printed, re.S | re.M)
    lake, mates = ecosweep.open("lake.h5"), ecosweep.open("mates.h5")
    meanings = np.array(lake.regime.flag_meanings.split())
    assert set(meanings[np.unique(lake.regime)]) == {"partial_extinction", "coexistence", "limit_cycle"}
    assert meanings[int(mates.regime.sel(m=0.5))] == "bistability"


def test_the_python_page_runs():
    printed = execute("python", "".join(code for _, code in blocks("python.md")))
    assert "supercritical" in printed


@pytest.mark.parametrize(("language", "code"), blocks("other-tools.md"), ids=["r", "octave", "h5py"])
def test_other_tools_read_the_same_periods(language, code):
    probes = {
        "r": ["-e", "library(ncdf4)"],
        "octave": ["--eval", "pkg load netcdf"],
        "python": ["-c", "import h5py"],
    }
    command = INTERPRETERS[language]
    if (
        not shutil.which(command[0])
        or subprocess.run(command + probes[language], capture_output=True).returncode
    ):
        pytest.skip(f"{language} or its netCDF package is not installed")
    maps = ecosweep.run(REPOSITORY / "sweeps/herd.toml", set=SMALL_MAP, output="herd.h5").load()
    expected = float(maps.attractor_period.isel(attractor=maps.basin).mean())
    assert float(execute(language, code).split()[-1]) == pytest.approx(expected, abs=1e-3)
    assert len(list(Path().glob("herd-*.png"))) == 1


def test_the_gallery_shows_every_study_and_holds_what_it_shows():
    page = (REPOSITORY / "docs/gallery.md").read_text()
    assert set(re.findall(r"sweeps/(\w+\.toml)", page)) == {
        path.name for path in REPOSITORY.glob("sweeps/*.toml")
    }
    assert set(re.findall(r"\(gallery/(.*?)\)", page)) == set(os.listdir(REPOSITORY / "docs/gallery"))
