"""What the report shows, read from the published warehouse."""

from collections import defaultdict
from typing import Any

import duckdb

from assets.report import _queries as queries
from assets.report._findings import findings
from assets.report._findings.cohorts import AGE, headline_cohort
from assets.report._findings.trend import span
from assets.report._findings.words import meanings, plain
from assets.report._parts import Part, Row
from assets.report.measures import _PALETTE, STYLES
from warehouse.output._changes import MOVES, RELEASE_STEPS
from warehouse.output._export import citation
from warehouse.output._query import records
from warehouse.tables._grades import CAVEATS, GRADES

MOST_DETAILED = 1000
"""Rates by age are embedded for this many populations, which keeps a report on thousands of regions openable."""

_PROVIDERS = {"hfd": "HFD", "eurostat": "Eurostat", "wpp": "UN WPP", "own": "Own files"}
_PLACES = "SELECT population, row_number() OVER (ORDER BY name, population)::INTEGER - 1 AS place FROM populations"


def _parts(connection: duckdb.DuckDBPyConnection, opening: str, count: int) -> dict[str, Part]:
    parts = {}
    for name, (order, query) in (queries.PARTS | queries.DETAILS).items():
        most = MOST_DETAILED if name in queries.DETAILS else count
        placed = f"FROM ({query}) JOIN ({_PLACES}) USING (population) WHERE place < {most} ORDER BY place, {order}"
        parts[name] = Part.read(connection, f"{opening} SELECT * EXCLUDE (population) {placed}", count)
    return parts


def _by_population(rows: list[Row]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row.pop("population")].append(row)
    return found


def _conclusions(population: Row, parts: dict[str, Part], at: int) -> Row:
    rows = {name: parts[name].rows(at) for name in ("period", "cohort", "parity")}
    years: dict[str, list[int]] = defaultdict(list)
    for caveat in population["caveats"]:
        if caveat["of_rates"]:
            years[caveat["caveat"]] = sorted({*years[caveat["caveat"]], *caveat["years"]})
    born = headline_cohort(population["last_year"], rows["cohort"])
    start, _ = span(rows["period"])
    return {"born": born, "since": start and start["year"], "findings": list(map(vars, findings(rows, years, born)))}


def report_data(connection: duckdb.DuckDBPyConnection, *, packed: bool = False) -> dict[str, Any]:
    """Each population holds its rows as lists by column, unless they are `packed` for the page, under `parts`."""
    stand_ins = queries.stand_ins(connection)
    opening = f"WITH {', '.join(stand_ins)}" if stand_ins else ""

    def read(query: str) -> list[Row]:
        return records(connection, f"{opening} {query}")

    populations = read("FROM populations ORDER BY name, population")
    parts = _parts(connection, opening, len(populations))
    caveats, credits = _by_population(read(queries.CAVEATS)), _by_population(read(queries.CREDITS))
    for at, population in enumerate(populations):
        population |= {"caveats": caveats[population["population"]], "credits": credits[population["population"]]}
        population |= _conclusions(population, parts, at)
        if stand_ins:
            del population["findings"][1:]  # all but the TFR's need today's tables and grades
        if not packed:
            population |= {name: part.lists(at) or None for name, part in parts.items()}
    return {
        "populations": populations,
        **({"parts": {name: part.packed() for name, part in parts.items()}} if packed else {}),
        "outdated": bool(stand_ins),
        "styles": STYLES,
        "palette": _PALETTE,
        "providers": _PROVIDERS,
        "grades": GRADES,
        "caveats": {code: caveat.meaning for code, caveat in CAVEATS.items()},
        "headlineAge": AGE,
        "mostDetailed": MOST_DETAILED,
        "reasons": {
            subject: {code: plain(meaning) for code, meaning in meanings(subject).items()}
            for subject in queries.REASONS
        },
        "releases": records(connection, f"FROM ({RELEASE_STEPS}) WHERE in_use AND previous IS NOT NULL"),
        "moves": records(connection, f"FROM ({MOVES}) LIMIT 20"),
        "record": read(queries.RECORD),
        "recordAge": queries.RECORD_AGE,
        "quality": read(queries.QUALITY),
        "sources": read(queries.SOURCES),
        "citation": citation(connection),
    }
