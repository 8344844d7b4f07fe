"""The combined shift model, the fits of the three shift models, and fertility momentum."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure, surface_of, surfaces_by_order
from assets.measures.fits import NO_SHIFTS, Span, fit_rows, stored_fits
from assets.measures.fits import Compared as Compared
from assets.measures.grading import judged
from assets.measures.stored import having, model_shifts, numbers, shifts_by_stretch
from estimators.shifts._doubts import far_from_both, misplaced
from estimators.shifts._model import Baseline, ShiftModel, Shifts, fit_baseline
from estimators.shifts.cohort import peak_tfr_dagger
from estimators.shifts.combined import combined_model, screened_factor
from estimators.shifts.fits import MODELS
from estimators.shifts.momentum import momentum, under_quantum
from estimators.stretches import latest_year, stretches, year_status
from estimators.surface import Floats, Surface, UnusableInputError
from warehouse.tables import models as tables
from warehouse.tables.momentum import FERTILITY_MOMENTUM, MOMENTUM_SCENARIOS

GROUP = "shift_models"


class _Cells:
    """Columns with a row for each of the given cells, filled in stretch by stretch. Until then a cell is NULL."""

    def __init__(self, year: np.ndarray, age: np.ndarray, surface: Surface, *names: str) -> None:
        self.year, self.age, self.surface = year, age, surface
        self.values = {name: np.full(surface.rates.shape, np.nan) for name in names}
        self.status = np.where(surface.total() > 0, "too_few_years", year_status(surface)).astype(object)
        self.grade = np.full(surface.years.size, None)

    def fill(self, part: Surface, status: str | np.ndarray, grade: np.ndarray | None = None, **values: Floats) -> None:
        columns = slice(part.years[0] - self.surface.years[0], part.years[-1] + 1 - self.surface.years[0])
        self.status[columns], self.grade[columns] = status, grade
        for name, grid in values.items():
            self.values[name][:, columns] = grid

    def block(self) -> Block:
        column = self.year - self.surface.years[0]
        cell = (self.age - self.surface.ages[0]) * self.surface.years.size + column
        values = {name: grid.take(cell) for name, grid in self.values.items()}
        return {
            "year": self.year,
            "age": self.age,
            "status": self.status[column],
            "grade": self.grade[column],
            **values,
        }


def _cells_and_surface(rates: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, Surface]:
    year, age = rates["year"].to_numpy(dtype=int), rates["age"].to_numpy(dtype=int)
    return year, age, Surface.from_long(rates["asfr"].to_numpy(), age, year)


@measure(tables.COMBINED_FACTORS, group=GROUP)
def combined_factors(rates: pd.DataFrame, break_years: tuple[int, ...]) -> Iterator[Block]:
    """No year is firm: one baseline serves a whole stretch, so later data move its early years too."""
    cells = _Cells(*_cells_and_surface(rates), "factor", "cohort_shift", "period_shift")
    for part in stretches(cells.surface, break_years):
        try:
            model = combined_model(part)
        except UnusableInputError as error:
            cells.fill(part, error.status)
        else:
            (factor, status), shifts = screened_factor(model), model.shifts
            far = far_from_both(part, (part.rates * factor).sum(axis=0), peak_tfr_dagger(part))
            moved = {"cohort_shift": shifts.cohort[part.cohort_index], "period_shift": shifts.period}
            cells.fill(part, *judged(status, {"far_from_both": far}, moves=True), factor=factor, **moved)
    yield cells.block()


@measure(tables.TFR_DAGGER_STAR, group=GROUP)
def tfr_dagger_star(rates: pd.DataFrame, combined_factors: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    adjusted = (surface.rates * surface_of(combined_factors, "factor").rates).sum(axis=0)
    years, first_rows = np.unique(combined_factors["year"].to_numpy(dtype=int), return_index=True)
    shared = {name: combined_factors[name].array[first_rows] for name in ("status", "grade")}
    yield {"year": years, "tfr_dagger_star": adjusted[years - surface.years[0]], **shared}


def _shift_status(shifts: Shifts) -> str:
    return "peak_shifts" if shifts.method == "peak" else "ok"


@measure(tables.BASELINE_SCHEDULES, group=GROUP)
def baseline_schedules(
    rates: pd.DataFrame, period_shifts: pd.DataFrame, cohort_shifts: pd.DataFrame, combined_factors: pd.DataFrame
) -> Iterator[Block]:
    """Later years will join the latest stretch, and so move the one baseline of all its years."""
    surface = surface_of(rates)
    for model, part, shifts in model_shifts(surface, period_shifts, cohort_shifts, combined_factors):
        if shifts is not None:
            fit = fit_baseline(shifts)
            (ages, schedule), size = fit.schedule(), fit.baseline.coefficients.size
            # Rates of very few ages can have more knots than ages.
            baseline, knot, coefficient = np.full((3, max(ages.size, size)), [[0], [np.nan], [np.nan]])
            baseline[: ages.size], knot[:size], coefficient[:size] = (
                schedule,
                fit.baseline.knots,
                fit.baseline.coefficients,
            )
            yield {
                "model": model,
                "segment": part.years[0],
                "unshifted_age": ages[0] + np.arange(baseline.size),
                "baseline": baseline,
                "status": _shift_status(shifts),
                "grade": "provisional" if part.years[-1] == latest_year(surface) else "firm",
                "knot": knot,
                "coefficient": coefficient,
            }


@measure(tables.FITTED_RATES, group=GROUP)
def fitted_rates(
    rates: pd.DataFrame,
    period_shifts: pd.DataFrame,
    cohort_shifts: pd.DataFrame,
    combined_factors: pd.DataFrame,
    baseline_schedules: pd.DataFrame,
) -> Iterator[Block]:
    year, age, surface = _cells_and_surface(rates)
    cells = {model: _Cells(year, age, surface, "fitted_asfr", "shift") for model in MODELS}
    segment, knot, coefficient = numbers(baseline_schedules, "segment", "knot", "coefficient")
    for model, part, shifts in model_shifts(surface, period_shifts, cohort_shifts, combined_factors):
        if shifts is None:
            cells[model].fill(part, NO_SHIFTS[model])
            continue
        own = having(baseline_schedules, "model", model) & (segment == part.years[0]) & np.isfinite(knot)
        fitted = ShiftModel(shifts, Baseline(knot[own][1], coefficient[own]), shifts.level).fitted.rates
        status = np.full(part.years.size, _shift_status(shifts))
        judgement = judged(status, {"poor_fit": misplaced(part, fitted)}, moves=part.years[-1] == latest_year(surface))
        cells[model].fill(part, *judgement, fitted_asfr=fitted, shift=shifts.total)
    for model in MODELS:
        yield {"model": model, **cells[model].block()}


@measure(tables.MODEL_FITS, group=GROUP)
def model_fits(
    rates: pd.DataFrame,
    rates_by_order: pd.DataFrame,
    fitted_rates: pd.DataFrame,
    cohort_shifts: pd.DataFrame,
    break_years: tuple[int, ...],
    fit_spans: tuple[Span, ...],
    full_fits: bool,
) -> Iterator[Block]:
    surfaces = {0: surface_of(rates), **surfaces_by_order(rates_by_order)}
    stored = stored_fits(surfaces[0], fitted_rates, cohort_shifts, break_years)
    return fit_rows(surfaces, stored, break_years, fit_spans, full_fits)


@measure(FERTILITY_MOMENTUM, group=GROUP)
def fertility_momentum(rates: pd.DataFrame, cohort_shifts: pd.DataFrame, tfr_dagger: pd.DataFrame) -> Iterator[Block]:
    surface = surface_of(rates)
    base_year = latest_year(surface)
    row = np.argmax(having(tfr_dagger, "method", "peak") & (tfr_dagger["year"].to_numpy() == base_year))
    limit = {name: tfr_dagger[name].array[row] for name in ("tfr_dagger", "status", "grade")}
    known = pd.notna(limit["tfr_dagger"])
    path = momentum(*shifts_by_stretch(surface, cohort_shifts, "peak")[-1]) if known else np.full(1, np.nan)
    ahead = np.arange(path.size)
    yield {"year": base_year + ahead, "years_ahead": ahead, "tfr": path, **limit}


@measure(MOMENTUM_SCENARIOS, group=GROUP)
def momentum_scenarios(
    fertility_momentum: pd.DataFrame, quantum_path: tuple[tuple[int, float], ...]
) -> Iterator[Block]:
    if quantum_path:
        rows = {name: fertility_momentum[name].to_numpy() for name in ("year", "years_ahead", "status", "grade")}
        tfr, limit = numbers(fertility_momentum, "tfr", "tfr_dagger")
        try:
            quantum, tfr = under_quantum(rows["year"], tfr, limit[0], dict(quantum_path))
        except UnusableInputError as error:
            yield {"year": rows["year"][0], "years_ahead": 0, "status": error.status}
        else:
            yield {**rows, "quantum": quantum, "tfr": tfr}
