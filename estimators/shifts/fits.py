"""How well the period, cohort and combined models describe a surface (Goldstein and Cassidy 2014, Section 3.3)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from estimators.shifts._model import ShiftModel, Shifts, fit_baseline, mean_age_shifts
from estimators.shifts._optimiser import MARGIN, Search, optimise
from estimators.shifts.cohort import MIN_YEARS, CohortShifts, iterated_shifts, normalize, peak_shifts
from estimators.shifts.combined import combined_model
from estimators.stretches import require_stretch, stretches
from estimators.surface import Surface, UnusableInputError

MODELS = ("period", "cohort", "combined")
COHORT_BY_PEAK = "cohort_peak"
"""The cohort model with S by `peak`, as in the headline TFR†. It differs from `cohort` in the abridged fit alone."""

_FULL_SEARCH = {
    "period": Search(cohort=0, period=0.3, tolerance=1e-5, max_steps=100),
    "cohort": Search(cohort=0.1, period=0, tolerance=1e-5, max_steps=100),
    "combined": Search(cohort=0.1, period=0.3, tolerance=1e-4, max_steps=60),
}
"""The penalties are light: they settle the shifts of the corner cohorts, which hardly any birth informs."""


def cohort_only(surface: Surface, shifts: CohortShifts, method: str) -> Shifts:
    """The shifts of the cohort model: S(c) as estimated by `method`, and R = 0."""
    return Shifts(surface, shifts.shift, np.zeros(surface.years.size), method)


def _check_model(surface: Surface, model: str) -> None:
    if model not in (*MODELS, COHORT_BY_PEAK):
        raise ValueError(f"model must be one of {', '.join(MODELS)}, {COHORT_BY_PEAK}, not {model!r}")
    require_stretch(surface, MIN_YEARS)


def usual_shifts(surface: Surface, model: str) -> Shifts:
    """The shifts as each model is usually applied: R from the mean age, S by Eq. 12, or both as for TFR†*.

    S is that of `iterated_shifts`, or of `peak_shifts` where the rounds run away; the result's `method` says which.
    """
    _check_model(surface, model)
    if model == "period":
        return mean_age_shifts(surface, surface.mean_age())
    if model == "combined":
        return combined_model(surface).shifts
    if model == "cohort":
        with suppress(UnusableInputError):
            return cohort_only(surface, iterated_shifts(surface), "iterated")
    return cohort_only(surface, peak_shifts(normalize(surface)), "peak")


def abridged_fit(surface: Surface, model: str) -> ShiftModel:
    """The paper's fit to one stretch of rates: the usual shifts and quantum, and the best baseline for them."""
    return fit_baseline(usual_shifts(surface, model))


def full_fit(surface: Surface, model: str) -> ShiftModel:
    """The fit to one stretch of rates with the baseline, the shifts and each year's quantum all optimised.

    The problem has local minima, so this is the best of several starts. The combined model starts from the full fits of
    the two models that it contains, and so is never worse than either.
    """
    _check_model(surface, model)
    if model == COHORT_BY_PEAK:
        return full_fit(surface, "cohort")
    if model == "combined":
        starts = [full_fit(surface, "period"), full_fit(surface, "cohort")]
    else:
        starts = [fit_baseline(Shifts(surface, np.zeros(surface.cohorts.size), np.zeros(surface.years.size)), MARGIN)]
    with suppress(UnusableInputError):
        starts.append(fit_baseline(usual_shifts(surface, model), MARGIN))
    found = [optimise(start, _FULL_SEARCH[model])[0] for start in starts]
    return min(found + starts, key=lambda fit: fit.sse)


def fit_stretches(
    surface: Surface,
    model: str,
    fit: Callable[[Surface, str], ShiftModel] = abridged_fit,
    break_years: Iterable[int] = (),
) -> list[ShiftModel]:
    """A fit for each stretch of ten years or more. If one fails this raises, so all models cover the same years."""
    return [fit(part, model) for part in stretches(surface, break_years) if part.years.size >= MIN_YEARS]


def fitted_surface(surface: Surface, fits: Iterable[ShiftModel]) -> Surface:
    """The rates of fits to stretches of `surface`, side by side; NaN in its other years."""
    rates = np.full(surface.rates.shape, np.nan)
    for fit in fits:
        rates[:, fit.fitted.years - surface.years[0]] = fit.fitted.rates
    return surface.with_rates(rates)


@dataclass(frozen=True)
class GoodnessOfFit:
    sse: float
    """Σ (f − f̂)² over ages and years, as in Table 1."""
    mean_absolute_error: float
    """Σ |f − f̂| over ages, averaged over the years: in children per woman, like the TFR."""
    years: int
    """How many years were compared."""


def goodness_of_fit(observed: Surface, fitted: Surface) -> GoodnessOfFit:
    """The errors over the years in which both surfaces have every rate."""
    if not (np.array_equal(observed.ages, fitted.ages) and np.array_equal(observed.years, fitted.years)):
        raise ValueError("the observed and the fitted surface must have the same ages and years")
    errors = observed.rates - fitted.rates
    errors = errors[:, np.isfinite(errors).all(axis=0)]
    if errors.size == 0:
        raise UnusableInputError("too_few_years", f"no {MIN_YEARS} consecutive years have all their rates and births")
    return GoodnessOfFit(float((errors**2).sum()), float(np.abs(errors).sum(axis=0).mean()), errors.shape[1])


def summed(surfaces: Sequence[Surface]) -> Surface:
    """The sum of surfaces on the same ages and years: of birth orders, or of their separate fits."""
    first = surfaces[0]
    if not all(np.array_equal(each.ages, first.ages) and np.array_equal(each.years, first.years) for each in surfaces):
        raise ValueError("the surfaces must have the same ages and years")
    return first.with_rates(np.sum([each.rates for each in surfaces], axis=0))


def parity_groups(by_order: Mapping[int, Surface]) -> list[Surface]:
    """First, second, and third and later births: the groups that Table 1 fits separately."""
    return [by_order[1], by_order[2], summed([surface for order, surface in by_order.items() if order >= 3])]
