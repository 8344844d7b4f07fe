"""`python -m benchmarks.nowcast HFD_FOLDER` prints the backtest of docs/methods/nowcast.md, the latest origins too."""

import argparse
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from assets.backtests._driver import distinct_surfaces
from benchmarks.papers.markdown import number, table
from benchmarks.papers.sources import RATES_FILE, rows_of
from estimators.backtests._nowcast import backtest
from estimators.nowcast.model import HORIZON
from estimators.surface import Surface

LATER_YEARS = 5
METHODS = ("plain", "iterated", "smoothed_period", "nowcast", "nowcast_left_out")
ERAS = {
    "2015-2019, unfinished": "origin >= 2015",
    "2010-2014, unfinished": "2010 <= origin < 2015",
    "2000s": "finished and origin >= 2000",
    "1990s": "finished and 1990 <= origin < 2000",
    "1980s": "1980 <= origin < 1990",
    "1970s": "1970 <= origin < 1980",
    "1950-1969": "1950 <= origin < 1970",
    "Before 1950": "origin < 1950",
    "**From 1970, finished**": "finished and origin >= 1970",
}


def errors_of(surfaces: Mapping[str, Surface]) -> pd.DataFrame:
    """The rows of the backtest, and whether each has its 15 later years."""
    rows = pd.DataFrame(backtest(surfaces, later_years=LATER_YEARS))
    last = rows["population"].map(lambda code: surfaces[code].years[-1])
    return rows.assign(finished=rows["origin"] + HORIZON <= last, absolute=rows["error"].abs())


def report(folder: Path) -> str:
    rates = rows_of(folder / RATES_FILE, "rates").rename(columns={"time": "year", "value": "asfr"})
    errors, rows = errors_of(distinct_surfaces(rates)), []
    for era, condition in ERAS.items():
        by_method = errors.query(f"lag == 0 and {condition}").groupby("method")
        means = by_method[["absolute", "error", "covered"]].mean()
        coverage = (f"{share:.0%}" if pd.notna(share) else "none" for share in means["covered"][list(METHODS[-2:])])
        bias = number(means["error"]["nowcast"])
        rows.append([era, by_method.size()["plain"], *means["absolute"][list(METHODS)], bias, " / ".join(coverage)])
    return table(["Origins", "Cases", *(f"`{method}`" for method in METHODS), "Bias of `nowcast`", "Coverage"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.nowcast", description="Backtest the nowcast.")
    parser.add_argument("folder", type=Path, help=f"holds {RATES_FILE}")
    print(report(parser.parse_args().folder))
