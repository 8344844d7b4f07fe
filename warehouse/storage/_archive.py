"""The archive: each accepted source, byte for byte and as it was read, the results as published, and a manifest.

Files are only ever added. The manifest is replaced in one step, and what it does not list does not count.
"""

import json
import shlex
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.files import checksum, move_into_place, write_whole
from warehouse.storage._home import Home
from warehouse.storage._manifest import (
    KeptReading,
    Manifest,
    Options,
    Source,
    read_manifest,
    readings_from_json,
    readings_to_json,
    write_manifest,
)
from warehouse.storage._migrations import FORMAT_VERSION
from warehouse.wording import some

__all__ = ["KeptReading", "Manifest", "Options", "Source", "read_manifest", "write_manifest"]


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S")


def archived_copy(home: Home, source_checksum: str) -> Path:
    return home.archive / "sources" / source_checksum


def is_intact(path: Path) -> bool:
    return path.is_file() and checksum(path) == path.name


def lost_sources_message(home: Home, sources: Sequence[Source]) -> str:
    return (
        f"{home.archive / 'sources'}: the archived copy of {some([source.label for source in sources], 5)} is missing "
        "or no longer matches its checksum. Load the original file again, restore the copy from a backup, or run "
        f"`fertempo forget {' '.join(source.checksum[:8] for source in sources)}`."
    )


def copy_of(home: Home, source: Source) -> Path:
    """The staged or archived bytes of a source, verified."""
    for path in (home.staging / source.checksum, archived_copy(home, source.checksum)):
        if is_intact(path):
            return path
    raise FertempoError(lost_sources_message(home, [source]))


def reread_command(home: Home, sources: Sequence[Source]) -> str:
    copies = (str(archived_copy(home, source.checksum)) for source in sources)
    return shlex.join(["fertempo", "refresh", *copies, "--reread", "--home", str(home.root)])


def forget_command(home: Home, sources: Sequence[Source]) -> str:
    return shlex.join(["fertempo", "forget", *(source.checksum[:8] for source in sources), "--home", str(home.root)])


def stage_readings(home: Home, readings: Mapping[str, KeptReading]) -> None:
    """List the readings, with their files in the staging folder, that `accept` is to add to the archive."""
    write_whole(home.staging / "readings.json", json.dumps(readings_to_json(readings)))


def staged_readings(home: Home) -> dict[str, KeptReading]:
    path = home.staging / "readings.json"
    return readings_from_json(json.loads(path.read_bytes())) if path.exists() else {}


def accepted_sources(home: Home) -> set[Source]:
    """The sources in use that have passed their checks, less those that the present run has read anew."""
    manifest, staged = read_manifest(home), staged_readings(home)
    anew = {key for key, kept in staged.items() if kept.reader == FORMAT_VERSION and kept != manifest.readings.get(key)}
    return {source for source in manifest.sources if source.checksum not in anew}


def is_named_by_checksum(path: Path) -> bool:
    """Whether a file of a reading or of kept results is whole. Each has the start of its checksum in its name."""
    return path.is_file() and checksum(path)[:20] in path.name.split(".")


def lost_readings_message(home: Home, sources: Sequence[Source], names: Sequence[str]) -> str:
    return (
        f"{home.archive / 'readings'}: {some(names, 5)} is missing or no longer matches its checksum. It keeps how "
        f"{some([source.label for source in sources], 5)} was read. Restore it from a backup. Or read the file anew, "
        f"which may give other rows or names, with `{reread_command(home, sources)}`, or withdraw it with "
        f"`{forget_command(home, sources)}`."
    )


def reading_file(home: Home, source: Source, name: str) -> Path:
    """A staged or archived file of a source's reading, verified."""
    for path in (home.staging / "readings" / name, home.archive / "readings" / name):
        if is_named_by_checksum(path):
            return path
    raise FertempoError(lost_readings_message(home, [source], [name]))


def accept(home: Home, manifest: Manifest) -> None:
    """Move the manifest's staged sources and readings into the archive, then make it the archive's manifest."""
    for folder in ("sources", "readings"):
        (home.archive / folder).mkdir(exist_ok=True)
    for source in manifest.sources:
        copy = copy_of(home, source)
        if copy.parent == home.staging:
            move_into_place(copy, archived_copy(home, source.checksum))
    staged, readings = staged_readings(home), dict(manifest.readings)
    for source in (each for each in manifest.sources + manifest.withdrawn if each.checksum in staged):
        readings[source.checksum] = staged[source.checksum]
        for path in (reading_file(home, source, name) for name in staged[source.checksum].files):
            if path.is_relative_to(home.staging):
                move_into_place(path, home.archive / "readings" / path.name)
    write_manifest(home, replace(manifest, readings=readings))


def _normalized(name: str) -> str:
    """A file's name, however a system stores accents and separates folders."""
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def find_source(manifest: Manifest, wanted: str) -> Source:
    """The one source in use that a path, a file name or the start of a checksum stands for."""
    if Path(wanted).is_file():
        content = checksum(Path(wanted))
        matches = [source for source in manifest.sources if source.checksum == content]
    else:
        matches = []
    matches = matches or [
        source
        for source in manifest.sources
        if _normalized(wanted) in (_normalized(source.file), _normalized(source.file).rpartition("/")[2])
        or (len(wanted) >= 6 and source.checksum.startswith(wanted.lower()))
    ]
    if len(matches) == 1:
        return matches[0]
    listing = "".join(f"\n  {source.checksum[:8]}  {source.file}" for source in matches or manifest.sources)
    if matches:
        raise FertempoError(f"{wanted!r} fits {len(matches)} sources. Name one by its checksum:{listing}")
    raise FertempoError(f"No loaded source is called {wanted!r}. Loaded:{listing or ' none.'}")
