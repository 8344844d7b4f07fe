"""What the report shows, read from the published warehouse."""

from typing import Any

import duckdb

from assets.report.measures import STYLES
from warehouse.changes import MOVES, RELEASE_STEPS
from warehouse.export import citation
from warehouse.query import records
from warehouse.tables.registry import TABLES

MOST_DETAILED = 100
"""Rates by age are embedded for this many populations, which keeps a report on thousands of regions openable."""

_DETAILED = f"population IN (SELECT population FROM populations ORDER BY population LIMIT {MOST_DETAILED})"
_PER_100_000 = "round(asfr * 1e5)::INTEGER AS rate"

_SERIES = {
    "period": (
        "year",
        """SELECT * EXCLUDE (mean_age, acf_lower_95, acf_upper_95) FROM period_fertility
        LEFT JOIN (SELECT population, year, tfr_star_no_order FROM tfr_star) USING (population, year)
        LEFT JOIN (SELECT population, year, r_prime, status AS r_status FROM period_shifts WHERE birth_order = 0)
        USING (population, year)""",
    ),
    "cohort": ("cohort", "SELECT * EXCLUDE (method) FROM cohort_fertility"),
    "shifts": (
        "segment, cohort",
        f"SELECT population, segment, cohort, s_prime, status FROM cohort_shifts WHERE method = 'peak' AND {_DETAILED}",
    ),
    "momentum": ("year", "SELECT * FROM fertility_momentum WHERE years_ahead <= 25 OR years_ahead IS NULL"),
    "fits": ("first_year, last_year DESC, fit, model", "SELECT * FROM model_fits WHERE birth_order = 0"),
    "rates": ("year, age", f"SELECT population, year, age, {_PER_100_000} FROM rates WHERE {_DETAILED}"),
    "forecast": ("year, age", f"SELECT population, year, age, {_PER_100_000} FROM pooled_rates WHERE {_DETAILED}"),
    "curves": (
        "cohort, method",
        f"""SELECT * EXCLUDE (basis, last_age, rmse) FROM (
            FROM gompertz_fits UNION ALL BY NAME SELECT *, 'hadwiger' AS method FROM hadwiger_fits
        ) WHERE basis = 'rr' AND status <> 'early_ages_missing' AND {_DETAILED}""",
    ),
}
"""For each part of a population's page: the order of its rows, and their query."""

_REASONS = {
    "tfr": "period_shifts",
    "tfr_star": "tfr_star",
    "tfr_dagger": "tfr_dagger",
    "acf": "acf",
    "completed": "cohort_completions",
    "s_prime": "cohort_shifts",
    "momentum": "fertility_momentum",
    "fits": "model_fits",
    "curve": "gompertz_fits",
}
"""The table whose `status` explains each thing that can be missing."""

_QUALITY = """
    SELECT table_name, check_name, any_value(blocking) AS blocking, any_value(passed) AS passed,
        any_value(rows_checked) AS rows_checked, any_value(failures) AS failures,
        list(message ORDER BY finding)[:20] AS messages
    FROM quality_results GROUP BY ALL ORDER BY passed, table_name, check_name
"""
_SOURCES = """
    SELECT file, member, content, last_modified, loaded_at::DATE AS loaded, checksum[:12] AS checksum
    FROM sources ORDER BY last_modified DESC, file, member
"""


def _by_population(connection: duckdb.DuckDBPyConnection, order: str, query: str) -> dict[str, dict[str, list[Any]]]:
    """Each population's rows as whole columns, with numbers to five decimals."""
    columns = connection.execute(f"DESCRIBE {query}").fetchall()
    lists = ", ".join(
        f'list({f"round({name}, 5)" if kind == "DOUBLE" else name} ORDER BY {order}) AS "{name}"'
        for name, kind, *_ in columns
        if name != "population"
    )
    rows = records(connection, f"SELECT population, {lists} FROM ({query}) GROUP BY population")
    return {row.pop("population"): row for row in rows}


def report_data(connection: duckdb.DuckDBPyConnection) -> dict[str, Any]:
    series = {part: _by_population(connection, order, query) for part, (order, query) in _SERIES.items()}
    return {
        "populations": [
            population | {part: rows.get(population["population"]) for part, rows in series.items()}
            for population in records(connection, "FROM populations ORDER BY name, population")
        ],
        "styles": STYLES,
        "mostDetailed": MOST_DETAILED,
        "reasons": {
            subject: dict(column.values)
            for subject, table in _REASONS.items()
            for column in TABLES[table].columns
            if column.name == "status"
        },
        "releases": records(connection, f"FROM ({RELEASE_STEPS}) WHERE in_use AND previous IS NOT NULL"),
        "moves": records(connection, f"FROM ({MOVES}) LIMIT 20"),
        "quality": records(connection, _QUALITY),
        "sources": records(connection, _SOURCES),
        "citation": citation(connection),
    }
