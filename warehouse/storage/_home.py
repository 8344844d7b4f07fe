"""The one folder that holds all state."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from warehouse.errors import FertempoError
from warehouse.files import write_whole
from warehouse.storage._migrations import has_older_format, migrate, stored_format
from warehouse.storage._settings import TEMPLATE, Settings, read_settings

if TYPE_CHECKING:
    from filelock import BaseFileLock

HOME_VARIABLE = "FERTEMPO_HOME"


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def find(cls, given: Path | None = None, default: str = "fertempo-data") -> "Home":
        """The folder given, else `FERTEMPO_HOME`, else the default. One from a newer format is refused."""
        named = Path(given or os.environ.get(HOME_VARIABLE) or default)
        try:
            home = cls(named.expanduser().resolve())
        except RuntimeError as error:  # an unknown user, or links in a circle
            raise FertempoError(f"{named} cannot be the home: {error}") from error
        home._check()
        return home

    def _check(self) -> None:
        path = str(self.root).removeprefix(self.root.anchor)
        if "?" in path:
            raise FertempoError(f"{self.root} has a ? in its path, where DuckDB cannot work. Name another --home.")
        if any("\ud800" <= char <= "\udfff" for char in path):
            raise FertempoError(f"{self.root} is not valid UTF-8, which DuckDB needs. Name another --home.")
        if self.root.exists() and not self.root.is_dir():
            raise FertempoError(f"{self.root} is a file, but the home must be a folder.")
        stored_format(self.archive)

    @property
    def published(self) -> Path:
        return self.root / "fertility.duckdb"

    @property
    def report(self) -> Path:
        return self.root / "report.html"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def work(self) -> Path:
        """What can be deleted at any time between runs."""
        return self.root / "work"

    @property
    def staging(self) -> Path:
        """Copies and readings of the sources that have been read but not yet accepted."""
        return self.work / "staging"

    @property
    def dagster(self) -> Path:
        return self.root / "dagster"

    @property
    def settings_file(self) -> Path:
        return self.root / "fertempo.toml"

    def settings(self) -> Settings:
        return read_settings(self.settings_file)

    def _lock(self) -> "BaseFileLock":
        from filelock import FileLock  # slow to import, and `fertempo sql` never locks

        return FileLock(self.root / ".lock", is_singleton=True, thread_local=False)

    def _try_lock(self, lock: "BaseFileLock") -> bool:
        try:
            lock.acquire(blocking=False)
        except TimeoutError:
            return False
        return True

    def is_busy(self) -> bool:
        """Whether a run is writing to this home."""
        lock = self._lock()
        if lock.is_locked or not self._try_lock(lock):
            return True
        lock.release()
        return False

    @contextmanager
    def writing(self, say: Callable[[str], None] = lambda _: None) -> Iterator[None]:
        """Be the only writer of a home, which is made if need be. An older one keeps its format.

        The system frees the lock of a run that dies.
        """
        self._check()
        self.root.mkdir(parents=True, exist_ok=True)
        lock = self._lock()
        if not self._try_lock(lock):
            say(f"Waiting for another run in {self.root} to end.")
            lock.acquire()
        try:
            for folder in (self.inbox, self.archive, self.work):
                folder.mkdir(exist_ok=True)
            if not has_older_format(self.archive):  # it is new, has lost its marker, or was killed at its upgrade
                migrate(self.archive)
            if not self.settings_file.exists():
                write_whole(self.settings_file, TEMPLATE)
            yield
        finally:
            lock.release()
