"""The combined shift model, the fits of the three shift models, and fertility momentum."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of, surfaces_by_order
from assets.measures.grading import moving
from assets.measures.shifts import shifts_by_stretch
from estimators import shift_fits as fits
from estimators.cohort_shifts import MIN_YEARS
from estimators.combined import combined_model, screened_factor
from estimators.momentum import momentum
from estimators.shift_model import Shifts, fit_baseline, mean_age_shifts
from estimators.stretches import stretches, year_status
from estimators.surface import Floats, Ints, Surface, UnusableInputError
from warehouse.tables import models as tables

GROUP = "shift_models"

_NO_SHIFTS = {"cohort": "not_identified", "combined": "not_converged"}
"""Why a stretch that is long enough can lack a model's shifts."""
_FITS = {"abridged": fits.abridged_fit, "full": fits.full_fit}

Span = tuple[int, int]
Compared = tuple[Surface, Surface, bool]
"""The observed rates, the fitted ones, and whether S by `peak` stood in for S by `iterated`."""


class _Cells:
    """Columns with a row for each row of `rates`, filled in stretch by stretch. Until then a cell is NULL."""

    def __init__(self, rates: pd.DataFrame, surface: Surface, *names: str) -> None:
        self.year, self.age = rates["year"].to_numpy(dtype=int), rates["age"].to_numpy(dtype=int)
        self.surface, self.values = surface, {name: np.full(surface.rates.shape, np.nan) for name in names}
        self.status = np.where(year_status(surface) == "ok", "too_few_years", year_status(surface)).astype(object)

    def fill(self, part: Surface, status: str | np.ndarray, **values: Floats) -> None:
        columns = part.years - self.surface.years[0]
        self.status[columns] = status
        for name, grid in values.items():
            self.values[name][:, columns] = grid

    def block(self) -> Block:
        row, column = self.age - self.surface.ages[0], self.year - self.surface.years[0]
        values = {name: grid[row, column] for name, grid in self.values.items()}
        return {
            "year": self.year,
            "age": self.age,
            "status": self.status[column],
            "grade": moving(self.year > self.year.max() - 12),
            **values,
        }


@measure(tables.COMBINED_FACTORS, group=GROUP)
def combined_factors(rates: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    surface = surface_of(rates)
    cells = _Cells(rates, surface, "factor", "cohort_shift", "period_shift")
    for part in stretches(surface, break_years):
        try:
            model = combined_model(part)
        except UnusableInputError as error:
            cells.fill(part, error.status)
        else:
            (factor, status), shifts = screened_factor(model), model.shifts
            cells.fill(
                part, status, factor=factor, cohort_shift=shifts.cohort[part.cohort_index], period_shift=shifts.period
            )
    yield cells.block()


@measure(tables.TFR_DAGGER_STAR, group=GROUP)
def tfr_dagger_star(rates: pd.DataFrame, combined_factors: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    adjusted = (surface.rates * surface_of(combined_factors, "factor").rates).sum(axis=0)
    years, first_rows = np.unique(combined_factors["year"].to_numpy(dtype=int), return_index=True)
    status = combined_factors["status"].iloc[first_rows]
    yield {
        "year": years,
        "tfr_dagger_star": adjusted[years - surface.years[0]],
        "status": status,
        "grade": moving(years > years[-1] - 12),
    }


def _stored_shifts(
    surface: Surface, period_shifts: pd.DataFrame, cohort_shifts: pd.DataFrame, combined_factors: pd.DataFrame
) -> Iterator[tuple[str, Surface, Shifts | None]]:
    """Each model with each stretch that is long enough, and the shifts that the parent tables hold for it, if any."""
    order, year, mean_age = _numbers(period_shifts, "birth_order", "year", "mean_age")
    by_cohort = {
        part.years[0]: fits.cohort_only(part, shifts, method)
        for method in ("peak", "iterated")
        for part, shifts in shifts_by_stretch(surface, cohort_shifts, method)
    }
    cell_year, age, s, r = _numbers(combined_factors, "year", "age", "cohort_shift", "period_shift")
    for part in stretches(surface, cohort_shifts["segment"].unique()):
        if part.years.size < MIN_YEARS:
            continue
        yield "period", part, mean_age_shifts(part, mean_age[(order == 0) & np.isin(year, part.years)])
        yield "cohort", part, by_cohort.get(part.years[0])
        own = (cell_year >= part.years[0]) & (cell_year <= part.years[-1])
        cohort, period = _one_each(cell_year[own] - age[own], s[own]), _one_each(cell_year[own], r[own])
        yield "combined", part, Shifts(part, cohort, period) if np.isfinite(period).all() else None


def _numbers(rows: pd.DataFrame, *names: str) -> list[Floats]:
    return [rows[name].to_numpy(dtype=float) for name in names]


def _one_each(keys: Floats, values: Floats) -> Floats:
    """The value of each distinct key, in the keys' order."""
    return values[np.unique(keys, return_index=True)[1]]


def _status(shifts: Shifts) -> str:
    return "peak_shifts" if shifts.method == "peak" else "ok"


@measure(tables.BASELINE_SCHEDULES, group=GROUP)
def baseline_schedules(
    rates: pd.DataFrame, period_shifts: pd.DataFrame, cohort_shifts: pd.DataFrame, combined_factors: pd.DataFrame
) -> Iterator[Block]:
    for model, part, shifts in _stored_shifts(surface_of(rates), period_shifts, cohort_shifts, combined_factors):
        if shifts is not None:
            ages, baseline = fit_baseline(shifts).schedule()
            key: Block = {"model": model, "segment": part.years[0], "unshifted_age": ages}
            yield {**key, "baseline": baseline, "status": _status(shifts)}


@measure(tables.FITTED_RATES, group=GROUP)
def fitted_rates(
    rates: pd.DataFrame, period_shifts: pd.DataFrame, cohort_shifts: pd.DataFrame, combined_factors: pd.DataFrame
) -> Iterator[Block]:
    surface = surface_of(rates)
    cells = {model: _Cells(rates, surface, "fitted_asfr", "shift") for model in fits.MODELS}
    for model, part, shifts in _stored_shifts(surface, period_shifts, cohort_shifts, combined_factors):
        if shifts is None:
            cells[model].fill(part, _NO_SHIFTS[model])
        else:
            cells[model].fill(part, _status(shifts), fitted_asfr=fit_baseline(shifts).fitted.rates, shift=shifts.total)
    for model in fits.MODELS:
        yield {"model": model, **cells[model].block()}


def _errors(compare: Callable[[], Compared]) -> Block:
    """The values of a row of `model_fits`."""
    try:
        observed, fitted, used_peak = compare()
        errors = fits.goodness_of_fit(observed, fitted)
    except UnusableInputError as error:
        return {"status": error.status}
    left_out = errors.years < observed.years.size
    return {
        "sse": errors.sse,
        "mean_absolute_error": errors.mean_absolute_error,
        "years_fitted": errors.years,
        "status": "years_left_out" if left_out else "peak_shifts" if used_peak else "ok",
    }


def _stored_fit(observed: Surface, fitted_rates: pd.DataFrame, model: str) -> Compared:
    own = np.asarray(fitted_rates["model"].array == model)
    statuses = set(fitted_rates["status"].array[own].unique())
    if _NO_SHIFTS.get(model) in statuses:
        raise UnusableInputError(_NO_SHIFTS[model], f"a stretch has no fit of the {model} model")
    fitted = Surface.from_long(*(column[own] for column in _numbers(fitted_rates, "fitted_asfr", "age", "year")))
    return observed, fitted, "peak_shifts" in statuses


def _spans(years: Ints, fit_spans: tuple[Span, ...]) -> list[Span]:
    """The whole series and each chosen span cut down to it, once each. A span outside the series stays as it is."""
    start, end = int(years[0]), int(years[-1])
    cut = [(max(a, start), min(b, end)) if a <= end and b >= start else (a, b) for a, b in fit_spans]
    return list(dict.fromkeys([(start, end), *cut]))


@measure(tables.MODEL_FITS, group=GROUP)
def model_fits(
    rates: pd.DataFrame,
    rates_by_order: pd.DataFrame,
    fitted_rates: pd.DataFrame,
    break_years: tuple[int, ...],
    fit_spans: tuple[Span, ...],
    full_fits: bool,
) -> Iterator[Block]:
    surfaces = surfaces_by_order(rates_by_order)
    if set(surfaces) == {1, 2, 3, 4, 5}:
        groups = fits.parity_groups(surfaces)
        surfaces |= {tables.THIRD_AND_LATER: groups[-1], tables.FITTED_SEPARATELY: fits.summed(groups)}
    surfaces[0] = surface_of(rates)

    @cache
    def compare(order: int, span: Span, model: str, fit: str) -> Compared:
        observed = surfaces[order].between(*span)
        if order == 0 and fit == "abridged" and observed.years.size == surfaces[0].years.size:
            return _stored_fit(observed, fitted_rates, model)
        if order == tables.FITTED_SEPARATELY:
            parts = [compare(each, span, model, fit) for each in (1, 2, tables.THIRD_AND_LATER)]
            return observed, fits.summed([fitted for _, fitted, _ in parts]), any(peak for _, _, peak in parts)
        models = fits.fit_stretches(observed, model, _FITS[fit], break_years)
        used_peak = fit == "abridged" and any(each.shifts.method == "peak" for each in models)
        return observed, fits.fitted_surface(observed, models), used_peak

    for order, surface in surfaces.items():
        models = fits.MODELS if order == 0 else ("period", "cohort")
        kinds = list(_FITS) if order == 0 and full_fits else ["abridged"]
        for span, model, fit in product(_spans(surface.years, fit_spans), models, kinds):
            key: Block = {"model": model, "fit": fit, "birth_order": order, "first_year": span[0], "last_year": span[1]}
            yield {**key, **_errors(partial(compare, order, span, model, fit))}


@measure(tables.FERTILITY_MOMENTUM, group=GROUP)
def fertility_momentum(rates: pd.DataFrame, cohort_shifts: pd.DataFrame, tfr_dagger: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    usable = surface.years[year_status(surface) == "ok"]
    base_year = usable[-1] if usable.size else surface.years[-1]
    limit = tfr_dagger.iloc[np.argmax((tfr_dagger["method"] == "peak") & (tfr_dagger["year"] == base_year))]
    known = pd.notna(limit["tfr_dagger"])
    path = momentum(*shifts_by_stretch(surface, cohort_shifts, "peak")[-1]) if known else np.full(1, np.nan)
    ahead = np.arange(path.size)
    yield {
        "year": base_year + ahead,
        "years_ahead": ahead,
        "tfr": path,
        "tfr_dagger": limit["tfr_dagger"],
        "status": limit["status"],
        "grade": "provisional",
    }
