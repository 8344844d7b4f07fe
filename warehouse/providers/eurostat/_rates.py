"""Eurostat's rates by age: single ages where it has them, and its groups and total for those that it lacks."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from warehouse.providers._schedules import Schedules
from warehouse.providers.eurostat._cube import by_age, note_flags, schedules_of
from warehouse.reading.conversions._ages import completed_from_reached, split_groups

EDGES = (12, *range(15, 51, 5), 55)
"""Of the groups. The ends stand for five ages each; the youngest's births are placed at 12 to 14."""
AGES = range(EDGES[0], EDGES[-1])
SINGLES = [f"Y{age}" for age in range(15, 50)]
GROUPS = ["Y10-14", *(f"Y{low}-{high - 1}" for low, high in pairwise(EDGES[1:-1])), "Y_GE50"]
WIDTHS = np.diff(EDGES)
GROUP_OF = np.repeat(np.arange(len(GROUPS)), WIDTHS)

# All in children per woman.
_ROUNDING = 0.0005
_NEGLIGIBLE = 0.005
_MOST_AT_ENDS = 0.02
_WEIGHTING = 0.05
"""A group's rate is weighted by its women, so the groups' TFR can differ from the single ages' by up to about this."""
_MOST_SPLIT_WITHOUT_CAVEAT = 0.01


@dataclass(frozen=True)
class _Filled:
    rates: np.ndarray
    """By `AGES`. A row is NaN where the absent ages may hold births that nothing accounts for."""
    total_of_groups: np.ndarray
    """Whether Eurostat's total is the sum of the groups, as it is where it lacks all single ages of one."""


def by_group(cells: np.ndarray) -> np.ndarray:
    """The sum of each group's columns of `AGES`."""
    return np.add.reduceat(cells, np.array(EDGES[:-1]) - EDGES[0], axis=1, dtype=float)


def with_ends(singles: np.ndarray) -> np.ndarray:
    """The columns of `SINGLES` among those of `AGES`."""
    return np.pad(singles, ((0, 0), (WIDTHS[0], WIDTHS[-1])), constant_values=np.nan)


def _share_out(amounts: np.ndarray, weights: np.ndarray, sums: np.ndarray) -> np.ndarray:
    return amounts * np.divide(weights, sums, out=np.zeros_like(weights), where=sums > 0)


def _fill_absent_ages(singles: np.ndarray, groups: np.ndarray, total: np.ndarray) -> _Filled:
    """A group without single ages is split. Other absent ages share what the total, or else their group, leaves."""
    rates = with_ends(singles)
    absent, stated = np.isnan(rates), 5 * groups
    known, holes = by_group(np.nan_to_num(rates)), by_group(absent)
    lacking = np.where(holes > 0, np.fmax(stated - known, 0), 0)
    whole = (holes == WIDTHS) & ~np.isnan(stated)
    unstated = ((holes > 0) & np.isnan(stated))[:, 1:-1].any(axis=1)

    guess = known + lacking
    guess[:, [0, -1]] = np.where(whole[:, [0, -1]], guess[:, [0, -1]], guess[:, [1, -2]] / [100, 20])
    shape = (np.nan_to_num(split_groups(np.maximum(guess, 0) / WIDTHS, EDGES)).clip(0) + 1e-12) * absent
    from_groups = _share_out(lacking[:, GROUP_OF], shape, by_group(shape)[:, GROUP_OF])

    to_fill = absent & ~whole[:, GROUP_OF]
    expected = (from_groups * to_fill).sum(axis=1)
    of_groups = (holes == WIDTHS)[:, 1:-1].any(axis=1) & (np.abs(total - np.nansum(stated, axis=1)) <= _ROUNDING)
    excess = np.where(of_groups, 0, total - known.sum(axis=1) - lacking.sum(axis=1))
    main_to_fill = to_fill[:, WIDTHS[0] : -WIDTHS[-1]]
    most = np.select([unstated, main_to_fill.any(axis=1)], [_NEGLIGIBLE, _WEIGHTING], _MOST_AT_ENDS)
    least = np.where(main_to_fill[:, :-5].any(axis=1), -most, -_WEIGHTING)  # ages from 45 cannot explain a shortfall
    accounted = (excess >= least) & (excess <= most)
    rest = np.where(main_to_fill.any(axis=1) | (excess > _ROUNDING), np.maximum(expected + excess, 0), 0)
    from_total = _share_out(rest[:, None], shape * to_fill, (shape * to_fill).sum(axis=1, keepdims=True))

    rates = np.where(absent, np.where(to_fill & (accounted & ~of_groups)[:, None], from_total, from_groups), rates)
    rates[unstated & ~accounted] = np.nan
    rates[(groups < 0).any(axis=1)] = -1
    return _Filled(rates, of_groups)


def read_rates(cells: pd.DataFrame) -> tuple[Schedules, pd.DataFrame, pd.DataFrame]:
    """The rows of rates, and of Eurostat's TFR. The cells have a column `reached`, alike within a year."""
    schedules, positions = schedules_of(cells)
    count = len(schedules.years)
    singles, groups, totals = (by_age(cells, positions, count, codes) for codes in (SINGLES, GROUPS, ["TOTAL"]))
    total, absent = totals[:, 0], np.isnan(singles)
    filled = _fill_absent_ages(singles, groups, total)
    rates = filled.rates
    schedules.leave_out("that have only a TFR", absent.all(axis=1) & np.isnan(groups).all(axis=1))
    schedules.leave_out_impossible(rates)
    note_flags(cells, schedules, positions)

    added = np.where(absent, rates[:, WIDTHS[0] : -WIDTHS[-1]], 0).sum(axis=1)
    ends = rates.sum(axis=1) - added - np.nansum(singles, axis=1)
    note = schedules.note
    note("age_groups", "five-year groups were split where single ages are absent", added > _MOST_SPLIT_WITHOUT_CAVEAT)
    note(
        "assumed",
        "absent ages that hold next to no births were filled from Eurostat's groups and total",
        absent.any(axis=1) & (added <= _MOST_SPLIT_WITHOUT_CAVEAT),
    )
    note("open_ages", "the births under 15 and from 50 were placed at ages 12-14 and 50-54", ends > 1e-9)
    note(
        "taken_as_zero",
        "the rate under 15 or from 50 is absent, and counts as 0",
        (np.isnan(groups) & (by_group(rates) == 0))[:, [0, -1]].any(axis=1),
    )
    incomparable = filled.total_of_groups & ~absent.all(axis=1)
    note(
        "assumed",
        "Eurostat's TFR is the sum of its five-year groups, and is not compared with ours of the single ages",
        incomparable,
    )

    reached = np.zeros(count, dtype=bool)
    reached[positions] = cells["reached"]
    completed = completed_from_reached(rates[reached])
    completed[:, 1] += completed[:, 0]
    rates[reached] = completed[:, 1:]
    note("age_reached", "age reached in the year was converted to completed age", reached)

    compared = schedules.kept & ~np.isnan(total) & ~incomparable
    figures = {"population": schedules.populations, "time": schedules.years, "value": total}
    tfr = pd.DataFrame(figures).astype({"population": "str"})[compared].reset_index(drop=True)
    return schedules, schedules.rows(AGES, value=rates), tfr
