"""Each year's measures by birth order, summed over the orders."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.measures.base import Block, measure
from estimators.parity.orders import ORDERS, progression_ratios
from estimators.reliability import USUAL, within
from warehouse.tables import period_parity as tables

_SUMMED = ("tfr", "tfr_star_smoothed", "smoothed_lower_80", "smoothed_upper_80")


@measure(tables.PERIOD_PARITY, group="parity")
def period_parity(period_by_order: pd.DataFrame) -> Iterator[Block]:
    order = period_by_order["birth_order"].to_numpy(dtype=int)
    years, column = np.unique(period_by_order["year"].to_numpy(), return_inverse=True)

    def by_order(name: str, blank: float | str = np.nan) -> np.ndarray:
        grid = np.full((ORDERS + 1, years.size), blank, dtype=object if isinstance(blank, str) else float)
        grid[order, column] = period_by_order[name].to_numpy()
        return grid

    patfr, flags = by_order("patfr"), by_order("status", "no_birth_orders")[1:]
    has_rates = flags != "no_birth_orders"
    tfr, smoothed, lower, upper = (
        np.where(has_rates[0], np.where(has_rates, by_order(name)[1:], 0).sum(axis=0), np.nan) for name in _SUMMED
    )
    # The reasons are declared from the gravest on, and the sum takes the gravest of any order.
    reasons = {code: (flags == code).any(axis=0) for code in tables.SMOOTHED_REASONS}
    reasons["no_birth_orders"], reasons["large_adjustment"] = ~has_rates[0], ~within(USUAL, smoothed, tfr)
    reasons["one_sided"] |= np.isfinite(lower)
    closed = np.where(np.isfinite(patfr[2:]), patfr[1:-1], np.nan)
    yield {
        "year": years,
        "patfr": patfr[0],
        "tfr_p_star": by_order("tfr_p_star")[0],
        "childless": 1 - patfr[1],
        **dict(zip(tables.PROGRESSIONS, progression_ratios(closed), strict=True)),
        **dict(zip(_SUMMED[1:], (smoothed, lower, upper), strict=True)),
        "source": by_order("source", "none")[0],
        "status": by_order("patfr_status", "")[0],
        "tfr_p_star_status": by_order("tfr_p_star_status", "")[0],
        "tfr_star_smoothed_status": np.select(list(reasons.values()), list(reasons), "ok"),
    }
