"""Demand in its several shapes: rows with a header, bare numbers, or days by times of day."""

from collections.abc import Sequence
from datetime import time, timedelta
from typing import Any

import attrs
import numpy as np

from gsp_fast.model.cover import Demand
from gsp_fast.model.errors import InputError
from gsp_fast.model.source import Source

from ..settings import ReadSettings
from ..spelling import looks_numeric
from ..table import Table
from ..text import decode, load, name_of
from ..times.moments import is_clock_time, is_day, split_range
from .body import cell_fault, read_table, spelling_of
from .delimited import delimited_grid
from .frames import frame_grid, is_frame
from .grid import Grid, cell_name, is_empty, tidy
from .headers import DEMAND, TASKS, bare_name
from .layout import has_table
from .sheets import choose_sheet
from .workbook import is_workbook, workbook_grids

# Bare rows this short are more likely start, end and amount without their header.
_NARROWEST_GRID = 4


def read_demand(settings: ReadSettings, notices: list[str]) -> Table:
    """The table that `settings.demand` names or holds."""
    given = settings.demand
    if isinstance(given, Demand):
        cells = {field: list(getattr(given, f"{field}s")) for field in ("start", "end", "amount")}
        return Table(cells=cells, source=given.source)
    if isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim == 1):
        cells = {"start": list(range(len(given))), "amount": list(given)}
        return Table(cells=cells, source=Source(), indexed=True)
    if is_frame(given):
        return demand_table(frame_grid(given), settings, notices)
    file = name_of(given)
    if is_workbook(data := load(file)):
        grids = workbook_grids(data, file)
    else:
        grids = [delimited_grid(decode(data, file, settings.encoding, notices), file, settings)]
    grid = choose_sheet(
        grids, settings.demand_sheet, "--demand-sheet", lambda grid: is_demand(grid, settings)
    )
    return demand_table(grid, settings, notices)


def is_demand(grid: Grid, settings: ReadSettings) -> bool:
    if not grid.rows or has_table(grid, TASKS, settings.columns):
        return False
    return bare_name(grid.sheet or "") == "demand" or has_table(grid, DEMAND, settings.columns)


def demand_table(grid: Grid, settings: ReadSettings, notices: list[str]) -> Table:
    if has_table(grid, DEMAND, settings.columns) or not grid.rows:
        table = read_table(grid, DEMAND, settings, notices)
    else:
        # A title is a row with one cell of text and no more.
        head = grid.head()
        top = next((i for i, row in enumerate(head) if not _is_title(row)), 0)
        table = (
            _bare_numbers(grid, top, settings)
            or _days_by_times(grid, top, settings)
            or _days_by_times(grid.transposed(top), 0, settings)
            or read_table(grid, DEMAND, settings, notices)
        )
    return _with_starts(table)


def _is_title(row: list[Any]) -> bool:
    return len(row) > 1 and is_empty(row[1:]) and not looks_numeric(row[0])


def _with_starts(table: Table) -> Table:
    """Fills in where each row starts, if it is given by a range, a day or its position alone."""
    if "end" in table.cells and "start" not in table.cells:
        raise table.source.error(
            "is missing; name it with --column start=HEADER", None, "start", None
        )
    if "start" not in table.cells and "day" in table.cells and all(map(is_day, table.cells["day"])):
        headers = {**table.source.headers, "start": table.header("day")}
        cells = {"start": table.cells["day"], "amount": table.cells["amount"]}
        return attrs.evolve(table, cells=cells, source=attrs.evolve(table.source, headers=headers))
    if "start" not in table.cells:
        if unknown := next(iter(table.source.extras), None):
            problem = f"is missing; name it, as in --column demand.start={unknown}"
            raise table.source.error(problem, None, "start", None)
        starts = table.cells.get("day") or list(range(len(table)))
        cells = {"start": starts, "amount": table.cells["amount"]}
        return attrs.evolve(table, cells=cells, indexed=True)
    if "end" not in table.cells and len(table) and split_range(table.cells["start"][0]):
        ranges = [split_range(cell) or (cell, None) for cell in table.cells["start"]]
        table = table.with_cells(
            start=[pair[0] for pair in ranges], end=[pair[1] for pair in ranges]
        )
        return attrs.evolve(table, indexed=False)
    return table


def _bare_numbers(grid: Grid, top: int, settings: ReadSettings) -> Table | None:
    """A line or a column of numbers, or a grid of them with one row a day."""
    if not all(cell is None or looks_numeric(cell) for cell in grid.row(top)):
        return None
    rows = [_trimmed(grid.row(index)) for index in range(top, len(grid.rows))]
    widths = {len(row) for row in rows}
    if len(rows) > 1 and (rows[0][0] is None or is_day(rows[1][0])):
        return None
    if len(rows) > 1 and 1 < max(widths) < _NARROWEST_GRID:
        problem = "has no header row; add one, as in start,end,amount or period,amount"
        raise InputError(problem, file=grid.place)
    places = [(top + down, across) for down, row in enumerate(rows) for across in range(len(row))]
    table = _amounts_at(grid, places, settings)
    if len(rows) == 1 or len(widths) > 1 or widths == {1}:
        return attrs.evolve(table.with_cells(start=list(range(len(places)))), indexed=True)
    days, slots = [down - top + 1 for down, _ in places], [across for _, across in places]
    return attrs.evolve(table.with_cells(start=slots, day=days), indexed=True)


def _trimmed(row: list[Any]) -> list[Any]:
    while row[-1] is None:
        row.pop()
    return row


def _days_by_times(grid: Grid, top: int, settings: ReadSettings) -> Table | None:
    """Times of day or slot numbers across the top, and days down the side."""
    header = _trimmed(grid.row(top))
    labelled = not _is_time(header[0])
    columns = [index for index in range(labelled, len(header)) if not _is_total(header[index])]
    rows = [
        index for index in range(top + 1, len(grid.rows)) if not _is_total(grid.columns[0][index])
    ]
    times = [header[index] for index in columns]
    numbered = all(map(looks_numeric, times))
    if not rows or len(times) < 2 or not (numbered or all(map(_is_time, times))):
        return None
    days = [tidy(grid.columns[0][index]) for index in rows] if labelled else []
    by_number = header[0] is None or bare_name(str(header[0])) == "day"
    if len(days) > 1 and not all(map(is_day, days)) and not by_number:
        return None
    if numbered and (not all(map(is_day, days)) if not by_number else any(map(_is_time, days))):
        return None
    if not days or not all(map(is_day, days)):
        days = list(range(1, len(rows) + 1))
    table = _amounts_at(grid, [(down, across) for down in rows for across in columns], settings)
    amounts = [0 if amount is None else amount for amount in table.cells["amount"]]
    table = table.with_cells(amount=amounts, start=times * len(rows))
    if len(rows) > 1 or is_day(days[0]):
        table = table.with_cells(day=[day for day in days for _ in times])
    return attrs.evolve(table, indexed=numbered)


def _is_time(cell: object) -> bool:
    return isinstance(cell, time | timedelta) or is_clock_time(cell) or bool(split_range(cell))


def _is_total(cell: object) -> bool:
    return isinstance(cell, str) and bare_name(cell) in ("total", "totals", "sum")


def _amounts_at(grid: Grid, places: Sequence[tuple[int, int]], settings: ReadSettings) -> Table:
    amounts = [tidy(grid.columns[across][down]) for down, across in places]
    source = Source(file=grid.place, rows=[grid.rows[down] for down, _ in places])
    for index, amount in enumerate(amounts):
        if isinstance(amount, str) and (fault := cell_fault(amount, "amount")):
            name = f"cell {cell_name(places[index][1], source.row(index))} " * grid.lettered
            raise source.error(f"{name}{fault}", index, "amount", str(amount))
    spelling = spelling_of([amounts], grid, settings)
    return Table(cells={"amount": amounts}, source=source, spelling=spelling)
