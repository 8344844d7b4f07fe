from itertools import product

import numpy as np
import pytest

from estimators.parity._decomposition import decompose_patfr
from estimators.parity.period import fertility_table


def replaced_one_by_one(old, new):
    """The method as the paper states it: a whole new table for each cell."""
    mixed, parts = old.copy(), np.zeros(old.shape)
    for age, order in product(range(old.shape[1]), range(len(old))):
        before = fertility_table(mixed).patfr.sum(axis=0)
        mixed[order, age] = new[order, age]
        parts[order, age] = fertility_table(mixed).patfr.sum(axis=0) - before
    return parts


@pytest.mark.parametrize("orders", [2, 3, 5])
def test_the_parts_are_those_of_plain_stepwise_replacement_and_add_up(orders):
    before, after = np.random.default_rng(orders).uniform(0, 0.5, (2, orders, 8, 3))
    before[-1, 0], after[1, 1] = np.nan, 3.0
    parts = decompose_patfr(before, after)
    np.testing.assert_allclose(
        parts, (replaced_one_by_one(before, after) - replaced_one_by_one(after, before)) / 2, atol=1e-12
    )
    change = fertility_table(after).patfr - fertility_table(before).patfr
    np.testing.assert_allclose(parts.sum(axis=(0, 1)), change.sum(axis=0), atol=1e-12)
