"""How a measure carries the error of the TFR, which it takes from its parent `tfr_intervals`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from estimators._revisions import widen
from estimators.surface import Floats

_FROM_TOTALS = ("from_totals", "partial_year")


def relative_error(tfr_intervals: pd.DataFrame, years: ArrayLike) -> Floats:
    """The standard error of the rates of these years, as a share. Years outside the series take the nearest year's."""
    year, tfr, error = (tfr_intervals[name].to_numpy(dtype=float) for name in ("year", "tfr", "standard_error"))
    if not (known := tfr > 0).any():
        return np.zeros(np.shape(years))
    return np.interp(np.asarray(years, dtype=float), year[known], error[known] / tfr[known])


def with_level_error(
    tfr_intervals: pd.DataFrame, years: ArrayLike, value: Floats, **bounds: Floats
) -> dict[str, Floats]:
    """The bounds (`lower_80=...`) of a value that is proportional to its year's rates, widened by their error."""
    return widen(value, value * relative_error(tfr_intervals, years), **bounds)


def years_from_totals(tfr_intervals: pd.DataFrame) -> np.ndarray:
    """The years that tell the level of fertility, and nothing new about its timing."""
    return tfr_intervals["year"].to_numpy(dtype=int)[np.isin(tfr_intervals["status"].to_numpy(), _FROM_TOTALS)]
