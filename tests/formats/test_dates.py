import pickle
from datetime import datetime
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsp_fast as gsp
from gsp_fast.formats.times.units import HOUR, WEEK
from gsp_fast.formats.times.working_hours import parse_working_hours

from .support import refused, told

MONDAY = {"begin": "2027-03-01 08:00", "unit": "hours"}
OFFICE = {**MONDAY, "working_hours": "Mon-Fri 08:00-16:00"}


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-15 14:30", "2027-03-15T14:30:00.000", "2027/3/15 14:30", "15.03.2027 14:30"),
        *("15/03/2027 14:30", "3/15/2027 2:30 PM", "15/03/27 14:30", "15-Mar-27 14:30"),
        *('"March 15th, 2027 at 2:30pm"', "Mon 15 Mar 2027 14:30", "2027-03-15T14:30+01:00"),
    ],
)
def test_spellings_of_one_moment(read, cell):
    assert read(f"p,due\n1,{cell}\n", **MONDAY).dues[0] == 14 * 24 + Fraction(13, 2)


def test_day_and_month_must_be_settled(read):
    text = "p,release\n1,03/04/2027\n"
    with refused("row 2", "03/04/2027", "--date-order"):
        read(text)
    days = {"begin": "2027-03-01", "unit": "days"}
    assert read(text, date_order="dmy", **days).releases[0] == 33
    assert read(text, date_order="mdy", **days).releases[0] == 3
    assert read(text + "1,13/04/2027\n", **days).releases[0] == 33
    assert read(text, begin="02/28/2027", unit="days").releases[0] == 4
    assert read("p,release\n1,04/04/2027\n", **days).releases[0] == 34
    with refused("row 4", "order dmy"):
        read(text + "1,13/04/2027\n1,04/13/2027\n", **days)


@pytest.mark.parametrize(
    ("text", "settings", "phrases"),
    [
        ("p,due\n1,2027-03-04\n", {}, ["--begin", "--unit"]),
        ("p,due\n1,2027-02-30\n", MONDAY, ["row 2", "exists"]),
        ("p,due\n1,2027-03-04\n1,46450\n", MONDAY, ["row 3", "plain number"]),
        ("p,due\n1,46450\n", MONDAY, ["46450", "look like dates"]),
        ("p,due\n1,20270304\n", MONDAY, ["look like dates"]),
        ("p,due\n1,2027-03-04\n", {"begin": "08:00", "unit": "h"}, ["--begin"]),
        ("p\n1\n", {"begin": "soon"}, ["'begin'", "soon"]),
        ("p\n1\n", {"working_hours": "Mon-Fri"}, ["--begin"]),
        ("p\n1\n", {**MONDAY, "working_hours": "Mon-Fry 8-16"}, ["fry"]),
        ("p\n1\n", {**OFFICE, "begin": "08:00"}, ["needs a date"]),
        ("p (days)\n1\n", {**MONDAY, "working_hours": "Mon 8-16, Tue 8-12"}, ["different lengths"]),
    ],
)
def test_dates_that_cannot_be_placed(read, text, settings, phrases):
    with refused(*phrases):
        read(text, **settings)


def test_a_day_is_released_at_its_start_and_due_at_its_end(read):
    text = "p,release,due,deadline\n1,2027-03-02,2027-03-02,2027-03-06\n1,2027-02-01,2027-02-25,\n"
    jobs = read(text, **OFFICE)
    assert (list(jobs.releases), list(jobs.dues), jobs.deadlines[0]) == ([8, 0], [16, -8], 40)
    assert "end of that day" in told(jobs)


def test_the_first_release_is_the_default_begin(read):
    jobs = read("p (min),release,due\n5,09:00,10:00\n5,08:30,1pm\n")
    assert (list(jobs.releases), list(jobs.dues)) == ([30, 0], [90, 270])
    assert jobs.source.label(45, end=True) == "09:15"


def test_offsets_are_brought_to_one_zone(read):
    jobs = read("p,due\n1,2027-03-28T12:00+02:00\n", begin="2027-03-28T00:00+01:00", unit="h")
    assert jobs.dues[0] == 11


def test_a_day_of_work_is_a_working_day(read):
    jobs = read("duration (days),due\n2,Fri 12:00\n", **OFFICE)
    assert (jobs.durations[0], jobs.dues[0]) == (16, 36)


def test_work_pauses_and_results_come_back_as_dates(read):
    text = "id,p,due\nA,4,2027-03-05 16:00\nB,9,2027-03-08\n"
    jobs = pickle.loads(pickle.dumps(read(text, **{**OFFICE, "begin": "2027-03-05 12:00"})))
    result = gsp.solve(jobs).to_dict()
    assert result["cost"] == 1
    assert [job["piece_dates"] for job in result["jobs"]] == [
        [["2027-03-05 12:00", "2027-03-05 16:00"]],
        [["2027-03-08 08:00", "2027-03-09 09:00"]],
    ]
    assert jobs.source.timeline.moment(4, end=False) == datetime(2027, 3, 8, 8)
    assert jobs.source.timeline.moment(10**15, end=True) is None


def test_json_takes_dates_too():
    jobs = gsp.from_dict({"jobs": [{"duration": "90 min", "due": "2027-03-02 09:00"}]}, **OFFICE)
    assert (jobs.durations[0], jobs.dues[0]) == (Fraction(3, 2), 9)


HOURS_A_WEEK = {
    "Mon-Fri 08:00-16:00": 40,
    "mon-thu 8-12, 13-17; Fri 8-12": 36,
    "Mon,Wed 9am-5pm": 16,
    "weekdays 9-5": 40,
    "22:00-06:00": 56,
    "Sat-Mon": 72,
    "Sun 20:00-04:00, Mon 02:00-06:00": 10,
    "08:00-16:00 Mon-Fri": 40,
}


@given(st.sampled_from(list(HOURS_A_WEEK)), st.integers(-400, 400))
def test_working_hours_agree_with_counting_hour_by_hour(text, hour):
    hours = parse_working_hours(text)
    assert hours.week == HOURS_A_WEEK[text] * HOUR

    def is_open(hour):
        return any(opens <= hour * HOUR % WEEK < closes for opens, closes in hours.spans)

    worked = hours.worked(hour * HOUR)
    assert worked - hours.worked(-400 * HOUR) == HOUR * sum(map(is_open, range(-400, hour)))
    resumes = next(h for h in range(hour, hour + 200) if is_open(h))
    stopped = next(h for h in range(hour, hour - 200, -1) if is_open(h - 1))
    assert hours.moment(worked, end=False) == resumes * HOUR
    assert hours.moment(worked, end=True) == stopped * HOUR
