"""Why a table is not read: its numbers are something else, as opposed to a layout that cannot be made out."""

import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.reading.model import Hints, UnsuitedError

TRY = "Try: fertempo inspect "
_FILE_TO_TRY = re.compile(rf"""(?<={TRY})('[^']*'|"'"|[^\s'"\\])+""")


class OtherNumbersError(UnsuitedError):
    """The numbers are men's, one order's, both sexes', a subgroup's, projected, or contradicted by their total."""


class MisreadError(FertempoError):
    """What `read_source` raises for an `OtherNumbersError`: whoever loaded this file as it stands has misread it."""


class OtherTableError(Exception):
    """What a table holds, if it is not one that we use. It is skipped, not refused."""


@contextmanager
def full_paths_in_advice(given: Sequence[Path]) -> Iterator[None]:
    """Messages call a file by its name, but the command to try needs the path that the user gave, or its folder's."""

    def locate(found: re.Match[str]) -> str:
        (label,) = shlex.split(found[0])
        paths = [path.parent / label for path in given if Path(label).parts[:1] == (path.name,)]
        return shlex.quote(str(paths[0])) if len(paths) == 1 else found[0]

    try:
        yield
    except FertempoError as error:
        error.args = (_FILE_TO_TRY.sub(locate, str(error)),)
        raise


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
