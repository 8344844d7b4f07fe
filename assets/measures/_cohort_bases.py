"""The surfaces that the cohort measures work on, from their parents' rows."""

import numpy as np
import pandas as pd

from assets.measures.base import surface_of
from estimators.cohorts._extrapolation import extended
from estimators.cohorts._totals import FIRST_AGE, LAST_AGE, paired
from estimators.surface import Surface

BOUNDS = ("lower_80", "upper_80", "lower_95", "upper_95")
LAGS = {"rr": (0,), "vh": (0, 1), "paired": (0, 1)}
"""The years after cohort + age that a rate of each basis spans."""

_CODES = ("basis", "status")
_AGES = np.arange(FIRST_AGE, LAST_AGE + 1)
_NO_RATES = Surface(np.full((_AGES.size, 1), np.nan), _AGES, [0])


def period_of(rates: pd.DataFrame) -> Surface:
    """The period rates; for a population that has only cohort rates, a surface that knows nothing."""
    return surface_of(rates) if len(rates) else _NO_RATES


def loaded_bases(period: Surface, cohort_rates: pd.DataFrame) -> dict[str, Surface]:
    """The surface of cohorts on each basis that is loaded; cohort rates get every age that the period rates have."""
    bases = {} if period is _NO_RATES else {"rr": period.by_cohort()}
    if len(cohort_rates):
        given = surface_of(cohort_rates, time="cohort")
        below, above = max(given.ages[0] - period.ages[0], 0), max(period.ages[-1] - given.ages[-1], 0)
        padded = np.pad(given.rates, ((below, above), (0, 0)), constant_values=np.nan)
        bases["vh"] = Surface(padded, given.ages[0] - below + np.arange(len(padded)), given.years)
    return bases


def every_basis(period: Surface, cohort_rates: pd.DataFrame) -> dict[str, Surface]:
    """The loaded bases, and `paired` where there are period rates."""
    bases = loaded_bases(period, cohort_rates)
    if "rr" in bases:
        bases["paired"] = bases["rr"].with_rates(paired(bases["rr"].rates))
    return bases


def forecast_surfaces(period: Surface, forecast_rates: pd.DataFrame) -> dict[str, Surface]:
    """The period rates followed by a table of forecast rates (`asfr`), and by each of its bounds."""
    year, age = (forecast_rates[name].to_numpy(dtype=int) for name in ("year", "age"))
    future = np.full((period.ages.size, period.ages.size), np.nan)
    surfaces = {}
    for name in ("asfr", *BOUNDS):
        future[age - period.ages[0], year - period.years[-1] - 1] = forecast_rates[name].to_numpy(dtype=float)
        surfaces[name] = extended(period, future)
    return surfaces


def unfamiliar(tempered_rates: pd.DataFrame) -> bool:
    """Whether the population is unlike those that the forecasts were learned on."""
    return bool(len(tempered_rates)) and tempered_rates["status"].iloc[0] == "unfamiliar"


def columns_of(table: pd.DataFrame, *names: str, **where: str) -> list[np.ndarray]:
    """Some columns of the rows with the given codes: for one basis and method, a row for each cohort, oldest first."""
    keep = np.logical_and.reduce([np.asarray(table[name].array == code) for name, code in where.items()])
    return [
        table[name].array[keep].to_numpy(dtype=object if name in _CODES else float, na_value=np.nan) for name in names
    ]
