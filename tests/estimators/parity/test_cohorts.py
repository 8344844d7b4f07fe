import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from estimators.cohorts._extrapolation import five_year
from estimators.parity.cohorts import Completion, share_out, trend
from estimators.parity.intervals import outcome, share_bounds
from estimators.parity.orders import Orders, parity_shares
from estimators.surface import Surface
from pipelines.simulated import Simulated

STEADY = Orders.of(Simulated("", 1.9).expected(np.arange(1970, 2021)))


def assert_nested(value, bounds):
    chain = np.array([bounds["lower_95"], bounds["lower_80"], value, bounds["upper_80"], bounds["upper_95"]])
    assert (np.diff(chain, axis=0) >= -1e-12).all()


def test_the_trend_along_cohorts_is_the_five_year_extrapolation_of_the_period():
    period = Surface(np.random.default_rng(0).uniform(0, 0.2, (44, 8)), STEADY.ages, np.arange(2000, 2008))
    cohorts = period.by_cohort()
    expected = five_year(period, 43).by_cohort().between(None, cohorts.years[-1])
    np.testing.assert_allclose(trend(cohorts.rates[None])[0], expected.rates)


@given(st.floats(0, 6))
def test_any_total_is_shared_out_whole_and_leaves_possible_shares(times):
    seen = STEADY.by_cohort().on(STEADY.ages, np.arange(1960, 2005))
    all_births = np.tile(times * STEADY.rates[:, :, :1].sum(axis=0), seen.years.size)
    completion = share_out(seen, all_births)
    np.testing.assert_allclose(
        completion.rates.sum(axis=0)[completion.unseen], all_births[completion.unseen], atol=1e-12
    )
    assert parity_shares(completion.rates.sum(axis=1)).min() >= 0


@given(st.integers(0, 999), st.integers(2, 5))
def test_bounds_are_nested_and_possible_however_far_the_orders_were_pulled(seed, orders):
    rng = np.random.default_rng(seed)
    births = np.sort(rng.uniform(0, 1, (orders, 1, 200)), axis=0)[::-1]
    rates = births * rng.dirichlet([0.3, 0.3], (orders, 200)).transpose(0, 2, 1)
    unseen = np.tile([[False], [True]], 200)
    result = outcome(Completion(rates, rates * rng.lognormal(0, 1, rates.shape), unseen), np.array([29, 30]))
    assert_nested(result.births, result.bounds)
    assert (result.bounds["lower_95"] >= result.observed).all()
    assert (result.bounds["upper_95"][:-1] <= 1).all()
    assert_nested(parity_shares(result.births), share_bounds(result.births, result.bounds))
