"""A row's grade: the worst of what its status allows, what its measure found, and what its rates' caveats allow."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, reduce

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from assets.measures._labels import Labels, decode, encode
from warehouse.tables._grades import CAVEATS, GRADES, Caveat, Limit, best_grade
from warehouse.tables._schema import Grading, Table
from warehouse.tables.registry import TABLES

_NAMES = np.array(list(GRADES), dtype=object)
_RANK = {name: rank for rank, name in enumerate(GRADES)}
_MAIN_AGES = (20, 39)
_NO_DIFFERENCE_ACROSS_BREAKS = ("tfr_intervals", "adjusted_fertility")


def moving(moves: np.ndarray) -> np.ndarray:
    """The grades that a measure yields when later data will move the rows that are marked."""
    return _NAMES[moves * _RANK["provisional"]]


def judged(
    status: np.ndarray, doubts: Mapping[str, np.ndarray], *, doubtful: ArrayLike = False, moves: ArrayLike = False
) -> tuple[np.ndarray, np.ndarray]:
    """The statuses with the first of `doubts` that holds in place of `ok`, and the grades that a measure yields.

    A doubt makes a row doubtful whatever status it keeps.
    """
    status, failed = status.astype(object), np.zeros(status.shape, dtype=bool)
    unexplained = status == "ok"
    for reason, holds in doubts.items():
        status[holds & unexplained & ~failed] = reason
        failed |= holds
    lesser = np.where(moves, _RANK["provisional"], _RANK["firm"])
    return status, _NAMES[np.where(np.logical_or(failed, doubtful), _RANK["doubtful"], lesser)]


def _within(times: np.ndarray, first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """Whether each time lies in any of the spans, which are sorted and equally long."""
    begun = np.searchsorted(first, times, side="right")
    return (begun > 0) & (times <= last[begun - 1])


@cache
def _ancestors(name: str) -> frozenset[str]:
    return frozenset(each for parent in TABLES[name].parents for each in (parent, *_ancestors(parent)))


def _rests_on(source: str, table: Table, grading: Grading, rows: Mapping[str, np.ndarray]) -> np.ndarray | bool:
    """Which rows a caveat on this table of rates concerns. One on the rates of all orders concerns every result."""
    if source == "rates":
        return True
    if source not in _ancestors(table.name) or grading.grade.endswith("_no_order"):
        return False
    if source == "cohort_rates":
        return rows["basis"] == "vh" if "basis" in rows else True
    of_all_orders = "birth_order" in rows and "rates.asfr" in table.column(grading.of[-1]).made_from
    return rows["birth_order"] != 0 if of_all_orders else True


def _without_neighbours(caveat: Caveat) -> Caveat:
    """A caveat for a measure that takes no difference across a break: only its own year becomes provisional."""
    limits = (each if each.after > _MAIN_AGES[1] else Limit("provisional") for each in caveat.years)
    return replace(caveat, years=tuple(limits))


def _caveat_ranks(rows: Mapping[str, np.ndarray], caveat: Caveat, years: np.ndarray, of_cohorts: bool) -> ArrayLike:
    """What one caveat allows. Its `years` are sorted, and are years of birth if the rates are `of_cohorts`."""
    if caveat.by_cohort:
        return _RANK[caveat.cohorts] * np.isin(rows["cohort"], years) if "cohort" in rows else 0
    if "year" in rows and not of_cohorts:
        touched = (_RANK[to.grade] * _within(rows["year"], years - to.before, years + to.after) for to in caveat.years)
        return reduce(np.maximum, touched, np.array(0))
    # A caveat on every year is one on every cohort too, however young or old.
    if "cohort" not in rows or any(limit.after > _MAIN_AGES[1] for limit in caveat.years):
        return _RANK[caveat.cohorts]
    youngest, oldest = (0, 0) if of_cohorts else _MAIN_AGES
    return _RANK[caveat.cohorts] * _within(rows["cohort"], years - oldest, years - youngest)


@cache
def _status_ranks(table: Table, grading: Grading) -> dict[str, int]:
    return {code: _RANK[best_grade(meaning)] for code, meaning in table.column(grading.status).values.items()}


def grades(table: Table, grading: Grading, rows: Mapping[str, np.ndarray], caveats: pd.DataFrame) -> np.ndarray:
    """One grade column of one population's rows, in which it holds what the measure found, if anything."""
    labels: Labels = {}
    coded = {name: encode(rows[name], labels.setdefault(name, {})) for name in (grading.status, grading.grade)}
    return _NAMES[_grade_ranks(table, grading, {**rows, **coded}, labels, caveats)]


def _grade_ranks(
    table: Table, grading: Grading, rows: Mapping[str, np.ndarray], labels: Labels, caveats: pd.DataFrame
) -> np.ndarray:
    """As `grades`, as positions in `GRADES`, for rows whose text columns are codes of these labels."""
    # A missing label lowers nothing, and nor does an undeclared one, which the checks refuse.
    by_status, by_measure = (
        np.array([rank_of.get(label, 0) for label in labels[name]], dtype=np.int8)[rows[name]]
        for name, rank_of in ((grading.status, _status_ranks(table, grading)), (grading.grade, _RANK))
    )
    ranks = np.maximum(by_status, by_measure)
    if len(caveats):
        rows = {**rows, "basis": decode(rows["basis"], labels["basis"])} if "basis" in labels else rows
        sources, codes, years = (caveats[name].to_numpy() for name in ("table_name", "caveat", "year"))
        for source, code in set(zip(sources, codes, strict=True)):
            own = np.sort(years[(sources == source) & (codes == code)].astype(int))
            caveat = _without_neighbours(CAVEATS[code]) if table.name in _NO_DIFFERENCE_ACROSS_BREAKS else CAVEATS[code]
            limits = _caveat_ranks(rows, caveat, own, source.startswith("cohort_"))
            ranks = np.maximum(ranks, np.where(_rests_on(source, table, grading, rows), limits, 0))
    for name in grading.of:
        ranks[np.isnan(rows[name])] = _RANK["none"]
    return ranks
