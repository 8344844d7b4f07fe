"""What is known of each cohort's fertility, and what a forecast adds to it."""

from dataclasses import dataclass

import numpy as np

from estimators.surface import Bools, Floats, Labels, Surface, UnusableInputError

FIRST_AGE, LAST_AGE = 15, 49
"""A cohort seen at every age from one to the other is complete, as in the HFD."""
YOUNGEST = 20
"""A cohort gets a headline total once it has been seen to this age."""


@dataclass(frozen=True, eq=False)
class Observed:
    """Arrays by cohort."""

    last_age: Floats
    """The highest age seen; NaN if there is none."""
    total: Floats
    """The sum of the rates seen; NaN unless every age from 15 to `last_age` is among them."""
    status: Labels
    """`complete`, `ok` for an unfinished cohort, `early_ages_missing` or `missing_rates`."""
    unseen: Bools
    """By age and cohort: the ages left to forecast. A cohort seen at 49 has none."""

    def remaining(self, forecast: Floats) -> Floats:
        """The sum of a forecast (ages by cohorts) over each cohort's unseen ages; NaN if it lacks one of them."""
        return np.where(self.unseen, forecast, 0.0).sum(axis=0)


def observe(cohorts: Surface) -> Observed:
    """Sum a surface of cohorts (`Surface.by_cohort()`, or cohort rates) without ever passing over a missing rate."""
    ages = cohorts.ages[:, None]
    if cohorts.ages[0] > FIRST_AGE or cohorts.ages[-1] < LAST_AGE:
        raise UnusableInputError("missing_rates", f"the ages must cover {FIRST_AGE}-{LAST_AGE}; use NaN where unseen")
    seen = np.isfinite(cohorts.rates)
    last_age = np.where(seen, ages, -1).max(axis=0)
    lacking = ~seen & (ages >= FIRST_AGE) & (ages <= np.minimum(last_age, LAST_AGE))
    first_year = np.where(seen, ages + cohorts.years, np.inf).min()
    status = np.select(
        [cohorts.years + FIRST_AGE < first_year, lacking.any(axis=0) | (last_age < 0), last_age >= LAST_AGE],
        ["early_ages_missing", "missing_rates", "complete"],
        "ok",
    )
    return Observed(
        last_age=np.where(last_age < 0, np.nan, last_age),
        total=np.where((status == "ok") | (status == "complete"), np.nansum(cohorts.rates, axis=0), np.nan),
        status=status,
        unseen=(ages > last_age) & (last_age < LAST_AGE),
    )


def paired(diagonals: Floats) -> Floats:
    """By age and cohort, the mean of diagonals c and c + 1: the rates of the women born in c. NaN for the last."""
    return (diagonals + np.pad(diagonals[:, 1:], ((0, 0), (0, 1)), constant_values=np.nan)) / 2


def along_cohorts(period: Surface, cohorts: Surface, lags: tuple[int, ...] = (0,)) -> Floats:
    """For each age a and cohort c of `cohorts`, the mean period rate of the years c + a + lag; NaN outside `period`.

    A diagonal takes lag 0. A cohort rate (VH) at age a spans the years c + a and c + a + 1, so it takes lags 0 and 1.
    Ages that `period` does not have at all count as 0, as they do in its TFR.
    """
    # A border of NaN for the years outside, and of 0 for the ages outside, catches whatever is clipped.
    bordered = np.zeros((period.ages.size + 2, period.years.size + 2))
    bordered[1:-1] = np.nan
    bordered[1:-1, 1:-1] = period.rates
    starts = (cohorts.ages[:, None] - period.ages[0] + 1).clip(0, period.ages.size + 1) * bordered.shape[1]
    columns = cohorts.ages[:, None] - period.years[0] + 1 + cohorts.years
    rates = [bordered.take(starts + (columns + lag).clip(0, period.years.size + 1)) for lag in lags]
    return sum(rates[1:], rates[0]) / len(lags)
