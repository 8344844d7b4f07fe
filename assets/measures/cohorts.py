"""The cohorts' completed fertility, by every method and on every basis."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from assets.measures._cohort_bases import (
    LAGS,
    columns_of,
    every_basis,
    forecast_surfaces,
    period_of,
    unfamiliar,
)
from assets.measures._cohort_bounds import cell_errors, cumulated
from assets.measures._cohort_grades import adds_births, far_outside, heavy_tail, is_precise, mostly_forecast
from assets.measures.average_cohorts import acf
from assets.measures.base import Block, measure
from assets.measures.cohort_curves import fitted_curves, gompertz_fits, hadwiger_fits
from assets.measures.forecasts import pooled_rates
from assets.measures.grading import moving
from estimators.cohorts._extrapolation import five_year, frozen
from estimators.cohorts._totals import YOUNGEST, Observed, along_cohorts, observe, paired
from estimators.surface import Floats, Surface, UnusableInputError
from warehouse.tables import cohorts as tables

__all__ = ["acf", "cohort_completions", "gompertz_fits", "hadwiger_fits", "pooled_rates", "unmet_need"]

_MAX_TREND = 0.5
"""The most that the five-year trend may move a cohort's total from its total at frozen rates, as a share of that."""

_Rows = dict[str, np.ndarray]
_Curves = dict[str, tuple[Floats, np.ndarray]]
"""By method: its rates by age and cohort, and the status of its fits."""


def _extrapolations(period: Surface) -> dict[str, Surface]:
    """The period rates carried forward by each plain method, or left as they are where it cannot."""
    carried = {"frozen": period, "five_year": period}
    if period.rates[:, -1].any():
        carried["frozen"] = frozen(period, period.ages.size)
        with suppress(UnusableInputError):
            carried["five_year"] = five_year(period, period.ages.size)
    return carried


def _paired_curves(diagonals: Surface, curves: _Curves) -> _Curves:
    """Each diagonal goes on by its own curve, and a pair fails for the reason that either does."""
    return {
        method: (
            paired(np.where(np.isnan(diagonals.rates), curve, diagonals.rates)),
            np.where(status == "ok", np.append(status[1:], "before_peak"), status),
        )
        for method, (curve, status) in curves.items()
    }


def _remaining_by_method(
    basis: str,
    cohorts: Surface,
    observed: Observed,
    curves: _Curves,
    carried: Mapping[str, Surface],
    is_unfamiliar: bool,
) -> Iterator[tuple[str, Floats, np.ndarray]]:
    """Each method, the fertility that it adds, and the status that this gives to an unfinished cohort."""
    for method, (curve, fit) in curves.items():
        rest, heavy = observed.remaining(curve), heavy_tail(curve, observed.unseen, cohorts)
        yield method, rest, np.where(np.isnan(rest), fit, np.where(heavy, "heavy_tail", "ok"))
    rests = {method: observed.remaining(along_cohorts(each, cohorts, LAGS[basis])) for method, each in carried.items()}
    withheld = {
        "five_year": (
            "implausible",
            np.abs(rests["five_year"] - rests["frozen"]) > _MAX_TREND * (observed.total + rests["frozen"]),
        ),
        tables.HEADLINE_METHOD: ("too_young", observed.last_age < YOUNGEST),
    }
    for method, rest in rests.items():
        reason, left_out = withheld.get(method, ("", np.False_))
        status = np.select(
            [
                left_out,
                np.isnan(rest),
                (is_unfamiliar and method in ("pooled", "tempered")) & adds_births(rest),
                mostly_forecast(rest, observed.total + rest),
            ],
            [reason, "no_forecast", "unfamiliar", "mostly_forecast"],
            "ok",
        )
        yield method, np.where(left_out, np.nan, rest), status


def _mark_headline(by_basis: Mapping[str, _Rows]) -> None:
    """A cohort takes `vh` if that is complete or recent, then `paired`, then `rr`: the first that has an answer."""
    born = np.concatenate([rows["cohort"] for rows in by_basis.values()])
    basis, status, last_age, completed = (
        np.concatenate([np.broadcast_to(rows[name], rows["cohort"].shape) for rows in by_basis.values()])
        for name in ("basis", "status", "last_age", "completed")
    )
    furthest = np.zeros(np.ptp(born) + 1)
    np.fmax.at(furthest, born - born.min(), last_age)
    # A cohort's rate at one age spans two years, so one release shows it to one age less than the diagonal.
    recent = (status == "complete") | ~(last_age < furthest[born - born.min()] - 1)
    answered = np.isfinite(completed) | (recent & (status == "too_young"))
    rank = np.select([basis == "paired", basis == "rr", recent & answered], [1, 2, 0], 3)
    order = np.lexsort((rank, ~answered, born))
    headline = np.zeros(born.size, dtype=bool)
    headline[order[np.unique(born[order], return_index=True)[1]]] = True
    for name, rows in by_basis.items():
        rows["headline"] = headline[basis == name]


@measure(tables.COHORT_COMPLETIONS, group="cohort_completion")
def cohort_completions(
    rates: pd.DataFrame,
    cohort_rates: pd.DataFrame,
    gompertz_fits: pd.DataFrame,
    hadwiger_fits: pd.DataFrame,
    pooled_rates: pd.DataFrame,
    tempered_rates: pd.DataFrame,
    tfr_intervals: pd.DataFrame,
) -> Iterator[Block]:
    period = period_of(rates)
    learned = {"pooled": forecast_surfaces(period, pooled_rates), "tempered": forecast_surfaces(period, tempered_rates)}
    carried = _extrapolations(period) | {method: surfaces["asfr"] for method, surfaces in learned.items()}
    bases, is_unfamiliar = every_basis(period, cohort_rates), unfamiliar(tempered_rates)
    curves: dict[str, _Curves] = {}
    blocks: dict[tuple[str, str], _Rows] = {}
    for basis, cohorts in bases.items():
        curves[basis] = (
            _paired_curves(bases["rr"], curves["rr"])
            if basis == "paired"
            else fitted_curves(basis, cohorts, gompertz_fits, hadwiger_fits)
        )
        observed = observe(cohorts)
        if basis == "paired":
            observed.status[-1] = "too_young"  # Its second diagonal has not begun.
        errors, bounds = cell_errors(tfr_intervals, cohorts, basis), {}
        for method, surfaces in learned.items():
            by_age = cumulated(cohorts, observed, basis, surfaces, errors)[1]
            bounds[method] = {name: np.where(np.isnan(observed.total), np.nan, by_age[name][-1]) for name in by_age}
        widest = [bounds[tables.HEADLINE_METHOD][name] for name in ("lower_95", "upper_95")]
        for method, rest, status in _remaining_by_method(
            basis, cohorts, observed, curves[basis], carried, is_unfamiliar
        ):
            completed = observed.total + rest
            status = np.where((status == "ok") & far_outside(completed, *widest), "outside_interval", status)
            blocks[method, basis] = {
                "cohort": cohorts.years,
                "basis": np.asarray(basis),
                "last_age": observed.last_age,
                "observed": observed.total,
                "remaining": rest,
                "completed": completed,
                **{name: np.where(np.isnan(rest), np.nan, bound) for name, bound in bounds.get(method, {}).items()},
                "status": np.where(observed.status == "ok", status, observed.status),
                "grade": moving(~is_precise(completed, *widest)),
            }
    _mark_headline({basis: blocks[tables.HEADLINE_METHOD, basis] for basis in bases})
    return ({"method": method, "headline": False, **rows} for (method, _), rows in blocks.items())


@measure(tables.UNMET_NEED, group="cohort_completion")
def unmet_need(cohort_completions: pd.DataFrame) -> Iterator[Block]:
    for basis in ("rr", "vh"):
        (cohort, last_age, plain, status), (*_, infertile, other_status) = (
            columns_of(cohort_completions, "cohort", "last_age", "completed", "status", basis=basis, method=method)
            for method in ("gompertz", "gompertz_infertility")
        )
        status = np.where((status == "ok") | (np.isfinite(plain) & np.isnan(infertile)), other_status, status)
        yield {
            "cohort": cohort,
            "basis": basis,
            "last_age": last_age,
            "unmet_need": np.where(status == "complete", np.nan, plain - infertile),
            "status": status,
            "grade": "provisional",  # The gap shrinks to nothing as the remaining ages are seen.
        }
