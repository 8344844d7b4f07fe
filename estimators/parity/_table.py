"""One age of the period fertility table. Arrays have the parity, or the birth order, on their first axis."""

import numpy as np

from estimators.surface import Floats

HIGHEST_RATE = 2.0
"""The conditional rate at which q = m/(1 + m/2) reaches 1."""


def table_rates(conditional: Floats) -> Floats:
    """The conditional rates as the table takes them. A NaN counts as no births."""
    return np.minimum(np.nan_to_num(conditional), HIGHEST_RATE)


def table_step(women: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """The births b at an age, and the women l who reach the next, from the women who reach it and its rates m."""
    moving = (women * (rates / (2 + rates)))[:-1]
    lived = np.array(np.broadcast_arrays(women, rates)[0])
    lived[:-1] -= moving
    lived[1:] += moving
    born = lived * rates
    after = women + np.zeros_like(born)
    after[:-1] -= born[:-1]
    after[1:] += born[:-1]
    return born, after
