"""The queries behind the report."""

import duckdb

from assets.report._stored import QUERIES
from warehouse.tables.registry import TABLES

_PER_100_000 = "round(asfr * 1e5)::INTEGER AS rate"

_PERIOD = """
    SELECT COLUMNS(lambda name: name NOT LIKE '%95')
    FROM period_fertility
    LEFT JOIN (SELECT population, year, tfr_star_no_order, grade_no_order FROM tfr_star) USING (population, year)
    LEFT JOIN (SELECT population, year, status AS nowcast_status FROM tfr_dagger_nowcast) USING (population, year)
    LEFT JOIN (
        SELECT population, year, r_prime, status AS r_status, grade AS r_grade FROM period_shifts WHERE birth_order = 0
    ) USING (population, year)
    LEFT JOIN (
        SELECT population, year, patfr, status AS patfr_status, grade AS patfr_grade,
            COLUMNS('^(tfr_p_star|tfr_star_smoothed|smoothed_)')
        FROM period_parity
    ) USING (population, year)
    LEFT JOIN (
        SELECT population, year, tfr_star_smoothed AS crude, grade AS crude_grade,
            smoothed_lower_80 AS crude_lower_80, smoothed_upper_80 AS crude_upper_80
        FROM period_by_order WHERE birth_order = 0
    ) USING (population, year)
"""

RECORD_AGE = 40
"""Older cohorts had next to nothing left to forecast."""
_RECORD = f"FROM forecast_record WHERE last_age < {RECORD_AGE}"

PARTS = {
    "headline": ("last_year", "SELECT * EXCLUDE (country, name) FROM countries"),
    "outlook": ("year", "FROM period_forecast"),
    "period": ("year", _PERIOD),
    "cohort": ("cohort", "SELECT * EXCLUDE (method) FROM cohort_fertility"),
    "orders": (
        "year, birth_order",
        """SELECT population, year, birth_order, tfr, tfr_star_smoothed, smoothed_lower_80, smoothed_upper_80, grade
        FROM period_by_order WHERE birth_order > 0 AND tfr IS NOT NULL""",
    ),
    "parity": ("cohort", "SELECT COLUMNS(lambda name: name NOT LIKE '%95') FROM cohort_parity"),
    "record": ("release, cohort", _RECORD),
    "momentum": ("year", "FROM fertility_momentum WHERE years_ahead <= 25 OR years_ahead IS NULL"),
    "fits": ("first_year, last_year DESC, fit, model", "FROM model_fits WHERE birth_order = 0"),
}
"""For each part of a population's page: the order of its rows, and their query."""

DETAILS = {
    "shifts": (
        "segment, cohort",
        "SELECT population, segment, cohort, s_prime, status, grade FROM cohort_shifts WHERE method = 'peak'",
    ),
    "decomposition": (
        "year, birth_order",
        """SELECT population, year, birth_order, sum(if(age < 25, contribution, 0)) AS under_25,
            sum(if(age BETWEEN 25 AND 29, contribution, 0)) AS from_25,
            sum(if(age BETWEEN 30 AND 34, contribution, 0)) AS from_30, sum(if(age >= 35, contribution, 0)) AS from_35,
            any_value(status) AS status, any_value(grade) AS grade
        FROM parity_decomposition WHERE contribution IS NOT NULL GROUP BY ALL""",
    ),
    "recuperation": ("cohort", "SELECT * EXCLUDE (lower_95, upper_95) FROM cohort_recuperation"),
    "rates": ("year, age", f"SELECT population, year, age, {_PER_100_000} FROM rates"),
    "forecast": (
        "year, age",
        f"SELECT population, year, age, {_PER_100_000}, grade FROM tempered_rates WHERE status <> 'too_young'",
    ),
    "paths": (
        "cohort, age",
        """SELECT population, cohort, age, cumulative, lower_80, upper_80, status, grade
        FROM cohort_paths JOIN populations USING (population)
        WHERE last_year - cohort IN (25, 35, 45, 55) AND age BETWEEN 15 AND 49""",
    ),
    "curves": (
        "cohort, method",
        """SELECT * EXCLUDE (basis, last_age, rmse) FROM (
            FROM gompertz_fits UNION ALL BY NAME SELECT *, 'hadwiger' AS method FROM hadwiger_fits
        ) WHERE basis = 'rr' AND status <> 'early_ages_missing'""",
    ),
}
"""The same for the large parts."""

REASONS = {
    "tfr": "period_shifts.status",
    "adjusted_tfr": "adjusted_fertility.status",
    "outlook": "period_forecast.status",
    "tfr_star": "tfr_star.status",
    "tfr_star_smoothed": "period_parity.tfr_star_smoothed_status",
    "patfr": "period_parity.status",
    "tfr_dagger": "tfr_dagger.status",
    "tfr_dagger_nowcast": "tfr_dagger_nowcast.status",
    "acf": "acf.status",
    "completed": "cohort_completions.status",
    "childless": "cohort_parity.status",
    "recuperation": "cohort_recuperation.status",
    "decomposition": "parity_decomposition.status",
    "s_prime": "cohort_shifts.status",
    "momentum": "fertility_momentum.status",
    "fits": "model_fits.status",
    "curve": "gompertz_fits.status",
}
"""The column that explains each thing that can be missing."""

RECORD = f"""
    SELECT regexp_extract(release, '[0-9]{{4}}') AS released, hindsight,
        CASE WHEN last_age < 25 THEN '20–24' WHEN last_age < 30 THEN '25–29' ELSE '30–{RECORD_AGE - 1}' END AS ages,
        count(DISTINCT population) AS populations, count(*) AS cohorts, round(avg(error), 5) AS bias,
        round(avg(abs(error)), 5) AS miss, avg(inside_80::INTEGER) AS inside_80, avg(inside_95::INTEGER) AS inside_95
    {_RECORD} GROUP BY ALL ORDER BY ALL
"""
SENTENCES = "SELECT population, topic, text, grade, since FROM sentences ORDER BY population, position"
SOURCE_SPANS = """
    SELECT population, source, provider, basis, min(year) AS first_year, max(year) AS last_year,
        round(avg(factor), 4) AS factor, min(months) AS months
    FROM (
        SELECT *, year - row_number() OVER (PARTITION BY population, source, basis ORDER BY year) AS run
        FROM series_years
    ) GROUP BY population, source, provider, basis, run ORDER BY population, first_year
"""
CAVEATS = """
    SELECT population, caveat, note, list(DISTINCT year ORDER BY year) AS years,
        bool_or(table_name = 'rates') AS of_rates
    FROM caveats GROUP BY ALL ORDER BY ALL
"""
CREDITS = """
    SELECT population, citation, licence, list(DISTINCT file ORDER BY file) AS files
    FROM (SELECT population, unnest(string_split(checksums, ' ')) AS checksum FROM releases WHERE in_use)
    JOIN sources USING (checksum) GROUP BY ALL ORDER BY ALL
"""
QUALITY = """
    SELECT table_name, check_name, any_value(blocking) AS blocking, any_value(passed) AS passed,
        any_value(rows_checked) AS rows_checked, any_value(failures) AS failures,
        list(message ORDER BY finding)[:20] AS messages
    FROM quality_results GROUP BY ALL ORDER BY passed, table_name, check_name
"""
SOURCES = """
    SELECT file, member, content, last_modified, loaded_at::DATE AS loaded, checksum[:12] AS checksum, provider
    FROM sources ORDER BY last_modified DESC, file, member, content, checksum
"""


_BEFORE_JOINING = {"territory": "population", "answers": "true"}
"""Before sources were joined, every population answered for itself."""


def stand_ins(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """For a warehouse that an earlier fertempo published: WITH clauses that add today's tables and columns.

    They are empty, but for what the overview needs.
    """
    listed = "SELECT table_name, list(column_name) FROM duckdb_columns() WHERE NOT internal GROUP BY ALL"
    found, clauses = dict(connection.execute(listed).fetchall()), []
    for name, table in TABLES.items():
        absent = ", ".join(
            f'{_BEFORE_JOINING.get(each.name, "NULL") if name in found else "NULL"}::{each.type} AS "{each.name}"'
            for each in table.columns
            if each.name not in found.get(name, ())
        )
        if absent and table in QUERIES:
            clauses.append(f"{name} AS ({QUERIES[table]})")
        elif absent:
            query = f"*, {absent} FROM main.{name}" if name in found else f"{absent} WHERE false"
            clauses.append(f"{name} AS (SELECT {query})")
    return clauses
