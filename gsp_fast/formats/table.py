"""Cells by field: what every format is brought to before it becomes an instance."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

import attrs

from gsp_fast.model.column import RULES, Column, build_column
from gsp_fast.model.source import Source

from .spelling import Spelling


@attrs.frozen(kw_only=True)
class Table:
    cells: Mapping[str, list[Any]]
    """A blank cell is None. A field with no column is absent."""
    source: Source
    units: Mapping[str, str] = attrs.field(factory=dict)
    """The time unit that a field's header states."""
    spelling: Spelling | None = None
    """How people wrote the numbers in text cells. None for JSON, which has one way."""
    indexed: bool = False
    """Whether plain numbers under `start` count slots of demand, rather than time."""

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    def header(self, field: str) -> str:
        return self.source.headers.get(field, field)

    def with_cells(self, **cells: list[Any]) -> Self:
        return attrs.evolve(self, cells={**self.cells, **cells})

    def converted(self, field: str, convert: Callable[[str], object]) -> list[Any]:
        """The cells of a field, with `convert` applied once to each distinct text."""
        cells = self.cells[field]
        known: dict[str, object] = dict.fromkeys(cell for cell in cells if type(cell) is str)
        for text in known:
            try:
                known[text] = convert(text)
            except ValueError as fault:
                index = next(i for i, cell in enumerate(cells) if cell is text)
                raise self.source.error(str(fault), index, field, text) from None
        return [known[cell] if type(cell) is str else cell for cell in cells] if known else cells

    def numbers(self, field: str) -> Column | None:
        if field not in self.cells:
            return None
        cells = self.converted(field, self.spelling.number) if self.spelling else self.cells[field]
        return build_column(cells, RULES[field], self.source)

    def take(self, rows: Sequence[int]) -> Self:
        """The table of the entries at these indices."""

        def pick(columns: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
            return {name: [cells[row] for row in rows] for name, cells in columns.items()}

        numbers = [self.source.row(row) for row in rows]
        source = attrs.evolve(self.source, rows=numbers, extras=pick(self.source.extras))
        return attrs.evolve(self, cells=pick(self.cells), source=source)
