"""The credit that is due for the populations of a published warehouse."""

from collections.abc import Sequence

import duckdb

from warehouse.providers._registry import PROVIDERS
from warehouse.storage._sql import literal


def _provider_sql(connection: duckdb.DuckDBPyConnection) -> str:
    """SQL for the provider in `sources` or `populations`. A warehouse from before that column holds only HFD's."""
    found = "FROM duckdb_columns() WHERE table_name = 'sources' AND column_name = 'provider'"
    return "provider" if connection.execute(found).fetchall() else "'hfd'"


def _sources_used_by(connection: duckdb.DuckDBPyConnection, populations: Sequence[str]) -> str:
    """A query for the rows of `sources` that these populations' rates come from; with none, for all rows."""
    if not populations:
        return "FROM sources"
    chosen, provider = f"population IN ({', '.join(map(literal, populations))})", _provider_sql(connection)
    # One zip may hold the files of several providers.
    return f"""
        FROM (SELECT *, {provider} IN (SELECT {provider} FROM populations WHERE {chosen}) AS is_theirs FROM sources)
        WHERE checksum IN (SELECT unnest(string_split(checksums, ' ')) FROM releases WHERE {chosen})
        QUALIFY is_theirs OR NOT bool_or(is_theirs) OVER (PARTITION BY checksum)
    """


def sources_of(connection: duckdb.DuckDBPyConnection, populations: Sequence[str]) -> str:
    """A query for `sources` without the rows whose credit is not due for these populations."""
    due = f"SELECT citation FROM ({_sources_used_by(connection, populations)})"
    return f"FROM sources WHERE citation IS NULL OR citation IN ({due})"


def citation(connection: duckdb.DuckDBPyConnection, populations: Sequence[str] = ()) -> list[str]:
    """Paragraphs that credit the data of these populations (all, with none), and name its releases and the code."""
    credits = connection.execute(
        f"""SELECT citation, any_value({_provider_sql(connection)}), any_value(licence),
            string_agg(DISTINCT last_modified::VARCHAR, ', ' ORDER BY last_modified::VARCHAR)
        FROM ({_sources_used_by(connection, populations)}) WHERE citation IS NOT NULL
        GROUP BY citation ORDER BY citation"""
    ).fetchall()
    ((version, code, day),) = connection.execute(
        "SELECT fertempo_version, code_version, published_at::DATE FROM warehouse_info"
    ).fetchall()
    return [
        *(
            f"For data from {PROVIDERS[provider].title}: {text} Licence: {licence}."
            + (f" Files dated {dates}." if dates else "")
            if licence and provider in PROVIDERS
            else text
            for text, provider, licence, dates in credits
        ),
        f"Computed with fertempo {version} (code {code}) on {day}.",
    ]
