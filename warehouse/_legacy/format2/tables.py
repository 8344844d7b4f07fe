"""From the cells under a heading to tables per woman and by single completed age, with notes on all that was done."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from warehouse._legacy.format2 import values
from warehouse._legacy.format2.account import Account, quoted
from warehouse._legacy.format2.claims import Claims, check_not_cohorts, claims_of
from warehouse._legacy.format2.conversions import check_rows, finished, with_rates
from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.labels import TOTAL, age_label
from warehouse._legacy.format2.orders import value_columns
from warehouse._legacy.format2.populations import UNNAMED, Populations, check_one_source, populations_of
from warehouse._legacy.format2.quantities import Part, parts_of
from warehouse._legacy.format2.roles import positions_named
from warehouse._legacy.format2.selection import selected, unread_columns
from warehouse._legacy.format2.statuses import observed
from warehouse._legacy.format2.subgroups import check_whole, note_changes_of_source, undivided
from warehouse._legacy.format2.words import folded, said
from warehouse.providers._registry import PROVIDERS
from warehouse.providers._schedules import UnusedError
from warehouse.providers.hfd._layouts import AGE_LABELS
from warehouse.providers.hfd._names import country_of, name_of
from warehouse.providers.hfd._titles import is_untouched, release_date
from warehouse.reading.model import COHORT_KINDS, OWN, Hints, Kind, Skipped, SourceTable


def tables_of(cells: pd.DataFrame, heading: Heading, member: str, given: Account) -> list[SourceTable | Skipped]:
    if plain := _as_published(cells, heading, member, given):
        return [plain]
    read: list[tuple[Part, Populations]] = []
    try:
        for kind, table in heading.tables.items():
            account = replace(given, by_cohort=kind in COHORT_KINDS, notes=[])
            read += _parts(cells, heading, kind, table, account)
        whose = {id(part.account.labels): found for part, found in read}
        parts = [finished(part, heading) for part in with_rates([part for part, _ in read])]
    except UnusedError as other:
        return [Skipped(member, str(other))]
    return [_table(part, whose[id(part.account.labels)], heading, member) for part in parts]


def _as_published(cells: pd.DataFrame, heading: Heading, member: str, account: Account) -> SourceTable | None:
    """A short way for a file just as HFD wrote it, in which there is nothing to account for or convert."""
    kind, table = next(iter(heading.tables.items()))
    if (
        not is_untouched(heading.above, heading.names, kind)
        or account.below
        or account.sheet
        or account.hints != Hints()
    ):
        return None
    numbers = {name: cells[at] for name, at in table.items() if name not in ("time", "age")}
    years, ages = (cells[table[key]].cat.categories.tolist() if key in table else [] for key in ("time", "age"))
    past = all(year.isdigit() and len(year) == 4 for year in years) and int(max(years)) < date.today().year
    if not past or set(ages) not in AGE_LABELS or any(column.dtype != "float64" for column in numbers.values()):
        return None
    found = populations_of(cells, heading, account.population, legacy=account.legacy)
    account = replace(account, by_cohort=kind in COHORT_KINDS, labels=found.labels)
    columns = {"whose": found.codes, "time": values.years(cells[table["time"]])}
    columns |= {"age": values.ages(cells[table["age"]])} if ages else {}
    columns |= {"value": np.full(len(cells), np.nan)} | {name: numbers[name].to_numpy() for name in sorted(numbers)}
    rows = pd.DataFrame(columns, cells.index, copy=False)
    if ages:
        check_rows(kind, rows, heading, account)
    return _table(Part(kind, rows, account), found, heading, member)


def _parts(
    cells: pd.DataFrame, heading: Heading, kind: Kind, table: dict[str, int], account: Account
) -> Iterator[tuple[Part, Populations]]:
    ages = cells[table["age"]].cat.categories.tolist() if "age" in table else []
    ages = [label for label in ages if age_label(label) != TOTAL or not said(label).unknown]
    words = dict.fromkeys(re.sub(r"\d+", "", label).strip() for label in ages if re.search(r"[^\W\d_]{2}", label))
    claims = claims_of(heading, table, list(words), account) if "age" in table or not heading.is_hfds else Claims()
    cells = selected(
        cells,
        heading,
        account,
        births=kind.startswith("births") or ("value" in heading.roles and claims.measure == "births"),
    )
    cells = _with_keys(cells, table)
    check_not_cohorts(cells, heading, table, claims)
    found = populations_of(
        cells, heading, account.population, legacy=account.legacy, last_resort=UNNAMED if account.sheet else ""
    )
    account.labels = found.labels
    cells = cells.assign(whose=found.codes)
    of_births = "age" in table and not kind.endswith("exposures") and claims.measure != "women"
    cells = observed(cells, heading, table, claims, account, of_births=of_births)
    cells = undivided(cells, heading, account, set(found.columns))
    check_one_source(cells, heading, replace(found, codes=cells["whose"].to_numpy()), cells["time"].to_numpy())
    note_changes_of_source(cells, heading, account)
    check_whole(cells, heading, claims, account, set(found.columns))
    if found.remark:
        account.note("assumed", found.remark)
    _name_the_rest(cells, heading, claims, found, account)
    return ((part, found) for part in parts_of(cells, heading, kind, table, claims, account, set(found.columns)))


def _with_keys(cells: pd.DataFrame, table: dict[str, int]) -> pd.DataFrame:
    """With the columns `time`, and `first` and `last` for the ages. A sum over the years is no year."""
    years = cells[table["time"]]
    if sums := [
        label
        for label in years.cat.categories
        if not label.isdigit() and said(label).has("total") and not said(label).numbers
    ]:
        cells = values.kept(cells, ~years.isin(sums).to_numpy())
    cells = cells.assign(time=values.years(cells[table["time"]]))
    if "age" in table:
        first, last = values.age_spans(cells[table["age"]])
        cells = cells.assign(first=first, last=last)
        if ((first == TOTAL[0]) & (last == TOTAL[1])).all():
            raise UnusedError("totals of all ages only")
    return cells


def _name_the_rest(cells: pd.DataFrame, heading: Heading, claims: Claims, found: Populations, account: Account) -> None:
    """Tell the user of every column and line that was neither used nor known to be harmless."""
    used = {at for table in heading.tables.values() for at in table.values()} | found.columns
    unread = unread_columns(cells, heading, used)
    for at in (at for role in ("region", "name") for at in heading.roles.get(role, []) if at not in used):
        labels = cells[at].cat.categories[:100]
        is_part = said(heading.names[at]).has("region", "place") and len(labels) >= len(found.labels)
        if is_part and (named := [label for label in labels if said(label).unknown and label not in found.labels]):
            unread.append(f"'{heading.names[at]}' ({quoted(named, 3)})")
    if unread:
        account.note("assumed", f"not used: the column{'s' * (len(unread) > 1)} {', '.join(unread[:12])}")
    own = set(folded(" ".join([*found.labels[:100], *found.names.values(), *map(name_of, found.labels[:100])])).split())
    if lines := [
        text for text in dict.fromkeys(claims.unread) if not said(text).unknown or set(said(text).unknown) - own
    ]:
        account.note("assumed", f"not understood in full, and taken to change nothing: {quoted(lines)}")
    if names := [text for text in claims.unread_names if set(said(text).unknown) - own]:
        text = f"not understood in full: {quoted(names)}; if that changes nothing, name the column with --column"
        account.note("not_understood", text)
    for role, name in account.hints.columns:
        if not positions_named(heading.names, name):
            account.note("assumed", f"--column {role}={name} names no column of this table")


def _table(part: Part, found: Populations, heading: Heading, member: str) -> SourceTable:
    columns = {
        name: part.rows[name].to_numpy() for name in ("time", "age", *value_columns(part.rows)) if name in part.rows
    }
    whose = part.rows["whose"].to_numpy()
    rows = pd.DataFrame({"population": pd.Index(found.labels, dtype="str").take(whose), **columns}, copy=False)
    simulated = bool(heading.title and heading.title.simulated)
    labels = [found.labels[code] for code in np.flatnonzero(np.bincount(whose))]
    return SourceTable(
        part.kind,
        member,
        release_date(heading.above),
        rows,
        found.names,
        found.named_by_caller,
        simulated,
        tuple(dict.fromkeys(part.account.notes)),
        PROVIDERS["hfd"].credit if heading.is_hfds and not simulated else OWN,
        {} if simulated else {label: country for label in labels if (country := country_of(label))},
    )
