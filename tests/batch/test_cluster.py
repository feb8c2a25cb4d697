"""A real Dask scheduler and workers, in processes of their own, on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.commands.running import LISTED, PATIENCE, gsp, started, wait_until

from .test_run import OUT, all_solved, given, outcomes

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
WORKER = ("--nthreads", "1", "--no-nanny", "--local-directory", ".")


@pytest.fixture
def dask():
    """Starts `dask ...` and ends it with the test."""
    with ExitStack() as processes:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = processes.enter_context(subprocess.Popen(command))
            processes.callback(process.kill)
            return process

        yield start


def test_a_cluster_survives_a_killed_worker_and_a_lost_scheduler_is_an_error(dask):
    details = Path("scheduler.json")
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", details)
    wait_until(lambda: details.exists() and details.read_text().endswith("}"))
    address = json.loads(details.read_text())["address"]
    workers = [dask("worker", address, *WORKER) for _ in range(2)]
    batch = ("batch", LISTED, "in.jsonl", "--out", OUT, "--scheduler", address)

    given("a", "b", "dies-once", "c", "d", "e")
    assert gsp(*batch).exit_code == 0
    assert outcomes() == all_solved(6)
    (victim,) = (worker for worker in workers if str(worker.pid) == Path("dies-once").read_text())
    assert victim.wait(PATIENCE) == -9

    given("a", "b", "dies-once", "c", "d", "e", "hangs-once")
    with started(*batch) as process:
        wait_until(Path("hangs-once").exists)
        scheduler.kill()
        _, messages = process.communicate(timeout=PATIENCE)
    assert process.returncode == 2
    assert "no longer answers" in messages
    assert "Traceback" not in messages
    assert outcomes() == all_solved(6)


def test_a_scheduler_that_is_not_there_is_an_error_in_words(monkeypatch):
    monkeypatch.setattr("gsp_fast.batch.cluster._CONNECT_SECONDS", 0.2)
    given("a")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        run = gsp("batch", LISTED, "in.jsonl", "--out", OUT, "--scheduler", address)
    assert run.exit_code == 2
    assert "cannot be reached" in run.stderr


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    given("a")
    run = gsp("batch", LISTED, "in.jsonl", "--out", OUT, "--scheduler", "tcp://127.0.0.1:0")
    assert run.exit_code == 2
    assert "[cluster]" in run.stderr
