import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.forecasts import CUTS, cut_acf_scores, cut_scores
from estimators import pooled, tempered
from estimators.cohorts._extrapolation import five_year
from estimators.simulate import shifted_surface, with_poisson_noise
from estimators.surface import UnusableInputError
from estimators.tempered.fit import fit, learn
from estimators.tempered.parameters import SHIPPED
from tests.real import hfd_surfaces

AGES, YEARS = np.arange(12, 56), np.arange(1990, 2021)


def simulated(tfr=1.8, later=0.0, fall=0.0):
    """The TFR reaches `tfr` in 2020, having fallen by the share `fall` in each year."""
    steady = shifted_surface(AGES, YEARS, cohort_shift=lambda cohort: np.full(np.shape(cohort), later))
    return steady.with_rates(steady.rates / steady.total() * tfr * (1 - fall) ** (YEARS - 2020))


@pytest.fixture(scope="module")
def training():
    return {code: each for code, each in hfd_surfaces().items() if code not in ("DEUTNP", "GBR_NP")}


@pytest.fixture(scope="module")
def at_the_cuts(training):
    return learn(training.values(), CUTS)


@pytest.fixture(scope="module")
def today():
    return {code: tempered.forecast(each) for code, each in hfd_surfaces().items()}


def test_the_shipped_file_is_what_refitting_gives(training):
    shipped, refitted = json.loads(SHIPPED.read_text()), fit(training)
    assert (shipped["populations"], tempered.learned_to()) == (sorted(training), 2024)
    for ours, theirs in zip(
        *([each["records"], *each["spread"].values()] for each in (shipped, refitted)), strict=True
    ):
        np.testing.assert_allclose(ours, theirs, rtol=1e-3)


@pytest.mark.parametrize("past_only", [False, True])
@pytest.mark.parametrize("scores_of", [cut_scores, cut_acf_scores])
def test_todays_estimates_lie_inside_the_intervals_of_recent_cuts(training, at_the_cuts, scores_of, past_only):
    learned = at_the_cuts if past_only else {}
    scores = pd.DataFrame([score for each in training.values() for score in scores_of(each, learned)])
    assert len(scores) > 900
    assert scores.coverage_80.mean() >= 75
    assert scores.coverage_95.mean() >= 92


def test_those_intervals_are_narrow_enough_to_use(training):
    assert (
        np.mean([score["width_80"] for each in training.values() for score in cut_scores(each, {}, ages=[30])]) < 0.25
    )


def test_the_young_are_not_promised_a_recovery(today):
    def total(forecast, age):
        cohorts = forecast.rates.by_cohort()
        return np.nansum(cohorts.rates[:, cohorts.years == forecast.origin - age])

    rising = {code for code, each in today.items() if total(each, 20) > total(each, 25)}
    assert len(rising) < len(today) / 4
    assert rising.isdisjoint({"CHL", "FIN", "JPN", "SWE", "USA"})


@pytest.mark.parametrize("age", [38, 40, 43])
def test_no_late_rate_is_beyond_what_a_population_has_had(today, age):
    highest = max(each.between(1990).rates[age - 12].max() for each in hfd_surfaces().values())
    assert max(each.rates.between(each.origin + 1).rates[age - 12].max() for each in today.values()) <= highest


def test_the_later_the_births_the_nearer_the_forecast_is_to_the_trend():
    def share_of_recovery(surface):
        learned, ours = (method.forecast(surface).remaining(1995, 25).value for method in (pooled, tempered))
        trend = np.trace(five_year(surface, 30).rates[:, YEARS.size :], offset=-14)
        return (ours - trend) / (learned - trend)

    early, late = simulated(1.4, -2, 0.02), simulated(1.4, 5, 0.02)
    assert early.mean_age()[-1] < 27 < 31 < late.mean_age()[-1]
    assert share_of_recovery(early) > 0.8
    assert share_of_recovery(late) < 0.25


@pytest.mark.parametrize(
    ("surface", "familiar"),
    [
        (simulated(), True),
        (simulated(6.8), False),
        (simulated(2.7, fall=0.03), False),
        (simulated(0.8), False),
        (simulated(later=9), False),
    ],
    ids=["usual", "high", "lately high", "low", "late"],
)
def test_it_knows_what_it_has_not_learned_from(surface, familiar):
    assert tempered.forecast(surface).familiar == familiar


@given(st.floats(0.5, 7), st.floats(-4, 7), st.floats(-0.03, 0.08), st.sampled_from([30, 300, 100_000]))
def test_bounds_nest_and_widen_along_every_cohort(tfr, later, fall, women):
    surface = with_poisson_noise(simulated(tfr, later, fall), women, np.random.default_rng(0))
    result = tempered.forecast(surface)
    np.testing.assert_array_equal(result.rates.between(None, 2020).rates, surface.rates)
    value, *bounds = result.interval(lambda rates: rates.between(2021).rates)
    assert (np.diff([0 * value, bounds[2], bounds[0], value, bounds[1], bounds[3]], axis=0) >= 0).all()
    rest = result.remaining(np.arange(1976, 2001), 2020 - np.arange(1976, 2001))
    assert (rest.lower_80 < rest.upper_80).all()


def test_intervals_hold_for_the_chance_of_a_small_region():
    rng, steady, held = np.random.default_rng(1), shifted_surface(AGES, np.arange(1990, 2026), 1.9), []
    for _ in range(100):
        region = with_poisson_noise(steady, 50, rng)

        def next_five(rates):
            return np.trace(rates.between(2021, 2025).rates, offset=-19)

        births = tempered.forecast(region.between(None, 2020)).interval(next_five)
        held.append(births.lower_80 <= next_five(region) <= births.upper_80)
    assert 0.7 <= np.mean(held) <= 0.93


def test_too_little_to_learn_from_is_refused():
    assert learn([simulated()], [2000])[2000] is None
    with pytest.raises(UnusableInputError, match="fitting needs"):
        fit({"Simulated": simulated()})
