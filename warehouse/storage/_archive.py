"""The archive: every accepted source byte for byte, the headline results as published, and a manifest of both.

Files are only ever added. The manifest is replaced in one step, and what it does not list does not count.
"""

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
class Manifest:
    sources: tuple[Source, ...] = ()
    withdrawn: tuple[Source, ...] = ()
    results: tuple[str, ...] = ()
    """The files under `results/` that hold kept headline results."""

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
    path = home.archive / "manifest.json"
    if not path.exists():
        if home.published.exists():  # a refresh would replace it with one that lacks every earlier release
            raise FertempoError(f"{path} is missing, though a warehouse is published. {_remedy(home)}")
        return Manifest()
    try:
        stored = unsealed(path.read_text(encoding="utf-8"))
        if unknown := set(stored) - {"sources", "withdrawn", "results"}:
            raise KeyError(*unknown)
        sources, withdrawn = (
            tuple(Source(**{**entry, "options": Options.from_json(entry["options"])}) for entry in stored[part])
            for part in ("sources", "withdrawn")
        )
        return Manifest(sources, withdrawn, tuple(stored["results"]))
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


def accept(home: Home, manifest: Manifest) -> None:
    """Move the manifest's staged sources into the archive, then make it the archive's manifest."""
    (home.archive / "sources").mkdir(exist_ok=True)
    for source in manifest.sources:
        copy = copy_of(home, source)
        if copy.parent == home.staging:
            move_into_place(copy, archived_copy(home, source.checksum))
    write_manifest(home, manifest)


def write_manifest(home: Home, manifest: Manifest) -> None:
    stored: dict[str, Any] = {
        part: [{**asdict(source), "options": source.options.to_json()} for source in sources]
        for part, sources in (("sources", manifest.sources), ("withdrawn", manifest.withdrawn))
    }
    write_whole(home.archive / "manifest.json", sealed({**stored, "results": manifest.results}))


def _spelt(name: str) -> str:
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
        if _spelt(wanted) in (_spelt(source.file), _spelt(source.file).rpartition("/")[2])
        or (len(wanted) >= 6 and source.checksum.startswith(wanted.lower()))
    ]
    if len(matches) == 1:
        return matches[0]
    listing = "".join(f"\n  {source.checksum[:8]}  {source.file}" for source in matches or manifest.sources)
    if matches:
        raise FertempoError(f"{wanted!r} fits {len(matches)} sources. Name one by its checksum:{listing}")
    raise FertempoError(f"No loaded source is called {wanted!r}. Loaded:{listing or ' none.'}")
