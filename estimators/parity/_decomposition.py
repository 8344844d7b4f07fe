"""The change of the PATFR by age and birth order, by stepwise replacement (Andreev, Shkolnikov and Begun 2002)."""

import numpy as np

from estimators.parity._table import table_rates, table_step
from estimators.parity.period import fertility_table
from estimators.surface import Floats


def _births_to_come(rates: Floats) -> Floats:
    """By parity, age and year: the births that a woman who leaves that age at that parity has yet to expect."""
    orders = len(rates)
    born, moved = table_step(np.eye(orders)[:, :, None, None], rates[:, None])
    born, to_come = born.sum(axis=0), np.zeros(rates.shape)
    for row in range(rates.shape[1] - 1, 0, -1):
        to_come[:, row - 1] = born[:, row] + (moved[:, :, row] * to_come[:, None, row]).sum(axis=0)
    return to_come


def _replaced(old: Floats, new: Floats) -> Floats:
    """What the PATFR gains as each cell of `old` is replaced by that of `new`, from the youngest age and first order.

    The younger ages then act only through the women that `new` brings to the age, and the older ones through the births
    that `old` has in store, so no table needs to be run again.
    """
    women, to_come, mixed = fertility_table(new).women, _births_to_come(old), old.copy()
    totals = []
    for replaced in range(len(old) + 1):
        mixed[:replaced] = new[:replaced]
        born, moved = table_step(women, mixed)
        totals.append((born + moved * to_come).sum(axis=0))
    return np.diff(totals, axis=0)


def decompose_patfr(before: Floats, after: Floats) -> Floats:
    """Each cell's part of the PATFR of `after` less that of `before`, both conditional rates by order, age and year.

    It is the mean of replacing in either direction. The parts of a year add up to its change.
    """
    before, after = table_rates(before), table_rates(after)
    return (_replaced(before, after) - _replaced(after, before)) / 2
