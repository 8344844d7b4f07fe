"""The forecast rates of the two learned methods, and each cohort's children by age."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import BOUNDS, every_basis, forecast_surfaces, period_of, unfamiliar
from assets.measures._cohort_bounds import cell_errors, cumulated
from assets.measures._cohort_grades import adds_births, is_precise, mostly_forecast
from assets.measures.base import Block, measure, surface_of
from assets.measures.grading import moving
from estimators import pooled, tempered
from estimators.cohorts._totals import FIRST_AGE, YOUNGEST, observe
from estimators.surface import Floats, Surface, UnusableInputError
from estimators.tempered._trend_break import allow_for_reversal
from warehouse.tables import forecasts as tables


def headline_rows(cohort_completions: pd.DataFrame) -> pd.DataFrame:
    """One population's rows of `cohort_fertility`: one for each cohort, oldest first."""
    return cohort_completions[cohort_completions["headline"].to_numpy(dtype=bool)]


def _rates_ahead(period: Surface, forecast: pooled.Forecast) -> dict[str, Floats]:
    year, age = np.meshgrid(forecast.rates.years, period.ages)
    ahead = (year > period.years[-1]) & (year - age <= period.cohorts[-1])
    paths = (path[ahead] for path in forecast.interval(lambda scenario: scenario.rates))
    return {"year": year[ahead], "age": age[ahead], **dict(zip(("asfr", *BOUNDS), paths, strict=True))}


@measure(tables.POOLED_RATES, group="cohort_completion")
def pooled_rates(rates: pd.DataFrame) -> Iterator[Block]:
    period = surface_of(rates)
    with suppress(UnusableInputError):
        yield _rates_ahead(period, pooled.forecast(period))


@measure(tables.TEMPERED_RATES, group="cohort_completion")
def tempered_rates(rates: pd.DataFrame) -> Iterator[Block]:
    period = surface_of(rates)
    with suppress(UnusableInputError):
        forecast = allow_for_reversal(tempered.forecast(period))
        rows = _rates_ahead(period, forecast)
        young = rows["age"] - (rows["year"] - forecast.origin) < YOUNGEST
        yield {**rows, "status": np.where(young, "too_young", "ok") if forecast.familiar else "unfamiliar"}


@measure(tables.COHORT_PATHS, group="cohort_completion")
def cohort_paths(
    rates: pd.DataFrame,
    cohort_rates: pd.DataFrame,
    tempered_rates: pd.DataFrame,
    cohort_completions: pd.DataFrame,
    tfr_intervals: pd.DataFrame,
) -> Iterator[Block]:
    period, headline = period_of(rates), headline_rows(cohort_completions)
    surfaces = forecast_surfaces(period, tempered_rates)
    born, bases = headline["cohort"].to_numpy(dtype=int), headline["basis"].to_numpy()
    has_total = headline["completed"].notna().to_numpy()
    for basis, cohorts in every_basis(period, cohort_rates).items():
        if not (chosen := bases == basis).any():
            continue
        observed = observe(cohorts)
        cohort, age = np.meshgrid(cohorts.years, cohorts.ages)
        ahead = observed.unseen & np.isin(cohorts.years, born[chosen & has_total])
        seen = (age <= observed.last_age) & (np.isfinite(cohorts.rates) | (age >= FIRST_AGE))
        keep = ahead | (seen & np.isin(cohorts.years, born[chosen]) & np.isfinite(observed.total))
        children, bounds = cumulated(cohorts, observed, basis, surfaces, cell_errors(tfr_intervals, cohorts, basis))
        cumulative, rest = children[keep], (children - observed.total)[keep]
        rows = {name: bound[keep] for name, bound in bounds.items()}
        doubts = [~ahead[keep], unfamiliar(tempered_rates) & adds_births(rest), mostly_forecast(rest, cumulative)]
        yield {
            "cohort": cohort[keep],
            "age": age[keep],
            "cumulative": cumulative,
            **rows,
            "basis": basis,
            "status": np.select(doubts, ["observed", "unfamiliar", "mostly_forecast"], "forecast"),
            "grade": moving(~is_precise(cumulative, rows["lower_95"], rows["upper_95"])),
        }
