"""What a user says of a file, checked."""

import re
from collections.abc import Iterable
from typing import Literal, cast

from warehouse.errors import FertempoError
from warehouse.reading.model import COLUMN_ROLES, Hints


def hints_from(
    columns: Iterable[str],
    per: int | None,
    age: str | None,
    last_year: int | None,
    *,
    where: Iterable[str] = (),
    header_rows: str | None = None,
    sheet: Iterable[str] = (),
    women_counted: str | None = None,
    decimal: str | None = None,
) -> Hints:
    """Hints as a user writes them. The reader judges the names of columns, labels and sheets."""
    pairs = []
    for text in columns:
        role, _, name = (part.strip() for part in text.partition("="))
        if not (role and name):
            raise FertempoError(f"--column takes ROLE=NAME, such as year=Jahr, but got {text!r}.")
        if role.lower() not in COLUMN_ROLES:
            raise FertempoError(f"--column has no role {role!r}. The roles are {', '.join(COLUMN_ROLES)}.")
        pairs.append((role.lower(), name))
    conditions = tuple(sorted(set(where)))
    for text in conditions:
        if not re.match(r"[^=]*[^=!\s][^=]*=", text):
            raise FertempoError(f"--where takes NAME=LABEL or NAME!=LABEL, such as Sex=Female, but got {text!r}.")
    if per is not None and per < 1:
        raise FertempoError(f"--per takes a number of women, such as 1 or 1000, but got {per}.")
    if last_year is not None and not 1000 <= last_year <= 9999:
        raise FertempoError(f"--last-year takes a year such as 2023, but got {last_year}.")
    if header_rows is not None:
        lines = re.fullmatch(r"0|([1-9]\d{0,8})(?::(\d{1,9}))?", header_rows)
        if not lines or (lines[2] and int(lines[2]) < int(lines[1])):
            raise FertempoError(f"--header-rows takes a line, or two such as 3:5, but got {header_rows!r}.")
    _check_choice("--age", age, "completed", "reached")
    _check_choice("--women-counted", women_counted, "1-january", "31-december", "mean")
    _check_choice("--decimal", decimal, "point", "comma")
    return Hints(
        tuple(sorted(set(pairs))),
        per,
        cast(Literal["completed", "reached"] | None, age),
        last_year,
        conditions,
        header_rows,
        tuple(sorted(set(sheet))),
        women_counted,
        decimal,
    )


def _check_choice(option: str, given: str | None, *choices: str) -> None:
    if given is not None and given not in choices:
        raise FertempoError(f"{option} takes {' or '.join(choices)}, but got {given!r}.")
