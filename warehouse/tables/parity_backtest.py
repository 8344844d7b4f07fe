"""How well childlessness would have been forecast."""

from warehouse.tables._schema import POPULATION, Column, Table, status

_RATES = ("rates.asfr", "rates_by_order.asfr", "cohort_rates_by_order.asfr")

CHILDLESSNESS_BACKTEST = Table(
    "childlessness_backtest",
    "Errors in the share of a cohort that is childless, when the rates are cut at a past year, the origin, and each "
    "method forecasts from what was known then. All methods are tested on the same cohorts. Only populations with "
    "rates by order have rows. Weight rows by `cohorts`. Filled by `fertempo backtest`.",
    key=(
        POPULATION,
        Column(
            "method",
            "VARCHAR",
            "How the first births to come were forecast.",
            values={
                "shared_out": "as in `cohort_parity`, with the headline refitted on the data up to the origin",
                "five_year": "each age's five-year trend in the rate of first births, for five more years",
                "frozen": "the last rates of first births",
            },
        ),
        Column("last_age", "INTEGER", "The highest age at which the cohort had been seen at the origin.", "years"),
        Column(
            "horizon",
            "VARCHAR",
            "When the forecast is judged. The first two take in cohorts that have not finished.",
            values={
                "five_years": "five years of age later",
                "ten_years": "ten years of age later, but at 44 at most",
                "finished": "at the end of age 44",
            },
        ),
        Column("decade", "INTEGER", "The decade of the origins: 1990 is 1990-1999."),
    ),
    values=(
        Column("cohorts", "INTEGER", "Cohorts tested.", made_from=_RATES),
        Column("mean_absolute_error", "DOUBLE", "Mean of |forecast − truth|.", "percentage points", made_from=_RATES),
        Column("bias", "DOUBLE", "Mean of forecast − truth.", "percentage points", made_from=_RATES),
        Column(
            "coverage_80", "DOUBLE", "For `shared_out`: truths within the 80% interval.", "percent", made_from=_RATES
        ),
        Column(
            "coverage_95", "DOUBLE", "For `shared_out`: truths within the 95% interval.", "percent", made_from=_RATES
        ),
        status(
            too_few_years="NULL: no cohort was followed by order for long enough, or too little was loaded to learn "
            "from; the row stands under the decade of the series' last year"
        ),
    ),
    ordered=(("coverage_80", "coverage_95"),),
    explained=("mean_absolute_error", "bias"),
)


def _mean(column: str, method: str = "shared_out") -> str:
    return f"round(sum({column} * cohorts) FILTER (method = '{method}') / sum(cohorts) FILTER (method = '{method}'), 2)"


SCORES = f"""
    sum(cohorts) FILTER (method = 'shared_out')::INTEGER AS cohorts, {_mean("mean_absolute_error")} AS error,
    {_mean("mean_absolute_error", "five_year")} AS five_year, {_mean("mean_absolute_error", "frozen")} AS frozen,
    {_mean("coverage_80")} AS coverage_80, {_mean("coverage_95")} AS coverage_95
"""
"""SQL that sets the methods side by side in a group of rows."""
SUMMARY = f"""
    SELECT last_age, horizon, {SCORES} FROM childlessness_backtest WHERE cohorts > 0
    GROUP BY last_age, horizon ORDER BY last_age, horizon = 'finished', horizon
"""
