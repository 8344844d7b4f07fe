"""`fertempo backtest` and `fertempo refit`: judging the learned methods on the loaded data, and fitting them to it."""

import json
from pathlib import Path

from pipelines.console import table_lines
from pipelines.refresh import refresh
from warehouse.errors import FertempoError
from warehouse.files import write_whole
from warehouse.loading._request import Request
from warehouse.output._query import published, rows_of
from warehouse.storage._archive import read_manifest
from warehouse.storage._home import Home
from warehouse.tables._period_backtest import SUMMARY as _PERIODS
from warehouse.tables.backtest import HEADLINE_FROM
from warehouse.tables.parity_backtest import SUMMARY as _CHILDLESSNESS

_COHORTS = """
    SELECT last_age, method, cohorts, not_completed, round(mape, 2) AS mape, round(ratio, 2) AS ratio,
        round(coverage_80, 1) AS coverage_80, round(coverage_95, 1) AS coverage_95
    FROM backtest_summary WHERE last_age IN (25, 30, 35)
"""
_PATHS = """
    SELECT era AS origins_from, horizon AS years, method, cohorts - not_completed AS cases, round(mape, 2) AS mape,
        round(ratio, 2) AS ratio, round(coverage_80, 1) AS coverage_80, round(coverage_95, 1) AS coverage_95
    FROM path_backtest_summary WHERE method IN ('pooled', 'tempered', 'tempered_left_out')
    ORDER BY era DESC, horizon, method
"""
_NOWCAST = """
    SELECT CASE WHEN decade >= 1970 THEN 'from 1970' ELSE '1950-1969' END AS origins, method, sum(cases) AS cases,
        round(sum(mean_absolute_error * cases) / sum(cases), 3) AS mean_absolute_error,
        round(100 * sum(coverage_80 * intervals) / nullif(sum(intervals), 0), 1) AS coverage_80
    FROM nowcast_backtest WHERE lag = 0 AND decade >= 1950 AND cases > 0 GROUP BY ALL ORDER BY ALL
"""


def run_backtest(home: Home, scheduler: str | None) -> list[str]:
    if not read_manifest(home).sources:
        raise FertempoError(f"Nothing is loaded in {home.root}. Run `fertempo refresh PATH` first.")
    refresh(home, Request(inbox=False), scheduler=scheduler, backtest=True)
    with published(home) as connection:
        return [
            "The TFR of the next years, in children per woman; ratio: error over frozen's; coverage in percent.",
            *table_lines(*rows_of(connection, _PERIODS)),
            "",
            "The next years' births at ages 20, 25 and 30, in percent; ratio: error over the better of frozen's and "
            "five_year's.",
            *table_lines(*rows_of(connection, _PATHS)),
            "",
            f"Cohort fertility at 15-44, origins from {HEADLINE_FROM}, in percent; ratio: error over five_year's.",
            *table_lines(*rows_of(connection, _COHORTS)),
            "",
            "TFR† of the last year against its value 15 years later, in children per woman; coverage in percent.",
            *table_lines(*rows_of(connection, _NOWCAST)),
            "",
            "Childlessness in percentage points, beside the first-birth rates' trend and frozen; it needs orders.",
            *table_lines(*rows_of(connection, _CHILDLESSNESS)),
            "",
            "Every population is in period_backtest, path_backtest, backtest_results, nowcast_backtest and "
            "childlessness_backtest.",
        ]


def write_parameters(home: Home, folder: Path) -> list[Path]:
    """The files that `estimators` ships, fitted to the published rates."""
    from assets.backtests._driver import distinct_surfaces
    from estimators import _period_forecast as period_forecast
    from estimators import nowcast
    from estimators._period_forecast import fit as period_fit
    from estimators.backtests import _nowcast as nowcast_backtest
    from estimators.pooled import fit as pooled_fit
    from estimators.pooled import parameters as pooled_parameters
    from estimators.surface import UnusableInputError
    from estimators.tempered import fit as tempered_fit
    from estimators.tempered import parameters as tempered_parameters

    with published(home) as connection:
        surfaces = distinct_surfaces(connection.execute("FROM rates").df())
        ((release,),) = connection.execute("SELECT max(release) FROM populations").fetchall()
    try:
        documents = {
            pooled_parameters.SHIPPED.name: pooled_fit.fit(surfaces, release),
            tempered_parameters.SHIPPED.name: tempered_fit.fit(surfaces, release),
            nowcast.PARAMETERS_FILE: nowcast_backtest.fit(surfaces),
            period_forecast.SHIPPED.name: period_fit.fit(surfaces, release),
        }
    except UnusableInputError as error:
        raise FertempoError(f"The loaded rates are too few to learn from: {error}.") from error
    folder.mkdir(parents=True, exist_ok=True)
    for name, document in documents.items():
        write_whole(folder / name, json.dumps(document, indent=1) + "\n")
    return [folder / name for name in documents]
