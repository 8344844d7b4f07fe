"""The archive's manifest: its sources with their options and readings, and its files of kept results."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from warehouse.errors import FertempoError
from warehouse.files import sealed, unsealed, write_whole
from warehouse.reading.model import Hints
from warehouse.storage._home import Home
from warehouse.storage._migrations import FORMAT_VERSION, has_older_format, path_to_read, path_to_write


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


def readings_from_json(stored: Mapping[str, Any]) -> dict[str, KeptReading]:
    return {
        content: KeptReading(**entry | {"files": tuple(entry["files"]), "options": Options.from_json(entry["options"])})
        for content, entry in stored.items()
    }


def readings_to_json(readings: Mapping[str, KeptReading]) -> dict[str, Any]:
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
        return Manifest(sources, withdrawn, tuple(stored["results"]), readings_from_json(stored.get("readings", {})))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise FertempoError(f"{path} is damaged ({error}). {_remedy(home)}") from error


def write_manifest(home: Home, manifest: Manifest) -> None:
    stored: dict[str, Any] = {
        part: [{**asdict(source), "options": source.options.to_json()} for source in sources]
        for part, sources in (("sources", manifest.sources), ("withdrawn", manifest.withdrawn))
    }
    path = home.archive / "manifest.json"
    if has_older_format(home.archive) and not path.exists():  # its release opens no warehouse without one
        write_whole(path, json.dumps({"sources": [], "withdrawn": [], "results": []}))
    stored |= {"results": manifest.results, "readings": readings_to_json(manifest.readings)}
    write_whole(path_to_write(path, home.archive), sealed(stored))
