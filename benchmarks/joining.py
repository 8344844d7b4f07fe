"""How far joined years are from HFD's own later rates, and whether their standard errors hold.

python -m benchmarks.joining
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from assets.runtime._tabulate import Tabulation
from warehouse.providers._read_source import read_source
from warehouse.providers._registry import JOIN_ORDER, JOINED
from warehouse.providers._territories import territory_of
from warehouse.releases._catalog import Catalog
from warehouse.releases._joining import JoinedSeries, join_sources
from warehouse.releases._series import Series, series_of
from warehouse.storage._archive import Source
from warehouse.storage._settings import MethodSettings

SHARED = Path(__file__).resolve().parents[2] / "shared"
HFD, MONTHLY = "hfd/2025-07/asfrRR.txt", "hfd/stff/stff-to-2024-09.csv"
EUROSTAT = "sources/eurostat/estat_demo_frate.tsv"
MEASURES = {
    "adjusted TFR": ("adjusted_fertility", "adjusted_tfr", "year > last_with_ages"),
    "nowcast of TFR†": ("tfr_dagger_nowcast", "estimate", "year > last_with_ages"),
    "ACF": ("acf", "acf", "year > last_with_ages and completion == 'tempered'"),
    "cohorts aged 25-44": ("cohort_fertility", "completed", "25 <= last_age < 45"),
    "forecast of the TFR": ("period_forecast", "tfr", "year > last_with_ages"),
}
"""The table, its value, and the rows that rest on the added years."""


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


def _tables(series: Sequence[Series], prefix: str = "") -> Tabulation:
    current = Catalog(*join_sources(series, JOIN_ORDER)).current
    chosen = {name: own for name, own in current.items() if name.startswith(prefix)}
    return Tabulation(chosen, dict.fromkeys(chosen, MethodSettings()))


def _by_territory(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(population=rows["population"].astype(str).map(territory_of))


def score_measures(rates: Sequence[Series], totals: Sequence[Series], cuts: Iterable[int], years: int) -> pd.DataFrame:
    """The measures on so many years from totals after each cut, against what all of `rates` give."""
    today, parts = _tables(rates), []
    for last in cuts:
        then = _tables(
            [*cut([each for each in rates if each.last_year >= last + years], last), *cut(totals, last + years)], JOINED
        )
        for name, (table, value, chosen) in MEASURES.items():
            rows = _by_territory(then[table]).assign(last_with_ages=last).query(chosen, engine="python")
            truth = _by_territory(today["tfr_intervals" if table == "period_forecast" else table])
            keys = [key for key in ("population", "year", "cohort", "completion") if key in rows]
            rows = rows.merge(truth[keys].assign(truth=truth[value])).dropna(subset=["truth", "lower_80"])
            error, held = (rows[value] - rows["truth"]).abs(), rows["truth"].between(rows["lower_80"], rows["upper_80"])
            parts.append(pd.DataFrame({"measure": name, "mean_error": error, "held_80": held}))
    groups = pd.concat(parts).groupby("measure", sort=False)
    return groups.mean().assign(cases=groups.size())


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
    for lasts, years in (((2005, 2009, 2013), 4), ((2017, 2019), 3), ((2021,), 2)):
        print(f"\n{years} years from births after {lasts}")
        print(score_measures(hfd, without_tfrs(monthly), lasts, years).round(3).to_string())


if __name__ == "__main__":
    main()
