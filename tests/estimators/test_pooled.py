import json

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from estimators.cohorts._extrapolation import frozen
from estimators.cohorts.acf import average_cohort_fertility
from estimators.pooled import forecast
from estimators.pooled.fit import examples, fit, learn
from estimators.pooled.parameters import SHIPPED, from_json, shipped
from estimators.pooled.smoothing import history
from estimators.simulate import with_poisson_noise
from estimators.surface import Surface, UnusableInputError
from tests.real import hfd_surfaces

AGES = np.arange(12, 56)
LAST_AGES = np.array([15, 20, 25, 30, 35, 40])


def simulated(years=range(1990, 2021), tfr=1.8, pace=0.1, ages=AGES):
    """A normal schedule whose mean age rises by `pace` a year, to 30 in 2020."""
    mean_age = 30 + pace * (np.array(years) - 2020)
    return Surface(tfr * np.exp(-0.5 * ((ages[:, None] + 0.5 - mean_age) / 5.5) ** 2) / 13.79, ages, years)


def noisy(women, seed=0):
    return with_poisson_noise(simulated(), women, np.random.default_rng(seed))


def remaining(surface):
    return forecast(surface).remaining(surface.years[-1] - LAST_AGES, LAST_AGES)


def width(surface):
    estimate = remaining(surface)
    return estimate.upper_80 - estimate.lower_80


def distinct():
    return {code: surface for code, surface in hfd_surfaces().items() if code not in ("DEUTNP", "GBR_NP")}


def test_refitting_reproduces_the_shipped_file():
    refitted = json.loads(json.dumps(fit(distinct(), "2025-07-24"), allow_nan=False))
    for ours, theirs in zip(from_json(refitted), shipped(), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=2e-4, atol=1e-7)
    stored = json.loads(SHIPPED.read_text(encoding="utf-8"))
    assert all(refitted[key] == stored[key] for key in ("source", "release", "populations", "last_year"))


@pytest.mark.parametrize("surfaces", [{}, {"short": simulated()}])
def test_fitting_needs_finished_cohorts(surfaces):
    with pytest.raises(UnusableInputError) as refusal:
        fit(surfaces)
    assert refusal.value.status == "too_few_years"


def test_the_past_is_kept_and_the_youngest_cohort_is_completed():
    surface = simulated()
    rates = forecast(surface).rates
    np.testing.assert_array_equal(rates.between(None, 2020).rates, surface.rates)
    assert rates.years[-1] == surface.cohorts[-1] + 55


def test_steady_postponement_is_carried_on():
    truth = simulated(range(1990, 2050)).by_cohort()
    cohort = truth.rates[AGES > 30, truth.years == 1990].sum()
    at_frozen_rates = frozen(simulated(), 25).rates[AGES > 30, -1].sum()
    assert abs(remaining(simulated()).value[3] - cohort) < 0.5 * abs(at_frozen_rates - cohort)


def test_a_cohort_seen_a_year_less_gets_that_year_without_more_uncertainty():
    surface = simulated()
    estimate = np.array(forecast(surface).remaining(1990, [30, 29]))
    np.testing.assert_allclose(estimate[:, 1] - estimate[:, 0], surface.rates[AGES == 30, -1].item())


def test_nothing_remains_of_a_finished_cohort_and_unseen_years_are_not_invented():
    estimate = forecast(simulated()).remaining([1960, 1960], [55, 20])
    np.testing.assert_array_equal(estimate, [[0, np.nan]] * 5)


@pytest.mark.parametrize("women", [50, 1000, 50_000])
def test_the_noise_is_read_from_the_rates(women):
    noise = [history(noisy(women, seed), np.array([2020])).noise for seed in range(40)]
    assert 1 / np.mean(noise) == pytest.approx(women, rel=0.1)


def test_smoothing_removes_most_of_the_noise():
    truth, surface = simulated().rates[3:38, -1], noisy(200)
    smoothed = history(surface, np.array([2020])).rates[0, :, 0]
    assert np.abs(smoothed - truth).sum() < 0.4 * np.abs(surface.rates[3:38, -1] - truth).sum()


def test_intervals_are_wider_for_smaller_populations_and_shorter_series():
    assert (width(noisy(20)) > width(noisy(500))).all()
    assert (width(noisy(500)) > width(simulated())).all()
    assert (width(simulated(range(2016, 2021))) > width(simulated())).all()


def test_ages_15_to_49_give_the_same_forecast_of_those_ages():
    narrow = forecast(simulated(ages=np.arange(15, 50))).rates
    np.testing.assert_allclose(narrow.rates, forecast(simulated()).rates.rates[3:38, : narrow.years.size])


@pytest.mark.parametrize("missing", [np.s_[:, -3:-1], np.s_[18, -1], np.s_[:, :-7], np.s_[:, -2::-2], np.s_[-1, :]])
def test_gaps_and_missing_cells_change_little(missing):
    surface = simulated()
    rates = surface.rates.copy()
    rates[missing] = np.nan
    np.testing.assert_allclose(remaining(surface.with_rates(rates)).value, remaining(surface).value, rtol=0.04)


@pytest.mark.parametrize(
    ("surface", "status"),
    [
        (simulated(range(2017, 2021)), "too_few_years"),
        (simulated([*range(1980, 2000), 2018, 2019, 2020]), "too_few_years"),
        (simulated().with_rates(np.where(np.arange(31) == 30, np.nan, simulated().rates)), "too_few_years"),
        (simulated(tfr=0), "no_births"),
        (noisy(2), "too_noisy"),
        (simulated(ages=np.arange(20, 45)), "missing_rates"),
    ],
)
def test_unusable_rates_are_refused_with_a_status(surface, status):
    with pytest.raises(UnusableInputError) as refusal:
        forecast(surface)
    assert refusal.value.status == status


@given(
    women=st.sampled_from([10, 30, 1000, 10**6]),
    years=st.integers(5, 25),
    tfr=st.floats(1, 7),
    last_year_factor=st.floats(0.4, 2),
    seed=st.integers(0, 99),
)
def test_forecasts_are_finite_nested_and_tame(women, years, tfr, last_year_factor, seed):
    smooth = simulated(range(2021 - years, 2021), tfr)
    shocked = smooth.with_rates(smooth.rates * np.where(smooth.years == 2020, last_year_factor, 1))
    surface = with_poisson_noise(shocked, women, np.random.default_rng(seed))
    assume(surface.rates[3:38].any(axis=0).all())
    value, lower_80, upper_80, lower_95, upper_95 = remaining(surface)
    assert (np.diff([0 * value, lower_95, lower_80, value, upper_80, upper_95], axis=0) >= 0).all()
    assert (upper_95 > upper_80).all()
    assert value.max() < 2 * surface.total().max()


@pytest.fixture(scope="module")
def learned():
    return learn(examples(distinct().values()), range(1985, 2011))


def test_ages_between_the_fitted_ones_beat_frozen_rates_and_are_covered(learned):
    last_ages, errors, held = np.array([17, 22, 28, 33, 37]), [], []
    for surface in distinct().values():
        for origin in range(max(1985, surface.years[0] + 10), min(2010, surface.years[-1] - 7) + 1, 3):
            known = surface.between(None, origin)
            paths = forecast(known, learned[origin]).interval(lambda rates: rates.rates)

            def to_44(rates, start=known.years.size):
                padded = np.pad(rates[:33, start:], ((0, 0), (0, 33)), constant_values=np.nan)
                return np.array([np.trace(padded, offset=11 - age) for age in last_ages])

            truth, (value, lower, upper) = to_44(surface.rates), map(to_44, paths[:3])
            errors.append(np.abs([value - truth, to_44(frozen(known, 30).rates) - truth]))
            held.append(np.where(np.isnan(truth), np.nan, (lower <= truth) & (truth <= upper)))
    ours, plain = np.nanmean(errors, axis=0)
    assert (ours < 0.8 * plain).all()
    assert 0.74 <= np.nanmean(held) <= 0.86


def test_the_interval_of_acf_holds(learned):
    held = []
    for surface in distinct().values():
        later = average_cohort_fertility(surface).acf
        for origin in (year for year in learned if surface.years[0] + 20 <= year <= surface.years[-1] - 24):
            column = origin - 5 - surface.years[0]
            result = forecast(surface.between(None, origin), learned[origin])
            acf = result.interval(lambda rates, column=column: average_cohort_fertility(rates).acf[column])
            held.append(acf.lower_80 <= later[column] <= acf.upper_80)
    assert len(held) > 250
    assert 0.74 <= np.mean(held) <= 0.86
