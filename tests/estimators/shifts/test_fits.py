import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline
from scipy.optimize import least_squares

from estimators.shifts._model import KNOT_SPACING, Baseline, ShiftModel, Shifts, fit_baseline, slope
from estimators.shifts.fits import (
    MODELS,
    abridged_fit,
    fit_stretches,
    fitted_surface,
    full_fit,
    goodness_of_fit,
    parity_groups,
    summed,
)
from estimators.simulate import BASELINE, logistic, shifted_surface
from estimators.surface import Surface, UnusableInputError
from tests.real import hfd_surfaces

AGES, YEARS = np.arange(12, 56), np.arange(1970, 2011)
S, R = logistic(4, 1960, 4), logistic(3, 1990, 4)
SHIFTS = {
    "period": {"period_shift": R},
    "cohort": {"cohort_shift": S},
    "combined": {"period_shift": R, "cohort_shift": S},
}


def simulated(model):
    return shifted_surface(AGES, YEARS, lambda year: 1.8 + 0.2 * np.sin(year / 3), **SHIFTS[model])


@given(st.lists(st.floats(0, 1), min_size=4, max_size=30))
def test_the_baseline_is_scipys_spline(coefficients):
    baseline = Baseline(11.3, np.array(coefficients))
    spline = BSpline(11.3 + KNOT_SPACING * np.arange(-3, len(coefficients) + 1), coefficients, 3)
    ages = np.linspace(baseline.start, baseline.end, 50)
    first, weights = baseline.basis(ages)
    assert baseline(ages) == pytest.approx(spline(ages), abs=1e-12)
    assert baseline.value_and_slope(ages)[1] == pytest.approx(spline(ages, 1), abs=1e-12)
    near = baseline.coefficients[first[:, None] + np.arange(4)]
    assert (near * weights).sum(axis=1) == pytest.approx(spline(ages), abs=1e-12)
    assert baseline([baseline.start - 1, baseline.end + 1]).tolist() == [0, 0]


def test_slope_is_exact_for_a_cubic_but_at_the_ends():
    x = np.arange(9.0)
    assert slope(x**3 - 2 * x**2)[1:-1] == pytest.approx((3 * x**2 - 4 * x)[1:-1])


def test_the_true_shifts_give_the_true_baseline():
    surface = simulated("combined")
    ages, schedule = fit_baseline(Shifts(surface, S(surface.cohorts), R(surface.years))).schedule()
    assert schedule == pytest.approx(BASELINE(ages + 0.5), abs=1e-4)


@pytest.mark.parametrize("fit", [abridged_fit, full_fit])
@pytest.mark.parametrize("truth", MODELS)
def test_the_model_that_made_the_rates_wins_by_far(truth, fit):
    errors = {model: fit(simulated(truth), model).sse for model in MODELS}
    wrong = [errors[model] for model in ("period", "cohort") if model != truth]
    assert max(errors[truth], errors["combined"]) < min(wrong) / 20


@pytest.mark.parametrize(
    ("first", "trial", "paper"), [(1960, (0.251, 0.093), (0.231, 0.078)), (1975, (0.040, 0.022), (0.039, 0.021))]
)
def test_the_netherlands_of_table_1(first, trial, paper):
    """`trial` is an independent implementation of the abridged fit, on these same rates."""
    surface = hfd_surfaces()["NLD"].between(first, 2008)
    abridged, full = (np.array([fit(surface, model).sse for model in MODELS]) for fit in (abridged_fit, full_fit))
    assert abridged[1] < abridged[0]
    assert abridged[:2] == pytest.approx(trial, rel=0.05)
    assert (full[:2] < paper).all()
    assert (full < abridged).all()
    assert full[2] < full[:2].min()


def test_a_general_optimiser_cannot_improve_the_full_fit():
    surface = hfd_surfaces()["NLD"].between(1990, 2001)
    best = full_fit(surface, "period")
    cuts = np.cumsum([best.baseline.coefficients.size, surface.years.size])

    def residuals(x):
        coefficients, period, level = np.split(x, cuts)
        shifts = Shifts(surface, best.shifts.cohort, period)
        model = ShiftModel(shifts, Baseline(best.baseline.start, coefficients), level)
        return (model.fitted.rates - surface.rates).ravel()

    start = np.concatenate([best.baseline.coefficients, best.shifts.period, best.level])
    assert 2 * least_squares(residuals, start, max_nfev=20).cost > 0.99 * best.sse


def test_goodness_of_fit_by_hand():
    observed = Surface([[0.1, 0.2, 0.3], [0.1, 0.1, 0.1]], [20, 21], [2000, 2001, 2002])
    fitted = observed.with_rates([[0.2, 0.2, np.nan], [0.0, 0.4, 0.1]])
    errors = goodness_of_fit(observed, fitted)
    assert (errors.sse, errors.mean_absolute_error, errors.years) == pytest.approx((0.11, 0.25, 2))
    with pytest.raises(ValueError, match="same ages and years"):
        goodness_of_fit(observed, fitted.between(2001))


def test_short_stretches_are_left_out_and_the_others_fitted_alone():
    surface = simulated("period")
    fitted = fitted_surface(surface, fit_stretches(surface, "cohort", break_years=[1975, 1995]))
    assert np.isnan(fitted.between(last=1974).rates).all()
    np.testing.assert_array_equal(
        fitted.between(1995).rates, abridged_fit(surface.between(1995), "cohort").fitted.rates
    )


def test_parity_groups_add_up_the_higher_orders():
    surface = simulated("period")
    groups = parity_groups({order: surface.with_rates(surface.rates * order) for order in range(1, 6)})
    assert [group.total()[0] / surface.total()[0] for group in groups] == pytest.approx([1, 2, 12])
    with pytest.raises(ValueError, match="same ages and years"):
        summed([surface, surface.between(1980)])


@pytest.mark.parametrize("fit", [abridged_fit, full_fit])
def test_unusable_input_is_a_clear_error(fit):
    with pytest.raises(UnusableInputError, match="at least 10 consecutive years"):
        fit(simulated("period").between(2008), "period")
    with pytest.raises(ValueError, match="model must be one of period, cohort, combined"):
        fit(simulated("period"), "age")
