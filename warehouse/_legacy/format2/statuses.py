"""Which years are projected, and which are marked as provisional, estimated or otherwise."""

import re
from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from warehouse._legacy.format2.account import Account, spanned
from warehouse._legacy.format2.claims import Claims
from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.labels import year_label
from warehouse._legacy.format2.selection import STATUSES, meaning, qualifiers
from warehouse._legacy.format2.values import flag_of, is_missing, kept, tidy
from warehouse._legacy.format2.words import Said, said
from warehouse.reading.model import UnsuitedError

_LETTERS = {"f": "projected", "b": "break_in_series", "p": "provisional", "*": "provisional", "e": "estimated"}
_CALLED = {"break_in_series": "a break in the series", "flagged": "flagged"}
_ASK = "give the last year that was observed with --last-year YYYY"


def _by_words(words: Said) -> str:
    return "" if words.has("aside") else next((status for tag, status in STATUSES.items() if words.has(tag)), "")


def _by_mark(mark: str, claims: Claims) -> str:
    """The status of a footnote's mark, a flag's letters, or a word."""
    mark = mark.strip("()[] ") or mark
    if mark in claims.legend:
        return _by_words(said(claims.legend[mark])) or "flagged"
    words = said(mark)
    if (
        _by_words(words)
        or words.has("observed", "year")
        or mark.casefold() in ("", "a", "r", "ok", "0", "rev", "revised")
    ):
        return _by_words(words)
    letters = mark.casefold() if re.fullmatch(r"(?i)[bdefpu]{1,3}|\*", mark) else ""
    return next((status for letter, status in _LETTERS.items() if letter in letters), "flagged")


def _marked(
    cells: pd.DataFrame, heading: Heading, table: dict[str, int], claims: Claims
) -> Iterator[tuple[str, str, np.ndarray]]:
    """Each status that some rows have, the mark that says so, and those rows."""
    for at in (*table.values(), *qualifiers(cells, heading, "status", "remark", "source", "measure")):
        if cells[at].dtype != "category" or at == table.get("age"):
            continue
        name, labels = heading.names[at], cells[at].cat.categories.tolist()
        marks: dict[str, tuple[str, str]] = {}
        for label in labels:
            if at in table.values():
                mark = (year_label(tidy(label)) or (0, ""))[1] if at == table["time"] else flag_of(label)
                status = _by_mark(mark, claims) if mark else ""
            else:
                mark, status = label, _in_column(name, label, claims, is_status=at in heading.roles.get("status", []))
            if status:
                marks[label] = status, mark
        if at not in table.values() and any(status == "projected" for status, _ in marks.values()):
            marks = {
                label: found for label, found in marks.items() if found[0] != "estimated"
            }  # as opposed to projected
        for found in sorted(set(marks.values())):
            yield *found, cells[at].isin([label for label in marks if marks[label] == found]).to_numpy()


def _in_column(name: str, label: str, claims: Claims, *, is_status: bool) -> str:
    words = meaning(name, label)
    if said(name).has("variant"):
        return "projected" if words.has("scenario") and not words.has("observed") else _by_words(words)
    if is_status and len(label) <= 3 and not is_missing(label) and words is said(label):
        return _by_mark(label, claims)
    return _by_words(words)


def observed(
    cells: pd.DataFrame, heading: Heading, table: dict[str, int], claims: Claims, account: Account, *, of_births: bool
) -> pd.DataFrame:
    """The rows of years that were observed. Without `of_births`, years to come do no harm."""
    last, years = account.hints.last_year, cells["time"].to_numpy()
    marked = list(_marked(cells, heading, table, claims))
    projected = np.zeros(len(cells), bool)
    for status, _, rows in marked:
        projected |= rows & (status == "projected")
    if last is not None:
        # A cohort lives each age across two calendar years.
        later = (
            years + cells["last"].to_numpy().clip(0, 60) + 1 if account.by_cohort and "last" in cells else years
        ) > last
        projected = later | (projected & np.isin(years, years[~projected]) & (not account.by_cohort))
    elif not projected.any() and (text := claims.saying("projected")) and of_births and account.is_file:
        raise UnsuitedError(f"it speaks of projections ('{text[:100]}'), which are never loaded as observed; {_ASK}")
    if projected.all():
        mark = next((mark for status, mark, _ in marked if status == "projected"), "")
        cause = f"it has no year up to {last}" if last else f"all its rows are marked as projected ('{mark}')"
        raise UnsuitedError(f"{cause}, and projections are never loaded as observed; {_ASK}")
    if projected.any():
        why = f"after {last}, the last that was observed" if last else "marked as projected"
        what = "the rows of the cohorts" if account.by_cohort else "the years"
        account.note("years_left_out", f"{what} {spanned(years[projected])} were not loaded: they are {why}")
    for status, mark, rows in marked:
        if status != "projected" and (rows & ~projected).any():
            text = f"marked as {_CALLED.get(status, status)} ('{claims.legend.get(mark.strip('()[]'), mark)[:80]}')"
            account.note(status, text, cells[rows & ~projected])
    cells = kept(cells, ~projected)
    _note_provisional(cells, claims, account, any_marked=bool(marked))
    if of_births and not account.by_cohort and not (heading.title and heading.title.simulated):
        _check_past(cells, account)
    return cells


def _note_provisional(cells: pd.DataFrame, claims: Claims, account: Account, *, any_marked: bool) -> None:
    """A title or note that calls years provisional means those from the latest that it names, or else the last."""
    if (text := claims.saying("provisional")) and not any_marked:
        named = [number for number in said(text).numbers if number in cells["time"].to_numpy()]
        first = max(named, default=cells["time"].max())
        account.note("provisional", f"marked as provisional ('{text[:80]}')", cells[cells["time"] >= first])


def _check_past(cells: pd.DataFrame, account: Account) -> None:
    this_year, years = date.today().year, cells["time"]
    future = years[(years > this_year) & (years < 3000)]
    if len(future) and account.is_file:
        raise UnsuitedError(
            f"the years {spanned(future)} lie after the present, so they are projections, and nothing says where those "
            f"begin; projections are never loaded as observed: {_ASK}",
            int(future.index[0]),
        )
    if len(future):
        account.note("assumed", f"the years {spanned(future)} lie after the present, and were taken as they are")
    elif (years == this_year).any():
        account.note("provisional", f"the year {this_year} has not ended", cells[years == this_year])
