"""Ways to run `gsp`: inside this process, which is quick, and as a process of its own."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from gsp_cli.cli import app
from typer.testing import CliRunner

EXAMPLES = Path(__file__).parents[2] / "examples"
SCRIPT = Path(__file__).with_name("script.py")
LISTED = f"{SCRIPT}:listed"
COMMAND = (sys.executable, "-P", "-c", "from gsp_cli.cli import app; app()")
PATIENCE = 120


def gsp(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@contextmanager
def started(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    with subprocess.Popen([*COMMAND, *map(str, arguments)], text=True, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def two_jobs(name=None):
    """As listed they cost 3 + 2 * 4 = 11. The other way round is optimal, at 2 + 4 = 6."""
    jobs = [{"id": "A", "duration": 3}, {"id": "B", "duration": 1, "weight": 2}]
    return {"name": name, "jobs": jobs} if name else {"jobs": jobs}


def saved(path, *instances):
    path.write_text("".join(json.dumps(instance) + "\n" for instance in instances))
    return path


def lines_of(path):
    return [json.loads(line) for line in path.read_text().splitlines()]
