import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.cohorts.acf import average_cohort_fertility
from estimators.simulate import logistic, shifted_surface
from estimators.surface import Surface, UnusableInputError

AGES, YEARS = np.arange(12, 56), np.arange(1950, 2020)


@given(st.floats(0.5, 8), st.integers(10, 70))
def test_constant_rates_have_no_timing_effect_even_across_a_gap(level, years):
    surface = shifted_surface(AGES, np.delete(np.arange(1950, 1952 + years), [4, 5]), quantum=level)
    result = average_cohort_fertility(surface)
    np.testing.assert_allclose(result.acf, surface.total())
    np.testing.assert_allclose(result.period_weighted_acf, surface.total())
    assert result.status[4] == "missing_rates"


def test_it_equals_the_papers_equations_cell_by_cell():
    rates = np.random.default_rng(0).uniform(0.01, 0.1, (AGES.size, 30))
    result = average_cohort_fertility(Surface(rates, AGES, YEARS[:30]))

    def rate(age, year):
        return rates[age, -5:].mean() if year >= 30 else rates[age, max(year, 0)]

    for year in (0, 13, 29):
        lives = [[(rate(a, year - x + a), 0 <= year - x + a < 30) for a in range(44)] for x in range(44)]
        cfr = np.array([sum(value for value, _ in life) for life in lives])
        unseen = np.array([sum(value for value, seen in life if not seen) for life in lives])
        beta = rates[:, year] / cfr
        assert result.timing_index[year] == pytest.approx(beta.sum())
        assert result.acf[year] == pytest.approx(np.average(cfr, weights=beta))
        assert result.period_weighted_acf[year] == pytest.approx(np.average(cfr, weights=rates[:, year]))
        assert result.share_imputed[year] == pytest.approx(beta @ unseen / (beta @ cfr))


def test_postponement_lowers_the_timing_index_and_not_acf():
    surface = shifted_surface(AGES, np.arange(1900, 2060), cohort_shift=logistic(4, 1955, 4))
    result = average_cohort_fertility(surface)
    assert result.timing_index.min() < 0.9
    np.testing.assert_allclose(result.acf, 2, atol=0.002)


def test_a_forecast_replaces_the_fill_and_its_holes_fall_back():
    surface = shifted_surface(AGES, YEARS)
    schoen = average_cohort_fertility(surface)
    none = average_cohort_fertility(surface, np.full(surface.cohorts.size, np.nan))
    nothing_more = average_cohort_fertility(surface, np.zeros(surface.cohorts.size))
    np.testing.assert_allclose(none.acf, schoen.acf)
    assert none.share_fallback[-1] == pytest.approx(schoen.share_imputed[-1], abs=1e-4)
    assert nothing_more.acf[-1] < schoen.acf[-1] / 2
    assert not nothing_more.share_fallback.any()


def test_a_first_year_without_births_is_not_carried_into_the_past():
    surface = shifted_surface(AGES, YEARS, quantum=lambda year: 2.0 * (year > 1950))
    result = average_cohort_fertility(surface)
    assert result.status[0] == "no_births"
    assert 1.85 < result.acf[1] < 2
    assert result.share_imputed[1] > 0.35


def test_a_short_series_is_refused():
    with pytest.raises(UnusableInputError, match="10 years"):
        average_cohort_fertility(shifted_surface(AGES, YEARS[:9]))
