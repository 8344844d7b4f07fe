"""Refuse tables whose column names are right, but whose numbers are something else."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from warehouse.reading.model import COHORT_KINDS, CUT_OFF, RATE_KINDS, Kind, RefusalError

_AGE_SPAN = 1_000
_TIME_SPAN = 10_000


class _Schedules:
    """A table's rows in the order of population, time and age. A schedule is one population at one time."""

    def __init__(self, rows: pd.DataFrame, population_codes: np.ndarray, labels: Sequence[str]) -> None:
        self.rows, self.codes, self.labels = rows, population_codes, labels
        self.in_file = population_codes.astype(np.int64) * _TIME_SPAN + rows["time"].to_numpy()
        keys = self.in_file * _AGE_SPAN + rows["age"].to_numpy()
        self.order = np.argsort(keys, kind="stable")
        in_order = slice(None) if (keys[1:] >= keys[:-1]).all() else self.order
        self.schedule, self.age = self.in_file[in_order], rows["age"].to_numpy()[in_order]
        values = rows["value"]
        self.value = (rows["order_1"] if "order_1" in rows and values.isna().all() else values).to_numpy()[in_order]
        self.continues = self.schedule[1:] == self.schedule[:-1]

    def refusal(self, position: int, cause: str) -> RefusalError:
        """`cause`, with the place of the row at `position` filled in."""
        at, rows = self.order[position], self.rows
        place = f"{self.labels[self.codes[at]]} {rows['time'].iloc[at]}"
        return RefusalError(cause.format(place=place, age=rows["age"].iloc[at]), int(rows.index[at]))


def check_lookalikes(kind: Kind, rows: pd.DataFrame, labels: Sequence[str], *, simulated: bool) -> None:
    """Check a table by age, indexed by line number. `labels` are the names of its populations."""
    table = _Schedules(rows, rows["population_index"].to_numpy(), labels)
    _check_single_ages(table)
    _check_not_triangles(table)
    _check_last_schedule(table, by_cohort=kind in COHORT_KINDS)
    if kind in RATE_KINDS:
        _check_not_cumulative(table)
    if kind not in COHORT_KINDS:
        _check_not_cohorts(table)
    elif not simulated:
        _check_not_periods(table)


def check_not_cumulative(rows: pd.DataFrame, labels: Sequence[str]) -> None:
    """Check rates whose ages are not yet converted."""
    _check_not_cumulative(
        _Schedules(rows.assign(age=rows["first"].clip(0)), rows["population_index"].to_numpy(), labels)
    )


def _check_single_ages(table: _Schedules) -> None:
    steps = np.where(table.continues, np.diff(table.age), 0)
    if not (wide := steps == 5).any():
        return
    grouped = _by_population(table, wide) > np.maximum(2, _by_population(table, steps == 1))
    if (found := np.flatnonzero(wide & grouped)).size:
        raise table.refusal(
            found[0],
            "ages are in five-year age groups ({place}, from {age}); label each group with its first and last age",
        )


def _check_not_triangles(table: _Schedules) -> None:
    """A stray repeated row is left to the checks on keys; a second value for most ages is another kind of table."""
    repeats = table.continues & (np.diff(table.age) == 0)
    differs = repeats & (np.abs(np.diff(table.value)) > 0)
    doubled = (_by_population(table, repeats) > 0.8 * _by_population(table, ~repeats)) & (
        _by_population(table, differs) > 5
    )
    if (found := np.flatnonzero(differs & doubled)).size:
        raise table.refusal(
            found[0] + 1,
            "ages have two or more values ({place}, age {age}, and most others): these duplicates are Lexis triangles, "
            "or several sources or populations mixed; use asfrRR, with a column Code for the population",
        )


def _by_population(table: _Schedules, steps: np.ndarray) -> np.ndarray:
    """For each step from a row to the next, how many steps of its population are marked."""
    if not steps.any():
        return np.zeros(1)
    population = table.schedule[1:] // _TIME_SPAN
    return np.bincount(population[steps], minlength=population[-1] + 1)[population]


def _check_last_schedule(table: _Schedules, *, by_cohort: bool) -> None:
    """The file is cut off if its last run of rows is just the beginning of the run before."""
    starts = np.flatnonzero(np.diff(table.in_file, prepend=-1))
    ages, values = table.rows["age"].to_numpy(), table.rows["value"].to_numpy()
    last = ages[starts[-1] :]
    before = ages[starts[-2] : starts[-1]] if len(starts) > 1 else np.arange(12, 50)
    # Without its empty rows, each cohort ends one age before the last one did.
    slack = by_cohort and not np.isnan(values).any()
    if slack and table.in_file[starts[-1] - 1] != table.in_file[-1] - 1:
        return
    whole = (table.in_file == table.in_file[-1]).sum() > len(last) or abs(np.diff(before)).max(initial=0) != 1
    if not whole and len(last) < len(before) - slack and (last == before[: len(last)]).all():
        unit = "mid-cohort" if by_cohort else "mid-year"
        position = int(np.flatnonzero(table.order == len(ages) - 1)[0])
        raise table.refusal(position, f"the file is cut off in {unit}: {{place}} ends at age {{age}}; {CUT_OFF}")


def _observed_ends(table: _Schedules) -> tuple[np.ndarray, np.ndarray]:
    """The positions of the rows that have a value, and where among those each schedule ends."""
    observed = np.flatnonzero(~np.isnan(table.value))
    return observed, np.flatnonzero(np.diff(table.schedule[observed], append=-1))


def _check_not_cumulative(table: _Schedules) -> None:
    """Rates fall again before age 45; their running sum never does."""
    observed, ends = _observed_ends(table)
    if not ends.size:
        return
    starts = np.r_[0, ends[:-1] + 1]
    change = np.diff(table.value[observed], prepend=0)
    change[starts] = 0
    rises, falls = np.add.reduceat(change > 0, starts), np.add.reduceat(change < 0, starts)
    if (found := np.flatnonzero((rises >= 8) & (falls == 0) & (table.age[observed[ends]] >= 45))).size:
        raise table.refusal(
            observed[ends[found[0]]],
            "the values of {place} rise with age and never fall: these are cumulative rates, not age-specific rates; "
            "use asfrRR",
        )


def _check_not_cohorts(table: _Schedules) -> None:
    """Each young cohort is seen to one age less than the cohort before it. Years are seen at all ages."""
    observed, ends = _observed_ends(table)
    last = observed[ends]
    stairs = (np.diff(table.schedule[last]) == 1) & (np.diff(table.age[last]) == -1)
    run = 5
    if len(stairs) >= run and (found := np.flatnonzero(np.convolve(stairs, np.ones(run), "valid") == run)).size:
        raise table.refusal(
            last[found[0] + 1],
            "from {place} on, each year ends one age earlier: this is a cohort table, not a period table; "
            "name the column Cohort, or say so with --column cohort=NAME",
        )


def _check_not_periods(table: _Schedules) -> None:
    future = (table.schedule % _TIME_SPAN + table.age > date.today().year + 1) & (table.value > 0)
    if future.any():
        raise table.refusal(
            int(future.argmax()),
            "cohort {place} has a rate at age {age}, which it has not reached: these are period rates or forecasts, "
            "not observed cohort rates; if these are calendar years, say so with --column year=NAME",
        )
