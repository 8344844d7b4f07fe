"""The special cases are those of Goldstein and Cassidy 2010, Sections 2.3 and 2.4."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from estimators.shifts.cohort import CohortShifts, tfr_dagger
from estimators.shifts.general import general_surface, general_tfr_dagger, kohler_philipov_shift, moment_tfr_dagger
from estimators.shifts.kohler_philipov import kohler_philipov_tfr, variance_shifts
from estimators.shifts.period import r_prime, tfr_star
from estimators.simulate import derivative, logistic, shifted_surface, with_poisson_noise

AGES, YEARS = np.arange(5, 60), np.arange(1980, 2001)
NORMAL = stats.norm(28, 4).pdf


def simulate(shift, baseline=NORMAL):
    return general_surface(AGES, YEARS, shift, 2.0, baseline)


def true_shifts(surface, shift):
    return CohortShifts(surface.cohorts, derivative(shift, surface.cohorts), np.full(surface.cohorts.size, "ok"))


def test_a_linear_shift_scales_the_tfr_and_gives_zeng_and_lands_relation():
    def shift(_, cohort):
        return 0.15 * (cohort - 1962)

    surface = simulate(shift)
    np.testing.assert_allclose(general_tfr_dagger(surface, shift), 1.15 * surface.total())
    np.testing.assert_allclose(general_tfr_dagger(surface, shift), 2, atol=1e-5)
    slope = r_prime(surface)[1:-1]
    np.testing.assert_allclose(slope / (1 - slope), 0.15, atol=1e-5)


def test_a_piecewise_linear_shift_weights_either_side_of_its_kink():
    def shift(_, cohort):
        return np.where(cohort < 1962.5, 0.05, 0.25) * (cohort - 1962.5)

    surface = simulate(shift)
    young = YEARS - AGES[:, None] > 1962.5
    expected = 1.25 * (surface.rates * young).sum(axis=0) + 1.05 * (surface.rates * ~young).sum(axis=0)
    np.testing.assert_allclose(general_tfr_dagger(surface, shift), expected)
    np.testing.assert_allclose(expected, 2, atol=0.002)
    assert np.nanmax(np.abs(tfr_star(surface) - 2)) > 0.02


@pytest.mark.parametrize("cubic", [0, 5e-5])
def test_the_moment_formula_is_exact_for_quadratic_and_cubic_shifts(cubic):
    polynomial = np.polynomial.Polynomial([0, 0.1, 0.002, cubic], domain=[1961, 1963])
    surface = simulate(lambda _, cohort: polynomial(cohort))
    np.testing.assert_allclose(general_tfr_dagger(surface, lambda _, cohort: polynomial(cohort)), 2, atol=1e-5)
    np.testing.assert_allclose(moment_tfr_dagger(surface, true_shifts(surface, polynomial)), 2, atol=1e-5)


def test_the_moment_formula_is_close_for_a_logistic_shift():
    shift = logistic(4, 1962, 5)
    surface = shifted_surface(AGES, YEARS, 2, shift)
    shifts = true_shifts(surface, shift)
    np.testing.assert_allclose(moment_tfr_dagger(surface, shifts), tfr_dagger(surface, shifts), atol=0.02)


def test_a_shift_by_period_is_bongaarts_feeney():
    by_period = logistic(3, 1990, 4)

    def shift(age, cohort):
        return by_period(cohort + age - 0.5)

    surface = simulate(shift)
    np.testing.assert_allclose(surface.rates, shifted_surface(AGES, YEARS, 2, 0, by_period, NORMAL).rates, atol=1e-8)
    np.testing.assert_allclose(general_tfr_dagger(surface, shift), surface.total() / (1 - derivative(by_period, YEARS)))


@given(st.floats(-0.1, 0.25), st.floats(-0.01, 0.015))
def test_kohler_and_philipovs_shift_gives_their_formula_and_is_recovered_from_the_rates(gamma, delta):
    shift = kohler_philipov_shift(28, gamma, delta, 1990)
    surface = simulate(shift)
    np.testing.assert_allclose(general_tfr_dagger(surface, shift), surface.total() / (1 - gamma), atol=1e-4)
    found = variance_shifts(surface)
    np.testing.assert_allclose(found.gamma[1:-1], gamma, atol=0.002)
    np.testing.assert_allclose(found.delta[1:-1], delta, atol=0.0003)
    np.testing.assert_allclose(kohler_philipov_tfr(surface)[1:-1], 2, atol=0.005)


def test_kohler_philipov_beats_tfr_star_on_a_skewed_schedule_that_widens():
    surface = general_surface(np.arange(12, 56), YEARS, kohler_philipov_shift(27, 0.15, 0.015, 1990))
    assert np.nanmax(np.abs(kohler_philipov_tfr(surface) - 2)) < 0.005
    assert np.nanmin(np.abs(tfr_star(surface) - 2)) > 0.015
    noisy = with_poisson_noise(surface, 50_000, np.random.default_rng(0))
    assert np.nanmean(np.abs(kohler_philipov_tfr(noisy) - 2)) < 0.03


def test_a_sudden_change_of_variance_has_no_solution_and_spares_distant_years():
    years = np.arange(1960, 2021)
    narrow, wide = (shifted_surface(AGES, years, baseline=stats.norm(28, sd).pdf) for sd in (3, 7))
    found = variance_shifts(narrow.with_rates(np.where(years < 1990, narrow.rates, wide.rates)))
    assert found.status[years == 1990] == "not_converged"
    np.testing.assert_array_equal(np.isnan(found.gamma), found.status != "ok")
    np.testing.assert_allclose(found.gamma[[5, -5]], 0, atol=0.001)


@given(st.floats(-0.1, 0.1), st.floats(0, 2))
def test_the_adjustment_recovers_the_quantum_under_a_shift_by_age_and_cohort(slope, size):
    def shift(age, cohort):
        return slope * (age - 28) + logistic(size, 1962, 4)(cohort) * (1 + np.sin(age / 9)) / 2

    surface = general_surface(AGES, YEARS, shift, lambda year: year / 1000, NORMAL)
    np.testing.assert_allclose(general_tfr_dagger(surface, shift), YEARS / 1000, atol=1e-4)


def test_a_shift_that_outruns_age_is_refused():
    with pytest.raises(ValueError, match="less than one year"):
        simulate(lambda age, _: 2 * age)
    with pytest.raises(ValueError, match="Sₐ < 1"):
        general_tfr_dagger(shifted_surface(AGES, YEARS), lambda age, _: 2 * age)
