"""The adjusted TFR."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of
from estimators.parity.smoothed import smoothed_pace
from estimators.reliability import NOISY, roughness
from estimators.shifts._doubts import too_noisy
from estimators.shifts.cohort import MIN_YEARS, peak_tfr_dagger
from estimators.stretches import stretches, year_status
from warehouse.tables import _adjusted as tables


@measure(tables.ADJUSTED_FERTILITY, group="adjusted")
def adjusted_fertility(rates: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    """The mean of the period and the cohort view, with an interval that spans both."""
    surface = surface_of(rates)
    tfr, status = surface.total(), year_status(surface).astype(object)
    period, cohort, margin = np.full((3, tfr.size), np.nan)
    for part in stretches(surface, break_years):
        at = part.years - surface.years[0]
        status[at] = "too_few_years"
        if at.size >= MIN_YEARS:
            period[at] = tfr[at] / (1 - smoothed_pace(part.mean_age(), part.years).r_prime.clip(-0.5, 0.5))
            cohort[at] = peak_tfr_dagger(part)
            edge = np.minimum(at - at[0], at[-1] - at) < 5
            margin[at] = 0.03 + 0.04 * edge + 2 * roughness(part)
            flags = [too_noisy(part), roughness(part) > NOISY, edge]
            status[at] = np.select(flags, ["few_births", "noisy", "series_edge"], "ok")
    adjusted = (period + np.where(np.isnan(cohort), period, cohort)) / 2
    margin += np.abs(adjusted - period)
    columns = {"year": surface.years, "adjusted_tfr": adjusted, "tempo_effect": tfr - adjusted, "tfr": tfr}
    columns |= {"period_only": period, "cohort_only": cohort, "status": status}
    for level, reach in ((80, margin), (95, 1.7 * margin)):
        columns |= {f"lower_{level}": np.maximum(adjusted - reach, 0), f"upper_{level}": adjusted + reach}
    present = np.isin(surface.years, rates["year"].to_numpy())
    yield {name: column[present] for name, column in columns.items()}
