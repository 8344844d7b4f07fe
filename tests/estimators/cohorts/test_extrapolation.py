import numpy as np
import pytest

from estimators.cohorts._extrapolation import five_year, frozen
from estimators.surface import Surface, UnusableInputError

RATES = [[0.10, 0.10, 0.11, 0.12, 0.17, 0.14], [0.30, 0.09, 0.08, 0.07, 0.06, 0.05], [0.1, 0.1, 0.1, np.nan, 0.1, 0.1]]
SURFACE = Surface(RATES, [25, 26, 27], range(2000, 2006))


def test_frozen_repeats_the_last_year():
    result = frozen(SURFACE, 2)
    assert result.years.tolist() == list(range(2000, 2008))
    np.testing.assert_array_equal(result.rates[:, :6], RATES)
    np.testing.assert_array_equal(result.rates[:, 6:], [[0.14, 0.14], [0.05, 0.05], [0.1, 0.1]])


def test_five_year_follows_the_end_points_for_five_years_and_then_stays():
    np.testing.assert_allclose(five_year(SURFACE, 7).rates[0, 6:], [0.15, 0.16, 0.17, 0.18, 0.19, 0.19, 0.19])


def test_the_fitted_slope_is_that_of_least_squares():
    slope = np.polyfit(range(5), RATES[0][1:], 1)[0]
    assert five_year(SURFACE, 1, fitted_slope=True).rates[0, -1] == pytest.approx(0.14 + slope)


def test_five_year_stops_at_zero():
    falling = Surface([[0.10, 0.08, 0.06, 0.05, 0.02]], [30], range(2000, 2005))
    np.testing.assert_allclose(five_year(falling, 3).rates[0, 5:], 0, atol=1e-15)


def test_no_slope_spans_a_missing_rate():
    assert np.isnan(five_year(SURFACE, 3).rates[2, 6:]).all()


@pytest.mark.parametrize("years", [[2000, 2001, 2002, 2003], [2000, 2001, 2002, 2004, 2005]])
def test_five_year_needs_five_years_in_a_row(years):
    with pytest.raises(UnusableInputError) as refusal:
        five_year(Surface(np.full((1, len(years)), 0.1), [30], years), 3)
    assert refusal.value.status == "too_few_years"


def test_a_negative_horizon_is_refused():
    with pytest.raises(ValueError, match="negative"):
        frozen(SURFACE, -1)
