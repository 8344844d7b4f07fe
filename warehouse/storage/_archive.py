"""The archive: each accepted source, byte for byte and as it was read, the results as published, and a manifest.

Files are only ever added. The manifest is replaced in one step, and what it does not list does not count.
"""

import json
import shlex
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from warehouse.errors import FertempoError
from warehouse.files import checksum, move_into_place, sealed, unsealed, write_whole
from warehouse.reading.model import Hints
from warehouse.storage._home import Home
from warehouse.storage._migrations import FORMAT_VERSION, has_older_format, path_to_read, path_to_write
from warehouse.wording import some


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S")


def _hashable(stored: Any) -> Any:
    return tuple(map(_hashable, stored)) if isinstance(stored, list) else stored


@dataclass(frozen=True)
class Options:
    """How a source is to be read. They stay with it until it is loaded again with others."""

    name: str | None = None
    """The population of a file that names none."""
    only: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    years: tuple[int, int] | None = None
    release: str | None = None
    """The date of a file that has none."""
    hints: Hints = field(default_factory=Hints)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Options":
        values = {key: _hashable(item) for key, item in stored.items()}
        hints = Hints(**{key: _hashable(item) for key, item in values.pop("hints", {}).items()})
        return cls(**values, hints=hints)

    def to_json(self) -> dict[str, Any]:
        return asdict(self, dict_factory=lambda fields: {key: value for key, value in fields if value})

    @property
    def for_reader(self) -> "Options":
        """Those that the reader is given. The others choose among the rows that it has read."""
        return Options(self.name, hints=self.hints)


@dataclass(frozen=True)
class Source:
    checksum: str
    file: str
    loaded_at: str
    options: Options = field(default_factory=Options)

    @property
    def label(self) -> str:
        return f"{self.file} [{self.checksum[:8]}]"


@dataclass(frozen=True)
class KeptReading:
    """Where the outcome of reading a source is kept."""

    files: tuple[str, ...]
    """Their names under `readings/`."""
    options: Options
    """What the reader was given."""
    reader: int = FORMAT_VERSION
    """The format of the release whose reader it was."""
    misread: str | None = None
    """Why the release that upgraded the home took the reading for wrong."""


def _parse_readings(stored: Mapping[str, Any]) -> dict[str, KeptReading]:
    return {
        content: KeptReading(**entry | {"files": tuple(entry["files"]), "options": Options.from_json(entry["options"])})
        for content, entry in stored.items()
    }


def _readings_json(readings: Mapping[str, KeptReading]) -> dict[str, Any]:
    return {content: vars(kept) | {"options": kept.options.to_json()} for content, kept in sorted(readings.items())}


@dataclass(frozen=True)
class Manifest:
    sources: tuple[Source, ...] = ()
    withdrawn: tuple[Source, ...] = ()
    results: tuple[str, ...] = ()
    """The files under `results/` that hold kept headline results."""
    readings: Mapping[str, KeptReading] = field(default_factory=dict, hash=False)
    """By the checksum of a source, in use or withdrawn. The formats before 3 kept none."""

    def with_sources(self, sources: Iterable[Source]) -> "Manifest":
        """These sources in use, and every other that was ever accepted withdrawn."""
        active = {source.checksum: source for source in sources}
        others = tuple(source for source in self.withdrawn + self.sources if source.checksum not in active)
        return replace(self, sources=tuple(active[key] for key in sorted(active)), withdrawn=others)


def _remedy(home: Home) -> str:
    return (
        "Restore it from a backup. Without one, start afresh: "
        f"`fertempo refresh {home.archive / 'sources'} --home NEW` loads every file that this home ever accepted."
    )


def read_manifest(home: Home) -> Manifest:
    path = path_to_read(home.archive / "manifest.json")
    if not path.exists():
        if home.published.exists():  # a refresh would replace it with one that lacks every earlier release
            raise FertempoError(f"{path} is missing, though a warehouse is published. {_remedy(home)}")
        return Manifest()
    try:
        stored = unsealed(path.read_text(encoding="utf-8"))
        if unknown := set(stored) - {"sources", "withdrawn", "results", "readings"}:
            raise KeyError(*unknown)
        sources, withdrawn = (
            tuple(Source(**{**entry, "options": Options.from_json(entry["options"])}) for entry in stored[part])
            for part in ("sources", "withdrawn")
        )
        return Manifest(sources, withdrawn, tuple(stored["results"]), _parse_readings(stored.get("readings", {})))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise FertempoError(f"{path} is damaged ({error}). {_remedy(home)}") from error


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
    write_whole(home.staging / "readings.json", json.dumps(_readings_json(readings)))


def staged_readings(home: Home) -> dict[str, KeptReading]:
    path = home.staging / "readings.json"
    return _parse_readings(json.loads(path.read_bytes())) if path.exists() else {}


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


def write_manifest(home: Home, manifest: Manifest) -> None:
    stored: dict[str, Any] = {
        part: [{**asdict(source), "options": source.options.to_json()} for source in sources]
        for part, sources in (("sources", manifest.sources), ("withdrawn", manifest.withdrawn))
    }
    path = home.archive / "manifest.json"
    if has_older_format(home.archive) and not path.exists():  # its release opens no warehouse without one
        write_whole(path, json.dumps({"sources": [], "withdrawn": [], "results": []}))
    stored |= {"results": manifest.results, "readings": _readings_json(manifest.readings)}
    write_whole(path_to_write(path, home.archive), sealed(stored))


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
