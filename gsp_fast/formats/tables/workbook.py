"""xlsx workbooks, through openpyxl, which is imported only when one is opened."""

import io
import re
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime, time
from typing import TYPE_CHECKING, Any

from gsp_fast.model.errors import InputError
from gsp_fast.model.limits import MAX_CELLS, MAX_UNPACKED_BYTES

from .grid import Formula, Grid, collect

if TYPE_CHECKING:
    from zipfile import ZipFile

_SHEET_ROWS = 2**20
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_grids(data: bytes, file: str) -> list[Grid]:
    """One grid for each sheet."""
    from zipfile import ZipFile

    try:
        with ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, not cells.
            _check_archive(archive, file)
            sheets = _sheets(data, values=True)
            return [_grid(sheet, index, archive, data, file) for index, sheet in enumerate(sheets)]
    except InputError:
        raise
    except Exception as fault:  # A damaged file can make zipfile and openpyxl raise anything.
        raise InputError(f"is not a sound xlsx workbook: {fault!s:.200}", file=file) from None


def _check_archive(archive: "ZipFile", file: str) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES // 2**20:,} MiB"
        raise InputError(f"is beyond the limit of {limit} when unpacked", file=file)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("is not an xlsx workbook; save the table as xlsx or CSV", file=file)


def _sheets(data: bytes, *, values: bool) -> list[Any]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
    sheets: list[Any] = book.worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
    return sheets


def _grid(sheet: Any, index: int, archive: "ZipFile", data: bytes, file: str) -> Grid:
    has_formulas, merged = _survey(archive, sheet._worksheet_path)
    if has_formulas:
        stale = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        rows = _with_formulas(sheet, _sheets(data, values=False)[index], stale, file)
    else:
        rows = ([_value(cell) for cell in row] for row in _rows(sheet, file))
    columns, numbers = collect(rows, file)
    grid = Grid(
        columns=columns,
        rows=numbers,
        file=file,
        sheet=sheet.title,
        hidden=sheet.sheet_state != "visible",
    )
    _fill_merged(columns, list(numbers), merged)
    return grid


def _survey(archive: "ZipFile", member: str) -> tuple[bool, list[str]]:
    """Whether a sheet has formulas, and its merged ranges. openpyxl's streaming tells neither."""
    has_formulas, merged, rest = False, [], b""
    with archive.open(member) as stream:
        while chunk := stream.read(2**20):
            text, mark, tail = (rest + chunk).rpartition(b"<")
            has_formulas = has_formulas or bool(_FORMULA.search(text))
            merged += [area.decode() for area in _MERGED.findall(text)]
            rest = (mark + tail)[:200]
    return has_formulas, merged


def _rows(sheet: Any, file: str) -> Iterator[tuple[Any, ...]]:
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        if number > _SHEET_ROWS or cells > MAX_CELLS:
            limits = f"{_SHEET_ROWS:,} rows or {MAX_CELLS:,} cells, counting empty ones"
            raise InputError(f"has a sheet beyond the limit of {limits}", file=file)
        yield row


def _with_formulas(values: Any, formulas: Any, stale: bool, file: str) -> Iterator[list[Any]]:
    """Libraries that write formulas store no value, or store 0 and mark the workbook `stale`."""
    for row, written in zip(_rows(values, file), formulas.iter_rows(), strict=True):
        cells = [_value(cell) for cell in row]
        for index, (cell, formula) in enumerate(zip(row, written, strict=True)):
            unknown = cell.data_type == "n" and (cell.value is None or (stale and cell.value == 0))
            if formula.data_type == "f" and unknown:
                cells[index] = Formula(getattr(formula.value, "text", formula.value))
        yield cells


def _value(cell: Any) -> Any:
    value = cell.value
    if type(value) is float:
        return float(f"{value:.15g}")  # As spreadsheets show it: =0.1+0.2 is 0.3.
    if type(value) is datetime and value.time() == time() and "h" not in cell.number_format.lower():
        return value.date()
    return value


def _fill_merged(columns: list[list[Any]], numbers: list[int], merged: list[str]) -> None:
    """A cell that is merged over several rows holds for each of them."""
    from openpyxl.utils.cell import range_boundaries

    budget = len(numbers) * len(columns)  # Sound ranges never overlap.
    for area in merged:
        left, top, _, bottom = (bound or 0 for bound in range_boundaries(area))
        first, last = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if first < last and numbers[first] == top and left <= len(columns):
            if (budget := budget - (last - first)) < 0:
                raise ValueError("its merged cells overlap")
            columns[left - 1][first:last] = [columns[left - 1][first]] * (last - first)
