"""The backtest of childlessness on more populations: `python -m benchmarks.parity HOME CCFR_FILE`.

HOME is a published home. The file is HFD's all-country ccfrVHbo, whose cumulated rates fertempo does not load; here
they are differenced, and stand in for the populations that have no rates by order in HOME.
"""

import sys
from pathlib import Path

import duckdb
import pandas as pd

from assets.backtests._registry import childlessness_backtest
from warehouse.output._query import published
from warehouse.storage._home import Home
from warehouse.tables.parity_backtest import SCORES, SUMMARY

_ORDERS = {"CCFR1": 1, "CCFR2": 2, "CCFR3": 3, "CCFR4": 4, "CCFR5p": 5}


def _cohort_rates(path: Path) -> pd.DataFrame:
    sums = pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".", index_col=["Code", "Cohort", "Age"])
    rates = -sums[list(_ORDERS)].rename(columns=_ORDERS).groupby(["Code", "Cohort"]).diff(-1).clip(upper=0)
    rates = rates.rename_axis(["population", "cohort", "age"])
    return rates.melt(var_name="birth_order", value_name="asfr", ignore_index=False).reset_index()


def main(home: Path, cumulated: Path) -> None:
    with published(Home(home)) as connection:
        rates, by_order = (connection.execute(f"FROM {name}").df() for name in ("rates", "rates_by_order"))
    cohorts = _cohort_rates(cumulated)
    rows = childlessness_backtest(rates, by_order, cohorts[~cohorts["population"].isin(by_order["population"])])
    tested = rows[rows["cohorts"] > 0]
    by_population = f"SELECT population, {SCORES} FROM childlessness_backtest GROUP BY population ORDER BY population"
    for title, part, query in (
        ("All origins", tested, SUMMARY),
        ("Origins from 2010", tested[tested["decade"] >= 2010], SUMMARY),
        ("From ages 25 and 30, at every horizon", tested[tested["last_age"].isin([25, 30])], by_population),
    ):
        print(f"{title}: {part['population'].nunique()} populations")
        print(duckdb.query_df(part, "childlessness_backtest", query).df().to_string(index=False), end="\n\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
