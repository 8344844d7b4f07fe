"""The query behind `countries`. The table is stored, not a view, so that `fertempo show` reads it at once."""

from warehouse.tables._countries import COUNTRIES, HEADLINE_AGE
from warehouse.tables._schema import Column

_COMPUTED = {
    "tempo_effect": "period_fertility.tfr - period_fertility.adjusted_tfr",
    "kind": """CASE WHEN populations.territory = populations.country THEN 'country'
        WHEN populations.country IS NOT NULL THEN 'part' ELSE 'other' END""",
}


def _selected(column: Column) -> str:
    origin = _COMPUTED.get(column.name) or column.made_from[0]
    value = f"coalesce({origin}::VARCHAR, 'none')" if column.name.endswith("_grade") else origin
    return f'{value} AS "{column.name}"'


_COUNTRIES = f"""
    WITH last_years AS (SELECT population, max(year) AS year FROM period_fertility WHERE tfr IS NOT NULL GROUP BY ALL),
    born AS (  -- with only cohort rates, the youngest cohort that was seen to the headline's age
        SELECT population, coalesce(any_value(year) - {HEADLINE_AGE},
            max(cohort) FILTER (last_age >= {HEADLINE_AGE - 1})) AS cohort
        FROM cohort_fertility LEFT JOIN last_years USING (population) GROUP BY population
    )
    SELECT {", ".join(map(_selected, COUNTRIES.columns))}
    FROM populations
    LEFT JOIN (FROM period_fertility SEMI JOIN last_years USING (population, year)) AS period_fertility
        USING (population)
    LEFT JOIN (FROM sentences WHERE topic = 'timing') AS sentences USING (population)
    LEFT JOIN (FROM cohort_fertility SEMI JOIN born USING (population, cohort)) AS cohort_fertility USING (population)
    LEFT JOIN (FROM cohort_parity SEMI JOIN born USING (population, cohort)) AS cohort_parity USING (population)
    LEFT JOIN (FROM period_forecast QUALIFY year = max(year) OVER (PARTITION BY population)) AS period_forecast
        USING (population)
    WHERE answers
"""

QUERIES = {COUNTRIES: _COUNTRIES}
