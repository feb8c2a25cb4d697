import io
import zipfile

import pytest

import gsp_fast as gsp
from gsp_fast.model import limits

from .support import refused, workbook


def test_rows(read):
    with refused("1,000,000 rows"):
        read("p\n" + "1\n" * (limits.MAX_ROWS + 1))
    with refused("1,000,000 rows"):
        gsp.from_dict({"jobs": [{"duration": 1}] * (limits.MAX_ROWS + 1)})


def test_columns_and_cells(read):
    with refused("100,000 columns"):
        read("p" + ",x" * limits.MAX_COLUMNS, separator=",")
    with refused("50,000,000 cells"):
        read("p\n" + "1\n" * 1000 + "1," * 60_000, separator=",")
    with refused("131,072 characters"):
        read("p,note\n1," + "x" * 200_000)


def test_file_size(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with refused("512 MiB"):
        gsp.read(tmp_path / "big.csv")


def test_unpacked_size(read):
    stream = io.BytesIO(workbook(Plan=[["p"], [1]]))
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("padding", b"")
        archive.getinfo("padding").file_size = limits.MAX_UNPACKED_BYTES
    with refused("1,024 MiB", "unpacked"):
        read(stream.getvalue())


@pytest.mark.parametrize("depth", [limits.MAX_NESTING, 100_000])
def test_nesting(read, depth):
    with refused("100 levels"):
        read('{"jobs": ' + "[" * depth + "]" * depth + "}", "a.json")
    assert len(read('{"jobs": [], "name": "\\\\\\"' + "[" * depth + '"}', "a.json")) == 0


def test_repeating_shifts_stays_within_the_rows(cover):
    with refused("limit"):
        cover("start,end,cost\n08:00,09:00,1\n", "start,end,amount\n0001-01-01,9999-01-01,1\n")
