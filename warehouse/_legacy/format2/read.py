"""Read one source file, whatever its name, or a DataFrame, into tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import pandas as pd

from warehouse._legacy.format2.account import Account
from warehouse._legacy.format2.cells import read_cells
from warehouse._legacy.format2.footer import notes_below
from warehouse._legacy.format2.frame import cells_of
from warehouse._legacy.format2.heading import Heading, read_heading
from warehouse._legacy.format2.populations import NO_NAME
from warehouse._legacy.format2.tables import tables_of
from warehouse._legacy.format2.workbooks import named_by_sheets
from warehouse.errors import FertempoError
from warehouse.providers.eurostat._read import read as read_eurostat
from warehouse.providers.wpp._read import read_lookalike_too as read_wpp
from warehouse.reading.files._containers import Member, Walk, place
from warehouse.reading.files._encodings import decoded
from warehouse.reading.files._limits import check_size
from warehouse.reading.model import Hints, Reading, RefusalError, Skipped, SourceTable, UnsuitedError


@dataclass(frozen=True)
class _Refused:
    member: str
    refusal: RefusalError

    def cause(self, unit: str = "line") -> str:
        return (f", {unit} {self.refusal.line}" if self.refusal.line else "") + f": {self.refusal}"

    def error(self, label: str, unit: str = "line") -> FertempoError:
        return FertempoError(f"{place(label, self.member)}{self.cause(unit)}.")


_Found = SourceTable | Skipped | _Refused


def read_source(path: Path, *, label: str, population: str | None = None, hints: Hints | None = None) -> Reading:
    """The tables in a text file, gzip file, workbook or zip, and what else it holds.

    `label` names the file in messages. `population` is for tables that have neither a column for it nor a known name
    in their title. Raises FertempoError, naming the member, line and cause, for anything that could be misread. If
    other members load, a sheet that cannot be used, or an unsuited file in a zip, is skipped with that cause instead.
    """
    check_size(path, label)
    read: list[tuple[str, _Found]] = []
    try:
        with path.open("rb") as stream:
            for member in Walk(label).members(stream):
                if isinstance(member, Skipped):
                    read.append(("", member))
                else:
                    read += [(member.sheet, each) for each in _read_member(member, label, population, hints or Hints())]
    except OSError as error:
        raise FertempoError(f"{label}: cannot be read: {error.strerror}.") from error
    found: list[_Found] = []
    for workbook, group in groupby(read, lambda each: each[0] and "/" + each[1].member.removesuffix(each[0])):
        items = list(group)
        tables = [(sheet, each) for sheet, each in items if workbook and isinstance(each, SourceTable)]
        named = [
            _Refused(each, UnsuitedError(NO_NAME)) if isinstance(each, str) else each
            for each in named_by_sheets(tables)
        ]
        found += named + [each for _, each in items if not (workbook and isinstance(each, SourceTable))]
    return _reading(found, label)


def read_frame(
    frame: pd.DataFrame, *, label: str, population: str | None = None, hints: Hints | None = None
) -> Reading:
    """The tables in a DataFrame, as `read_source` would find them in a file, but that years to come may stay."""
    hints = hints or Hints()
    try:
        return _reading(tables_of(*cells_of(frame, hints), "", Account(hints, population, is_file=False)), label)
    except RefusalError as refusal:
        raise _Refused("", refusal).error(label, "row") from None


def _reading(found: Sequence[_Found], label: str) -> Reading:
    tables = [each for each in found if isinstance(each, SourceTable)]
    refused = [each for each in found if isinstance(each, _Refused)]
    if refused and not any("age" in table.rows for table in tables):
        raise FertempoError("\n".join(str(each.error(label)) for each in refused[:5]))
    unusable = [Skipped(each.member, f"a table that cannot be used{each.cause()}") for each in refused]
    return Reading(tables, unusable + [each for each in found if isinstance(each, Skipped)])


def _read_member(member: Member, label: str, population: str | None, hints: Hints) -> Sequence[_Found]:
    try:
        for read in (read_eurostat, read_wpp):  # the providers that this format knew
            if (found := read(member, hints)) is not None:
                return found
        return _tables(member, Account(hints, population, member.sheet))
    except RefusalError as refusal:
        if member.name and (member.sheet or isinstance(refusal, UnsuitedError)):
            return [_Refused(member.name, refusal)]
        raise _Refused(member.name, refusal).error(label) from None


def _tables(member: Member, account: Account) -> list[SourceTable | Skipped]:
    head = decoded(member.head, whole=False)
    heading = read_heading(head.data, account.hints)
    if isinstance(heading, Heading):
        text = decoded(member.read(), whole=True)
        heading = heading if text.legacy == head.legacy else read_heading(text.data, account.hints)
    if isinstance(heading, str):
        return [Skipped(member.name, heading)]
    cells = read_cells(text.data, heading)
    account.legacy, account.below = text.legacy, notes_below(text.data, heading)
    del text
    return tables_of(cells, heading, member.name, account)
