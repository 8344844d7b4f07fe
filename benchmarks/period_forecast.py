"""The TFR's forecast on populations that it never learned from: `python -m benchmarks.period_forecast ASFR OTHER...`.

ASFR is HFD's all-country asfrRR, from which the parameters are learned at each origin. Each OTHER is a file or folder
of rates; its countries that HFD has too are left out. Simulated small populations are HFD's with Poisson noise.
"""

import sys
from collections.abc import Mapping
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from assets.backtests._driver import distinct_surfaces, run
from assets.backtests._registry import period_cases
from benchmarks.revisions import tables_of
from estimators._period_forecast.fit import examples, learn
from estimators._period_forecast.model import Parameters
from estimators.backtests._period import PeriodTrial
from estimators.simulate import with_poisson_noise
from estimators.surface import Surface
from warehouse.providers._territories import territory_of
from warehouse.tables._period_backtest import ERAS, PERIOD_BACKTEST, SUMMARY


def scores(surfaces: Mapping[str, Surface], learned: Mapping[int, Parameters | None]) -> pd.DataFrame:
    """By era, over all horizons."""
    trials = (PeriodTrial(name, surface, {"trend": learned}) for name, surface in surfaces.items())
    rows = duckdb.query_df(run(PERIOD_BACKTEST, trials, period_cases, map), PERIOD_BACKTEST.name, SUMMARY).df()
    return rows[rows["years"] == "all"].drop(columns="years").assign(populations=len(surfaces))


def main(hfd: Path, *others: Path) -> None:
    training, rng = distinct_surfaces(tables_of(hfd)["rates"]), np.random.default_rng(0)
    learned = learn(examples(training.values()), range(ERAS[0], 2100))
    taken = {territory_of(name) for name in tables_of(hfd).vintages}
    groups = {"HFD": training}
    for women in (2000, 300, 50):
        groups[f"{women} women"] = {name: with_poisson_noise(each, women, rng) for name, each in training.items()}
    for path in others:
        surfaces = distinct_surfaces(tables_of(path)["rates"])
        groups[path.name] = {name: each for name, each in surfaces.items() if territory_of(name) not in taken}
    print(pd.concat({name: scores(each, learned) for name, each in groups.items()}).droplevel(1).to_string())


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
