"""What the report shows, read from the published warehouse."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import duckdb

from assets.measures._sentences.estimates import plain_meaning
from assets.report import _queries as queries
from assets.report._parts import Part, Row
from assets.report.measures import _PALETTE, STYLES
from warehouse.output._changes import MOVES, RELEASE_STEPS
from warehouse.output._citation import citation
from warehouse.output._query import records
from warehouse.providers._registry import PROVIDER_LABELS, PROVIDERS
from warehouse.providers._territories import other_names
from warehouse.tables._countries import HEADLINE_AGE, OPENING_TOPICS
from warehouse.tables._grades import CAVEATS, GRADES
from warehouse.tables.registry import TABLES

MOST_DETAILED = 1000
"""Rates by age are embedded for this many populations, which keeps a report on thousands of regions openable."""

_PLACES = f"""
    SELECT *, row_number() OVER (ORDER BY name, population)::INTEGER - 1 AS place,
        row_number() OVER (ORDER BY territory IS DISTINCT FROM country, name, population) <= {MOST_DETAILED} AS detailed
    FROM populations
"""
"""Each population's number in the page, and whether its large parts are embedded. Whole countries' come first."""
_TOPIC_LABELS = {
    "tfr": "The TFR",
    "adjusted_tfr": "Adjusted TFR",
    "timing": "Timing",
    "completed": "Family size",
    "childless": "Childlessness",
    "forecast": "Forecast",
    "note": "Note",
}


def _parts(connection: duckdb.DuckDBPyConnection, opening: str, count: int) -> Iterator[tuple[str, Part]]:
    for name, (order, query) in (queries.PARTS | queries.DETAILS).items():
        places = f"SELECT population, place FROM ({_PLACES}) {'WHERE detailed' if name in queries.DETAILS else ''}"
        placed = f"FROM ({query}) JOIN ({places}) USING (population) ORDER BY place, {order}"
        yield name, Part.read(connection, f"{opening} SELECT * EXCLUDE (population) {placed}", count)


def _by_population(rows: list[Row]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row.pop("population")].append(row)
    return found


def _status_meanings(column: str) -> dict[str, str]:
    table, _, name = column.partition(".")
    return {code: plain_meaning(meaning) for code, meaning in TABLES[table].column(name).values.items()}


def report_data(connection: duckdb.DuckDBPyConnection, *, packed: bool = False) -> dict[str, Any]:
    """Each population holds its rows as lists by column, unless they are `packed` for the page, under `parts`."""
    stand_ins = queries.stand_ins(connection)
    opening = f"WITH {', '.join(stand_ins)}" if stand_ins else ""

    def read(query: str) -> list[Row]:
        return records(connection, f"{opening} {query}")

    populations = read(f"{_PLACES} ORDER BY place")
    sentences, caveats, credits, spans = (
        _by_population(read(query))
        for query in (queries.SENTENCES, queries.CAVEATS, queries.CREDITS, queries.SOURCE_SPANS)
    )
    for population in populations:
        code, last_year = population["population"], population["last_year"]
        population |= {
            "caveats": caveats[code],
            "credits": credits[code],
            "spans": spans[code],
            "other_names": other_names(code) if population["answers"] and population["country"] else (),
            "born": last_year and last_year - HEADLINE_AGE,
            "since": next(filter(None, (each["since"] for each in sentences[code])), None),
            "findings": [
                {"topic": _TOPIC_LABELS[each["topic"]], "text": each["text"], "grade": each["grade"]}
                for each in sentences[code]
            ],
        }
    parts = {}
    for name, part in _parts(connection, opening, len(populations)):  # one at a time, to keep memory low
        if packed:
            parts[name] = part.packed()
        else:
            for at, population in enumerate(populations):
                population[name] = part.lists(at) or None
    return {
        "populations": populations,
        **({"parts": parts} if packed else {}),
        "outdated": bool(stand_ins),
        "styles": STYLES,
        "palette": _PALETTE,
        "providers": PROVIDER_LABELS,
        "modelled": [name for name, provider in PROVIDERS.items() if provider.modelled],
        "topics": _TOPIC_LABELS,
        "openingTopics": [_TOPIC_LABELS[topic] for topic in OPENING_TOPICS],
        "grades": GRADES,
        "caveats": {code: caveat.meaning for code, caveat in CAVEATS.items()},
        "headlineAge": HEADLINE_AGE,
        "mostDetailed": MOST_DETAILED,
        "reasons": {subject: _status_meanings(column) for subject, column in queries.REASONS.items()},
        "releases": records(connection, f"FROM ({RELEASE_STEPS}) WHERE in_use AND previous IS NOT NULL"),
        "moves": records(connection, f"FROM ({MOVES}) LIMIT 20"),
        "record": read(queries.RECORD),
        "recordAge": queries.RECORD_AGE,
        "quality": read(queries.QUALITY),
        "sources": read(queries.SOURCES),
        "citation": citation(connection),
    }
