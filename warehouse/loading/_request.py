"""What a refresh was asked to load, and which of those files are new. Light enough for the "nothing new" answer."""

import os
from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.files import checksum, fingerprint
from warehouse.reading.files._limits import check_size
from warehouse.reading.model import Hints
from warehouse.storage._archive import Manifest, Options, archived_copy, is_intact
from warehouse.storage._home import Home
from warehouse.storage._state import State

_UNFINISHED = (".part", ".partial", ".crdownload", ".download", ".tmp")
_SYSTEM_FILES = ("__macosx", "icon\r", "thumbs.db", "desktop.ini", "$recycle.bin", "system volume information")
_OF_A_HOME = ("archive", "work", "dagster", "fertility.duckdb", "report.html", "state.json", "fertempo.toml")


@dataclass(frozen=True)
class Request:
    paths: tuple[Path, ...] = ()
    """Files, folders and zips. With none, the inbox."""
    populations: tuple[str, ...] = ()
    """The population of a file that names none; if every file names its own, the only ones to load."""
    exclude: tuple[str, ...] = ()
    years: tuple[int, int] | None = None
    release: str | None = None
    forget: tuple[str, ...] = ()
    """Checksums of the sources to withdraw."""
    inbox: bool = True
    """Whether the inbox is taken when there are no paths."""
    hints: Hints = field(default_factory=Hints)
    reset_options: bool = False
    """Whether the files lose the options that they were loaded with before."""
    reread: bool = False
    """Whether today's reader reads the named files anew, in place of the readings that the archive keeps."""

    @property
    def has_hints(self) -> bool:
        return self.hints != Hints()

    @property
    def has_options(self) -> bool:
        return bool(self.populations or self.exclude or self.years or self.release or self.has_hints)

    def options(self, earlier: Options | None = None) -> Options:
        """The options for a file that names its populations, or that was given a name at an earlier load.

        The options that describe the file (its name, date and hints) stay until they are given anew.
        """
        earlier = earlier if earlier and not self.reset_options else Options()
        only = () if self.populations == (earlier.name,) else self.populations
        hints = replace(earlier.hints, **{key: value for key, value in asdict(self.hints).items() if value})
        return Options(earlier.name, only, self.exclude, self.years, self.release or earlier.release, hints)

    def skip_mark(self, content: str) -> str:
        """How a file that holds nothing to load is remembered. With other hints it may hold something."""
        return f"{content}:{fingerprint(Options(hints=self.hints).to_json())}" if self.has_hints else content


@dataclass(frozen=True)
class InputFile:
    """A file that a refresh was given, or found in the inbox."""

    path: Path
    name: str
    checksum: str
    too_large: str | None = None
    """Why it is refused unread. Its `checksum` then stands for its name, size and time."""


def _is_clutter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES or name.lower().endswith(_UNFINISHED)


def _is_home(folder: Path) -> bool:
    return any(os.path.lexists(folder / "archive" / mark) for mark in ("FORMAT", "manifest.json")) and any(
        os.path.lexists(folder / mark) for mark in ("fertempo.toml", "state.json", "fertility.duckdb")
    )


def _raise(error: OSError) -> None:
    raise error


def files_under(folder: Path, home: Home) -> Iterator[Path]:
    """The regular files in a folder, less hidden ones, unfinished downloads and what belongs to any home."""
    for parent, folders, names in os.walk(folder, onerror=_raise):
        own = _OF_A_HOME if Path(parent) == folder and _is_home(folder) else ()
        inside = (Path(parent, name) for name in sorted(folders) if not _is_clutter(name) and name not in own)
        folders[:] = [each.name for each in inside if each.resolve() != home.root and not _is_home(each)]
        paths = (Path(parent, name) for name in sorted(names) if not _is_clutter(name) and name not in own)
        paths = (path for path in paths if not (own and path.match("state.after-*.json")))
        yield from (path for path in paths if path.is_file())


def _input_file(path: Path, name: str) -> InputFile:
    name = os.fsencode(name).decode("utf-8", errors="replace")
    try:
        check_size(path, name)
    except FertempoError as error:
        facts = path.stat()
        return InputFile(path, name, f"{name}:{facts.st_size}:{facts.st_mtime_ns}", too_large=str(error))
    return InputFile(path, name, checksum(path))


def list_input_files(home: Home, request: Request) -> list[InputFile]:
    """Every file that the request points to, each content once."""
    found = []
    inbox = (home.inbox,) if request.inbox and home.inbox.is_dir() else ()
    for path in request.paths or inbox:
        if path.is_dir():
            inside = [
                _input_file(file, Path(path.resolve().name, file.relative_to(path)).as_posix())
                for file in files_under(path, home)
            ]
            if request.paths and not inside:
                raise FertempoError(f"{path}: the folder holds no files.")
            found += inside
        elif path.is_file():
            found.append(_input_file(path, path.name))
        else:
            raise FertempoError(f"{path}: {'not a regular file' if path.exists() else 'no such file or folder'}.")
    return list({file.checksum: file for file in reversed(found)}.values())[::-1]


def files_to_read(
    home: Home, request: Request, offered: list[InputFile], manifest: Manifest, state: State
) -> list[InputFile]:
    """The input files that have to be read.

    A file that stays in the inbox is not read again once it is loaded, withdrawn, skipped or refused, so none of
    these undoes a `forget` or blocks a later refresh. A file that is named always gets another try.
    """
    loaded = {source.checksum: source for source in manifest.sources}
    passed_over = set()
    if not request.paths or (not request.reread and any(each.checksum in loaded for each in offered)):
        passed_over = {each.checksum for each in offered if request.skip_mark(each.checksum) in state.skipped}
    if not request.paths:
        passed_over |= {source.checksum for source in manifest.withdrawn}
        passed_over |= set() if request.has_options else set(state.refused)

    def needs_reading(file: InputFile) -> bool:
        if (source := loaded.get(file.checksum)) is None:
            return file.checksum not in passed_over
        if (request.reread and request.paths) or not is_intact(archived_copy(home, file.checksum)):
            return True
        return bool(request.paths) and request.options(source.options) != source.options

    return [file for file in offered if needs_reading(file)]


def waiting_in_inbox(home: Home, manifest: Manifest, state: State) -> list[InputFile]:
    """The files that a refresh without a path would read."""
    return files_to_read(home, Request(), list_input_files(home, Request()), manifest, state)


def find_in_inbox(home: Home, checksums: Collection[str]) -> dict[str, str]:
    """The names of the inbox's files that have these checksums, by checksum."""
    files = list_input_files(home, Request()) if checksums else []
    return {file.checksum: file.name for file in files if file.checksum in checksums}


def check_applicable(request: Request, fresh: list[InputFile]) -> None:
    """Options that describe a file must not pass in silence when there is no file to describe."""
    if not request.paths and not fresh and (request.populations or request.release or request.has_hints):
        raise FertempoError(
            "--population, --release and the options for reading (--column, --per, ...) apply to new files, and the "
            "inbox has none. Name the files."
        )


def remaining_sources(request: Request, manifest: Manifest) -> Manifest:
    """The sources that stay. Options that come without a path apply to all of them."""
    sources = [source for source in manifest.sources if source.checksum not in request.forget]
    if not request.paths and (request.exclude or request.years):
        sources = [
            replace(
                source,
                options=replace(
                    source.options,
                    exclude=tuple(sorted({*source.options.exclude, *request.exclude})),
                    years=request.years or source.options.years,
                ),
            )
            for source in sources
        ]
    return manifest.with_sources(sources)
