"""Numbers as people write them: 1,5 and 1.234,5 and $1,200."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import cached_property

import attrs

_UNMISTAKABLE = re.compile(r"-?(?:[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?|0\.[0-9]+)")
_CURRENCY = re.compile(r"^([+-]?) ?(?:[$€£¥₹]|usd|eur|gbp|chf) ?| ?(?:[$€£¥₹]|usd|eur|gbp|chf)$")
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})
_NAMES = {".": "point", ",": "comma"}


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    whole = rf"(?:\d+|{thousands}|{lakhs})"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


@attrs.frozen(kw_only=True, slots=False)
class Spelling:
    """Reads the numbers of one table. 1,234 is read as the table's other numbers show."""

    columns: Collection[Sequence[object]]
    """All the cells that should hold numbers."""
    mark: str | None = None
    """The decimal mark, if the user named it."""
    usual: str = "."
    """The decimal mark that goes with the file's separator."""

    def number(self, text: str) -> str:
        """The number as a plain decimal. Raises ValueError with a phrase if there is none."""
        number = self.maybe_number(text)
        if number is None:
            raise ValueError("must be a number")
        return number

    def maybe_number(self, text: str) -> str | None:
        if _UNMISTAKABLE.fullmatch(text) and (self.mark != "," or "." not in text):
            return text
        if (
            self.mark != "."
            and "." not in text
            and _UNMISTAKABLE.fullmatch(swapped := text.replace(",", "."))
        ):
            return swapped
        if ":" in text:
            return None
        readings = _readings(text)
        if self.mark and readings and self.mark not in readings:
            raise ValueError(f"is no number with a decimal {_NAMES[self.mark]}; see --decimal")
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        marks = {self.mark} if self.mark else self._marks_in_use
        if len(marks) == 1:
            return readings[min(marks)]
        if not marks and self.usual in text:
            return readings[self.usual]
        raise ValueError(
            f"could be {readings['.']} or {readings[',']}; "
            "name the decimal mark with --decimal point or --decimal comma"
        )

    @cached_property
    def _marks_in_use(self) -> set[str]:
        """The marks of the numbers that can be read in one way only."""
        marks: set[str] = set()
        for cells in self.columns:
            for text in {cell for cell in cells if type(cell) is str and not cell.isdigit()}:
                if _UNMISTAKABLE.fullmatch(text):
                    marks.update("." if "." in text else "")
                elif len(readings := _readings(text)) == 1:
                    marks.update(readings)
        return marks


def looks_numeric(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(_readings(cell.strip()))
    return hasattr(cell, "__float__") and not isinstance(cell, bool)


def _readings(text: str) -> dict[str, str]:
    """The plain decimal that `text` spells under each decimal mark that fits it."""
    if not text.isascii():
        if re.search("[\u00b2\u00b3\u00b9\u2070-\u209f]", text):  # NFKC makes 10 squared 102.
            return {}
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    text = _CURRENCY.sub(r"\1", text.lower())
    return {
        mark: text.translate(_TO_PLAIN[mark])
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }
