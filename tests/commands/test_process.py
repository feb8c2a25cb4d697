"""What only a real process shows: signals, pipes and terminals."""

import json
import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest

from .running import LISTED, PATIENCE, saved, started, two_jobs, wait_until


def test_ctrl_c_in_a_run_prints_and_saves_the_best_so_far():
    jobs = saved(Path("jobs.json"), two_jobs("waits-once"))
    with started("run", LISTED, jobs, "--json", "--out", "best.json") as process:
        wait_until(Path("waits-once").exists)
        process.send_signal(signal.SIGINT)
        printed, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert (json.loads(printed)["stopped"], json.loads(printed)["cost"]) == ("interrupted", 11)
    assert Path("best.json").read_text() == printed


def test_another_ctrl_c_ends_a_stage_that_does_not_listen():
    with started("run", LISTED, saved(Path("jobs.json"), two_jobs("hangs-once"))) as process:
        wait_until(Path("hangs-once").exists)
        wait_until(lambda: process.send_signal(signal.SIGINT) or process.poll() is not None)
        assert (process.returncode, *process.communicate()) == (130, "", "Interrupted.\n")


def test_ctrl_c_before_the_run_exits_quietly():
    Path("slow.py").write_text("import time\nopen('loading', 'w').close()\ntime.sleep(600)")
    with started("run", "slow.py:any", saved(Path("jobs.json"), two_jobs())) as process:
        wait_until(Path("loading").exists)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE) == ("", "Interrupted.\n")
    assert process.returncode == 130


def test_what_stages_print_stays_out_of_the_json():
    with started("run", LISTED, saved(Path("a.json"), two_jobs("prints")), "--json") as process:
        printed, messages = process.communicate(timeout=PATIENCE)
    assert json.loads(printed)["cost"] == 11
    assert messages == "from Python\nfrom a library\n"


def test_closed_pipes_are_no_error_and_the_file_is_still_saved():
    reader, writer = os.pipe()
    os.close(reader)
    jobs = saved(Path("jobs.json"), two_jobs())
    with started("run", LISTED, jobs, "--out", "a.csv", stdout=writer, stderr=writer) as process:
        os.close(writer)
        assert process.wait(PATIENCE) == 0
    assert Path("a.csv").read_text().startswith("id,start")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_standard_output_is_an_error_in_words():
    with Path("/dev/full").open("w") as full, started("--version", stdout=full) as process:
        _, messages = process.communicate(timeout=PATIENCE)
    assert process.returncode == 2
    assert messages == "Error: standard output cannot be written: No space left on device\n"


def test_a_terminal_shows_a_live_line_that_is_gone_at_the_end():
    keyboard, terminal = pty.openpty()
    jobs = saved(Path("jobs.json"), two_jobs("waits-once"))
    with started("run", LISTED, jobs, stdout=subprocess.PIPE, stderr=terminal) as process:
        shown = b""
        while b"cost 12  bound 10  gap 20%" not in shown:
            shown += os.read(keyboard, 4096)
        process.send_signal(signal.SIGINT)
        assert "cost 11" in process.communicate(timeout=PATIENCE)[0]
    shown += os.read(keyboard, 65536)
    os.close(terminal)
    os.close(keyboard)
    assert shown.split(b"\r")[-2].isspace()
