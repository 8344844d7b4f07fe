import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from benchmarks.plain_loops import looped_iterated
from estimators.reliability import roughness
from estimators.shifts.cohort import iterated_shifts, normalize, peak_shifts, peak_tfr_dagger, tfr_dagger
from estimators.shifts.period import tfr_star
from estimators.simulate import BASELINE, derivative, gamma_schedule, logistic, shifted_surface, with_poisson_noise
from estimators.surface import UnusableInputError
from tests.real import hfd_surfaces, shared

AGES, YEARS = np.arange(12, 56), np.arange(1940, 2041)
SHIFT = logistic(4, 1960, 5)


def quantum(year):
    return 2 + 0.2 * np.sin(year / 4)


def test_iterated_equals_the_authors_code_for_all_populations():
    reference = pd.read_csv(shared("reference/tfr-dagger-2025-07.csv"))
    assert reference["population"].nunique() == 29
    for code, rows in reference.groupby("population"):
        surface = hfd_surfaces()[code]
        np.testing.assert_array_equal(surface.years, rows["year"])
        np.testing.assert_allclose(tfr_dagger(surface, iterated_shifts(surface)), rows["tfr_dagger"], rtol=0, atol=1e-5)


@pytest.mark.parametrize(("ages", "n_years"), [(AGES, 12), (AGES, 60), (np.arange(15, 50), 35)])
def test_iterated_equals_a_plain_loop(ages, n_years):
    truth = shifted_surface(ages, 1975 + np.arange(n_years), quantum, SHIFT)
    surface = with_poisson_noise(truth, 20_000, np.random.default_rng(n_years))
    s_prime, adjusted = looped_iterated(surface)
    shifts = iterated_shifts(surface)
    np.testing.assert_allclose(shifts.s_prime, s_prime, atol=1e-10)
    np.testing.assert_allclose(tfr_dagger(surface, shifts), adjusted, atol=1e-10)


@pytest.mark.parametrize("baseline", [BASELINE, gamma_schedule(25, 5.5), stats.norm(27, 5).pdf, stats.norm(28, 4).pdf])
@pytest.mark.parametrize("scale", [3, 5, 8])
def test_peak_recovers_the_quantum_wherever_the_data_start_or_stop(baseline, scale):
    surface = shifted_surface(AGES, YEARS, quantum, logistic(4, 1960, scale), baseline=baseline)
    assert np.abs(surface.total() - quantum(YEARS)).max() > 0.15
    for first, last in [(None, year) for year in range(1960, 2041, 2)] + [(year, None) for year in (1980, 1990, 2000)]:
        part = surface.between(first, last)
        np.testing.assert_allclose(peak_tfr_dagger(part), quantum(part.years), rtol=0, atol=0.01)


def test_peak_recovers_the_shift_and_flags_the_cohorts_it_hardly_sees():
    shifts = peak_shifts(normalize(shifted_surface(AGES, np.arange(1940, 2001), quantum, SHIFT)))
    ok = shifts.status == "ok"
    np.testing.assert_allclose(shifts.s_prime[ok], derivative(SHIFT, shifts.cohorts[ok]), atol=0.002)
    np.testing.assert_allclose(shifts.shift[ok], SHIFT(shifts.cohorts[ok]), atol=0.02)
    status = dict(zip(shifts.cohorts, shifts.status, strict=True))
    assert [status[cohort] for cohort in (1886, 1905, 1950, 1975, 1987)] == [
        "borrowed",
        "small_denominator",
        "ok",
        "small_denominator",
        "borrowed",
    ]


@given(st.floats(-0.1, 0.2))
def test_under_a_linear_shift_the_period_and_cohort_adjustments_agree(pace):
    years = np.arange(1975, 2006)
    for shift in ({"cohort_shift": lambda c: pace * (c - 1963)}, {"period_shift": lambda t: pace * (t - 1990)}):
        surface = shifted_surface(AGES, years, quantum, **shift)
        np.testing.assert_allclose(peak_tfr_dagger(surface), quantum(years), atol=0.01)
        np.testing.assert_allclose(peak_tfr_dagger(surface)[1:-1], tfr_star(surface)[1:-1], atol=0.01)


@given(st.integers(0, 1000))
def test_peak_shifts_ignore_any_period_quantum(seed):
    surface = shifted_surface(AGES, np.arange(1970, 2000), 2, SHIFT)
    shocked = surface.with_rates(surface.rates * np.random.default_rng(seed).uniform(0.3, 3, 30))
    before, after = (peak_shifts(normalize(each)).s_prime for each in (surface, shocked))
    np.testing.assert_allclose(after, before, atol=1e-9)


def test_no_past_cut_off_of_a_real_population_is_wild_or_withheld_in_its_last_year():
    for surface in hfd_surfaces().values():
        for last in surface.years[9:]:
            part = surface.between(None, last)
            ratio = peak_tfr_dagger(part) / part.total()
            assert not ((ratio < 0.6) | (ratio > 1.6)).any()
            assert part.years.size < 20 or 0.75 < ratio[-1] < 1.35


def test_each_side_of_a_break_is_estimated_alone():
    czechia = hfd_surfaces()["CZE"]
    sides = np.concatenate([peak_tfr_dagger(czechia.between(None, 1989)), peak_tfr_dagger(czechia.between(1990))])
    np.testing.assert_array_equal(peak_tfr_dagger(czechia, [1990]), sides)
    late_1980s = (czechia.years >= 1985) & (czechia.years < 1990)
    star = tfr_star(czechia)
    assert np.abs(sides - star)[late_1980s].mean() < np.abs(peak_tfr_dagger(czechia) - star)[late_1980s].mean() / 2


@pytest.mark.parametrize("method", [iterated_shifts, peak_shifts])
@pytest.mark.parametrize(
    ("years", "level", "status"),
    [(YEARS[:3], 2, "too_few_years"), (np.delete(YEARS, 30), 2, "missing_rates"), (YEARS, 0, "no_births")],
)
def test_unusable_input_is_refused_with_its_reason(method, years, level, status):
    with pytest.raises(UnusableInputError) as refusal:
        method(shifted_surface(AGES, years, level))
    assert refusal.value.status == status


def test_iterated_refuses_to_run_away():
    surface = with_poisson_noise(shifted_surface(AGES, YEARS[:12]), 20, np.random.default_rng(1))
    assert np.abs(looped_iterated(surface)[0]).max() > 2
    with pytest.raises(UnusableInputError, match="ran away"):
        iterated_shifts(surface)


def test_shifts_of_other_cohorts_are_refused():
    surface = shifted_surface(AGES, YEARS)
    with pytest.raises(ValueError, match="cross the surface"):
        tfr_dagger(surface.between(1960), iterated_shifts(surface))


def test_roughness_measures_poisson_noise():
    truth = shifted_surface(AGES, YEARS)
    expected = np.sqrt(truth.rates[2:-2].mean() / 5000) / truth.rates.max()
    assert roughness(with_poisson_noise(truth, 5000, np.random.default_rng(0))) == pytest.approx(expected, rel=0.1)
    assert roughness(truth) < 0.001
