"""The tables of one workbook, seen together: a sheet may be a year, a region, or another's numbers over again."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.providers.hfd._names import code_of, country_of
from warehouse.reading.language._words import fold, parse_label
from warehouse.reading.meaning._populations import UNNAMED
from warehouse.reading.model import Note, Skipped, SourceTable


def name_by_sheets(sheets: list[tuple[str, SourceTable]]) -> list[SourceTable | Skipped | str]:
    """A sheet's name is its population's if it has no other, or one that another sheet has with other numbers.

    Of a table that is left without a name, only its member is given.
    """
    found: list[SourceTable | Skipped | str] = []
    for sheet, table in sheets:
        name, own = _place(sheet), _population(table)
        others = [(title, other) for title, other in sheets if other is not table and other.kind == table.kind]
        named = [
            (title, other) for title, other in others if not other.named_by_caller and _population(other) != UNNAMED
        ]
        twin = next(
            (title for title, other in named if (own == UNNAMED or table.named_by_caller) and _agree(table, other)),
            None,
        )
        if twin:
            found.append(Skipped(table.member, f"the numbers of the sheet '{twin}' over again"))
        elif own == UNNAMED and (not name or (named and not code_of(name))):
            found.append(table.member)
        elif name and (own == UNNAMED or any(_clash(table, other) for _, other in others)):
            found.append(_rename(table, code_of(name) or name))
        elif name and parse_label(name).unknown and own and code_of(name) != own and fold(name) != fold(own):
            found.append(
                replace(table, notes=(*table.notes, Note("assumed", f"not used: the sheet's name, '{sheet}'")))
            )
        else:
            found.append(table)
    return found


def _place(sheet: str) -> str:
    """The sheet's name without words for what it holds, if anything is left that may be a place."""
    words = [
        word
        for word in re.split(r"(?<=[ _])", sheet)
        if not parse_label(word).has("rate", "births", "women", "exposure", "population")
    ]
    name = "".join(words).strip(" _-,")
    is_place = (
        parse_label(name).unknown
        or parse_label(name).has("region", "part")
        or (name.isalpha() and len(name) <= 3 and name.isupper())
    )
    return name if is_place and not parse_label(name).has("sheet") else ""


def _population(table: SourceTable) -> str | None:
    """Its only one."""
    populations = table.rows["population"].unique()
    return populations[0] if len(populations) == 1 else None


def _shared(table: SourceTable, other: SourceTable) -> pd.DataFrame:
    keys = [key for key in ("time", "age") if key in table.rows]
    return table.rows.merge(other.rows, on=keys)


def _agree(table: SourceTable, other: SourceTable) -> bool:
    if _population(table) is None or _population(other) is None:
        return False
    both = _shared(table, other)
    return len(both) > 0 and np.allclose(both["value_x"], both["value_y"], rtol=0, atol=1e-4, equal_nan=True)


def _clash(table: SourceTable, other: SourceTable) -> bool:
    """Whether two sheets give one population other numbers. With a later last year, one may be a later release."""
    if (
        _population(table) is None
        or _population(table) != _population(other)
        or table.last_modified != other.last_modified
    ):
        return False
    same_end = table.rows["time"].max() == other.rows["time"].max()
    return (same_end or table.named_by_caller) and len(_shared(table, other)) > 0 and not _agree(table, other)


def _rename(table: SourceTable, name: str) -> SourceTable:
    notes = [replace(note, population=note.population and name) for note in table.notes]
    return replace(
        table,
        rows=table.rows.assign(population=pd.array([name] * len(table.rows), dtype="str")),
        names={},
        named_by_caller=False,
        notes=(*notes, Note("assumed", "the population has the name of its sheet")),
        countries={name: country} if (country := country_of(name)) else {},
    )


def join_years(sheets: list[tuple[str, SourceTable]]) -> list[tuple[str, SourceTable]]:
    """Sheets that are named after years, and have none in common, are one table."""
    joined: list[tuple[str, SourceTable]] = []
    by_kind: dict[str, list[tuple[str, SourceTable]]] = {}
    for sheet, table in sheets:
        is_dated = re.search(r"(?<!\d)(1[89]|20)\d\d(?!\d)", sheet)
        (
            by_kind.setdefault(
                f"{table.kind} {re.sub(r'(?i)[^a-z]|table', '', sheet)[:20] if _place(sheet) else ''}", []
            )
            if is_dated
            else joined
        ).append((sheet, table))
    for group in by_kind.values():
        tables = [table for _, table in group]
        years = pd.concat([table.rows[["population", "time"]].drop_duplicates() for table in tables])
        if len(tables) == 1 or years.duplicated().any():
            joined += group
            continue
        notes = [note for table in tables for note in _limit_to_own_years(table) if "from the sheet" not in note.text]
        rows = pd.concat([table.rows for table in tables], ignore_index=True)
        countries = {code: country for table in tables for code, country in table.countries.items()}
        name = re.sub(r"\d{4}\W*", "", group[0][0]).strip()
        joined.append(
            (
                name if _place(name) else "",
                replace(tables[0], rows=rows, notes=tuple(dict.fromkeys(notes)), countries=countries),
            )
        )
    return sorted(joined, key=lambda each: [table.member for _, table in sheets].index(each[1].member))


def _limit_to_own_years(table: SourceTable) -> list[Note]:
    years = tuple(sorted(table.rows["time"].unique().tolist()))
    return [
        note if note.years or note.caveat in ("assumed", "per_1000") else replace(note, years=years)
        for note in table.notes
    ]
