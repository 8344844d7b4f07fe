import numpy as np
import pytest
from scipy import stats

from estimators.simulate import derivative, gamma_schedule, logistic, shifted_surface, with_poisson_noise

AGES, YEARS = np.arange(12, 56), np.arange(1980, 2000)


def test_the_baseline_is_scipys_gamma_density():
    expected = stats.gamma(a=(17 / 4.5) ** 2, scale=4.5**2 / 17, loc=10)
    np.testing.assert_allclose(gamma_schedule()(np.arange(5.0, 60)), expected.pdf(np.arange(5.0, 60)), atol=1e-12)


def test_logistic_has_the_stated_size_and_slope():
    curve = logistic(4, 1960, 5)
    np.testing.assert_allclose(curve([-1e6, 1960, 1e6]), [0, 2, 4])
    assert derivative(curve, 1960) == pytest.approx(0.2)


def test_linear_shifts_lower_the_tfr_by_their_closed_forms():
    by_period = shifted_surface(AGES, YEARS, 2, period_shift=lambda t: 0.1 * (t - 1990))
    by_cohort = shifted_surface(AGES, YEARS, 2, cohort_shift=lambda c: 0.1 * (c - 1963))
    np.testing.assert_allclose(by_period.total(), 2 * 0.9, atol=1e-3)
    np.testing.assert_allclose(by_cohort.total(), 2 / 1.1, atol=1e-3)


def test_noise_is_that_of_poisson_births_and_keeps_gaps():
    truth = shifted_surface(AGES, np.delete(np.arange(1900, 2000), 5))
    noisy = with_poisson_noise(truth, 1000, np.random.default_rng(0))
    z = ((noisy.rates - truth.rates) / np.sqrt(truth.rates / 1000))[8:25]
    np.testing.assert_array_equal(np.isnan(noisy.rates), np.isnan(truth.rates))
    assert np.nanmean(z) == pytest.approx(0, abs=0.08)
    assert np.nanstd(z) == pytest.approx(1, abs=0.05)


def test_impossible_arguments_are_refused():
    with pytest.raises(ValueError, match="one year per year"):
        shifted_surface(AGES, YEARS, period_shift=lambda t: 1.5 * (t - 1990))
    with pytest.raises(ValueError, match="positive"):
        with_poisson_noise(shifted_surface(AGES, YEARS), 0, np.random.default_rng(0))
    with pytest.raises(ValueError, match="standard deviation"):
        gamma_schedule(sd=0)
