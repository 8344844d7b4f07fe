"""The sources of one run, read once."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from warehouse.providers._read_source import read_source
from warehouse.reading.model import Reading
from warehouse.releases._disagreement import mark_disagreements
from warehouse.releases._joining import Joining, join_sources
from warehouse.releases._vintages import Series, Vintage, series_of, vintage
from warehouse.storage._archive import (
    KeptReading,
    Options,
    Source,
    copy_of,
    read_manifest,
    reading_file,
    staged_readings,
)
from warehouse.storage._home import Home
from warehouse.storage._readings import load_reading
from warehouse.tables._frames import conform
from warehouse.tables.provenance import SOURCES


class Reader:
    """Gives each source's reading: the one that is kept for its options, or else a new one."""

    def __init__(self, home: Home) -> None:
        self._home = home
        self._readings: dict[tuple[str, Options], Reading] = {}
        self._series: dict[Source, list[Series]] = {}

    @cached_property
    def _kept(self) -> dict[str, KeptReading]:
        return {**read_manifest(self._home).readings, **staged_readings(self._home)}

    def use(self, kept: Mapping[str, KeptReading]) -> None:
        """From now on these are the kept readings, by checksum."""
        self._kept = dict(kept)
        self.clear()

    def keep(self, more: Mapping[str, KeptReading]) -> None:
        self._kept.update(more)

    def clear(self) -> None:
        """Free the memory of what has been read."""
        self._readings, self._series = {}, {}

    def is_kept(self, source: Source) -> bool:
        return source.checksum in self._kept and self._kept[source.checksum].options == source.options.for_reader

    def read(self, source: Source) -> Reading:
        name, hints = source.options.name, source.options.hints
        key = source.checksum, source.options.for_reader
        if key in self._readings:
            return self._readings[key]
        if self.is_kept(source):
            reading = load_reading([reading_file(self._home, source, each) for each in self._kept[key[0]].files])
        else:
            reading = read_source(copy_of(self._home, source), label=source.file, population=name, hints=hints)
            unnamed = replace(source, options=Options(hints=hints))
            if not any(table.named_by_caller for table in reading.tables) and not self.is_kept(unnamed):
                self._readings[source.checksum, unnamed.options] = reading
        self._readings[key] = reading
        return reading

    def series(self, source: Source) -> list[Series]:
        if source not in self._series:
            self._series[source] = [series for table in self.read(source).tables for series in series_of(source, table)]
        return list(self._series[source])


@dataclass(frozen=True)
class Catalog:
    releases: dict[str, list[Series]]
    """Each population's series, oldest first."""
    joining: Joining = field(default_factory=Joining)

    @classmethod
    def of(cls, sources: Iterable[Source], reader: Reader, join: Sequence[str] = ()) -> "Catalog":
        """`join` has the providers whose series of one territory are joined, in their order."""
        in_order = sorted(sources, key=lambda source: source.checksum)
        return cls(*join_sources((series for source in in_order for series in reader.series(source)), join))

    @cached_property
    def current(self) -> dict[str, Vintage]:
        """The rates in use, for each population that has any."""
        newest = {population: vintage(own) for population, own in self.releases.items()}
        return mark_disagreements({code: found for code, found in newest.items() if found.series}, self.joining.order)

    def in_use(self, table: str) -> list[Series]:
        return [found.series[table] for found in self.current.values() if table in found.series]


def sources_frame(sources: Sequence[Source], reader: Reader) -> pd.DataFrame:
    """The `sources` table."""
    rows = [
        {
            "checksum": source.checksum,
            "member": table.member,
            "content": table.kind,
            "file": source.file,
            "last_modified": table.last_modified,
            "loaded_at": source.loaded_at,
            "options": json.dumps(source.options.to_json(), ensure_ascii=False),
            "simulated": table.simulated,
            "citation": "Simulated data, not from the HFD." if table.simulated else table.credit.citation,
            "licence": None if table.simulated else table.credit.licence,
            "provider": "own" if table.simulated else table.credit.provider,
            "read_as": json.dumps(table.read_as, ensure_ascii=False),
        }
        for source in sources
        for table in reader.read(source).tables
    ]
    return conform(SOURCES, rows).drop_duplicates(SOURCES.key_names, ignore_index=True)


def sources_in(frame: pd.DataFrame) -> list[Source]:
    """The sources that a `sources` table lists."""
    return [
        Source(row["checksum"], row["file"], str(row["loaded_at"]), Options.from_json(json.loads(row["options"])))
        for row in frame.drop_duplicates("checksum").to_dict("records")
    ]
