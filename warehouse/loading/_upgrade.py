"""Reading the files of an older format once, each with the frozen reader of the release that accepted it."""

import glob
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.loading._misreads import Opinion, ask_todays_reader, population_codes
from warehouse.providers._read_source import read_source
from warehouse.providers.hfd._names import country_of
from warehouse.reading.model import Hints, Reading
from warehouse.storage._archive import Manifest, Source, copy_of, is_named_by_checksum
from warehouse.storage._home import Home
from warehouse.storage._migrations import FORMAT_VERSION, stored_format
from warehouse.tables._frames import scratch

_FLAGS = ("provisional", "estimated", "flagged", "break_in_series", "modelled", "late_births", "unusual")
"""The caveats that are about the numbers. The others tell of conversions, which format 1 never made."""


@dataclass
class _ReleaseRecord:
    """What the kept results show of one release's work in a home."""

    checksums: set[str] = field(default_factory=set)
    last_published: str = ""


def _release_records(home: Home, manifest: Manifest) -> dict[int, _ReleaseRecord]:
    """By format. Grades came with format 2, so its first refresh kept a new edition of every population."""
    records: dict[int, _ReleaseRecord] = {}
    for path in filter(is_named_by_checksum, (home.archive / "results" / name for name in manifest.results)):
        with scratch() as connection:
            results = connection.read_parquet(glob.escape(str(path)), hive_partitioning=False)
            has_grades = any(name.endswith("grade") for name in results.columns)
            editions = results.aggregate("checksums, max(kept_at)", "checksums").fetchall()
        record = records.setdefault(2 if has_grades else 1, _ReleaseRecord())
        record.checksums.update(content for checksums, _ in editions for content in checksums.split())
        record.last_published = max([record.last_published, *(str(kept_at) for _, kept_at in editions)])
    return records


def _publishing_formats(source: Source, in_use: bool, records: dict[int, _ReleaseRecord]) -> list[int]:
    """The formats whose releases published the file, the latest first.

    The marker says little: the release of format 2 wrote it before it had read anything.
    """
    if source.options.hints != Hints() or 1 not in records:
        return [2]
    if 2 not in records:
        return [1]
    if source.checksum not in records[1].checksums and source.loaded_at > records[1].last_published:
        return [2]
    return [2, 1] if in_use or source.checksum in records[2].checksums else [1]


def _read_as_released(version: int, path: Path, source: Source) -> Reading | None:
    """None if that release's reader finds no table in the file."""
    read = partial(import_module(f"warehouse._legacy.format{version}.read").read_source, path, label=source.file)
    try:
        reading = read(population=source.options.name, **({"hints": source.options.hints} if version > 1 else {}))
    except FertempoError:
        return None
    tables = [replace(table, read_as={"reader": f"format {version}"}) for table in reading.tables]
    return replace(reading, tables=tables) if tables else None


def _with_provenance(reading: Reading, opinion: Opinion) -> Reading:
    """Format 1 knew no providers, countries or notes. They are taken from today's reading of the same table."""
    todays = {(table.member, table.kind): table for table in opinion.reading.tables} if opinion.reading else {}
    tables = []
    for table in reading.tables:
        codes, same = set(table.rows["population"].unique()), todays.get((table.member, table.kind))
        countries = {code: country for code in codes if (country := country_of(code)) and not table.simulated}
        tables.append(replace(table, countries=countries))
        if same and not opinion.misread:
            notes = tuple(note for note in same.notes if note.population in (None, *codes) and note.caveat in _FLAGS)
            credit = same.credit if codes == set(same.rows["population"].unique()) else table.credit
            tables[-1] = replace(tables[-1], credit=credit, notes=notes)
    return replace(reading, tables=tables)


@dataclass(frozen=True)
class Upgraded:
    source: Source
    reader: int
    """The format of the release whose reading it is."""
    reading: Reading
    opinion: Opinion
    renamed: tuple[str, ...] | None = None
    """Where the reading of format 1 is put back: the other populations that format 2 had made of it."""


def _upgrade(home: Home, source: Source, publishers: list[int], restore: bool) -> Upgraded:
    path, options = copy_of(home, source), source.options
    today = partial(read_source, path, label=source.file, population=options.name, hints=options.hints)
    judge = ask_todays_reader(today)

    def as_read_by(version: int) -> Upgraded | None:
        if (reading := _read_as_released(version, path, source)) is None:
            return None
        opinion = judge(reading)
        return Upgraded(source, version, _with_provenance(reading, opinion) if version == 1 else reading, opinion)

    last = as_read_by(publishers[0]) or as_read_by(3 - publishers[0])
    if last is None:
        reading = today()
        return Upgraded(source, FORMAT_VERSION, reading, Opinion(reading))
    # Format 2 read the files of format 1 anew. Where it thereby went wrong, the first reading is put back.
    if restore and len(publishers) > 1 and not last.opinion.agrees and (first := as_read_by(1)):
        lost = population_codes(last.reading) - population_codes(first.reading)
        if first.opinion.agrees and lost.isdisjoint(options.only + options.exclude):
            return replace(first, renamed=tuple(sorted(lost)))
    return last


def upgrade_sources(home: Home, manifest: Manifest, *, restore: bool = True) -> Iterator[Upgraded]:
    """The reading of each source, in use or withdrawn, that has none kept. One whose copy is lost is passed over.

    Without `restore`, each is read as it was last published, even where that was a misreading of format 2.
    """
    unread = [each for each in manifest.sources + manifest.withdrawn if each.checksum not in manifest.readings]
    if not unread:
        return
    records = {1: _ReleaseRecord()} if stored_format(home.archive) == 1 else _release_records(home, manifest)
    in_use = {source.checksum for source in manifest.sources}
    for source in unread:
        with suppress(FertempoError):
            yield _upgrade(home, source, _publishing_formats(source, source.checksum in in_use, records), restore)
