import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import tempered
from estimators._period_forecast import SHIPPED, forecast, shipped
from estimators._period_forecast.fit import Examples, examples, fit, learn
from estimators._period_forecast.model import Terms, predict
from estimators.backtests._period import forecast_periods, period_trials
from estimators.simulate import shifted_surface, with_poisson_noise
from estimators.surface import UnusableInputError
from estimators.tempered._trend_break import allow_for_reversal
from tests.real import hfd_surfaces

AGES, YEARS = np.arange(12, 56), np.arange(1995, 2021)


def simulated(tfr):
    steady = shifted_surface(AGES, YEARS)
    return steady.with_rates(steady.rates / steady.total() * tfr)


def width(estimate):
    return np.log(estimate.upper_80 / estimate.lower_80)


def test_the_shipped_file_is_what_refitting_gives():
    refitted = fit({code: each for code, each in hfd_surfaces().items() if code not in ("DEUTNP", "GBR_NP")})
    assert refitted["populations"] == json.loads(SHIPPED.read_text())["populations"]
    np.testing.assert_allclose(refitted["coefficients"], shipped().coefficients, rtol=1e-3)
    np.testing.assert_allclose(refitted["spread"], shipped().spread, rtol=1e-3)


def test_learning_recovers_a_known_equation_and_its_interval_holds():
    rng, count = np.random.default_rng(0), 4000
    coefficients, spread = rng.normal(size=(5, 4)), np.linspace(0.02, 0.06, 5)
    terms = Terms(np.full(count, 1.5), rng.normal(0, 0.05, (count, 4)), np.ones(count), *np.zeros((2, count)))
    outcomes = 1.5 * np.exp(terms.predictors @ coefficients.T + spread * rng.normal(size=(count, 5)))
    learned = learn(Examples(np.zeros(count, dtype=int), np.full(count, 2000), terms, outcomes), [2004, 2005])
    assert learned[2004] is None  # No fifth year had been seen.
    np.testing.assert_allclose(learned[2005].coefficients, coefficients, atol=0.08)
    np.testing.assert_allclose(learned[2005].spread, spread, rtol=0.05)
    estimate = predict(terms, learned[2005])
    assert ((estimate.lower_80 < outcomes) & (outcomes < estimate.upper_80)).mean() == pytest.approx(0.8, abs=0.02)


def test_a_backtest_forecast_is_the_forecast_of_the_cut_rates_learned_from_cut_rates():
    surfaces = {code: hfd_surfaces()[code].between(1980) for code in ("FIN", "NLD", "USA")}
    cut = {code: each.between(last=2010) for code, each in surfaces.items()}
    tested, forecasts = forecast_periods(next(period_trials(surfaces, 2010)))
    assert tested.origin[0] == 2010
    for method, codes in (("trend", cut), ("trend_left_out", ["NLD", "USA"])):
        parameters = learn(examples(cut[code] for code in codes), [2010])[2010]
        np.testing.assert_allclose(np.array(forecasts[method])[:, 0], forecast(cut["FIN"], 0, parameters).tfr)


def test_a_steady_tfr_stays_and_a_fall_goes_on_more_slowly():
    np.testing.assert_allclose(forecast(simulated(1.7)).tfr.value, 1.7, atol=1e-3)
    falling = forecast(simulated(1.7 * 0.97 ** (YEARS - 2020))).tfr.value
    assert (np.diff([1.7, *falling]) < 0).all()
    assert (falling > 1.7 * 0.97 ** np.arange(1, 6)).all()


def test_an_unsure_last_year_counts_for_more_than_an_unsure_level():
    surface = simulated(1.7)
    exact, level, last_year = (width(forecast(surface, error).tfr) for error in (0, 0.02, [0.02, 0, 0]))
    assert (exact < level).all()
    assert (level < last_year).all()


def test_a_small_population_starts_from_its_smoothed_level_with_a_wider_interval():
    rng = np.random.default_rng(1)
    noisy = [with_poisson_noise(simulated(1.7), 100, rng) for _ in range(20)]
    forecasts = [forecast(each).tfr for each in noisy]
    assert np.std([each.value[0] for each in forecasts]) < 0.8 * np.std([each.total()[-1] for each in noisy])
    assert min(width(each)[0] for each in forecasts) > 2 * width(forecast(simulated(1.7)).tfr)[0]


def test_too_few_years_are_refused():
    with pytest.raises(UnusableInputError, match="5 of the last 10"):
        forecast(simulated(1.7).between(2017))


@given(st.floats(0.5, 7), st.floats(-0.3, 0.3), st.integers(30, 10**6), st.integers(0, 99))
def test_bounds_are_positive_and_nested(tfr, jump, women, seed):
    surface = with_poisson_noise(simulated(tfr * (1 + jump * (YEARS == 2020))), women, np.random.default_rng(seed))
    rates = allow_for_reversal(tempered.forecast(surface)).interval(lambda each: each.rates)
    for each in (forecast(surface).tfr, rates):
        nested = np.array([0 * each.value, each.lower_95, each.lower_80, each.value, each.upper_80, each.upper_95])
        assert (np.diff(nested, axis=0) >= 0).all()


@pytest.mark.parametrize(("jump", "wider", "same"), [(0.05, "lower_80", "upper_80"), (-0.05, "upper_80", "lower_80")])
def test_a_cohorts_interval_reaches_back_to_the_forecast_from_before_a_jump(jump, wider, same):
    plain = tempered.forecast(simulated(1.7 * (1 + jump * (YEARS == 2020))))
    before, after = (each.remaining(1990, 30) for each in (plain, allow_for_reversal(plain)))
    assert (after.value, getattr(after, same)) == (before.value, getattr(before, same))
    added = np.sqrt((getattr(after, wider) - after.value) ** 2 - (getattr(before, wider) - before.value) ** 2) / 1.28
    without_jump = tempered.forecast(simulated(1.7)).remaining(1990, 30).value
    assert added == pytest.approx(abs(before.value - without_jump), rel=0.35)
