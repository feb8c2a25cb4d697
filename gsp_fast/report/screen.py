"""Where text is going, and how columns line up there."""

import os
from collections.abc import Mapping, Sequence
from typing import Self, TextIO

import attrs

from .text import DIGITS, number, printable, shortened, width_of

_GAP = "  "
_USUAL_WIDTH = 80


@attrs.frozen(kw_only=True)
class Screen:
    """A terminal, or by default a pipe or file, which gets everything and no styles."""

    width: int | None = None
    styled: bool = False

    @classmethod
    def of(cls, stream: TextIO) -> Self:
        if not stream.isatty():
            return cls()
        try:
            width = os.get_terminal_size(stream.fileno()).columns
        except OSError:
            width = 0
        plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        return cls(width=width or _USUAL_WIDTH, styled=not plain)

    def bold(self, text: str) -> str:
        return f"\x1b[1m{text}\x1b[0m" if self.styled else text

    def table(
        self, columns: Mapping[str, Sequence[object]], spare: Sequence[str], digits: int = DIGITS
    ) -> list[str]:
        """A header and rows. On a narrow terminal the `spare` columns go, first to last."""
        aligned = {name: self._column(name, cells, digits) for name, cells in columns.items()}
        for header in spare:
            needed = width_of(_GAP.join(cells[0] for cells in aligned.values()))
            if self.width and needed > self.width:
                aligned.pop(header, None)
        top, *rows = (_GAP.join(row).rstrip() for row in zip(*aligned.values(), strict=True))
        return [self.bold(top), *rows]

    def _column(self, header: str, cells: Sequence[object], digits: int) -> list[str]:
        texts = [printable(header), *(_cell_text(cell, digits) for cell in cells)]
        if not any(isinstance(cell, str) for cell in cells):
            width = max(map(len, texts))
            return [text.rjust(width) for text in texts]
        if self.width:
            texts = [shortened(text, max(self.width // 3, 20)) for text in texts]
        # One very long cell must not pad out every other row.
        width = min(max(map(width_of, texts)), _USUAL_WIDTH)
        return [text + " " * (width - width_of(text)) for text in texts]


def _cell_text(cell: object, digits: int) -> str:
    if cell is None or isinstance(cell, int | float):
        return number(cell, digits)
    return printable(str(cell))
