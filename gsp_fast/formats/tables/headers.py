"""Which header stands for which field, and which time unit it states."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple

import attrs

from ..times.units import unit_named

GUESS = 2
"""From this rank on, a name could well mean something else."""

_LONGEST = 100
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W_A-Za-z]+")
_MASSES = {"kg", "g", "t", "lb", "lbs", "tons", "tonnes"}


class Match(NamedTuple):
    field: str
    rank: int
    """Of two columns for one field, the one with the lower rank is taken."""


@attrs.frozen(kw_only=True, slots=False)
class Kind:
    """One kind of table."""

    name: str
    required: tuple[str, ...]
    names: Mapping[str, str]
    """Each field's headers, as bare letters. A bar parts better names from worse."""

    @cached_property
    def matches(self) -> dict[str, Match]:
        return {
            name: Match(field, rank)
            for field, names in self.names.items()
            for rank, group in enumerate(names.split("|"))
            for name in group.split()
        }

    def match(self, header: object) -> Match | None:
        if not isinstance(header, str) or len(header) > _LONGEST:
            return None
        parts = _parts(header)
        match = self.matches.get(parts.name)
        if not match and (match := self.matches.get(parts.stem)) and match.field not in TIMES:
            return None
        return None if match and match.field == "weight" and parts.tag in _MASSES else match

    def chosen(self, columns: Mapping[str, str]) -> dict[str, str]:
        """The headers that the user named for this kind's fields."""
        own = {
            key.removeprefix(f"{self.name}."): name for key, name in columns.items() if "." in key
        }
        return {field: name for field, name in {**columns, **own}.items() if field in self.names}

    def fields_in(self, cells: Iterable[object], columns: Mapping[str, str]) -> set[str]:
        """The fields that these cells would name as headers."""
        named = {fold(header): field for field, header in self.chosen(columns).items() if header}
        fields = set()
        for cell in cells:
            if named and fold(cell) in named:
                fields.add(named[fold(cell)])
            elif match := self.match(cell):
                fields.add(match.field)
        return fields


TIMES = ("duration", "release", "due", "deadline", "start", "end")

JOBS = Kind(
    name="jobs",
    required=("duration",),
    names={
        "id": "id | jobid | jobcode | jobno jobnr jobnumber | job jobs | orderid | taskid | "
        "orderno ordernr ordernumber | workorder | taskno | jobname | task tasks | order | "
        "taskname | name | code | item | activity | j",
        "duration": "duration durations processingtime processingtimes processtime proctime "
        "processing jobduration taskduration estimatedduration runtime worktime | p pj pi pt dur | "
        "length effort work bursttime executiontime servicetime timerequired timeneeded estimate "
        "estimatedtime | time hours minutes days hrs mins",
        "weight": "weight weights jobweight tardinessweight priorityweight | w wj wi | "
        "penalty tardinesspenalty importance",
        "release": "release releasedate releasetime releasedates releasetimes released ready "
        "readytime readydate earlieststart earlieststarttime earlieststartdate availablefrom "
        "notbefore | r rj ri | arrival arrivaltime arrivaldate available",
        "due": "due duedate duedates duetime dueby dueon dueat datedue duedatetime softdeadline "
        "| d dj di dd | deliverydate promiseddate promisedate targetdate",
        "deadline": "deadline deadlines harddeadline deadlinedate | latestfinish latestend "
        "latestcompletion",
        "cost": "cost | costfunction costexpression objective",
    },
)
_SPAN = {
    "start": "start | starttime startdate starts startsat begin begins from shiftstart hourinit "
    "hourstart starthour startperiod",
    "end": "end | endtime enddate ends endsat finish finishtime stop to until shiftend hourend "
    "endhour endperiod",
    "day": "day date | weekday dayofweek",
}
TASKS = Kind(
    name="tasks",
    required=("start", "end", "cost"),
    names={
        "id": "id | taskid | shiftid | shiftcode | task | shift | taskname shiftname | name | "
        "shifttype | code | type",
        **_SPAN,
        "duration": "duration | length | hours",
        "cost": "cost | costs price shiftcost costpershift unitcost | pay wage",
        "size": "size | supply capacity | staff workers people headcount",
        "count": "count | copies maxcount available availability | max limit quantity qty",
    },
)
SLOT_NAMES = ("period", "slot", "interval", "timeslot", "timeperiod", "t")
DEMAND = Kind(
    name="demand",
    required=("amount",),
    names={
        **_SPAN,
        "start": f"{_SPAN['start']} | time hour datetime timestamp | {' '.join(SLOT_NAMES)}",
        "amount": "amount | demand | staffing required requirement requirements need needed "
        "staffrequired requiredstaff staffneeded minstaff workersneeded agentsrequired "
        "requiredresources | staff workers people agents headcount | load quantity qty count value",
    },
)


class _Parts(NamedTuple):
    name: str
    """The letters and digits outside brackets."""
    stem: str
    """The same without a unit at the end."""
    tag: str
    """What may be a unit, in its own letter case."""


@lru_cache(maxsize=4096)
def _parts(header: str) -> _Parts:
    text = unicodedata.normalize("NFKC", header).replace("#", " no ")
    words = _WORD.findall(_BRACKETED.sub(" ", text))
    name = "".join(words).casefold()
    tags = [tag.strip(" .") for tag in _BRACKETED.findall(text)]
    tags = [re.sub(r"(?i)^(in|working|work) ", "", tag) for tag in tags]
    if words and unit_named(words[-1]) and (len(words) > 1 or len(name) > 2):
        stem = words[:-2] if len(words) > 2 and words[-2].lower() == "in" else words[:-1]
        return _Parts(name, "".join(stem).casefold(), words[-1])
    if words and words[0].lower() == "hour":
        tags.append("hour")
    return _Parts(name, name, next(filter(unit_named, tags), tags[0].lower() if tags else ""))


def bare_name(header: str) -> str:
    return _parts(header[:_LONGEST]).name


def fold(header: object) -> str:
    """The header as the user would compare it: whatever its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", str(header)).casefold().split())


def units_of(headers: Mapping[str, str]) -> dict[str, str]:
    """The unit that each time field's header states."""
    tags = {field: _parts(headers[field][:_LONGEST]).tag for field in TIMES if field in headers}
    model = tags.get("duration", "")
    for field in ("due", "deadline"):
        # In `Due date (D)` the letter is the textbook's symbol. Beside `duration (h)` it is days.
        tag = tags.get(field, "")
        alike = unit_named(model) and len(model) <= 3 and model.isupper() == tag.isupper()
        if tag.lower() == "d" and not alike:
            del tags[field]
    return {field: unit for field, tag in tags.items() if (unit := unit_named(tag))}
