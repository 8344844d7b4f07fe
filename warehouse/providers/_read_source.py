"""Read one source file, whatever its name, or a DataFrame, into tables."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import pandas as pd

from warehouse.errors import FertempoError
from warehouse.providers._read_tables import Found, as_data_table, read_data_table, read_text
from warehouse.providers._registry import PROVIDERS
from warehouse.providers._totals import read_totals
from warehouse.providers._workbooks import join_years, name_by_sheets
from warehouse.providers.hfd._names import find_country
from warehouse.reading._errors import TRY, MisreadError, OtherNumbersError, options_of
from warehouse.reading._log import Log, quoted
from warehouse.reading.files._containers import Member, Walk, place
from warehouse.reading.files._formats import read_data_tables
from warehouse.reading.files._limits import check_size
from warehouse.reading.language._names import find_named
from warehouse.reading.meaning._populations import NO_NAME
from warehouse.reading.model import COLUMN_ROLES, Hints, Reading, RefusalError, Skipped, SourceTable, UnsuitedError


@dataclass(frozen=True)
class _Refused:
    member: str
    refusal: RefusalError

    def cause(self, unit: str = "line") -> str:
        return (f", {unit} {self.refusal.line}" if self.refusal.line else "") + f": {self.refusal}"

    def error(self, label: str, given: Sequence[str] = (), unit: str = "line") -> FertempoError:
        """`given` are the user's options, which the command to try repeats unless it replaces them."""
        text = f"{place(label, self.member)}{self.cause(unit)}."
        if (remedy := self.refusal.remedy) and unit == "line":
            repeated = ("--column", "--where", "--sheet")
            kept = [each for each in given if each.startswith(repeated) or each.split()[0] != remedy.split()[0]]
            text += f" {TRY}{' '.join([shlex.quote(label), *kept, remedy])}"
        return (MisreadError if isinstance(self.refusal, OtherNumbersError) else FertempoError)(text)


_Found = SourceTable | Skipped | _Refused


def read_source(path: Path, *, label: str, population: str | None = None, hints: Hints | None = None) -> Reading:
    """The tables in a text file, gzip file, workbook, zip or statistical data file, and what else it holds.

    `label` names the file in messages. `population` is for tables that have neither a column for it nor a known name
    in their title. Raises FertempoError, naming the member, line and cause, for anything that could be misread. If
    other members load, a sheet that cannot be used, or an unsuited file in a zip, is skipped with that cause instead.
    """
    check_size(path, label)
    if wrong := [role for role, _ in (hints.columns if hints else ()) if role not in COLUMN_ROLES]:
        raise FertempoError(f"{label}: --column has no role '{wrong[0]}'; the roles are {', '.join(COLUMN_ROLES)}.")
    hints, read, sheets = hints or Hints(), list[tuple[str, _Found]](), []
    try:
        with path.open("rb") as stream:
            for member in Walk(label, data_formats=True).members(stream):
                if isinstance(member, Skipped):
                    read.append(("", member))
                    continue
                sheets += [member.sheet] if member.sheet else []
                if not (member.sheet and hints.sheet) or any(
                    _names_sheet(name, [member.sheet]) for name in hints.sheet
                ):
                    read += [(member.sheet, each) for each in _read_member(member, label, population, hints)]
    except OSError as error:
        raise FertempoError(f"{label}: cannot be read: {error.strerror}.") from error
    if sheets and (absent := [name for name in hints.sheet if not _names_sheet(name, sheets)]):
        raise FertempoError(f"{label}: it has no sheet {quoted(absent)}; its sheets are {quoted(sheets, 20)}.")
    found: list[_Found] = []
    for workbook, group in groupby(read, lambda each: each[0] and "/" + each[1].member.removesuffix(each[0])):
        items = list(group)
        tables = [(sheet, each) for sheet, each in items if workbook and isinstance(each, SourceTable)]
        found += [
            _Refused(each, UnsuitedError(NO_NAME, remedy="--population NAME")) if isinstance(each, str) else each
            for each in name_by_sheets(join_years(tables))
        ]
        found += [each for _, each in items if not (workbook and isinstance(each, SourceTable))]
    return _reading(found, label, options_of(hints, population))


def _names_sheet(name: str, sheets: list[str]) -> bool:
    """A number is a sheet's name, such as a year, and never its position."""
    return name in sheets or (not name.isdigit() and bool(find_named(sheets, name)))


def read_frame(
    frame: pd.DataFrame, *, label: str, population: str | None = None, hints: Hints | None = None
) -> Reading:
    """The tables in a DataFrame, as `read_source` would find them in a file, but that years to come may stay."""
    if frame.empty:
        raise FertempoError(f"{label}: it has no rows.")
    found = read_data_table(as_data_table(frame), "", Log(hints or Hints(), find_country, population, is_file=False))
    for each in found:
        if isinstance(each, RefusalError):
            raise _Refused("", each).error(label, unit="row")
    if isinstance(found[0], Skipped):
        raise FertempoError(
            f"{label}: it holds {found[0].what}; it needs a year or cohort, an age, and rates or births and women."
        )
    return Reading([each for each in found if isinstance(each, SourceTable)], [])


def _reading(found: Sequence[_Found], label: str, given: list[str]) -> Reading:
    tables = [each for each in found if isinstance(each, SourceTable)]
    refused = [each for each in found if isinstance(each, _Refused)]
    if refused and not any("age" in table.rows for table in tables):
        errors = [each.error(label, given) for each in refused[:5]]
        raise type(errors[0])("\n".join(map(str, errors))) from refused[0].refusal
    unusable = [
        Skipped(
            each.member, f"a table that cannot be used{each.cause()}", True, isinstance(each.refusal, OtherNumbersError)
        )
        for each in refused
    ]
    return Reading(tables, unusable + [each for each in found if isinstance(each, Skipped)])


def _read_member(member: Member, label: str, population: str | None, hints: Hints) -> list[_Found]:
    try:
        found = _find_tables(member, Log(hints, find_country, population, member.sheet))
    except RefusalError as refusal:
        found = [refusal]
    for each in found:
        if isinstance(each, RefusalError) and not (member.sheet or isinstance(each, UnsuitedError)):
            raise _Refused(member.name, each).error(label, options_of(hints, population)) from each
    return [_Refused(member.name, each) if isinstance(each, RefusalError) else each for each in found]


def _find_tables(member: Member, log: Log) -> Sequence[Found]:
    for provider in PROVIDERS.values():
        if (found := provider.read(member, log.hints)) is not None:
            return found
    if (tables := read_data_tables(member)) is not None:
        names = ["/".join(filter(None, (member.name, each.name))) for each in tables]
        return [each for table, name in zip(tables, names, strict=True) for each in read_data_table(table, name, log)]
    return read_totals(member, log.hints, log.population) or read_text(member, log)
