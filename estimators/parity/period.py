"""The period fertility table, which gives the PATFR, and Bongaarts and Sobotka's TFRp*."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from estimators.cohorts._totals import FIRST_AGE
from estimators.parity._table import HIGHEST_RATE, table_rates, table_step
from estimators.parity.orders import FEW_CHILDLESS, Orders, impossible, parity_shares
from estimators.parity.smoothed import smoothed_pace
from estimators.shifts._doubts import erratic
from estimators.shifts.period import MAX_R_PRIME, r_prime, sum_over_orders
from estimators.surface import Floats, Ints, Labels

LAST_KNOWN_AGE = 44
"""The parities of the women up to this age must be known, as in the HFD. Older ones borrow from the next younger."""
_HAZARD_ORDERS = 3
_FEWEST = 1e-9


def filled_upwards(values: Floats, ages: Ints) -> Floats:
    """Shares by parity, age and year, in which an unknown age above 44 has those of the age before."""
    filled = values.copy()
    for row in np.flatnonzero(ages > LAST_KNOWN_AGE):
        filled[:, row] = np.where(np.isnan(filled[:, row]).any(axis=0), filled[:, row - 1], filled[:, row])
    return filled


def cumulated_shares(orders: Orders, counted: Floats | None = None) -> Floats:
    """The share of women at each parity, by parity, age and year, from each cohort's births up to mid-age.

    A cohort must be seen from age 15, or from a year for which `counted` (in the shape of the result) has its shares.
    """
    rates, young = orders.rates, orders.ages <= FIRST_AGE
    cumulated, before = np.full(rates.shape, np.nan), np.full(rates.shape[:2], np.nan)
    for column in range(orders.years.size):
        half = rates[:, :, column] / 2
        before[:, young] = np.nan_to_num(before[:, young])
        now = before + half
        if counted is not None:
            reached = counted[:0:-1, :, column].cumsum(axis=0)[::-1]
            now[:-1] = np.where(np.isnan(reached), now[:-1], reached)
        cumulated[:, :, column] = now
        before[:, 1:], before[:, 0] = (now + half)[:, :-1], 0.0
    return filled_upwards(parity_shares(cumulated), orders.ages)


def conditional_rates(rates: Floats, shares: Floats) -> Floats:
    """mᵢ = fᵢ over the share of women at parity i − 1; NaN where there are too few such women for the births."""
    return rates / np.where((shares > 0) & (rates <= HIGHEST_RATE * shares), shares, np.nan)


def share_status(shares: Floats) -> Labels:
    """By year: whether shares by parity, age and year are known, possible and far enough from impossible."""
    return np.select(
        [np.isnan(shares).any(axis=(0, 1)), impossible(shares).any(axis=0), (shares[0] < FEW_CHILDLESS).any(axis=0)],
        ["parities_unknown", "impossible_shares", "few_childless"],
        "ok",
    )


@dataclass(frozen=True, eq=False)
class FertilityTable:
    """By order i, age and year, for each woman who starts childless."""

    women: Floats
    """l: the share at parity i − 1 on reaching the age."""
    births: Floats
    """b: births of order i at the age."""

    @property
    def patfr(self) -> Floats:
        """By order and year; the PATFR is the sum over orders."""
        return self.births.sum(axis=1)


def fertility_table(conditional: Floats) -> FertilityTable:
    """Follow women through conditional rates by order, age and year, as the HFD does. A NaN counts as no births.

    With q = m/(1 + m/2), Lᵢ = lᵢ − lᵢ qᵢ₊₁/2 + lᵢ₋₁ qᵢ/2 and bᵢ₊₁ = Lᵢ mᵢ₊₁. Nobody leaves the last parity.
    """
    rates = table_rates(conditional)
    women, births = np.zeros(rates.shape), np.zeros(rates.shape)
    now = np.zeros_like(rates[:, 0])
    now[0] = 1
    for row in range(rates.shape[1]):
        women[:, row] = now
        births[:, row], now = table_step(now, rates[:, row])
    return FertilityTable(women, births)


def tfr_p_star(rates: Floats, shares: Floats, slope: Floats) -> Floats:
    """TFRp* by order and year, from rates and shares by order, age and year, and R′ by order and year.

    Orders 1-3 give 1 − exp(−Σ p/(1 − R′)), with p = f over the share of women who have not yet had that birth. Later
    orders, and an open last one, give TFR/(1 − R′).
    """
    closed = min(_HAZARD_ORDERS, len(rates) - 1)
    hazards = rates[:closed] / np.maximum(shares[:closed].cumsum(axis=0), _FEWEST)
    adjusted = np.concatenate([hazards, rates[closed:]]).sum(axis=1) / (1 - slope)
    adjusted[:closed] = -np.expm1(-adjusted[:closed])
    return adjusted


def screened_tfr_p_star(orders: Orders, shares: Floats, break_years: Collection[int] = ()) -> tuple[Floats, Labels]:
    """`tfr_p_star` with each order's own R′, and a status by year. It is withheld and flagged wherever TFR* would be.

    The last year has no centred R′, and takes the smoothed one.
    """
    surfaces, tfr = orders.surfaces, orders.rates.sum(axis=1)
    slope = np.array([r_prime(each, break_years) for each in surfaces])
    last = np.flatnonzero(tfr.sum(axis=0) > 0)[-1:]
    slope[:, last] = [smoothed_pace(each.mean_age(), each.years, break_years).r_prime[last] for each in surfaces]
    star, status = sum_over_orders(tfr, slope)
    status[erratic(star, tfr.sum(axis=0))] = "erratic"
    status[last] = np.where(np.isin(status[last], ["ok", "order_unadjusted"]), "last_year", status[last])
    values = tfr_p_star(orders.rates, shares, np.where(slope < MAX_R_PRIME, slope, 0))
    return np.where(np.isnan(star), np.nan, values), status
