"""The batches that this run has written, in a temporary file. They load ten times as fast as from the database."""

import os
import pickle
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import pandas as pd

from warehouse.tables._frames import joined, rows_of


class BatchCache:
    """The system removes the file when it is closed, or when the run is killed."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._file: IO[bytes] | None = None
        self._offsets: dict[str, dict[tuple[str, str], int]] = {}
        """By table, where the batch starts that holds a population with a digest."""

    def __contains__(self, table: str) -> bool:
        return table in self._offsets

    def add(self, table: str, rows: pd.DataFrame, digests: Mapping[str, str]) -> None:
        self._file = self._file or TemporaryFile(dir=self._folder)  # noqa: SIM115
        offset = self._file.seek(0, os.SEEK_END)
        pickle.dump(rows, self._file, pickle.HIGHEST_PROTOCOL)
        self._offsets.setdefault(table, {}).update(dict.fromkeys(digests.items(), offset))

    def rows(self, table: str, digests: Mapping[str, str]) -> pd.DataFrame | None:
        """These populations' rows, or None unless it holds them all with these digests."""
        offsets = self._offsets.get(table, {})
        if not self._file or not digests or not digests.items() <= offsets.keys():
            return None
        batches = []
        for offset in dict.fromkeys(offsets[each] for each in sorted(digests.items())):
            self._file.seek(offset)
            batches.append(rows_of(pickle.load(self._file), digests))
        return joined(batches)

    def close(self) -> None:
        if self._file:
            with suppress(OSError):  # on a full disk it cannot write what is left in its buffer
                self._file.close()
