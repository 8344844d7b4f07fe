"""How far joined years are from HFD's own later rates, and whether their standard errors hold.

python -m benchmarks.joining
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from warehouse.providers._read_source import read_source
from warehouse.providers._registry import JOIN_ORDER
from warehouse.providers._territories import territory_of
from warehouse.releases._joining import JoinedSeries, join_sources
from warehouse.releases._series import Series, series_of
from warehouse.storage._archive import Source

SHARED = Path(__file__).resolve().parents[2] / "shared"
HFD, MONTHLY = "hfd/2025-07/asfrRR.txt", "hfd/stff/stff-to-2024-09.csv"
EUROSTAT = "sources/eurostat/estat_demo_frate.tsv"


@cache
def loaded(relative: str) -> list[Series]:
    source, tables = Source(relative, Path(relative).name, ""), read_source(SHARED / relative, label=relative).tables
    return [series for table in tables for series in series_of(source, table)]


def cut(series: Iterable[Series], year: int, month: int = 12) -> list[Series]:
    """As they stood at the end of that month."""
    kept = [replace(each, rows=each.rows[each.rows["time"] <= year]) for each in series]
    if month < 12:
        kept = [replace(each, rows=each.rows.query(f"time < {year} or month <= {month}")) for each in kept]
    return [each for each in kept if len(each.rows)]


def without_tfrs(series: Iterable[Series]) -> list[Series]:
    return [replace(each, rows=each.rows.assign(tfr=np.nan)) for each in series]


@cache
def _truth() -> dict[str, "pd.Series[float]"]:
    return {territory_of(each.population): each.rows.groupby("time")["value"].sum() for each in loaded(HFD)}


def errors(series: Sequence[Series]) -> pd.DataFrame:
    """A row for each added year that HFD's release of 2025 has: the error, and its size in standard errors."""
    rows = []
    for population, own in join_sources(series, JOIN_ORDER)[0].items():
        if isinstance(rates := own[-1], JoinedSeries):
            tfr, truth = rates.rows.groupby("time")["value"].sum(), _truth().get(territory_of(population), pd.Series())
            for year, origin in rates.origins.items():
                if year in truth and origin.source != rates.starts_from:
                    error = abs(tfr[year] - truth[year])
                    rows.append(
                        (origin.basis, origin.years_without_ages, error, error / tfr[year] / origin.level_error)
                    )
    return pd.DataFrame(rows, columns=["basis", "years_without_ages", "error", "z"])


def score(rows: pd.DataFrame, basis: str) -> dict[str, float]:
    own = rows[rows["basis"] == basis]
    held = {f"held_{level}": (own["z"] <= z).mean() for level, z in ((80, 1.282), (95, 1.96))}
    return {"years": len(own), "mean_error": own["error"].mean(), "largest": own["error"].max(), **held}


def main() -> None:
    hfd, monthly, trials = loaded(HFD), loaded(MONTHLY), {}
    for basis, totals in (("tfrs", monthly), ("births", without_tfrs(monthly))):
        trials[f"cut at 2019, {basis}"] = score(errors([*cut(hfd, 2019), *totals]), basis)
        cuts = [errors([*cut(hfd, year), *cut(totals, year + 4)]) for year in range(2005, 2023)]
        trials[f"cuts at 2005-2022, up to 4 years on, {basis}"] = score(pd.concat(cuts), basis)
        for month in (6, 9):
            cuts = [errors([*cut(hfd, year - 1), *cut(totals, year, month)]) for year in range(2010, 2024)]
            trials[f"{month} months of 2010-2023, {basis}"] = score(pd.concat(cuts), "partial_year")
    for release in ("2020-06", "2023-11"):
        earlier = loaded(f"hfd/{release}/asfrRR.txt")
        trials[f"release {release}, then Eurostat"] = score(errors([*earlier, *loaded(EUROSTAT)]), "rates")
        trials[f"release {release}, then tfrs"] = score(errors([*earlier, *monthly]), "tfrs")
    print(pd.DataFrame(trials).T.round(3).to_string())


if __name__ == "__main__":
    main()
