import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from benchmarks.scipy_loop import CURVES
from estimators.cohorts._totals import observe
from estimators.curves.fits import fit_curve
from estimators.curves.gompertz import Gompertz
from estimators.curves.hadwiger import Hadwiger
from estimators.simulate import with_poisson_noise
from estimators.surface import Surface, UnusableInputError
from tests.real import hfd_surfaces

AGES = np.arange(12, 56)
X = AGES + 0.5


def papers_equation(k, modal_age, b):
    a = b * np.exp(b * modal_age)
    return k * a * np.exp(-a / b * np.exp(-b * X) - b * X)


def one_cohort(rates, seen=(12, 55)):
    return Surface(np.where((seen[0] <= AGES) & (seen[1] >= AGES), rates, np.nan)[:, None], AGES, [1960])


@given(st.floats(0.5, 7), st.floats(21, 28), st.floats(0.17, 0.35), st.integers(38, 48))
def test_gompertz_recovers_the_papers_equation(k, modal_age, b, last_age):
    for curve, factor in ((Gompertz(), 1), (Gompertz((30, 47)), np.clip((47 - X) / 17, 0, 1))):
        rates = papers_equation(k, modal_age, b) * factor
        fits = fit_curve(curve, one_cohort(rates, (12, last_age)))
        np.testing.assert_allclose(fits.parameters[0], [k, modal_age, b], rtol=1e-6)
        assert fits.completed[0] == pytest.approx(rates.sum())
        assert fits.rmse[0] < 1e-8


@given(st.floats(0.5, 7), st.floats(24, 31), st.floats(3, 5))
def test_hadwiger_recovers_an_inverse_gaussian(k, mean, b):
    shape = 2 * b**2 * mean
    rates = k * stats.invgauss.pdf(X, mean / shape, scale=shape)
    np.testing.assert_allclose(fit_curve(Hadwiger(), one_cohort(rates, (12, 40))).parameters[0], [k, mean, b], 1e-6)


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_the_jacobian_equals_finite_differences(curve):
    parameters = curve.start(np.array([27.0]), np.array([0.13]))
    up, down = (curve.evaluate(parameters * np.exp(step * np.eye(3)), X)[0] for step in (1e-6, -1e-6))
    np.testing.assert_allclose(curve.evaluate(parameters, X)[1][0], (up - down) / 2e-6, atol=1e-8)


def test_rmse_is_over_the_ages_seen():
    cohort = one_cohort(papers_equation(2, 25, 0.2) * (1 + 0.05 * (-1) ** AGES), (12, 40))
    fits = fit_curve(Gompertz(), cohort)
    residuals = cohort.rates[:, 0] - papers_equation(*fits.parameters[0])
    assert fits.rmse[0] == pytest.approx(np.sqrt(np.nanmean(residuals**2)))


@pytest.mark.parametrize(
    ("cohort", "status"),
    [
        (one_cohort(papers_equation(2, 31, 0.2), (12, 30)), "before_peak"),
        (one_cohort(papers_equation(2, 20, 0.3), (12, 25)), "before_peak"),
        (one_cohort(papers_equation(2, 28, 0.15), (12, 32)), "not_identified"),
        (one_cohort(papers_equation(2, 25, 1.0), (12, 40)), "not_identified"),
        (one_cohort(papers_equation(2, 25, 0.2), (16, 55)), "early_ages_missing"),
        (one_cohort(np.where(AGES == 30, np.nan, papers_equation(2, 25, 0.2))), "missing_rates"),
        (one_cohort(papers_equation(2, 25, 0.2) * (AGES % 2), (12, 40)), "poor_fit"),
        (one_cohort(0 * X, (12, 40)), "no_births"),
    ],
)
def test_a_cohort_that_identifies_no_curve_gets_a_reason_and_no_number(cohort, status):
    fits = fit_curve(Gompertz(), cohort)
    assert fits.status[0] == status
    assert np.isnan([*fits.parameters[0], fits.rmse[0], fits.completed[0]]).all()


def test_an_early_dip_is_no_peak_when_the_elder_cohorts_peak_later():
    rates = np.column_stack([papers_equation(2, 31, 0.25)] * 5 + [papers_equation(1, 25, 0.35)])
    rates[AGES > 29, -1] = np.nan
    cohorts = Surface(rates, AGES, np.arange(1960, 1966))
    assert fit_curve(Gompertz(), cohorts.between(1965)).status[-1] == "ok"
    assert fit_curve(Gompertz(), cohorts).status[-1] == "before_peak"


def test_unusable_arguments_are_refused():
    with pytest.raises(ValueError, match="rising"):
        Gompertz((45, 33))
    with pytest.raises(UnusableInputError, match="15-49"):
        fit_curve(Gompertz(), Surface(np.ones((10, 1)), np.arange(20, 30), [1960]))


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_no_completion_at_a_past_cut_off_is_wild(curve):
    errors = []
    for surface in hfd_surfaces().values():
        later = observe(surface.by_cohort())
        truth = np.where(later.last_age >= 44, later.total, np.nan)
        for last_year in surface.years[12::5]:
            fits = fit_curve(curve, surface.between(None, last_year).by_cohort())
            errors.extend(fits.completed / truth[: fits.completed.size] - 1)
    assert np.isfinite(errors).sum() > 5000
    assert np.nanmax(np.abs(errors)) < 0.35


@pytest.mark.parametrize("women", [2, 10, 50, 300])
@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_no_fit_to_a_tiny_simulated_region_is_wild(curve, women):
    rates = papers_equation(1.8, 26, 0.22)
    truth = Surface(np.tile(rates[:, None], 60), AGES, np.arange(1960, 2020))
    rng = np.random.default_rng(women)
    for _ in range(5):
        cohorts = with_poisson_noise(truth, women, rng).by_cohort()
        fits, observed = fit_curve(curve, cohorts), observe(cohorts)
        fitted = fits.status == "ok"
        error = fits.completed - observed.total - observed.remaining(rates[:, None])
        assert (np.abs(error[fitted]) < 0.6).all()
        assert (np.abs(fits.parameters[fitted, 1] - 27) < 8).all()
        assert fitted.sum() > 20 or women < 300
