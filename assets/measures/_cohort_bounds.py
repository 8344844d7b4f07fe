"""The intervals of a cohort's children: the forecast's own, widened by the error of the rates that it starts from."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import BOUNDS, LAGS
from assets.measures._level_errors import relative_error, years_from_totals
from estimators._revisions import age_pattern_error, revision_error, widen
from estimators.cohorts._totals import Observed, along_cohorts
from estimators.surface import Floats, Surface


def cell_errors(tfr_intervals: pd.DataFrame, cohorts: Surface, basis: str) -> Floats:
    """By age and cohort: the standard error of a rate, as a share. A forecast rate takes that of the last year."""
    ages = cohorts.ages[:, None]
    year = ages + cohorts.years + LAGS[basis][-1]
    if tfr_intervals.empty:  # There are only cohort rates.
        return revision_error(year[np.isfinite(cohorts.rates)].max(initial=0) - year)
    errors = relative_error(tfr_intervals, np.arange(year[0, 0], year[-1, -1] + 1))[year - year[0, 0]]
    if (from_totals := years_from_totals(tfr_intervals)).size:
        return np.hypot(errors, age_pattern_error(np.searchsorted(from_totals, year, side="right"), ages))
    return errors


def cumulated(
    cohorts: Surface, observed: Observed, basis: str, forecast: Mapping[str, Surface], errors: Floats
) -> tuple[Floats, dict[str, Floats]]:
    """By age and cohort: the children so far, and their bounds. `forecast` is as `forecast_surfaces` gives it.

    They are NaN from the first unseen age that has no forecast. The years err together, so the errors of a cohort's
    rates add up.
    """
    seen = np.nan_to_num(cohorts.rates)
    rates = {
        name: np.where(observed.unseen, along_cohorts(each, cohorts, LAGS[basis]), seen)
        for name, each in forecast.items()
    }
    children = rates["asfr"].cumsum(axis=0)
    error = (rates["asfr"] * errors).cumsum(axis=0)
    bounds = widen(children, error, **{name: rates[name].cumsum(axis=0) for name in BOUNDS})
    return children, {name: np.maximum.accumulate(bound) for name, bound in bounds.items()}
