import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from scipy import stats

from estimators.cohorts import translation
from estimators.cohorts.acf import average_cohort_fertility
from estimators.cohorts.translation import polynomial_through, translate, translate_series
from estimators.simulate import shifted_surface
from estimators.surface import Surface, UnusableInputError
from tests.real import shared

AGES = np.arange(12, 56)
BELL = stats.norm(33.5, 4).pdf


def test_table_2_to_its_printed_digits():
    lines = shared("papers/schoen-2022.txt").read_text(encoding="utf-8").splitlines()
    table = np.array([line.split() for line in lines if re.fullmatch(r"\d{2,3}(\t-?[\d.]+){10}", line)], dtype=float)
    assert len(table) == 19
    times, differing = table[:, 0], []
    for name, points, printed in (
        ("low", [2.31, 1.76, 1.54, 1.70], table[:, 1:6]),
        ("high", [3.0, 2.2, 2.5, 1.8], table[:, 6:]),
    ):
        cubic = polynomial_through([15, 45, 75, 105], points)
        result = translate(cubic, times, mean=30, variance=45)
        np.testing.assert_allclose(cubic(times), printed[:, 0], atol=0.00051, rtol=0)
        np.testing.assert_allclose(result.cfr, printed[:, 1], atol=0.00051, rtol=0)
        off = result.cohort_mean_age.round(2) != printed[:, 3]
        differing += [(name, *cell) for cell in zip(times[off], result.cohort_mean_age[off].round(3), strict=True)]
    # The paper prints 29.63 (but −0.36 beside it) and 30.20: both lie on the edge between two digits.
    assert differing == [("low", 40, 29.636), ("high", 55, 30.195)]


@given(st.lists(st.floats(1.5, 2.5), min_size=2, max_size=4))
def test_table_1_equals_the_integrals_over_a_normal_schedule(points):
    trajectory = polynomial_through(np.linspace(0, 90, len(points)), points)
    x = np.linspace(-20, 80, 401)
    weights = stats.norm(30, 5).pdf(x) * (x[1] - x[0])

    def cfr(born):
        return trajectory(np.add.outer(born, x)) @ weights

    result = translate(trajectory, 50, mean=30, variance=25)
    assert result.cfr == pytest.approx(cfr(20))
    assert result.cohort_mean_age == pytest.approx((x * trajectory(20 + x)) @ weights / cfr(20))
    assert result.period_weighted_acf == pytest.approx(cfr(50 - x) @ weights)
    assert result.cfr == pytest.approx((trajectory(50) + result.period_weighted_acf) / 2)


def test_figure_1_and_its_parabola():
    x = np.arange(10.005, 50, 0.01)
    weights = translation.parabolic_schedule(x) * 0.01
    np.testing.assert_allclose([weights.sum(), x @ weights, (x - 30) ** 2 @ weights], [1, 30, 45], rtol=1e-6)
    assert translate(Polynomial([1, 0.02]), 30, mean=30, variance=45).cfr == pytest.approx(1.6)


@pytest.mark.parametrize("points", [[2.4, 1.6], [2.4, 1.6, 2.0], [2.2, 1.9, 2.0, 1.9]])
def test_a_simulated_polynomial_is_translated_to_its_cohorts_also_in_projection(points):
    trajectory = polynomial_through(np.linspace(1940, 2030, len(points)), points)
    whole = shifted_surface(AGES, np.arange(1900, 2070), quantum=trajectory, baseline=BELL)
    part = whole.between(1950, 2020)
    series = translate_series(part, len(points) - 1)
    cohorts = whole.by_cohort().between(1950 - 33, 2020 - 33)
    np.testing.assert_allclose(series.cfr, cohorts.total(), atol=1e-5)
    np.testing.assert_allclose(series.cohort_mean_age, cohorts.mean_age(), atol=1e-4)
    np.testing.assert_allclose(
        series.period_weighted_acf, average_cohort_fertility(whole).period_weighted_acf[50:121], atol=1e-5
    )
    assert series.status.tolist() == ["back_projection"] * 15 + ["ok"] * 41 + ["forward_projection"] * 15


def test_a_runaway_cubic_is_withheld():
    surface = shifted_surface(AGES, np.arange(31), quantum=lambda t: np.interp(t, [0, 10, 20, 30], [3, 1, 4, 0.3]))
    series = translate_series(surface)
    assert series.status[-1] == "implausible"
    assert np.isnan(series.cfr[-1])
    assert np.nanmin([series.cfr, series.period_weighted_acf]) > 0


def test_no_polynomial_spans_a_gap():
    surface = shifted_surface(AGES, np.delete(np.arange(61), 30))
    with pytest.raises(UnusableInputError, match="31 years"):
        translate_series(surface)
    assert np.isnan(translate_series(surface, strict=False).cfr).all()


def test_ryders_translation_is_exact_for_a_linear_tfr():
    result = translation.ryder(shifted_surface(AGES, np.arange(80), quantum=lambda t: 1 + 0.02 * t, baseline=BELL))
    known = result.status == "ok"
    assert known.sum() == 44
    np.testing.assert_allclose(result.translated_tfr[known][3:-6], result.observed_tfr[known][3:-6], atol=1e-5)
    assert np.abs(result.cfr - result.observed_tfr)[known].min() > 0.002


def test_ryders_translation_finds_the_tempo_effect_of_a_cohort_shift():
    result = translation.ryder(shifted_surface(AGES, np.arange(60), cohort_shift=lambda c: 0.1 * c - 1, baseline=BELL))
    np.testing.assert_allclose(result.translated_tfr[result.status == "ok"], 2 * 0.9, atol=0.005)


def test_the_cohort_at_the_mean_age_follows_table_3():
    rates = np.zeros((AGES.size, 3))
    rates[AGES == 25], rates[AGES == 26] = [0.3, 0.9, 0.7], [0.7, 0.1, 0.3]  # Mean ages 26.2, 25.6 and 25.8.
    surface = Surface(rates, AGES, [2000, 2001, 2002])
    assert translation.cfr_at_mean_age(surface, surface.cohorts * 1.0).tolist() == [1974, 1975.5, 1976]


def test_a_normal_schedule_is_its_own_normal_curve():
    surface = shifted_surface(AGES, [2000], baseline=BELL)
    np.testing.assert_allclose(translation.normal_schedules(surface).rates, surface.rates, atol=1e-6)


def test_unusable_trajectories_are_refused():
    with pytest.raises(ValueError, match="two to four"):
        polynomial_through([1, 1], [2, 2])
    with pytest.raises(ValueError, match="cubic at most"):
        translate(Polynomial([1, 0, 0, 0, 1]), 0, mean=30, variance=45)
