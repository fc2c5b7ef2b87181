"""Kills, locks and full disks lose no finished work and change no value."""

import json
import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

KILLS = int(os.environ.get("ECOSWEEP_KILLS", "6"))
ENDLESS = ("run", "predation.toml", "--threads=1", "--set=run.samples=10000000")
RUNS = [
    ("predation.toml", "--set=run.samples=400", "--set=run.store=['verdict_time', 'rule']"),
    ("allee.toml", "--set=run.samples=500000"),
    ("predation.toml", "--set=run.samples=500", "--set=run.until=20"),
]


def tear(journal, chance):
    """Leave the journal as a power cut might."""
    kept = journal.read_bytes()
    cut = chance.randint(len(kept) // 2, len(kept))
    # Only the tiles are spoilt. A spoilt header is refused, since the work could be anybody's.
    junk = chance.randbytes(100) if b"\x89TIL" in kept[:cut] else b""
    journal.write_bytes(kept[:cut] + junk)


def test_runs_killed_at_random_moments_end_with_the_same_values(program):
    chance = random.Random(6)
    references = []
    for number, words in enumerate(RUNS):
        began = time.monotonic()
        program("run", *words, "-o", f"{number}.h5", "--threads=1")
        references.append((words, time.monotonic() - began, program.values(f"{number}.h5")))

    output, journal = Path("out.h5"), Path("out.h5.journal")
    kills = 0
    while kills < KILLS:
        words, seconds, expected = references[0]
        references.append(references.pop(0))
        command = ("run", *words, "-o", "out.h5", f"--threads={chance.randint(1, 3)}")
        output.unlink(missing_ok=True)
        for _ in range(2):
            child = program.start(*command)
            try:
                child.wait(chance.uniform(0, seconds))
            except subprocess.TimeoutExpired:
                sent = chance.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
                child.send_signal(sent)
                assert child.wait() in (0, -sent, 128 + sent)
                kills += child.returncode != 0
            if output.exists():
                assert program.values(output) == expected
                break
            if journal.exists() and chance.random() < 0.4:
                tear(journal, chance)
        if journal.exists() or not output.exists():
            program(*command)
        assert program.values(output) == expected
        assert sorted(Path().glob("out.*")) == [output]


@pytest.mark.parametrize(
    ("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_an_interrupted_run_is_reported_and_resumed(program, sent, status):
    child = program.start_working(*ENDLESS)
    child.send_signal(sent)
    assert child.wait() == status
    assert not Path("predation.h5").exists()
    assert "Unfinished run" in program("info", "predation.h5").stdout
    report = json.loads(program("info", "predation.h5", "--json").stdout)
    assert not report["complete"] and not report["unfinished"]["running"] and report["unfinished"]["done"] > 0

    again = program.start(*ENDLESS)
    assert next(line for line in again.stderr if not line.startswith("warning")).startswith("resuming")
    assert int(again.stderr.readline().split()[1]) >= report["unfinished"]["done"]


def test_a_second_run_and_a_different_sweep_are_refused(program):
    child = program.start_working(*ENDLESS)
    assert "another run is writing" in program(*ENDLESS, "--force", status=2).stderr
    assert "running" in program("info", "predation.h5").stdout
    child.terminate()
    child.wait()
    assert "samples = 10000000" in program("run", "predation.toml", status=2).stderr
    assert "another engine" in program(*ENDLESS, "--engine=odeint", status=2).stderr
    assert "discarding" in program("run", "predation.toml", "--force", "--quiet").stderr


@pytest.mark.parametrize("room", [5_000, 60_000])
def test_a_failed_write_keeps_the_old_result_and_the_work(program, room):
    program("run", "predation.toml", "-o", "whole.h5")
    program("run", "allee.toml", "-o", "out.h5")
    old = Path("out.h5").read_bytes()
    command = ("run", "predation.toml", "-o", "out.h5", "--force")
    failed = program(
        *command, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert "File too large" in failed.stderr and "HDF5" not in failed.stderr
    assert Path("out.h5").read_bytes() == old
    assert "resuming" in program(*command).stderr
    assert program.values("out.h5") == program.values("whole.h5")


@pytest.mark.parametrize("output", ["missing/out.h5", ".", "predation.toml"])
def test_an_output_that_cannot_be_written_is_refused_before_the_work(program, output):
    before = sorted(Path().iterdir())
    assert output in program(*ENDLESS, "-o", output, "--force", status=2).stderr
    assert sorted(Path().iterdir()) == before
