"""Which copy of the births and TFRs without ages counts. Their files have no date."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from warehouse.providers._months import WHOLE_YEAR
from warehouse.releases._series import Series


def newest_totals(loaded: Iterable[Series]) -> list[Series]:
    """One series for each provider and population.

    The later of two copies is the one that runs to the later month; then the one with the later date, or loaded later.
    A provider's later copy replaces the earlier. A user's replaces only the figures that it has.
    """
    loaded, last_month = list(loaded), dict[str, int]()
    for series in loaded:
        months = series.rows["time"] * 12 + series.rows["month"].replace(WHOLE_YEAR, 12)
        checksum = series.sources[0].checksum
        last_month[checksum] = max(last_month.get(checksum, 0), int(months.max()))

    def age(series: Series) -> tuple[int, date, str, str]:
        source = series.sources[0]
        return last_month[source.checksum], series.dated or date.min, source.loaded_at, source.file

    newest: dict[tuple[str, str], Series] = {}
    for series in sorted(loaded, key=age):
        key = series.credit.provider, series.population
        if key in newest and series.credit.provider == "own":
            rows = pd.concat([series.rows, newest[key].rows]).drop_duplicates(series.keys)
            replaced = (rows["month"] == WHOLE_YEAR) & rows["time"].isin(series.rows["time"])
            replaced &= np.arange(len(rows)) >= len(series.rows)
            series = series.with_part(newest[key], rows[~replaced].sort_values(series.keys))
        newest[key] = series
    return [newest[key] for key in sorted(newest)]
