"""Read one source file, whatever its name, into tables."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from warehouse.errors import FertempoError
from warehouse.hfd.layouts import COUNT_KINDS, ORDERS
from warehouse.hfd.titles import release_date
from warehouse.providers import PROVIDERS
from warehouse.reading import values
from warehouse.reading.cells import read_cells
from warehouse.reading.containers import Member, Walk, place
from warehouse.reading.encodings import decoded
from warehouse.reading.heading import Heading, read_heading
from warehouse.reading.limits import check_size
from warehouse.reading.lookalikes import check_meaning
from warehouse.reading.model import OWN, Hints, Kind, Reading, RefusalError, Skipped, SourceTable
from warehouse.reading.populations import check_one_source, populations_of


def read_source(path: Path, *, label: str, population: str | None = None, hints: Hints | None = None) -> Reading:
    """The tables in a text file, gzip file, workbook or zip, and what else it holds.

    `label` names the file in messages. `population` is for tables that have neither a column for it nor a known name
    in their title. Raises FertempoError, naming the member, line and cause, for anything that could be misread.
    """
    check_size(path, label)
    found: list[SourceTable | Skipped] = []
    try:
        with path.open("rb") as stream:
            for member in Walk(label).members(stream):
                found += (
                    [member]
                    if isinstance(member, Skipped)
                    else _read_member(member, label, population, hints or Hints())
                )
    except OSError as error:
        raise FertempoError(f"{label}: cannot be read: {error.strerror}.") from error
    return Reading(
        [item for item in found if isinstance(item, SourceTable)], [item for item in found if isinstance(item, Skipped)]
    )


def read_frame(
    frame: pd.DataFrame, *, label: str, population: str | None = None, hints: Hints | None = None
) -> Reading:
    """The tables in a DataFrame, as `read_source` would find them in a file."""
    text = frame.to_csv(index=any(frame.index.names)).encode()
    found = _read_member(Member("", text[:65_536], lambda: text), label, population, hints or Hints())
    return Reading(
        [item for item in found if isinstance(item, SourceTable)], [item for item in found if isinstance(item, Skipped)]
    )


def _read_member(member: Member, label: str, population: str | None, hints: Hints) -> list[SourceTable | Skipped]:
    try:
        for provider in PROVIDERS.values():
            if (found := provider.read(member, hints)) is not None:
                return found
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
        check_one_source(cells, heading, whose, rows["time"].to_numpy())
        rows.insert(0, "population", pd.Index(whose.labels, dtype="str").take(whose.codes))
        if "age" in rows:
            check_meaning(kind, rows, whose.codes, simulated=simulated)
        rows = rows.reset_index(drop=True)
        credit = PROVIDERS["hfd"].credit if heading.title and not simulated else OWN
        named = whose.names, whose.named_by_caller
        yield SourceTable(kind, member.name, last_modified, rows, *named, simulated, credit=credit)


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
