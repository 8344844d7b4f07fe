"""Files and DataFrames as each population's rates in use, by the same reader and rules as a refresh."""

import logging
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

import pandas as pd

from fertempo._frames import frame_tables
from warehouse.errors import FertempoError
from warehouse.loading._request import InputFile, Request, list_input_files
from warehouse.providers._read_source import read_source
from warehouse.reading.model import Hints, Reading, SourceTable
from warehouse.releases._catalog import Catalog
from warehouse.releases._vintages import Vintage, by_population, series_of
from warehouse.storage._archive import Source
from warehouse.storage._home import Home

Data = pd.DataFrame | str | os.PathLike[str]

UNNAMED = "unnamed"
_NOTES_SHOWN = 8
_log = logging.getLogger("fertempo")


class InputError(FertempoError, ValueError):
    """Rates or settings that cannot be used."""


def _reading(file: InputFile, name: str | None, hints: Hints) -> Reading:
    try:
        return read_source(file.path, label=file.name, population=name, hints=hints)
    except FertempoError:
        if name:
            raise
    # Only now, as a name that is given also replaces one in a title.
    return read_source(file.path, label=file.name, population=UNNAMED, hints=hints)


def _tables(data: Data, number: int, name: str | None, hints: Hints) -> Iterator[tuple[Source, SourceTable]]:
    if isinstance(data, pd.DataFrame):
        source = Source(f"frame {number}", "the DataFrame", "")
        yield from ((source, table) for table in frame_tables(data, source.file, name or UNNAMED, hints))
        return
    if not isinstance(data, str | os.PathLike):
        raise TypeError(f"Give a DataFrame or a path, or a list of them, not a {type(data).__name__}.")
    path = Path(data).expanduser()
    if not path.exists():
        raise FileNotFoundError(f"{path}: no such file or folder.")
    found = list_input_files(Home(Path("fertempo-data").resolve()), Request((path,)))
    readings = {Source(file.checksum, file.name, ""): _reading(file, name, hints) for file in found}
    if not any(reading.tables for reading in readings.values()):
        held = sorted({each.what for reading in readings.values() for each in reading.skipped})
        raise InputError(f"{path} has no fertility rates by age. It holds {'; '.join(held[:3])}.")
    yield from ((source, table) for source, reading in readings.items() for table in reading.tables)


def _share_population_name(tables: list[tuple[Source, SourceTable]]) -> list[tuple[Source, SourceTable]]:
    """Tables without a name belong to the population that the others name, if they name just one."""
    names = {
        str(name) for _, table in tables if not table.named_by_caller for name in table.rows["population"].unique()
    }
    if len(names) != 1:
        return tables
    (name,) = names
    return [
        (source, replace(table, rows=table.rows.assign(population=name)) if table.named_by_caller else table)
        for source, table in tables
    ]


def _log_notes(vintages: dict[str, Vintage]) -> None:
    used = (series for vintage in vintages.values() for series in vintage.series.values())
    texts = list(dict.fromkeys(note.text for series in used for note in series.notes if note.text))
    for text in texts[:_NOTES_SHOWN]:
        _log.warning("Note: %s.", text)
    if len(texts) > _NOTES_SHOWN:
        _log.warning("%d more notes; the table `caveats` has all.", len(texts) - _NOTES_SHOWN)


def as_list(data: Data | Sequence[Data]) -> list[Data]:
    return list(data) if isinstance(data, list | tuple) else [cast(Data, data)]


def load(data: Data | Sequence[Data], population: str | None, hints: Hints) -> dict[str, Vintage]:
    """`population` is the name for tables that have none; if all have one, only that population is loaded."""
    try:
        tables = [
            each for number, item in enumerate(as_list(data)) for each in _tables(item, number, population, hints)
        ]
        named = tables if population else _share_population_name(tables)
        current = Catalog(by_population(series for pair in named for series in series_of(*pair))).current
    except FertempoError as error:
        raise InputError(str(error)) from None
    if not current:
        raise InputError("There are no fertility rates by age, and no births with the women that belong to them.")
    if population and population not in current:
        raise InputError(f"There is no population {population!r}, only {', '.join(list(current)[:60])}.")
    chosen = {population: current[population]} if population else current
    _log_notes(chosen)
    return chosen
