"""From a path to bytes, and from bytes to text."""

import codecs
import os
import re
import sys
from contextlib import nullcontext
from pathlib import Path

from gsp_fast.model.errors import InputError
from gsp_fast.model.limits import MAX_FILE_BYTES

_MARKS = (  # The mark of UTF-32 starts with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted workbook; save it as xlsx without a password",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; save the table as CSV or xlsx",
    b"PAR1": "a Parquet file; save it as CSV, or pass a data frame",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
_SAMPLE = 2**16
_FENCED = re.compile(r"(\s*)```\w*(?=[\r\n])")


def name_of(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        problem = f"expected a path or a data frame, not a {type(path).__name__}"
        raise InputError(problem + ("; use from_dict" if isinstance(path, dict) else ""))
    return os.fsdecode(path)


def load(file: str) -> bytes:
    """The content of a file, or of standard input for `-`."""
    too_large = InputError(f"is beyond the limit of {MAX_FILE_BYTES // 2**20} MiB", file=file)
    chunks: list[bytes] = []
    try:
        if file != "-" and Path(file).stat().st_size > MAX_FILE_BYTES:
            raise too_large
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            while chunk := stream.read(2**20):
                chunks.append(chunk)
                if len(chunks) * 2**20 > MAX_FILE_BYTES + 2**20:  # A pipe has no size to ask for.
                    raise too_large
    except InputError:
        raise
    except (OSError, ValueError) as fault:
        reason = getattr(fault, "strerror", None) or fault
        raise InputError(f"cannot be read: {reason}", file=file) from None
    return b"".join(chunks)


def decode(data: bytes, file: str, encoding: str | None, notices: list[str]) -> str:
    """The text, without a byte-order mark or a code fence. A guessed encoding gets a notice."""
    for magic, kind in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"is {kind}", file=file)
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as fault:
        if encoding:
            problem = f"is not {encoding} text ({fault}); name its encoding with --encoding"
            raise InputError(problem, file=file) from None
        text = _guess(data.removeprefix(codecs.BOM_UTF8), notices)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    head = text[:_SAMPLE]
    if len(re.findall(r"[\0-\x08\x0e-\x1a]", head)) > 4 + len(head) // 20:
        raise InputError("is not text, nor an xlsx workbook; try --encoding", file=file)
    if fence := _FENCED.match(text):
        text = fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError("is empty", file=file)
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 leave every other byte zero.
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) // 3 + 4 * others.count(0):
            return encoding
    return None


def _guess(data: bytes, notices: list[str]) -> str:
    """Digits and separators are the same in all code pages, so a wrong guess harms only names."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(data) - len(text.encode("utf-8", "ignore"))
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        encoding = "UTF-8 with stray cp1252 bytes"
        text = text.translate(
            {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        )
    else:
        encoding = _code_page(data)
        text = data.decode(encoding, "replace")
    word = re.search(r"[^\0-\x7f]\w{0,12}", text)
    at = word.start() if word else 0
    example = re.split(r"[\0-/:-@]", text[max(0, at - 12) : at])[-1] + (word[0] if word else "")
    notices.append(
        f"The file is not UTF-8 and was read as {encoding}. "
        f"If {example!r} is misspelled, name the encoding with --encoding."
    )
    return text


def _code_page(data: bytes) -> str:
    # Western text has its accents one or two at a time, and detectors misjudge such short samples.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    start = len(data) - len(data.lstrip(bytes(range(128))))
    words = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][@-\xff]*", data[max(0, start - 20) :][:_SAMPLE])
    sample = b" ".join(words[:-1] if len(words) > 100 else words)  # The last may be cut short.
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
