"""Read one source file into tables."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from warehouse._legacy.format1 import values
from warehouse._legacy.format1.cells import read_cells
from warehouse._legacy.format1.containers import Member, Walk, place
from warehouse._legacy.format1.encodings import decoded
from warehouse._legacy.format1.heading import Heading, read_heading
from warehouse._legacy.format1.layouts import COUNT_KINDS, ORDERS
from warehouse._legacy.format1.populations import populations_of
from warehouse._legacy.format1.titles import release_date
from warehouse.errors import FertempoError
from warehouse.reading.model import Kind, Reading, RefusalError, Skipped, SourceTable


def read_source(path: Path, *, label: str, population: str | None = None) -> Reading:
    """The tables in a text file, gzip file, workbook or zip, and what else it holds.

    `label` names the file in messages. `population` is for tables that have neither a column for it nor a known name
    in their title. The file is one that the release accepted, so most of its guards are left out.
    """
    found: list[SourceTable | Skipped] = []
    try:
        with path.open("rb") as stream:
            for member in Walk(label).members(stream):
                found += [member] if isinstance(member, Skipped) else _read_member(member, label, population)
    except OSError as error:
        raise FertempoError(f"{label}: cannot be read: {error.strerror}.") from error
    return Reading(
        [item for item in found if isinstance(item, SourceTable)], [item for item in found if isinstance(item, Skipped)]
    )


def _read_member(member: Member, label: str, population: str | None) -> list[SourceTable | Skipped]:
    try:
        return list(_tables(member, population))
    except RefusalError as refusal:
        line = f", line {refusal.line}" if refusal.line else ""
        raise FertempoError(f"{place(label, member.name)}{line}: {refusal}.") from None


def _tables(member: Member, population: str | None) -> Iterator[SourceTable | Skipped]:
    head = decoded(member.head, whole=False)
    heading = read_heading(head.data)
    if isinstance(heading, Heading):
        text = decoded(member.read(), whole=True)
        heading = heading if text.legacy == head.legacy else read_heading(text.data)
    if isinstance(heading, str):
        yield Skipped(member.name, heading)
        return
    last_modified = release_date(heading.above)
    cells = read_cells(text.data, heading)
    legacy = text.legacy
    del text
    simulated = bool(heading.title and heading.title.simulated)
    for kind in heading.tables:
        rows = _rows(cells, heading, kind)
        whose = populations_of(cells, heading, population, legacy=legacy)
        rows.insert(0, "population", pd.Index(whose.labels, dtype="str").take(whose.codes))
        rows = rows.reset_index(drop=True)
        yield SourceTable(kind, member.name, last_modified, rows, whose.names, whose.named_by_caller, simulated)


def _rows(cells: pd.DataFrame, heading: Heading, kind: Kind) -> pd.DataFrame:
    """Every column but the population, indexed by line number."""
    positions = heading.tables[kind]
    columns = {"time": values.years(cells[positions["time"]])}
    if "age" in positions:
        columns["age"] = values.ages(cells[positions["age"]])
    columns["value"] = np.full(len(cells), np.nan)
    for name in ("value", *ORDERS):
        if name in positions:
            columns[name] = values.numbers(
                cells[positions[name]], counts=kind in COUNT_KINDS, point_may_group=heading.point_may_group
            )
    return pd.DataFrame(columns, index=cells.index, copy=False)
