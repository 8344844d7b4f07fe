"""How well each method would have forecast the next years' births of cohorts, finished or not."""

from dataclasses import replace

from warehouse.tables._schema import POPULATION, Column, Table, status
from warehouse.tables.backtest import BACKTEST_RESULTS, summed

ERAS = (1970, 1985, 2000, 2008, 2014)
"""The first origin of each."""

_METHOD = BACKTEST_RESULTS.column("method")
_METHODS = ("frozen", "five_year", "pooled", "tempered", "tempered_left_out")
_KEY = (
    replace(_METHOD, values={name: _METHOD.values[name] for name in _METHODS}),
    Column("horizon", "INTEGER", "How many years after the origin were forecast: 5 or 10.", "years"),
    Column("era", "INTEGER", f"The first origin of the era, which lasts until the next of {ERAS}."),
)
_COUNTS = tuple(BACKTEST_RESULTS.column(name) for name in ("cohorts", "not_completed"))
_RIVAL = BACKTEST_RESULTS.column("five_year_mape")
_ERRORS = (
    *(BACKTEST_RESULTS.column(name) for name in ("mape", "bias")),
    replace(_RIVAL, name="frozen_mape", meaning="`mape` of `frozen` on the same cohorts."),
    _RIVAL,
    *(BACKTEST_RESULTS.column(name) for name in ("coverage_80", "coverage_95", "width_80")),
)

PATH_BACKTEST = Table(
    "path_backtest",
    "Errors in the births of the next 5 and 10 years of the cohorts aged 20, 25 and 30, when the rates are cut at a "
    "past year, the origin. It reaches far more recent origins than `backtest_results`, on the same populations; one "
    "with nothing to test has no rows. Only `tempered` has intervals at every age. Filled by `fertempo backtest`.",
    key=(POPULATION, *_KEY, BACKTEST_RESULTS.column("last_age")),
    values=(
        *_COUNTS,
        *_ERRORS,
        status(not_learned="too few forecasts had been judged to learn from, or the last years had too few births"),
    ),
    ordered=BACKTEST_RESULTS.ordered,
    explained=("mape", "bias", "frozen_mape", "five_year_mape"),
)

PATH_BACKTEST_SUMMARY = Table(
    "path_backtest_summary",
    "`path_backtest` over all populations and the three last ages, each case counting once.",
    key=_KEY,
    values=(
        Column("populations", "INTEGER", "Populations with a cohort tested."),
        *(replace(each, made_from=(f"{PATH_BACKTEST.name}.{each.name}",)) for each in (*_COUNTS, *_ERRORS)),
        Column("ratio", "DOUBLE", "`mape` over the lower of `frozen_mape` and `five_year_mape`."),
    ),
    query=f"""
        SELECT *, mape / nullif(least(frozen_mape, five_year_mape), 0) AS ratio
        FROM (SELECT method, horizon, era, {summed(_ERRORS)} FROM path_backtest GROUP BY method, horizon, era)
        ORDER BY horizon, era, method
    """,
)
