"""Read the formats that name their columns or dimensions: PC-Axis, JSON-stat, SDMX-CSV, Parquet, Stata, SPSS and R."""

import re
from importlib import import_module

from warehouse.reading.files._containers import Member
from warehouse.reading.files._data_table import DataTable
from warehouse.reading.files._encodings import decoded
from warehouse.reading.files._signatures import binary_format
from warehouse.reading.model import CUT_OFF, RefusalError, UnsuitedError

__all__ = ["DataTable", "read_data_tables"]

_READERS = {
    "PC-Axis": ("_pc_axis", "read_pc_axis"),
    "JSON-stat": ("_json_stat", "read_json_stat"),
    "SDMX-CSV": ("_sdmx_csv", "read_sdmx_csv"),
    "Parquet": ("_parquet", "read_parquet"),
    "Stata": ("_stata_spss", "read_stata"),
    "SPSS": ("_stata_spss", "read_spss"),
    "R": ("_r_data", "read_r_data"),
}
"""The module and function for each format. A module is imported when a file needs it, since its library is slow to."""
_TEXT_FORMATS = {
    "PC-Axis": re.compile(rb'\s*[A-Z][A-Z-]+ ?= ?(?:"[^"]*+"[\s,]*+|\w++)++;\s*[A-Z][A-Z-]+ ?[=\[(]'),
    "JSON-stat": re.compile(rb'\s*(\[\s*)?\{\s*"'),
    "SDMX-CSV": re.compile(rb'"?(DATAFLOW|STRUCTURE(\[.\])?)"?[,;\t].*\bTIME_PERIOD\b.*\bOBS_VALUE\b'),
}
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, AssertionError, ArithmeticError, RecursionError)
"""What parsing raises where a file is not as its format prescribes."""


def read_data_tables(member: Member) -> list[DataTable] | None:
    """The tables in a file of one of these formats, told by its content. None for other text, and for a sheet."""
    if member.sheet or not (name := binary_format(member.head) or _text_format(member.head)):
        return None
    module, function = _READERS[name]
    try:
        return getattr(import_module(f"{__package__}.{module}"), function)(member.read())
    except ImportError as error:
        library = (error.name or "").partition(".")[0]
        raise UnsuitedError(f"reading {name} files needs a library; install it with: pip install {library}") from None
    except _DAMAGE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).partition("\n")[0][:200].rstrip(".")
        raise RefusalError(f"this {name} file is damaged or cut off ({cause or 'no valid end'}); {CUT_OFF}") from None


def _text_format(head: bytes) -> str | None:
    text = decoded(head[:8192], whole=False).data
    return next((name for name, start in _TEXT_FORMATS.items() if start.match(text)), None)
