"""Threads, shards and ranks all give the values of one undivided run."""

import os
import shutil
from pathlib import Path

import pytest
import xarray as xr

# On this machine only, and through shared memory.
MPIRUN = [
    "mpirun",
    "--allow-run-as-root",
    "--oversubscribe",
    "--bind-to",
    "none",
    "--mca",
    "btl",
    "self,vader",
]
RUNS = [
    ("contagion.toml",),
    ("predation.toml",),
    ("allee.toml", "--set=run.store=['rule']"),
    ("predation.toml", "--set=run.until=10", "--set=run.store=['rule']"),
]


@pytest.fixture
def mpirun(program, monkeypatch):
    if not shutil.which("mpirun") or not program.path.with_name("ecosweep_mpi.so").exists():
        pytest.skip("built without MPI")
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # Open MPI has leaks of its own.
    return lambda ranks: [*MPIRUN, "-n", ranks]


def undivided(program, words):
    program("run", *words, "-o", "whole.h5", "--threads=1")
    return program.values("whole.h5")


@pytest.mark.parametrize("words", RUNS)
def test_threads(program, words):
    program("run", *words, "-o", "five.h5", "--threads=5")
    assert program.values("five.h5") == undivided(program, words)


@pytest.mark.parametrize("words", RUNS)
def test_shards(program, words):
    for index in (2, 3, 1):
        program("run", *words, f"--shard={index}/3")
    parts = sorted(Path().glob("*-of-3.h5"))
    with xr.open_dataset(parts[0]) as shard:
        assert shard.attrs["complete"] == 0
    assert "shard 1/3" in program("info", parts[0]).stdout
    assert "missing shard 2/3" in program("merge", parts[0], parts[2], "-o", "merged.h5", status=2).stderr
    program("merge", *parts, "-o", "merged.h5")
    assert program.values("merged.h5") == undivided(program, words)


def test_the_tiles_of_a_point_keep_its_families_apart(program):
    program("run", "contagion.toml")
    result = xr.load_dataset("contagion.h5")
    assert int(result.attractor_count) == 2
    assert list(result.attractor_continuum) == [1, 1, 0]


@pytest.mark.parametrize("shard", ["0/3", "4/3", "1", "a/b", "1/0", "1/2/3", "-1/2"])
def test_a_shard_that_does_not_exist_is_refused(program, shard):
    assert "I/N" in program("run", "allee.toml", f"--shard={shard}", status=2).stderr


def test_ranks(program, mpirun):
    words = ("predation.toml", "--set=run.samples=200", "--set=run.store=['rule']")
    done = program("run", *words, "--threads=2", before=mpirun(3))
    assert done.stdout.count("Result:") == 1
    assert program.values("predation.h5") == undivided(program, words)
    assert program("run", *words, before=mpirun(2), status=2).stderr.count("already exists") == 1


def test_ranks_with_outputs_of_their_own_work_apart(program, mpirun):
    first = [*mpirun(1), program.path, "run", "allee.toml", "--shard=1/2", ":", "-n", 1]
    program("run", "allee.toml", "--shard=2/2", before=first)
    program("merge", "allee.1-of-2.h5", "allee.2-of-2.h5", "-o", "merged.h5")
    assert program.values("merged.h5") == undivided(program, ["allee.toml"])


def test_no_part_of_mpi_is_loaded_without_a_launcher(program):
    loaded = program("run", "allee.toml", env={**os.environ, "LD_DEBUG": "files"}).stderr
    assert "libc.so" in loaded and "libmpi" not in loaded
