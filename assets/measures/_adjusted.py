"""The adjusted TFR, with the status and the grade that its uncertainty gives each year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures._level_errors import relative_error
from assets.measures.base import Block, measure, surface_of
from assets.measures.stored import _years_with_caveat, numbers
from estimators._revisions import widen
from estimators.shifts._adjusted import MIN_YEARS, AdjustedTfr, adjust_tfr, bridge_gaps
from estimators.stretches import stretches, year_status
from estimators.surface import Bools, Floats, Ints, Surface
from warehouse.tables import _adjusted as tables

_FIRM, _PROVISIONAL = 0.035, 0.11
"""The largest standard error of each grade, as a share of the value."""
_FEW_BIRTHS, _TOO_FEW_BIRTHS = 0.0125, 0.06
"""The sampling error, as a share, of 6,400 and of 280 births a year."""
_EDGE_YEARS, _SHORT_YEARS = 4, 15
_PROJECTED_YEARS = 2
"""In the UN's last two years the mean age stands still, also where registers show that it went on rising."""
_HIGH_TFR = 3.0
_USUAL_RATIO = (0.7, 1.7)
_CAUSES = {"sampling": "few_births", "family_size": "large_families", "jump": "abrupt_change", "model": "models_differ"}


def _orders_of(rates_by_order: pd.DataFrame, stretch: Surface) -> Floats | None:
    """The rates by birth order on the ages and years of the stretch. Ages that they do not reach count as 0."""
    if not len(rates_by_order):
        return None
    order, age, year, asfr = numbers(rates_by_order, "birth_order", "age", "year", "asfr")
    cells = np.array([order - 1, age - stretch.ages[0], year - stretch.years[0]]).astype(int)
    inside = ((cells[1:] >= 0) & (cells[1:] < np.array(stretch.rates.shape)[:, None])).all(axis=0)
    orders = np.zeros((cells[0].max() + 1, *stretch.rates.shape))
    orders[tuple(cells[:, inside])] = asfr[inside]
    return orders


def _births_of(birth_totals: pd.DataFrame, years: Ints) -> Floats | None:
    if not len(birth_totals):
        return None
    known = dict(zip(*(column.tolist() for column in numbers(birth_totals, "year", "births")), strict=True))
    return np.array([known.get(year, np.nan) for year in years.tolist()])


def _status_and_grade(
    result: AdjustedTfr, tfr: Floats, error: Floats, assumed: Bools, outdated: Bools
) -> dict[str, np.ndarray]:
    """The first reason that holds, those that make a value doubtful first. A wide interval names its largest cause."""
    share, ratio = error / result.value, result.value / tfr
    sampling = result.errors["sampling"] / result.value
    causes = np.array([result.errors[cause] for cause in _CAUSES])
    cause = np.array(list(_CAUSES.values()))[causes.argmax(axis=0)]
    unseen = np.pad(assumed, _EDGE_YEARS, constant_values=True)
    near_edge = np.convolve(unseen, np.ones(2 * _EDGE_YEARS + 1), "valid") > 0
    doubtful = [
        (outdated, "ages_assumed"),
        (tfr > _HIGH_TFR, "large_families"),
        (sampling > _TOO_FEW_BIRTHS, "few_births"),
        ((ratio < _USUAL_RATIO[0]) | (ratio > _USUAL_RATIO[1]), "abrupt_change"),
        (result.errors["jump"] > _FIRM * result.value, "abrupt_change"),
        (share > _PROVISIONAL, np.where(assumed, "ages_assumed", cause)),
    ]
    provisional = [
        (assumed, "ages_assumed"),
        (sampling > _FEW_BIRTHS, "few_births"),
        (np.full(tfr.size, tfr.size < _SHORT_YEARS), "short_series"),
        (near_edge, "series_edge"),
        (share > _FIRM, cause),
    ]
    holds, reasons = zip(*doubtful, *provisional, strict=True)
    is_doubtful = np.any(holds[: len(doubtful)], axis=0)
    return {"status": np.select(holds, reasons, "ok"), "grade": np.where(is_doubtful, "doubtful", "firm")}


@measure(tables.ADJUSTED_FERTILITY, group="period_fertility")
def adjusted_fertility(
    rates: pd.DataFrame,
    rates_by_order: pd.DataFrame,
    birth_totals: pd.DataFrame,
    tfr_intervals: pd.DataFrame,
    caveats: pd.DataFrame,
    break_years: tuple[int, ...],
) -> Iterator[Block]:
    surface = surface_of(rates)
    without_ages, linked = _years_with_caveat(caveats, "from_totals", "bridged"), _years_with_caveat(caveats, "linked")
    new_source = _years_with_caveat(caveats, "break_in_series") | {year for year in linked if year - 1 not in linked}
    tfr, status = surface.total(), year_status(surface)
    without_ages |= set(sorted(_years_with_caveat(caveats, "modelled"))[-_PROJECTED_YEARS:])
    without_ages |= set(surface.years[status != "ok"].tolist())
    outdated = np.isin(surface.years, list(_years_with_caveat(caveats, "ages_outdated")))
    left = np.isin(surface.years, rates["year"].to_numpy())
    for part in stretches(bridge_gaps(surface), break_years):
        assumed, at = np.isin(part.years, list(without_ages)), part.years - surface.years[0]
        if (~assumed).sum() < MIN_YEARS:
            continue
        orders, births = _orders_of(rates_by_order, part), _births_of(birth_totals, part.years)
        result = adjust_tfr(part, orders, births, without_ages, new_source)
        error = np.hypot(result.standard_error, result.value * relative_error(tfr_intervals, part.years))
        columns = {
            "year": part.years,
            "adjusted_tfr": result.value,
            **widen(result.value, error),
            "tempo_effect": tfr[at] - result.value,
            "tfr": tfr[at],
            "period_only": result.period_only,
            "cohort_only": result.cohort_only,
            **_status_and_grade(result, part.total(), error, assumed, outdated[at]),
        }
        left[at] &= status[at] != "ok"
        yield {name: column[status[at] == "ok"] for name, column in columns.items()}
    reason = np.where(status == "ok", "too_few_years", status)
    yield {"year": surface.years[left], "tfr": tfr[left], "status": reason[left]}
