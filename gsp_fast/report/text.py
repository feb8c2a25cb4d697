"""Numbers and users' text, made fit for a line of a terminal or a plot."""

from rich.cells import cell_len, set_cell_size

DIGITS = 10
# Invisible, but part of the spelling in Persian, in Indic scripts and in emoji.
_JOINERS = "\u200c\u200d"


def printable(text: str) -> str:
    """The text on one line, with control characters spelled out so that none takes effect."""
    if text.isprintable():
        return text
    return "".join(_printable(character) for character in text)


def _printable(character: str) -> str:
    if character.isprintable() or character in _JOINERS:
        return character
    return " " if character.isspace() else repr(character)[1:-1]


def width_of(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def shortened(text: str, width: int) -> str:
    return text if width_of(text) <= width else set_cell_size(text, max(0, width - 3)) + "..."


def number(value: float | None, digits: int = DIGITS) -> str:
    """An int in full, and a float to `digits` digits or to its cents, whichever shows more."""
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value)
    if 10 ** (digits - 2) <= abs(value) < 1e15:
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return f"{value:.{digits}g}"


def percent(share: float | None) -> str:
    """Three digits, so that a gap shows as 0% only if it is 0."""
    if share is None:
        return ""
    return f"{share:.0%}" if share >= 1 else f"{100 * share:.3g}%"


def counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
