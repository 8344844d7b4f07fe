"""The rows of `model_fits`: each shift model against each birth order's rates, over each span of years."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from assets.measures.base import Block
from assets.measures.stored import numbers, shifts_by_stretch
from estimators.shifts import fits
from estimators.shifts._model import fit_baseline
from estimators.shifts.cohort import MIN_YEARS
from estimators.stretches import stretches
from estimators.surface import Ints, Surface, UnusableInputError
from warehouse.tables.models import FITTED_SEPARATELY, THIRD_AND_LATER

NO_SHIFTS = {"cohort": "not_identified", "combined": "not_converged"}
"""Why a stretch that is long enough can lack a model's shifts."""
_FITS = {"abridged": fits.abridged_fit, "full": fits.full_fit}

Span = tuple[int, int]
Compared = tuple[Surface, Surface, bool]
"""The observed rates, the fitted ones, and whether S by `peak` stood in for S by `iterated`."""


def stored_fits(
    observed: Surface, fitted_rates: pd.DataFrame, cohort_shifts: pd.DataFrame, break_years: tuple[int, ...]
) -> Callable[[str], Compared]:
    """A function from a model's name to its abridged fit to the whole series of all orders, read from the tables."""
    fitted, age, year = numbers(fitted_rates, "fitted_asfr", "age", "year")
    model_of, status = fitted_rates["model"].array, fitted_rates["status"].array

    def stored(model: str) -> Compared:
        if model == fits.COHORT_BY_PEAK:
            found = shifts_by_stretch(observed, cohort_shifts, "peak")
            if len(found) < sum(part.years.size >= MIN_YEARS for part in stretches(observed, break_years)):
                raise UnusableInputError("not_identified", "a stretch has no shifts by `peak`")
            models = [fit_baseline(fits.cohort_only(part, shifts, "peak")) for part, shifts in found]
            return observed, fits.fitted_surface(observed, models), False
        own = np.asarray(model_of == model)
        if model in NO_SHIFTS and np.asarray(status == NO_SHIFTS[model])[own].any():
            raise UnusableInputError(NO_SHIFTS[model], f"a stretch has no fit of the {model} model")
        rates = np.full(observed.rates.shape, np.nan)
        rates[age[own].astype(int) - observed.ages[0], year[own].astype(int) - observed.years[0]] = fitted[own]
        return observed, observed.with_rates(rates), model == "cohort" and bool(np.any(status == "peak_shifts"))

    return stored


def _error_columns(observed: Surface, fitted: Surface, used_peak: bool) -> Block:
    errors = fits.goodness_of_fit(observed, fitted)
    left_out = errors.years < observed.years.size
    return {
        "sse": errors.sse,
        "mean_absolute_error": errors.mean_absolute_error,
        "years_fitted": errors.years,
        "status": "years_left_out" if left_out else "peak_shifts" if used_peak else "ok",
    }


def _spans(years: Ints, fit_spans: tuple[Span, ...]) -> list[Span]:
    """The whole series and each chosen span cut down to it, once each. A span outside the series stays as it is."""
    start, end = int(years[0]), int(years[-1])
    cut = [(max(a, start), min(b, end)) if a <= end and b >= start else (a, b) for a, b in fit_spans]
    return list(dict.fromkeys([(start, end), *cut]))


def fit_rows(
    by_order: dict[int, Surface],
    stored: Callable[[str], Compared],
    break_years: tuple[int, ...],
    fit_spans: tuple[Span, ...],
    full_fits: bool,
) -> Iterator[Block]:
    """One block for each row. Order 0 of `by_order` is all orders together."""
    surfaces = dict(by_order)
    if set(surfaces) == {0, 1, 2, 3, 4, 5}:
        groups = fits.parity_groups(by_order)
        surfaces |= {THIRD_AND_LATER: groups[-1], FITTED_SEPARATELY: fits.summed(groups)}

    @cache
    def compare(order: int, span: Span, model: str, fit: str) -> Compared:
        observed = surfaces[order].between(*span)
        if order == 0 and fit == "abridged" and observed.years.size == surfaces[0].years.size:
            return stored(model)
        if order == FITTED_SEPARATELY:
            parts = [compare(each, span, model, fit) for each in (1, 2, THIRD_AND_LATER)]
            return observed, fits.summed([fitted for _, fitted, _ in parts]), any(peak for _, _, peak in parts)
        models = fits.fit_stretches(observed, model, _FITS[fit], break_years)
        used_peak = (model, fit) == ("cohort", "abridged") and any(each.shifts.method == "peak" for each in models)
        return observed, fits.fitted_surface(observed, models), used_peak

    of_all_orders = [*product(fits.MODELS, _FITS if full_fits else ["abridged"]), (fits.COHORT_BY_PEAK, "abridged")]
    for order, surface in surfaces.items():
        kinds = of_all_orders if order == 0 else [("period", "abridged"), ("cohort", "abridged")]
        for span, (model, fit) in product(_spans(surface.years, fit_spans), kinds):
            key: Block = {"model": model, "fit": fit, "birth_order": order, "first_year": span[0], "last_year": span[1]}
            try:
                yield {**key, **_error_columns(*compare(order, span, model, fit))}
            except UnusableInputError as error:
                yield {**key, "status": error.status}
