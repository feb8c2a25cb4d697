import csv
import json
from pathlib import Path

import pytest

from gsp_fast.compose.registry import pipeline_names

from .running import EXAMPLES, LISTED, SCRIPT, gsp, saved, two_jobs

CLASH = {"jobs": [{"id": name, "duration": 3, "deadline": 5} for name in ("left", "right")]}


@pytest.fixture
def jobs():
    return saved(Path("jobs.json"), two_jobs())


def test_solve_prints_a_table_and_a_summary(jobs):
    run = gsp("solve", jobs)
    assert run.exit_code == 0
    assert [line.split() for line in run.stdout.splitlines()[1:3]] == [
        ["B", "0", "1", "2"],
        ["A", "1", "4", "4"],
    ]
    assert "Optimal: cost 6" in run.stdout


def test_json_is_printed_and_saved_alike_and_verifies(jobs):
    run = gsp("solve", jobs, "--json", "--out", "result.json")
    assert json.loads(run.stdout)["cost"] == 6
    assert Path("result.json").read_text() == run.stdout
    check = gsp("verify", jobs, "result.json")
    assert (check.exit_code, check.stdout) == (0, "Verified: the schedule is valid and costs 6.\n")


def test_a_tampered_result_exits_with_1(jobs):
    saved(Path("result.json"), json.loads(gsp("run", LISTED, jobs, "--json").stdout) | {"cost": 5})
    run = gsp("verify", jobs, "result.json")
    assert (run.exit_code, run.stdout) == (1, "")
    assert "the cost is 11, not 5" in run.stderr


def test_bad_input_exits_with_2_and_names_row_field_and_value():
    Path("jobs.csv").write_text("id,duration\nA,1\nB,soon\n")
    run = gsp("solve", "jobs.csv", "--json")
    assert (run.exit_code, run.stdout) == (2, "")
    assert "jobs.csv, row 3, field 'duration', value 'soon'" in run.stderr


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--time-limit", "-1"], "0 or more seconds"),
        (["--time-limit", "nan"], "0 or more seconds"),
        (["--eps", "small"], "--eps"),
        (["--tme-limit", "1"], "--time-limit"),
        (["--column", "Dauer"], "FIELD=HEADER"),
        (["--column", "due=a", "--column", "due=b"], "two headers"),
        (["--instance", "2"], "instance"),
        (["--start-from", "missing.json"], "missing.json"),
    ],
)
def test_bad_flags_exit_with_2(jobs, flags, complaint):
    run = gsp("solve", jobs, *flags)
    assert (run.exit_code, run.stdout) == (2, "")
    assert complaint in run.stderr


def test_an_infeasible_instance_exits_with_3_and_leaves_an_old_plan_alone():
    Path("plan.csv").write_text("old")
    run = gsp("solve", saved(Path("clash.json"), CLASH), "--out", "plan.csv")
    assert run.exit_code == 3
    assert all(word in run.stdout for word in ("Infeasible", "left", "right"))
    assert "plan.csv was not written" in run.stderr
    assert Path("plan.csv").read_text() == "old"


def test_an_infeasible_result_is_still_json():
    run = gsp("solve", saved(Path("clash.json"), CLASH), "--json", "--out", "result.json")
    assert run.exit_code == 3
    assert json.loads(run.stdout)["status"] == "infeasible"
    assert Path("result.json").read_text() == run.stdout


def test_finding_nothing_exits_with_4():
    run = gsp("run", LISTED, saved(Path("jobs.json"), two_jobs("gives-up")))
    assert run.exit_code == 4
    assert run.stdout.startswith("Unknown")


@pytest.mark.parametrize(
    ("flag", "path", "complaint"),
    [
        ("--out", "nowhere/plan.csv", "there is no folder"),
        ("--out", "folder.csv", "it is a folder"),
        ("--out", "plan.doc", ".csv, .tsv, .xlsx, .json"),
        ("--plot", "plan.jpg", ".png, .svg, .pdf"),
        ("--out", "jobs.json", "it is an input"),
        ("--out", "link.json", "it is an input"),
    ],
)
def test_an_unusable_output_is_refused_before_solving(flag, path, complaint):
    jobs = saved(Path("jobs.json"), two_jobs("raises"))
    before = jobs.read_text()
    Path("folder.csv").mkdir()
    Path("link.json").symlink_to(jobs)
    run = gsp("run", LISTED, jobs, flag, path)
    assert run.exit_code == 2
    assert complaint in run.stderr
    assert jobs.read_text() == before


def test_the_result_is_printed_even_if_saving_it_fails(jobs, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    run = gsp("run", LISTED, jobs, "--out", "plan.csv")
    assert run.exit_code == 2
    assert "cost 11" in run.stdout
    assert "plan.csv: cannot be written: no space left on device" in run.stderr
    assert list(Path().iterdir()) == [jobs]


def test_a_result_can_be_refined_in_place(jobs):
    gsp("solve", jobs, "--out", "best.json")
    run = gsp("solve", jobs, "--start-from", "best.json", "--out", "best.json", "--time-limit", 0)
    assert run.exit_code == 0
    assert json.loads(Path("best.json").read_text())["cost"] == 6


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("x = (", "SyntaxError"),
        ("\nimport no_such_module", "No module named 'no_such_module' (mine.py, line 2)"),
        ("raise SystemExit(0)", "SystemExit"),
        ("best = 3", "must be a Pipeline"),
        (SCRIPT.read_text(), "has no 'best'; its pipelines are: listed\n"),
        (SCRIPT.read_text() + "best = unverified", "must end in verify"),
        (None, "cannot be read"),
    ],
    ids=["syntax", "import", "exit", "type", "name", "unverified", "missing"],
)
def test_a_faulty_script_exits_with_2(jobs, text, complaint):
    if text:
        Path("mine.py").write_text(text)
    run = gsp("run", "mine.py:best", jobs)
    assert (run.exit_code, run.stdout) == (2, "")
    assert complaint in run.stderr


def test_a_stage_that_raises_exits_with_1_and_gives_the_line():
    run = gsp("run", LISTED, saved(Path("jobs.json"), two_jobs("raises")))
    line = SCRIPT.read_text().split("on purpose")[0].count("\n") + 1
    assert run.exit_code == 1
    assert f"ZeroDivisionError: on purpose (script.py, line {line})" in run.stderr


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("atuo", "'auto'"), ("mine.py", "script.py:name"), ("ufp-qptas", "takes covers")],
)
def test_a_wrong_pipeline_exits_with_2(jobs, name, complaint):
    run = gsp("run", name, jobs)
    assert run.exit_code == 2
    assert complaint in run.stderr


def test_compare_lists_each_pipeline_that_fits(jobs):
    fitting = [name for name in pipeline_names() if not name.startswith("ufp")]
    results = json.loads(gsp("compare", jobs, "--json").stdout)
    assert [result["pipeline"] for result in results] == fitting
    run = gsp("compare", jobs)
    rows = [line.split() for line in run.stdout.splitlines()]
    assert run.exit_code == 0
    assert [row[0] for row in rows[1 : 1 + len(fitting)]] == fitting
    assert rows[1][:4] == ["auto", "optimal", "6", "6"]


def test_unused_columns_are_named_and_carried_along():
    run = gsp("solve", EXAMPLES / "jobs.csv", "--out", "plan.csv")
    assert "Optimal" in run.stdout
    assert "customer" in run.stderr
    rows = {row["id"]: row for row in csv.DictReader(Path("plan.csv").read_text().splitlines())}
    assert (len(rows), rows["W-104"]["customer"]) == (14, "Hospital")


def test_the_example_with_dates_gives_dates():
    hours = ("--begin", "2027-03-01 08:00", "--working-hours", "Mon-Fri 08:00-16:00")
    run = gsp("solve", EXAMPLES / "dates.csv", *hours, "--plot", "plan.svg")
    assert run.exit_code == 0
    assert "2027-03-10 16:00" in run.stdout  # 64 hours are eight working days.
    assert "2027-03-0" in Path("plan.svg").read_text()


def test_the_example_with_releases_splits_jobs_unless_told_not_to():
    assert "--no-preempt" in gsp("solve", EXAMPLES / "releases.csv").stdout
    whole = json.loads(gsp("solve", EXAMPLES / "releases.csv", "--no-preempt", "--json").stdout)
    assert {len(job["pieces"]) for job in whole["jobs"]} == {1}


def test_the_example_of_shifts_is_covered():
    run = gsp("solve", EXAMPLES / "shifts.csv", "--demand", EXAMPLES / "demand.csv")
    assert run.exit_code == 0
    assert all(word in run.stdout for word in ("Optimal", "06:00", "of 7 tasks chosen"))
