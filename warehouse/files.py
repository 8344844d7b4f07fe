"""Checksums, and writing files so that a crash leaves the whole old one or the whole new one."""

import hashlib
import json
import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

_RETRY_SECONDS = (0, 0.05, 0.2, 0.75, 2, 3)
"""The seconds before each further try of a rename."""


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def fingerprint(*parts: object) -> str:
    """A short, stable hash of plain values."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:20]


def sealed(values: dict[str, Any]) -> str:
    """JSON with its own fingerprint, so that damage shows even where it leaves valid JSON."""
    return json.dumps({**values, "seal": fingerprint(values)}, indent=1)


def unsealed(text: str) -> dict[str, Any]:
    """The values of `sealed` JSON, or of JSON from before seals. Raises ValueError if it is damaged."""
    values = json.loads(text)
    if not isinstance(values, dict):
        raise ValueError("it holds no object")
    if "seal" in values and values.pop("seal") != fingerprint(values):
        raise ValueError("it no longer matches its checksum")
    return values


def draft_of(path: Path) -> Path:
    """Where `path` is written before it is moved into place. The name is fixed, so the next run reuses a leftover."""
    return path.with_name(f".{path.name}.draft")


def wal_of(database: Path) -> Path:
    """Where DuckDB keeps a database's write-ahead log."""
    return database.with_name(f"{database.name}.wal")


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if os.name == "posix" else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _rename(draft: Path, path: Path) -> None:
    """Windows replaces neither a read-only file nor an open one, and a virus scanner opens each for a moment."""
    with suppress(PermissionError):
        draft.replace(path)
        return
    mode = stat.S_IMODE(path.stat().st_mode) if path.exists() else None
    if mode is not None:
        path.chmod(mode | stat.S_IWUSR)
    for wait in _RETRY_SECONDS:
        time.sleep(wait)
        with suppress(PermissionError):
            draft.replace(path)
            return
    if mode is not None:
        path.chmod(mode)
    raise PermissionError(f"{path} cannot be replaced. Close any program that has it open, and run again.")


def move_into_place(draft: Path, path: Path) -> None:
    """Rename a finished file over `path`, with its bytes on disk before its name is."""
    _flush(draft)
    _rename(draft, path)
    if os.name == "posix":
        with suppress(OSError):  # some shared folders cannot do this
            _flush(path.parent)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` if the body succeeds."""
    draft = draft_of(path)
    try:
        yield draft
        move_into_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def write_whole(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
