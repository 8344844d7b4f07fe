"""The forecasts of each release as they were made, and how they have turned out."""

from dataclasses import replace

from warehouse.tables._schema import AGE, CHILDREN, COHORT, POPULATION, RELEASE, Column, Table
from warehouse.tables.forecasts import COHORT_PATHS
from warehouse.tables.headline import COHORT_FERTILITY_HISTORY, PERIOD_FERTILITY_HISTORY

_BOUNDS = ("lower_80", "upper_80", "lower_95", "upper_95")

COHORT_PATHS_HISTORY = Table(
    "cohort_paths_history",
    "The forecast ages of `cohort_paths`, each cohort's from its last age seen, as they stood at each release. "
    "Editions are as in `cohort_fertility_history`.",
    key=(*COHORT_FERTILITY_HISTORY.key, AGE),
    values=(
        *(replace(each, values={}, made_from=(f"cohort_paths.{each.name}",)) for each in COHORT_PATHS.columns[3:]),
        Column("learned_to", "INTEGER", "The last year of the data that the method's parameters were learned from."),
        *(COHORT_FERTILITY_HISTORY.column(name) for name in ("latest", "kept_at", "checksums")),
    ),
)

HISTORIES = (PERIOD_FERTILITY_HISTORY, COHORT_FERTILITY_HISTORY, COHORT_PATHS_HISTORY)
"""The tables whose editions the archive keeps."""

_THEN, _NOW = ("cohort_paths_history.cumulative",), ("cohort_paths.cumulative",)

FORECAST_RECORD = Table(
    "forecast_record",
    "What each earlier release forecast for the age that a cohort has since reached, beside what happened. A release "
    "whose paths were not kept at the time has those that its rates give by today's method. `latest:` "
    "populations have no rows, as they repeat their sources.",
    key=(POPULATION, RELEASE, COHORT),
    values=(
        Column("last_age", "INTEGER", "The last age at which that release saw the cohort.", "years"),
        replace(AGE, meaning="The age that the cohort has been seen to since."),
        Column("forecast", "DOUBLE", "That release's forecast of its children by `age`.", CHILDREN, made_from=_THEN),
        *(
            Column(name, "DOUBLE", "A bound of `forecast`.", CHILDREN, made_from=(f"cohort_paths_history.{name}",))
            for name in _BOUNDS
        ),
        Column("observed", "DOUBLE", "Its children by `age` in the newest release.", CHILDREN, made_from=_NOW),
        Column("error", "DOUBLE", "`forecast` less `observed`.", CHILDREN, made_from=_THEN + _NOW),
        Column(
            "revision",
            "DOUBLE",
            "How much the children by `last_age` have been revised upwards since.",
            CHILDREN,
            made_from=_THEN + _NOW,
        ),
        Column("inside_80", "BOOLEAN", "Whether `observed` lies in the 80% interval."),
        Column("inside_95", "BOOLEAN", "Whether it lies in the 95% interval."),
        Column(
            "hindsight",
            "BOOLEAN",
            "Whether the method had learned from years after that release, which flatters the forecast.",
            made_from=("cohort_paths_history.learned_to",),
        ),
        Column("grade", "VARCHAR", "The grade that the forecast had.", made_from=("cohort_paths_history.grade",)),
    ),
    query="""
        WITH kept AS (FROM cohort_paths_history WHERE latest AND population NOT LIKE 'latest:%'),
            seen AS (FROM cohort_paths WHERE status = 'observed')
        SELECT population, past.release, cohort, origin.age AS last_age, past.age, past.cumulative AS forecast,
            past.lower_80, past.upper_80, past.lower_95, past.upper_95, today.cumulative AS observed,
            past.cumulative - today.cumulative AS error, revised.cumulative - origin.cumulative AS revision,
            today.cumulative BETWEEN past.lower_80 AND past.upper_80 AS inside_80,
            today.cumulative BETWEEN past.lower_95 AND past.upper_95 AS inside_95,
            past.learned_to > cohort + origin.age + (past.basis <> 'rr')::INTEGER AS hindsight, past.grade
        FROM kept AS past
        JOIN (FROM kept WHERE status = 'observed') AS origin USING (population, release, cohort)
        JOIN seen AS today USING (population, cohort)
        JOIN seen AS revised USING (population, cohort)
        WHERE past.status <> 'observed' AND today.age = past.age AND revised.age = origin.age
            AND (today.basis = 'rr') = (past.basis = 'rr')  -- a diagonal is not the women of one birth year
        QUALIFY past.age = max(past.age) OVER (PARTITION BY population, past.release, cohort)
        ORDER BY population, past.release, cohort
    """,
)
