"""Why a table is not read: its numbers are something else, as opposed to a layout that cannot be made out."""

import shlex

from warehouse.errors import FertempoError
from warehouse.reading.model import Hints, UnsuitedError


class OtherNumbersError(UnsuitedError):
    """The numbers are men's, one order's, both sexes', a subgroup's, projected, or contradicted by their total."""


class MisreadError(FertempoError):
    """What `read_source` raises for an `OtherNumbersError`: whoever loaded this file as it stands has misread it."""


class OtherTableError(Exception):
    """What a table holds, if it is not one that we use. It is skipped, not refused."""


def options_of(hints: Hints, population: str | None) -> list[str]:
    """The options that were given, as a shell takes them."""
    given = {"population": population, **vars(hints), "columns": ["=".join(pair) for pair in hints.columns]}
    return [
        option(name.replace("columns", "column").replace("_", "-"), each)
        for name, value in given.items()
        for each in (value if isinstance(value, tuple | list) else [value])
        if each is not None
    ]


def option(name: str, value: object) -> str:
    """An option as a shell takes it, whatever the file's labels hold."""
    return f"--{name} {shlex.quote(str(value))}"
