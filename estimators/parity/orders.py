"""Rates by birth order, and the shares of women at each parity that they imply."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimators.surface import Bools, Floats, Ints, Surface

ORDERS = 5
"""The orders of a full table: 1 to 4, and 5+."""
FEW_CHILDLESS = 0.03
"""Below this share, an error of 1% in the number of women is a third of the childless or more."""
_ROUNDING = 0.005
"""How far a share may fall below 0, as at age 14, before it is called impossible."""


@dataclass(frozen=True, eq=False)
class Orders:
    """`rates[i, j, k]` is of birth order i + 1 at `ages[j]` in `years[k]`. The last order includes all later ones.

    As in a `Surface`, NaN is not known, ages and years are consecutive, and `years` may be years of birth.
    """

    rates: Floats
    ages: Ints
    years: Ints

    @classmethod
    def of(cls, surfaces: Sequence[Surface]) -> "Orders":
        """From a surface for each order, first births first."""
        if len(surfaces) < 2 or any(
            not (np.array_equal(each.ages, surfaces[0].ages) and np.array_equal(each.years, surfaces[0].years))
            for each in surfaces
        ):
            raise ValueError("give at least two birth orders, and the same ages and years for all")
        return cls(np.array([each.rates for each in surfaces]), surfaces[0].ages, surfaces[0].years)

    @property
    def surfaces(self) -> list[Surface]:
        return [Surface(rates, self.ages, self.years) for rates in self.rates]

    def on(self, ages: Ints, years: Ints) -> "Orders":
        """The same rates on other ages, where they are 0, and other years, where they are not known."""
        rows, columns = ages - self.ages[0], years - self.years[0]
        rates = self.rates[:, rows.clip(0, self.ages.size - 1)][:, :, columns.clip(0, self.years.size - 1)]
        rates[:, ~np.isin(ages, self.ages)] = 0.0
        return Orders(np.where(np.isin(years, self.years), rates, np.nan), ages, years)

    def by_cohort(self) -> "Orders":
        """The same rates along the diagonals, NaN at the ages not seen."""
        return Orders.of([each.by_cohort() for each in self.surfaces])


def parity_shares(cumulated: ArrayLike) -> Floats:
    """The shares of women at parity 0, 1, … from their births so far, C, with the orders on the first axis.

    They are 1 − C₁, C₁ − C₂, …; the last parity includes all higher ones. There are as many as there are orders.
    """
    reached = np.asarray(cumulated, dtype=np.float64)[:-1]
    return -np.diff(reached, axis=0, prepend=1.0, append=0.0)


def impossible(shares: Floats) -> Bools:
    """Where more first births are counted than there are women, or more of an order than of the one before."""
    return (shares[0] <= 0) | (shares < -_ROUNDING).any(axis=0)


def progression_ratios(reached: Floats) -> Floats:
    """C₁, C₂/C₁, …, from the shares of women who reach each parity (the first axis); NaN where nobody is at risk."""
    before = np.concatenate([np.ones_like(reached[:1]), reached[:-1]])
    return np.minimum(reached / np.where(before > 0, before, np.nan), 1)
