"""Today's reader's opinion of how an earlier release read a file. It changes no row and no name."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from warehouse.errors import FertempoError
from warehouse.reading._errors import TRY, MisreadError
from warehouse.reading.model import ORDERS, Note, Reading, SourceTable
from warehouse.releases._series import Series, series_of
from warehouse.releases._vintages import by_population, releases_of
from warehouse.storage._archive import Source
from warehouse.tables._kinds import KINDS
from warehouse.wording import some, spans

_TOTALS_APART = 0.02
"""As a share. Spreading births of unknown age, or an open age group, stays below it."""
_MEAN_AGES_APART = 0.3
"""In years. Age reached is half a year above completed age."""


@dataclass(frozen=True)
class Opinion:
    reading: Reading | None
    """Today's, if it can read the file."""
    misread: str | None = None
    """What is wrong with the numbers or their meaning."""
    members: frozenset[str] | None = None
    """The parts of the file to which that applies; None for all."""
    other_names: tuple[str, ...] = ()
    """The populations that today's reader would make in place of some of the earlier ones."""
    further_kinds: tuple[str, ...] = ()
    """What it finds that the earlier one did not use."""

    @property
    def agrees(self) -> bool:
        return self.reading is not None and not self.misread and not self.other_names


def population_codes(reading: Reading) -> set[str]:
    return {str(code) for table in reading.tables for code in table.rows["population"].unique()}


def _summary(series: list[Series]) -> pd.DataFrame:
    """The total and the mean age of each population's years or cohorts."""
    rows = pd.concat([each.rows.assign(population=each.population) for each in series], ignore_index=True)
    orders = [name for name in ORDERS if name in rows]
    value = rows["value"].fillna(rows[orders].sum(axis="columns", min_count=1))
    parts = pd.DataFrame({"total": value, "weighted": value * rows["age"], "missing": value.isna()})
    sums = parts.groupby([rows["population"], rows["time"]]).sum().reset_index()
    return sums.assign(mean_age=sums["weighted"] / sums["total"])


def _by_kind(tables: list[SourceTable]) -> dict[str, list[Series]]:
    """The series by age. The rates that follow from births and women count as rates."""
    found: dict[str, list[Series]] = {}
    series = (each for table in tables if "age" in table.rows for each in series_of(Source("", "", ""), table))
    for own in by_population(series).values():
        for kind in {"rates", *(each.kind for each in own)}:
            if releases := releases_of(kind, own):
                found.setdefault(kind, []).append(releases[-1])
    return found


def _difference(kind: str, old: list[Series], new: list[Series]) -> str | None:
    """Populations are compared by name where they keep it, and otherwise with any that has a new name."""
    ours, theirs = _summary(old), _summary(new)
    ours = ours[(ours["total"] > 0) & ((ours["missing"] == 0) | (KINDS[kind].time == "cohort"))]
    same_name = set(ours["population"]) & set(theirs["population"])
    ours, theirs = (
        each.assign(match=each["population"].where(each["population"].isin(same_name), "")) for each in (ours, theirs)
    )
    pairs = ours[ours["match"].isin(theirs["match"])].merge(theirs, "left", ["match", "time"], suffixes=("", "_today"))
    pairs["same_total"] = np.isclose(pairs["total"], pairs["total_today"], rtol=_TOTALS_APART, atol=1e-3)
    same = pairs["same_total"] & ((pairs["mean_age"] - pairs["mean_age_today"]).abs() <= _MEAN_AGES_APART)
    wrong = pairs[~same.groupby([pairs["population"], pairs["time"]]).transform("any")]
    if wrong.empty:
        return None
    first = wrong.iloc[0]
    if np.isnan(first["total_today"]):
        left_out = wrong["time"][wrong["total_today"].isna()]
        return f"today's reader does not take {spans(left_out)} for observed {KINDS[kind].time}s"
    what, name = ("have a mean age of", "mean_age") if first["same_total"] else ("sum to", "total")
    return (
        f"the {KINDS[kind].what} of {first['population']} in {first['time']} {what} {first[name]:.4g}, "
        f"where today's reader finds {first[f'{name}_today']:.4g}"
    )


def _misread(old: list[SourceTable], new: list[SourceTable]) -> str | None:
    """Of two readings of one member of a file."""
    ours, theirs = _by_kind(old), _by_kind(new)
    if ours and theirs and not ours.keys() & theirs.keys():
        before, now = (some([KINDS[kind].what for kind in kinds]) for kinds in (ours, theirs))
        return f"it was read as {before}, where today's reader finds {now}"
    shared = (kind for kind in KINDS if kind in ours and kind in theirs)
    return next(filter(None, (_difference(kind, ours[kind], theirs[kind]) for kind in shared)), None)


def _compare(old: Reading, new: Reading) -> Opinion:
    members = {table.member for table in old.tables}
    misleading = (each for each in new.skipped if each.misleading and each.member in members)
    causes = {each.member: f"it holds {each.what}" for each in misleading}
    for member in sorted(members):
        ours, theirs = ([table for table in each.tables if table.member == member] for each in (old, new))
        if theirs:
            causes.pop(member, None)  # that is about rows which neither has read, or the numbers will show it
            if not _are_identical(ours, theirs) and (cause := _misread(ours, theirs)):
                causes[member] = cause
    before, now = population_codes(old), population_codes(new)
    further = {table.kind for table in new.tables if table.member not in members} - {each.kind for each in old.tables}
    return Opinion(
        new,
        next((f"{member}: {cause}" if member else cause for member, cause in causes.items()), None),
        frozenset(causes),
        tuple(sorted(now - before)) if before - now else (),
        tuple(sorted(KINDS[kind].what for kind in further)),
    )


def _are_identical(old: list[SourceTable], new: list[SourceTable]) -> bool:
    return len(old) == len(new) and all(
        ours.kind == theirs.kind and ours.rows.equals(theirs.rows) for ours, theirs in zip(old, new, strict=True)
    )


def ask_todays_reader(read: Callable[[], Reading]) -> Callable[[Reading], Opinion]:
    """Read a file once, and give a function that judges earlier readings of it."""
    try:
        today = read()
    except MisreadError as error:
        cause = str(error).partition("\n")[0].partition(": ")[2].partition(TRY)[0].rstrip(". ")
        return lambda _: Opinion(None, cause)
    except Exception:  # whatever becomes of today's reader, a file that was accepted never stops an upgrade
        return lambda _: Opinion(None)

    def judge(old: Reading) -> Opinion:
        try:
            return _compare(old, today)
        except FertempoError:  # tables of the file disagree, as today's reader has them
            return Opinion(None)

    return judge


def with_caveat(reading: Reading, opinion: Opinion) -> Reading:
    """The reading, with the caveat `misread` on the tables that are taken for wrong."""
    if not opinion.misread:
        return reading
    note = Note("misread", f"an earlier release probably misread the file: {opinion.misread}")
    tables = [
        replace(table, notes=(*table.notes, note)) if table.member in (opinion.members or [table.member]) else table
        for table in reading.tables
    ]
    return replace(reading, tables=tables)
