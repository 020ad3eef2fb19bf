import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import longshot

pytestmark = pytest.mark.long

PROGRAM = """
import os, pathlib, signal, sys, time, longshot
from walk import Walk

# A shell starts a background job, and so these tests in it, with interrupts ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)

class Slow(Walk):
    def step(self, x, draws):
        if len(x) == 100:
            os.write(1, b".")
            time.sleep(float(pathlib.Path("pause").read_text()))
        return x + draws

longshot.estimate(Slow(), 8, out=sys.argv[1], estimator={"type": "monte-carlo", "particles": 100, "replicates": 200})
"""


def begin(folder, pause):
    Path("pause").write_text(str(pause))
    return subprocess.Popen([sys.executable, "-c", PROGRAM, folder], stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def engine_is_running(folder):
    return f"--out={folder}" in subprocess.run(["ps", "-eww", "-o", "args"], capture_output=True, text=True, check=True).stdout


def test_an_interrupt_stops_the_engine_and_the_same_call_goes_on(tmp_path):
    broken, whole = str(tmp_path / "broken"), str(tmp_path / "whole")
    program = begin(broken, 0.01)
    program.stdout.read(160)
    assert engine_is_running(broken)
    program.send_signal(signal.SIGINT)
    said = program.communicate(timeout=60)[1].decode()
    assert said.rstrip().endswith("KeyboardInterrupt")
    assert not engine_is_running(broken)

    calls = [len(begin(folder, 0).communicate(timeout=120)[0]) for folder in (broken, whole)]
    assert calls[0] <= calls[1] - 100
    assert longshot.load(broken).replicates.tolist() == longshot.load(whole).replicates.tolist()


def test_the_engine_does_not_outlive_a_killed_program(tmp_path):
    folder = str(tmp_path / "killed")
    program = begin(folder, 0.01)
    program.stdout.read(20)
    program.kill()
    program.wait()
    deadline = time.monotonic() + 60
    while engine_is_running(folder):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert Path(folder, "checkpoints").is_dir()
