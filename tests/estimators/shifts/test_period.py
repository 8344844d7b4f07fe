import numpy as np
import pytest

from estimators.shifts.period import cumulative_shift, r_prime, sum_over_orders, tfr_star
from estimators.simulate import derivative, logistic, shifted_surface

AGES, YEARS = np.arange(12, 56), np.arange(1960, 2021)
SHIFT = logistic(4, 1990, 5)


def quantum(year):
    return 2 + 0.2 * np.sin(year / 4)


@pytest.mark.parametrize("last_year", [1990, 2020])
def test_tfr_star_recovers_the_quantum_under_period_shifts(last_year):
    surface = shifted_surface(AGES, YEARS, quantum, period_shift=SHIFT).between(None, last_year)
    truth = quantum(surface.years)
    assert np.abs(surface.total() - truth).max() > 0.3
    np.testing.assert_allclose(tfr_star(surface)[1:-1], truth[1:-1], atol=0.01)
    assert np.isnan(tfr_star(surface)[[0, -1]]).all()


def test_r_prime_and_its_integral_match_the_simulated_shift():
    slope = r_prime(shifted_surface(AGES, YEARS, period_shift=SHIFT))
    np.testing.assert_allclose(slope[1:-1], derivative(SHIFT, YEARS[1:-1]), atol=0.002)
    np.testing.assert_allclose(cumulative_shift(slope)[1:-1], SHIFT(YEARS[1:-1]) - SHIFT(1961), atol=0.02)


def test_no_difference_spans_a_gap_or_a_break():
    surface = shifted_surface(AGES, YEARS[YEARS != 1970], period_shift=SHIFT)
    assert YEARS[np.isnan(r_prime(surface, [1990]))].tolist() == [1960, 1969, 1970, 1971, 1989, 1990, 2020]


def test_the_cumulative_shift_starts_again_after_a_gap():
    np.testing.assert_array_equal(cumulative_shift([np.nan, 1, 3, np.nan, 2, 2]), [np.nan, 0, 2, np.nan, 0, 2])


@pytest.mark.parametrize(
    ("tfr", "slope", "expected", "status"),
    [
        ([0.9, 0.8], [0.1, 0.2], 2.0, "ok"),
        ([0.9, 0.0], [0.1, np.nan], 1.0, "ok"),
        ([0.9, 0.01], [0.1, np.nan], 1.01, "order_unadjusted"),
        ([0.9, 0.01], [0.1, 0.999], 1.01, "order_unadjusted"),
        ([0.9, 0.8], [0.4, 0.2], 2.5, "large_adjustment"),
        ([0.9, 0.1], [0.1, 0.999], np.nan, "implausible"),
        ([0.9, 0.1], [0.1, 1.0], np.nan, "implausible"),
        ([0.9, 0.1], [0.1, 2.0], np.nan, "implausible"),
        ([0.9, 0.8], [0.7, 0.7], np.nan, "implausible"),
        ([0.9, 0.8], [-2.0, -2.0], np.nan, "implausible"),
        ([0.9, 0.8], [0.1, np.nan], np.nan, "no_neighbour"),
        ([0.9, np.nan], [0.1, np.nan], np.nan, "missing_rates"),
        ([0.0, 0.0], [np.nan, np.nan], np.nan, "no_births"),
    ],
)
def test_the_sum_over_orders(tfr, slope, expected, status):
    value, found = sum_over_orders(np.array(tfr)[:, None], np.array(slope)[:, None])
    np.testing.assert_allclose(value, [expected])
    assert found.tolist() == [status]


def test_orders_must_share_their_years():
    with pytest.raises(ValueError, match="same years"):
        tfr_star({1: shifted_surface(AGES, YEARS), 2: shifted_surface(AGES, YEARS + 1)})
