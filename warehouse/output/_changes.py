"""What is new in the published warehouse: releases, years, revised cells and headline results that moved."""

from collections.abc import Iterable, Iterator
from typing import Any

import duckdb

from warehouse.errors import FertempoError
from warehouse.output._query import published, records
from warehouse.storage._home import Home
from warehouse.wording import some, spans

ReleaseKey = tuple[str, str, str]
"""A population, a table and a release."""

RELEASE_STEPS = """
    SELECT population, table_name, release, in_use, first_year, last_year, previous, previous_last_year,
        first_year > previous_first_year OR last_year < previous_last_year AS is_shorter, previous_first_year,
        count(old_asfr) AS revised_cells, max(abs(new_asfr - old_asfr)) AS largest_revision
    FROM (
        SELECT *, lag(release) OVER own AS previous, lag(last_year) OVER own AS previous_last_year,
            lag(first_year) OVER own AS previous_first_year
        FROM releases WINDOW own AS (PARTITION BY population, table_name ORDER BY position)
    )
    LEFT JOIN (SELECT *, new_release AS release FROM revisions) USING (population, table_name, release)
    GROUP BY ALL ORDER BY ALL
"""
"""Each release beside the one before it."""

MOVES = """
    WITH headline AS (
        SELECT population, release, year, measure, value FROM (
            UNPIVOT (SELECT * FROM period_fertility_history WHERE latest)
            ON adjusted_tfr, tfr, tfr_star, tfr_dagger, acf INTO NAME measure VALUE value
        )
        UNION ALL
        -- Cohorts under 25 are nearly all forecast, and would crowd out the rest.
        SELECT population, release, cohort, 'completed', completed
        FROM cohort_fertility_history WHERE latest AND completed IS NOT NULL AND last_age >= 25
    ), previous AS (
        SELECT population, now.release AS new_release,
            arg_max(kept.release, (earlier.table_name = 'rates', earlier.position)) AS old_release
        FROM populations AS now
        JOIN (SELECT DISTINCT population, release FROM headline) AS kept USING (population)
        JOIN releases AS earlier USING (population)
        WHERE earlier.release = kept.release AND kept.release <> now.release AND NOT earlier.in_use
        GROUP BY ALL
    )
    SELECT previous.*, new.measure, new.year, old.value AS old_value, new.value AS new_value
    FROM previous
    JOIN headline AS new ON (new.population, new.release) = (previous.population, previous.new_release)
    JOIN headline AS old ON (old.population, old.release, old.measure, old.year)
        = (previous.population, previous.old_release, new.measure, new.year)
    WHERE abs(new.value - old.value) >= 0.0005
    QUALIFY 1 = row_number() OVER (
        PARTITION BY previous.population, new.measure ORDER BY abs(new.value - old.value) DESC, new.year
    )
    ORDER BY abs(new.value - old.value) DESC, previous.population, new.measure
"""
"""For each population and headline measure, the year that moved most since the release before, largest first."""


_FORECAST_RECORD = """
    SELECT CASE WHEN release LIKE 'undated%' THEN 'undated releases' ELSE release END AS made, count(*) AS forecasts,
        100 * avg(inside_80::INTEGER) AS inside_80, 100 * avg(inside_95::INTEGER) AS inside_95,
        avg(error) AS error, avg(abs(error)) AS absolute_error, 100 * avg(hindsight::INTEGER) AS hindsight
    FROM forecast_record WHERE last_age BETWEEN 20 AND 39 AND inside_80 IS NOT NULL GROUP BY ALL ORDER BY made
"""


def known_releases(home: Home) -> set[ReleaseKey]:
    """The releases in the published warehouse; none if it is absent or damaged."""
    try:
        with published(home) as connection:
            return set(connection.execute("SELECT population, table_name, release FROM releases").fetchall())
    except (FertempoError, duckdb.Error):
        return set()


def _lost_years(step: dict[str, Any]) -> str:
    before = range(step["previous_first_year"], step["previous_last_year"] + 1)
    return spans(year for year in before if not step["first_year"] <= year <= step["last_year"])


def _by_release(keys: Iterable[ReleaseKey]) -> Iterator[tuple[str, str, set[ReleaseKey]]]:
    """Each table and release with its keys. A file whose series end in many years has as many undated releases."""
    grouped: dict[tuple[str, str], set[ReleaseKey]] = {}
    for key in keys:
        grouped.setdefault(key[1:], set()).add(key)
    for table in sorted({table for table, _ in grouped}):
        releases = sorted(release for name, release in grouped if name == table)
        undated = [release for release in releases if release.startswith("undated")]
        joined = undated if len(undated) > 2 else []
        yield from ((table, release, grouped[table, release]) for release in releases if release not in joined)
        if joined:
            yield table, f"{len(joined)} undated releases", {key for each in joined for key in grouped[table, each]}


def _release_lines(steps: list[dict[str, Any]], before: set[ReleaseKey]) -> list[str]:
    lines = []
    in_use = {(step["population"], step["table_name"], step["release"]) for step in steps if step["in_use"]}
    new_steps = [step for step in steps if (step["population"], step["table_name"], step["release"]) not in before]
    for table, release, own in _by_release(
        (step["population"], step["table_name"], step["release"]) for step in new_steps
    ):
        earlier = "" if own & in_use else ", kept as an earlier release"
        lines.append(f"New: {table} of {release}{earlier}: {some({key[0] for key in own})}.")
    if longer := [
        f"{step['population']} to {step['last_year']}"
        for step in new_steps
        if step["in_use"] and step["table_name"] == "rates" and step["last_year"] > (step["previous_last_year"] or 9999)
    ]:
        lines.append(f"New years: {some(longer)}.")
    compared = [
        step
        for step in steps
        if step["previous"]
        and not before >= {(step["population"], step["table_name"], step[each]) for each in ("release", "previous")}
    ]
    if shorter := [
        f"{step['table_name']} of {step['population']} ({_lost_years(step)})"
        for step in compared
        if step["in_use"] and step["is_shorter"]
    ]:
        lines.append(f"Lacks years that the release before had: {some(shorter)}.")
        lines.append("  A newer release replaces the whole series. To join undated files, give them one --release.")
    now = {(step["population"], step["table_name"], step["release"]) for step in steps}
    for table, release, own in _by_release(before - now):
        lines.append(f"Gone: {table} of {release}: {some({key[0] for key in own})}.")
    if revised := [step for step in compared if step["revised_cells"]]:
        cells, populations = sum(step["revised_cells"] for step in revised), {step["population"] for step in revised}
        lines.append(f"Revised: {cells:,} rates (see the table `revisions`) in {some(populations)}.")
    elif compared:
        lines.append("Revised: no rates.")
    return lines


def _forecast_record_lines(releases: list[dict[str, Any]]) -> Iterator[str]:
    if releases:
        yield "How earlier forecasts for cohorts aged 20-39 have turned out so far (see the table `forecast_record`):"
    for each in releases:
        yield (
            "  {made}: {forecasts:,} forecasts, {inside_80:.0f}% inside the 80% interval, {inside_95:.0f}% inside the "
            "95%; mean error {error:+.3f}, absolute {absolute_error:.3f}".format_map(each)
            + (f"; {each['hindsight']:.0f}% made with hindsight." if each["hindsight"] else ".")
        )


def _moved_most(moves: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The largest moves of the adjusted TFR, then those of the other measures: eight in all."""
    adjusted = [move for move in moves if move["measure"] == "adjusted_tfr"][:4]
    return [*adjusted, *(move for move in moves if move["measure"] != "adjusted_tfr")][:8]


def summary(home: Home, before: set[ReleaseKey]) -> list[str]:
    """Lines that say what a refresh brought, given the releases that were published before it."""
    with published(home) as connection:
        steps, moves, record = (records(connection, query) for query in (RELEASE_STEPS, MOVES, _FORECAST_RECORD))
    lines = _release_lines(steps, before) or ["No new release; the results were computed again."]
    updated = {
        step["population"]
        for step in steps
        if step["in_use"] and (step["population"], step["table_name"], step["release"]) not in before
    }
    if moved := _moved_most([move for move in moves if move["population"] in updated]):
        lines.append("Headline results that moved most since the release before:")
        lines += [
            "  {population} {measure} {year}: {old_value:.3f} -> {new_value:.3f}".format_map(move) for move in moved
        ]
    count = len({step["population"] for step in steps})
    return [
        *lines,
        *_forecast_record_lines(record),
        f"Published {count} population{'' if count == 1 else 's'}: {home.published}",
        f"Report: {home.report}",
    ]
