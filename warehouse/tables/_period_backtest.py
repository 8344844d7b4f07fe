"""How well the TFR of the next years would have been forecast."""

from warehouse.tables._schema import CHILDREN, POPULATION, Column, Table, status
from warehouse.tables.backtest import BACKTEST_RESULTS

ERAS = (1990, 2005, 2019)
"""The first origin of each."""
_RATES = ("rates.asfr",)

PERIOD_BACKTEST = Table(
    "period_backtest",
    "Errors of `period_forecast` when the rates are cut at a past year, the origin, on the populations of "
    "`backtest_results`; one with nothing to test has no rows. The rates are of one release, so the intervals leave "
    "out revisions. Weight rows by `cases` less `not_completed`. Filled by `fertempo backtest`.",
    key=(
        POPULATION,
        Column(
            "method",
            "VARCHAR",
            "How the TFR was forecast.",
            values={
                "frozen": "the TFR of the origin",
                "trend": "as in `period_forecast`, refitted at each origin on the data up to it",
                "trend_left_out": "the same, refitted without the population under test",
            },
        ),
        Column("horizon", "INTEGER", "How many years after the origin: 1 to 5.", "years"),
        Column("era", "INTEGER", f"The first origin of the era, which lasts until the next of {ERAS}."),
    ),
    values=(
        Column("cases", "INTEGER", "Origins tested; the same for every method.", made_from=_RATES),
        BACKTEST_RESULTS.column("not_completed"),
        Column("mean_absolute_error", "DOUBLE", "Mean of |forecast − truth|.", CHILDREN, made_from=_RATES),
        Column("bias", "DOUBLE", "Mean of forecast − truth.", CHILDREN, made_from=_RATES),
        Column(
            "frozen_mean_absolute_error", "DOUBLE", "That of `frozen` on the same cases.", CHILDREN, made_from=_RATES
        ),
        *(BACKTEST_RESULTS.column(name) for name in ("coverage_80", "coverage_95")),
        Column("width_80", "DOUBLE", "Mean width of the 80% interval.", CHILDREN, made_from=_RATES),
        status(not_learned="too few forecasts had been judged to learn from"),
    ),
    ordered=(("not_completed", "cases"), ("coverage_80", "coverage_95")),
    explained=("mean_absolute_error", "bias", "frozen_mean_absolute_error"),
)


def _mean(column: str) -> str:
    return f"sum({column} * (cases - not_completed)) / sum(cases - not_completed)"


SUMMARY = f"""
    SELECT era AS origins_from, coalesce(horizon::VARCHAR, 'all') AS years,
        sum(cases - not_completed)::INTEGER AS cases,
        round({_mean("mean_absolute_error")}, 3) AS error,
        round({_mean("mean_absolute_error")} / nullif({_mean("frozen_mean_absolute_error")}, 0), 2) AS ratio,
        round({_mean("coverage_80")}, 1) AS coverage_80, round({_mean("coverage_95")}, 1) AS coverage_95
    FROM period_backtest WHERE method = 'trend' AND status = 'ok'
    GROUP BY era, ROLLUP (horizon) ORDER BY era DESC, years
"""
