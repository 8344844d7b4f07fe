"""What a user says of a file, checked."""

from collections.abc import Iterable
from typing import Literal, cast

from warehouse.errors import FertempoError
from warehouse.reading.model import COLUMN_ROLES, Hints


def hints_from(columns: Iterable[str], per: int | None, age: str | None, last_year: int | None) -> Hints:
    """Hints as a user writes them. The reader judges the columns' names."""
    pairs = []
    for text in columns:
        role, _, name = (part.strip() for part in text.partition("="))
        if not (role and name):
            raise FertempoError(f"--column takes ROLE=NAME, such as year=Jahr, but got {text!r}.")
        if role.lower() not in COLUMN_ROLES:
            raise FertempoError(f"--column has no role {role!r}. The roles are {', '.join(COLUMN_ROLES)}.")
        pairs.append((role.lower(), name))
    if per not in (None, 1, 1000):
        raise FertempoError(f"--per takes 1 or 1000, but got {per}.")
    if age not in (None, "completed", "reached"):
        raise FertempoError(f"--age takes completed or reached, but got {age!r}.")
    if last_year is not None and not 1000 <= last_year <= 9999:
        raise FertempoError(f"--last-year takes a year such as 2023, but got {last_year}.")
    return Hints(tuple(sorted(set(pairs))), per, cast(Literal["completed", "reached"] | None, age), last_year)
