"""Columns that divide a population's year: its sources, and its subgroups."""

import numpy as np
import pandas as pd

from warehouse._legacy.format2.account import Account, quoted
from warehouse._legacy.format2.claims import Claims
from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.populations import is_country
from warehouse._legacy.format2.selection import is_no, is_total, meaning, qualifiers
from warehouse._legacy.format2.values import by_row, kept
from warehouse._legacy.format2.words import said
from warehouse.reading.model import UnsuitedError

_KEYS = ("whose", "time", "first", "last", "order", "measure")


def undivided(cells: pd.DataFrame, heading: Heading, account: Account, naming: set[int]) -> pd.DataFrame:
    """One row for each cell: the total where a column has one. `naming` are the columns that named the populations."""
    keys = [key for key in _KEYS if key in cells]
    roles = ("subgroup", "measure", "status", "sex", "remark", "age_definition")
    columns = [at for at in qualifiers(cells, heading, *roles) if at not in naming]
    columns = [at for at in columns if 1 < len(cells[at].cat.categories) <= max(3, len(cells) / 5)]
    if not columns or not cells.duplicated(keys).any():
        return cells
    if "reached" in cells:  # completed ages need no conversion
        cells = kept(
            cells, (cells["reached"] == cells.groupby(["whose", "time"])["reached"].transform("min")).to_numpy()
        )
    for at in columns:
        name, totals = heading.names[at], by_row(cells[at], lambda label: is_total(label) and not label.isdigit())
        if (
            _divides(cells, at, keys)
            and totals.any()
            and not totals.all()
            and at not in heading.roles.get("remark", [])
        ):
            left = cells[at][~totals].unique().tolist()
            account.note("assumed", f"of the column '{name}' only the total was used, not {quoted(left)}")
            cells = kept(cells, totals)
    for at in sorted(columns, key=lambda at: len(cells[at].cat.categories)):
        if _divides(cells, at, keys):
            name = heading.names[at] or str(at + 1)
            raise UnsuitedError(
                f"the column '{name}' divides the rows into groups ({quoted(cells[at].unique().tolist())}), and has no "
                f"total; load each group as a population with --column population={name}, or keep the rows of one",
                int(cells.index[cells.duplicated(keys)][0]),
            )
    return cells


def _divides(cells: pd.DataFrame, at: int, keys: list[str]) -> bool:
    return bool(cells.duplicated([*keys, at]).sum() < cells.duplicated(keys).sum())


def check_whole(cells: pd.DataFrame, heading: Heading, claims: Claims, account: Account, naming: set[int]) -> None:
    """A part of a country's women must not stand under the country's name. Under any other name it is noted."""
    parts = []
    if text := claims.part:
        parts.append((f"'{text[:100]}'", cells, bool(heading.chosen & heading.numbers), ""))
    for at in qualifiers(cells, heading, "subgroup", "measure"):
        name, words = heading.names[at], said(heading.names[at])
        by_name = words.has("subgroup", "part") and not words.has("origin")
        labels = [
            label
            for label in cells[at].cat.categories
            if meaning(name, label).has("part") or (by_name and not is_total(label) and not is_no(label))
        ]
        if labels and at not in naming:
            parts.append((f"{quoted(labels)} in the column '{name}'", cells[cells[at].isin(labels)], False, name))
    for what, rows, insisted, name in parts:
        countries = [label for whose in rows["whose"].unique() if is_country(label := account.labels[whose])]
        if countries and not insisted:
            remedy = f"--column population={name}" if name else "a column Code"
            excuse = f"--column ignore={name}" if name else "--column rate=NAME"
            raise UnsuitedError(
                f"{what} says that these are not all the women of {countries[0]}; give them a name of their own with "
                f"{remedy}. If they are all, say {excuse}"
            )
        account.note("assumed", f"{what} says that these may be only some of the population's women")


def note_changes_of_source(cells: pd.DataFrame, heading: Heading, account: Account) -> None:
    """A year whose source is not that of the year before is a break in the series."""
    for at in heading.roles.get("source", []):
        if len(cells[at].cat.categories) > 1 and not account.by_cohort:
            years = cells[["whose", "time", at]].drop_duplicates(["whose", "time"]).sort_values(["whose", "time"])
            changes = (np.diff(years[at].cat.codes, prepend=0) != 0) & (np.diff(years["whose"], prepend=-1) == 0)
            for source, rows in years[changes].groupby(at, observed=True):
                account.note("break_in_series", f"the source changes to '{str(source)[:80]}'", rows)
