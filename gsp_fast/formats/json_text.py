"""Strict JSON: exact decimals, no repeated keys, and bounded nesting."""

import json
import re
from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from itertools import accumulate
from typing import Any

from gsp_fast.model.errors import InputError, suggestion
from gsp_fast.model.limits import MAX_NESTING
from gsp_fast.model.result import FORMAT_VERSION

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEPS = {**dict.fromkeys(b"[{", 1), **dict.fromkeys(b"]}", -1), ord('"'): 0}


class _Repeating(dict[str, Any]):
    """An object with a key that came twice. It is refused later, where its row is known."""

    key: str


def parse_json(text: str, file: str) -> Any:
    """Decimals come back as Decimal, and so do NaN and Infinity, for their field to refuse."""
    if _depth(text) > MAX_NESTING:
        raise InputError(f"is nested beyond the limit of {MAX_NESTING} levels", file=file)
    try:
        return json.loads(
            text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object
        )
    except json.JSONDecodeError as fault:
        raise InputError(f"is not valid JSON: {_explain(fault)}", file=file) from None
    except (ValueError, ArithmeticError):
        raise InputError("holds a number far beyond the limits", file=file) from None


def split_documents(text: str, file: str) -> list[tuple[str, str]]:
    """The text of each JSON document, with the place to name in its messages."""
    lines = re.split(r"\r\n?|\n", text) if "\r" in text else text.split("\n")
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    # One document over several lines has a comma between any two objects, and is not whole on one.
    whole = [line.lstrip()[0] + line.rstrip()[-1] == "{}" for _, line in filled]
    if file.lower().endswith((".jsonl", ".ndjson")):
        by_line = whole[0] or whole[-1] or sum(whole) > 2 or len(filled) <= 2
    else:
        by_line = whole[0] and sum(whole) > 1
    if len(filled) > 1 and by_line:
        return [(line, f"{file}, line {number}") for number, line in filled]
    return [(text, file)]


def check_object(
    data: object, keys: Collection[str] | None, file: str | None, row: int | None = None
) -> Mapping[str, Any]:
    """`data` as an object that has no key twice, and only `keys` if they are given."""
    if not isinstance(data, Mapping):
        raise InputError("must be an object, {...}", file=file, row=row, value=_sketch(data))
    if isinstance(data, _Repeating):
        raise InputError("is given twice", file=file, row=row, field=data.key)
    for key in data:
        if keys is not None and key not in keys:
            problem = f"is an unknown key; {suggestion(str(key), keys)}"
            raise InputError(problem, file=file, row=row, field=str(key)[:60])
    return data


def check_format(data: Mapping[str, Any], file: str | None) -> None:
    version = data.get("format")
    if version is None or (type(version) in (int, float, Decimal) and version == FORMAT_VERSION):
        return
    newer = type(version) is int and version > FORMAT_VERSION
    advice = "; a newer format needs a newer gsp-fast" if newer else ""
    raise InputError(f"must be {FORMAT_VERSION}{advice}", file=file, field="format", value=version)


def is_text(value: object) -> bool:
    """JSON can spell half a character, which could be neither printed nor saved."""
    return isinstance(value, str) and (value.isascii() or not re.search("[\ud800-\udfff]", value))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        data = _Repeating(data)
        data.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return data


def _depth(text: str) -> int:
    unescaped = text.encode("ascii", "ignore").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    return max(accumulate(map(_STEPS.__getitem__, re.sub(rb'"[^"]*"', b"", marks))), default=0)


def _explain(fault: json.JSONDecodeError) -> str:
    before, after = fault.doc[: fault.pos].rstrip(), fault.doc[fault.pos :].lstrip()
    cause = fault.msg.removesuffix(" at").lower()
    if not after:
        cause = "it ends too soon"
    elif after.startswith(("//", "/*", "#")):
        cause = "JSON has no comments"
    elif re.match(r",\s*[]}]", before[-1:] + after) or re.match(r",\s*[]}]", after):
        cause = "a comma follows the last item"
    line = f"line {fault.lineno}, " if "\n" in fault.doc else ""
    return f"{cause}, at {line}column {fault.colno}"


def _sketch(data: object) -> object:
    return "null" if data is None else "[...]" if isinstance(data, list) else data
