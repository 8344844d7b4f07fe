"""A row's grade: the worst of what its status allows, what its measure found, and what its rates' caveats allow."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from warehouse.grades import CAVEATS, GRADES, best_grade
from warehouse.schema import Grading, Table

_NAMES = np.array(list(GRADES), dtype=object)
_RANK = {name: rank for rank, name in enumerate(GRADES)}
_MAIN_AGES = (20, 39)


def moving(moves: np.ndarray) -> np.ndarray:
    """The grades that a measure yields when later data will move the rows that are marked."""
    return _NAMES[moves * _RANK["provisional"]]


def _ranks(labels: np.ndarray, rank_of: Mapping[str, int]) -> np.ndarray:
    """A missing label lowers nothing, and nor does an undeclared one, which the checks refuse."""
    codes, found = pd.factorize(labels)
    return np.array([*(rank_of.get(label, 0) for label in found), 0])[codes]


def _within(times: np.ndarray, first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """Whether each time lies in any of the spans, which are sorted and equally long."""
    begun = np.searchsorted(first, times, side="right")
    return (begun > 0) & (times <= last[begun - 1])


def _caveat_ranks(rows: Mapping[str, np.ndarray], size: int, caveats: pd.DataFrame) -> np.ndarray:
    ranks, codes = np.zeros(size, dtype=int), caveats["caveat"].to_numpy()
    for code in set(codes):
        caveat, years = CAVEATS[code], np.sort(caveats["year"].to_numpy(dtype=int)[codes == code])
        if "year" in rows:
            for limit in caveat.years:
                touched = _within(rows["year"], years - limit.before, years + limit.after)
                ranks = np.maximum(ranks, _RANK[limit.grade] * touched)
        else:
            # A caveat on every year is one on every cohort too, however young or old.
            always = "cohort" not in rows or any(limit.after > _MAIN_AGES[1] for limit in caveat.years)
            reached = True if always else _within(rows["cohort"], years - _MAIN_AGES[1], years - _MAIN_AGES[0])
            ranks = np.maximum(ranks, _RANK[caveat.cohorts] * reached)
    return ranks


def grades(table: Table, grading: Grading, rows: Mapping[str, np.ndarray], caveats: pd.DataFrame) -> np.ndarray:
    """One grade column of one population's rows, in which it holds what the measure found, if anything."""
    allowed = {code: _RANK[best_grade(meaning)] for code, meaning in table.column(grading.status).values.items()}
    ranks = np.maximum(_ranks(rows[grading.status], allowed), _ranks(rows[grading.grade], _RANK))
    if len(caveats):
        ranks = np.maximum(ranks, _caveat_ranks(rows, ranks.size, caveats))
    for name in grading.of:
        ranks[np.isnan(rows[name])] = _RANK["none"]
    return _NAMES[ranks]
