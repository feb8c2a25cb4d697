from xml.etree import ElementTree

import pytest

import gsp_fast as gsp
from gsp_fast.generate import generate
from gsp_fast.report.picture import draw
from tests.commands.running import EXAMPLES

from .plans import as_listed, taking


def _texts(path):
    return {node.text for node in ElementTree.parse(path).iterfind(".//{*}text")}


def _spans(bars):
    return [(path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in bars.get_paths()]


@pytest.mark.parametrize(("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_extension_picks_the_format(tmp_path, name, magic):
    instance = gsp.ScheduleInstance(durations=[0, 2], ids=["日本", "b"])
    gsp.plot(as_listed(instance), instance, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_a_gantt_chart_shows_pieces_due_dates_and_costs():
    instance = gsp.ScheduleInstance(durations=[1, 4], releases=[2, 0], dues=[3, 3], weights=[1, 7])
    times, costs = draw(as_listed(instance), instance).axes
    bars = {bars.get_label(): _spans(bars) for bars in times.collections}
    assert (bars["on time"], bars["late"]) == ([(2, 3)], [(0, 2), (3, 5)])
    assert {line.get_label(): list(line.get_xdata()) for line in times.lines}["due"] == [3, 3]
    assert [text.get_text() for text in costs.texts] == ["0", "14"]


def test_a_far_deadline_does_not_squash_the_chart():
    instance = gsp.ScheduleInstance(durations=[5, 5], deadlines=[10**9, None])
    assert draw(as_listed(instance), instance).axes[0].get_xlim()[1] < 11


def test_a_cover_shows_supply_against_demand():
    demand = gsp.Demand(starts=[0, 1], ends=[4, 2], amounts=[1, 2])
    instance = gsp.CoverInstance(
        starts=[0], ends=[4], costs=[1], sizes=[2], counts=[2], demand=demand
    )
    curves, tasks = draw(taking(instance, [2]), instance).axes
    peaks = {c.get_label(): c.get_paths()[0].vertices[:, 1].max() for c in curves.collections}
    assert peaks == {"demand": 3, "supply": 4}
    assert _spans(tasks.collections[0]) == [(0, 4)]


def test_users_text_stays_text(tmp_path):
    ids = ["$\\frac{1}$", "<script>&", "_hidden"]
    instance = gsp.ScheduleInstance(ids=[*ids, "a\0b"], durations=[1] * 4, name="$5 and $6")
    gsp.plot(as_listed(instance), instance, tmp_path / "a.svg")
    assert _texts(tmp_path / "a.svg") >= {*ids, "a\\x00b", "$5 and $6"}


def test_a_thousand_rows_get_few_labels_and_name_the_costliest_job(tmp_path):
    instance = generate("tardiness", 1000, seed=3)
    result = as_listed(instance)
    gsp.plot(result, instance, tmp_path / "a.svg")
    dearest = max(result.jobs, key=lambda job: job.cost)
    assert f"{dearest.id}: {dearest.cost}" in _texts(tmp_path / "a.svg")
    assert len(_texts(tmp_path / "a.svg")) < 50


@pytest.mark.parametrize("problem", ["schedule", "cover"])
def test_an_empty_solution_has_a_picture(tmp_path, problem):
    if problem == "schedule":
        result = as_listed(instance := gsp.ScheduleInstance(durations=[]))
    else:
        nothing = gsp.Demand(starts=[], ends=[], amounts=[])
        instance = gsp.CoverInstance(starts=[], ends=[], costs=[], demand=nothing)
        result = taking(instance, [])
    gsp.plot(result, instance, tmp_path / "a.svg")
    assert any(text.startswith("Optimal: cost 0") for text in _texts(tmp_path / "a.svg"))


def test_days_are_marked_where_their_work_begins():
    hours = {"begin": "2027-03-01 08:00", "working_hours": "Mon-Fri 08:00-16:00"}
    instance = gsp.read(EXAMPLES / "dates.csv", **hours)
    times = draw(as_listed(instance), instance).axes[0]
    assert times.get_xticks() == pytest.approx(range(0, 64, 8), abs=1e-3)
    assert times.get_xticklabels()[5].get_text() == "Mon\n2027-03-08"
