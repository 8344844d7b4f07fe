"""Tables of the published warehouse as CSV, Parquet or a workbook, with a data dictionary and the citation."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TextIO

import duckdb

from warehouse.errors import FertempoError
from warehouse.files import replacing, write_whole
from warehouse.output._citation import citation, sources_of
from warehouse.output._query import published, rows_of
from warehouse.storage._home import Home
from warehouse.storage._sql import literal
from warehouse.wording import some, suggestion

__all__ = ["SHEET_ROWS", "citation", "export", "write_csv"]

SHEET_ROWS = 1_048_575
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ANSWERING = """
    SELECT unnest([countries.country, populations.population]), countries.population
    FROM countries JOIN populations ON territory = countries.country
"""
"""For each code of a country or population, the population that answers for it."""
_DICTIONARY = """
    SELECT table_name, described.comment AS table_description, column_name, data_type, columns.comment AS meaning
    FROM duckdb_columns() AS columns
    JOIN (
        SELECT table_name, comment FROM duckdb_tables() UNION ALL SELECT view_name, comment FROM duckdb_views()
    ) AS described USING (table_name)
    WHERE table_name IN ({}) ORDER BY table_name, column_index
"""


def write_csv(stream: TextIO, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front, as CSV cannot mark it as text."""

    def inert(row: Sequence[Any]) -> list[Any]:
        return [f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell for cell in row]

    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(inert(names))
    writer.writerows(map(inert, rows))


def _check_known(what: str, wanted: Iterable[str], known: Mapping[str, str]) -> None:
    """`known` gives the name of each code."""
    if unknown := [name for name in wanted if name not in known]:
        hint = suggestion(unknown[:1], known)
        raise FertempoError(f"There is no {what} {unknown[0]!r}.{hint} The warehouse has: {some(known, 60)}.")


def _among(populations: Iterable[str]) -> str:
    return f" WHERE population IS NULL OR population IN ({', '.join(map(literal, populations))})"


def _queries(
    connection: duckdb.DuckDBPyConnection, tables: Sequence[str], wanted: Sequence[str]
) -> tuple[dict[str, str], list[str]]:
    """The query of each table to write, and the populations that their rows come from; none stands for all.

    A country's code that is no population's stands for the one that answers for it. If `countries` is asked for by
    name, it has the row of each wanted population's country, whichever population answers for that.
    """
    listed = "SELECT table_name, list(column_name) FROM duckdb_columns() WHERE NOT internal GROUP BY ALL ORDER BY 1"
    columns = dict(connection.execute(listed).fetchall())
    _check_known("table", tables, {name: name for name in columns})
    names = dict(connection.execute("SELECT population, name FROM populations").fetchall())
    answering = dict(connection.execute(_ANSWERING).fetchall()) if "countries" in columns else {}
    populations = [code if code in names else answering.get(code, code) for code in wanted]
    _check_known("population", populations, names)
    queries = {
        name: f"FROM {name}{_among(populations) if populations and 'population' in columns[name] else ''}"
        for name in tables or columns
    }
    if populations and "countries" in tables:
        queries["countries"] = f"FROM countries{_among(answering[code] for code in populations)}"
        populations += [answering[code] for code in populations]
    if populations and "sources" in queries:
        queries["sources"] = sources_of(connection, populations)
    return queries | {"data_dictionary": _DICTIONARY.format(", ".join(map(literal, queries)))}, populations


def _write_workbook(
    connection: duckdb.DuckDBPyConnection, queries: dict[str, str], credits: list[str], path: Path
) -> None:
    import xlsxwriter

    for name, query in queries.items():
        ((count,),) = connection.execute(f"SELECT count(*) FROM ({query})").fetchall()
        if count > SHEET_ROWS:
            raise FertempoError(
                f"{name} has {count:,} rows, more than a sheet holds. Choose with --table or --population, or use CSV."
            )
    options = {
        "constant_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
    }
    with xlsxwriter.Workbook(str(path), options) as workbook:
        bold = workbook.add_format({"bold": True})
        for name, query in queries.items():
            sheet = workbook.add_worksheet(name)
            # Without this, text such as {=1+1} would still become an array formula.
            sheet.add_write_handler(str, lambda on, *cell: on.write_string(*cell))
            names, rows = rows_of(connection, query)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(names) - 1, 14)
            sheet.write_row(0, 0, names, bold)
            for number, row in enumerate(rows, start=1):
                sheet.write_row(number, 0, [str(cell) if isinstance(cell, date) else cell for cell in row])
        workbook.add_worksheet("citation").write_column(0, 0, credits)


def export(
    home: Home, folder: Path, form: str, tables: Sequence[str] = (), populations: Sequence[str] = ()
) -> list[Path]:
    """Write the chosen tables (all by default) into `folder`, and return the files."""
    written = []
    with published(home, locked_down=False) as connection:
        queries, exported = _queries(connection, tables, populations)
        credits = citation(connection, exported)
        folder.mkdir(parents=True, exist_ok=True)
        if form == "xlsx":
            written.append(folder / "fertempo.xlsx")
            with replacing(written[-1]) as draft:
                _write_workbook(connection, queries, credits, draft)
            queries = {"data_dictionary": queries["data_dictionary"]}
        for name, query in queries.items():
            as_parquet = form == "parquet" and name != "data_dictionary"
            written.append(folder / f"{name}.{'parquet' if as_parquet else 'csv'}")
            with replacing(written[-1]) as draft:
                if as_parquet:
                    connection.execute(f"COPY ({query}) TO {literal(draft.resolve())} (FORMAT parquet)")
                else:
                    with draft.open("w", encoding="utf-8", newline="") as stream:
                        write_csv(stream, *rows_of(connection, query))
        written.append(folder / "CITATION.txt")
        write_whole(written[-1], "\n\n".join(credits) + "\n")
    return written
