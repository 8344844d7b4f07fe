"""How well each method would have completed the cohorts that have since finished."""

from dataclasses import replace

from warehouse.tables._schema import POPULATION, Column, Table, status

HEADLINE_FROM = 1985
"""The first origin of the headline figures. Before it few populations had finished cohorts to learn from."""

_RATES = ("rates.asfr",)
_PERCENT = "percent"
_METHOD = Column(
    "method",
    "VARCHAR",
    "How the remaining ages were forecast.",
    values={
        "gompertz": "the Gompertz curve",
        "gompertz_infertility": "the Gompertz curve with infertility",
        "hadwiger": "the Hadwiger curve",
        "frozen": "the rates of the origin",
        "five_year": "the five-year trend between its end points",
        "five_year_fitted": "the five-year trend by least squares",
        "pooled": "the pooled forecast, refitted at each origin on the data up to it",
        "pooled_left_out": "the same, refitted without the population under test",
        "tempered": "the headline forecast, refitted at each origin on the data up to it",
        "tempered_left_out": "the same, refitted without the population under test",
    },
)
_LAST_AGE = Column("last_age", "INTEGER", "The cohort's age at the origin, the last year that was known.", "years")
_COUNTS = (
    Column("cohorts", "INTEGER", "Cohorts tested; the same for every method.", made_from=_RATES),
    Column("not_completed", "INTEGER", "Those with no forecast, which no other column counts.", made_from=_RATES),
)
_ERRORS = (
    Column("mape", "DOUBLE", "Mean of |forecast − truth|/truth.", _PERCENT, made_from=_RATES),
    Column("bias", "DOUBLE", "Mean of (forecast − truth)/truth.", _PERCENT, made_from=_RATES),
    Column("five_year_mape", "DOUBLE", "`mape` of `five_year` on the same cohorts.", _PERCENT, made_from=_RATES),
    Column("five_year_fitted_mape", "DOUBLE", "The same of `five_year_fitted`.", _PERCENT, made_from=_RATES),
    Column("coverage_80", "DOUBLE", "Truths within the 80% interval, if there is one.", _PERCENT, made_from=_RATES),
    Column("coverage_95", "DOUBLE", "Truths within the 95% interval, if there is one.", _PERCENT, made_from=_RATES),
    Column("width_80", "DOUBLE", "Mean width of the 80% interval over the truth.", _PERCENT, made_from=_RATES),
)

BACKTEST_RESULTS = Table(
    "backtest_results",
    "Errors in cohort fertility at ages 15-44 when the rates are cut at a past year, the origin, and each method "
    "completes the cohorts from what was known then. A cohort is tested if it was seen at all those ages and "
    "`five_year` could complete it. Each place counts once: a population is left out when a part of it is loaded too, "
    "Eurostat's when HFD has the country, and the UN's estimates unless they are all there is. Filled by "
    "`fertempo backtest`.",
    key=(
        POPULATION,
        _METHOD,
        _LAST_AGE,
        Column("decade", "INTEGER", "The decade of the origins: 1990 is 1990-1999."),
        Column("headline", "BOOLEAN", f"Whether the origins are from {HEADLINE_FROM} on; it splits that decade."),
    ),
    values=(
        *_COUNTS,
        *_ERRORS,
        status(
            too_few_years="no cohort could be tested; the row stands under the decade of the series' last year",
            not_identified="the curve could be fitted to none of these cohorts",
            not_learned="too few cohorts had finished to learn from, or the last years had too few births",
        ),
    ),
    ordered=(("not_completed", "cohorts"), ("coverage_80", "coverage_95")),
    explained=("mape", "bias", "five_year_mape", "five_year_fitted_mape"),
)


def summed(errors: tuple[Column, ...]) -> str:
    """SQL for a group's counts, and for its mean of each of `errors` over the cohorts that were forecast."""
    done = "(cohorts - not_completed)"
    return (
        "count(DISTINCT population)::INTEGER AS populations, sum(cohorts)::INTEGER AS cohorts, "
        "sum(not_completed)::INTEGER AS not_completed, "
    ) + ", ".join(f"sum({each.name} * {done}) / nullif(sum({done}), 0) AS {each.name}" for each in errors)


BACKTEST_SUMMARY = Table(
    "backtest_summary",
    f"The backtest over all populations and the origins from {HEADLINE_FROM}, each cohort counting once. Compare "
    "methods by `ratio`: a curve's `mape` covers only the cohorts that it could complete.",
    key=(_METHOD, _LAST_AGE),
    values=(
        Column("populations", "INTEGER", "Populations with a cohort tested."),
        *(replace(each, made_from=(f"{BACKTEST_RESULTS.name}.{each.name}",)) for each in (*_COUNTS, *_ERRORS)),
        Column("ratio", "DOUBLE", "`mape` over `five_year_mape`."),
        Column("ratio_fitted", "DOUBLE", "`mape` over `five_year_fitted_mape`."),
    ),
    query=f"""
        SELECT *, mape / nullif(five_year_mape, 0) AS ratio, mape / nullif(five_year_fitted_mape, 0) AS ratio_fitted
        FROM (
            SELECT method, last_age, {summed(_ERRORS)}
            FROM backtest_results
            WHERE headline AND cohorts > 0
            GROUP BY method, last_age
        )
        ORDER BY last_age, method
    """,
)
