import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from estimators.parity.orders import Orders
from estimators.parity.period import cumulated_shares, fertility_table, screened_tfr_p_star
from estimators.parity.smoothed import smoothed_pace
from estimators.simulate import logistic
from estimators.surface import Surface
from pipelines.simulated import Simulated
from tests.parity_tables import CONDITIONAL, WOMEN, ending_at, hfd_orders, real_orders
from tests.real import hfd_frame, hfd_surfaces


def test_equal_conditional_rates_give_poisson_parities():
    patfr = fertility_table(np.full((5, 400, 1), 0.005)).patfr[:, 0]
    poisson = np.exp(-2) * np.array([1, 2, 2, 4 / 3])
    np.testing.assert_allclose(patfr[:4], 1 - poisson.cumsum(), atol=1e-4)
    assert patfr.sum() == pytest.approx(2, abs=1e-3)


@given(arrays(float, (5, 12, 2), elements=st.floats(0, 0.9)))
def test_the_table_keeps_its_women(conditional):
    table = fertility_table(conditional)
    np.testing.assert_allclose(table.women.sum(axis=0), 1)
    assert table.women.min() >= 0
    assert (np.diff(table.patfr[:4], axis=0, prepend=1) <= 1e-12).all()


def test_each_order_of_the_table_is_hfds_own():
    theirs = hfd_frame("by-parity/patfr.txt")
    for code in hfd_surfaces("by-parity/mi.txt", "m1x"):
        patfr = fertility_table(hfd_orders("by-parity/mi.txt", code, CONDITIONAL).rates).patfr
        expected = theirs[theirs["Code"] == code].iloc[:, 2:].to_numpy().T
        np.testing.assert_allclose([patfr.sum(axis=0), *patfr], expected, atol=0.001, err_msg=code)


def test_cumulated_births_give_hfds_women_by_parity():
    women = hfd_orders("by-parity/exposRRpa.txt", "USA", WOMEN)
    orders = real_orders("USA")
    shares = cumulated_shares(orders)[:, :, np.isin(orders.years, women.years)]
    known = women.ages <= 44
    np.testing.assert_allclose(shares[:, known], (women.rates / women.rates.sum(axis=0))[:, known], atol=0.015)


@pytest.mark.parametrize("last_order", [5, 4, 3])
@pytest.mark.parametrize("shift", [logistic(4, 1996, 6), logistic(3, 2020, 4), logistic(-2, 1995, 5)])
def test_tfr_p_star_recovers_a_constant_quantum_under_period_shifts(shift, last_order):
    orders = ending_at(Orders.of(Simulated("", 1.9, period_shift=shift).expected(np.arange(1940, 2021))), last_order)
    values, status = screened_tfr_p_star(orders, cumulated_shares(orders))
    assert np.abs(orders.rates.sum(axis=(0, 1)) - 1.9).max() > 0.15
    np.testing.assert_allclose(values.sum(axis=0)[30:], 1.9, atol=0.02)
    assert list(status[-2:]) == ["ok", "last_year"]


def test_the_smoothed_pace_of_a_steady_rise_is_exact_to_both_ends_of_each_stretch():
    years = np.arange(2000, 2024)
    mean_age = np.where(years < 2012, 0.1 * (years - 2000), 5 - 0.2 * (years - 2012))
    mean_age[2] = np.nan
    pace = smoothed_pace(mean_age, years, [2012])
    np.testing.assert_allclose(pace.r_prime, [np.nan] * 3 + [0.1] * 9 + [-0.2] * 12)
    assert list(years[~pace.one_sided]) == [2006, 2007, 2008, *range(2015, 2021)]
    assert list(years[np.isfinite(pace.margin)]) == [2021, 2022, 2023]


def test_the_margins_of_the_last_years_hold_four_times_in_five_and_earlier_years_stay():
    held, moved = [], []
    for surface in list(hfd_surfaces().values())[::2]:
        mean_age, years = surface.mean_age(), surface.years
        final = smoothed_pace(mean_age, years).r_prime
        for size in np.flatnonzero((years >= max(1960, years[0] + 5)) & (years < years[-1] - 5)):
            pace = smoothed_pace(mean_age[:size], years[:size])
            revision = np.abs(pace.r_prime - final[:size])
            held.append((revision <= pace.margin)[-3:])
            moved.append(revision[-4] * surface.total()[size - 4])
    np.testing.assert_allclose(np.mean(held, axis=0), 0.8, atol=0.08)
    assert np.nanmax(moved) < 0.05


def test_orders_must_share_their_years():
    first, second = (Surface(np.zeros((2, 1)), [20, 21], [year]) for year in (2000, 2001))
    with pytest.raises(ValueError, match="the same ages and years"):
        Orders.of([first, second])
