"""Reading and writing files."""

from .content import to_dict
from .files import Entry, from_dict, read, read_all, read_each
from .json_results import read_result
from .settings import ReadSettings

__all__ = [
    "Entry",
    "ReadSettings",
    "from_dict",
    "read",
    "read_all",
    "read_each",
    "read_result",
    "to_dict",
]
