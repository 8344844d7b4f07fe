"""A download from start to end: a hidden partial file, retries, and a name only for what is whole."""

import asyncio
import errno
import filecmp
import os
import time
import uuid
from collections.abc import Callable, Coroutine
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import IO

from warehouse.errors import FertempoError
from warehouse.providers._http import DownloadError, Progress
from warehouse.reading.files._limits import MEGABYTE

_LONGEST_WAIT = 300
_ABANDONED_AFTER = 24 * 3600

Fetch = Callable[[IO[bytes]], Coroutine[None, None, None]]
"""Fills an empty file, or raises DownloadError."""
Keep = Callable[[Path], Path]
"""Checks the partial file, and gives its content a lasting name."""


def transfer(
    fetch: Fetch, keep: Keep, stem: Path, on_retry: Callable[[str], None] | None, retries: int, backoff: float
) -> Path:
    """Fetch into a partial file named after `stem`, and keep it.

    A passing fault is tried again up to `retries` times, after `backoff` seconds that double each time.
    """
    attempts = 1
    while isinstance(outcome := _attempt(fetch, keep, stem), DownloadError):
        if not outcome.passing or attempts > retries:
            # Raised here, outside any handler, it has no chain that leads to a request and its password.
            raise FertempoError(str(outcome) + (f" Gave up after {attempts} attempts." if attempts > 1 else ""))
        wait = min(max(backoff * 2 ** (attempts - 1), outcome.wait), _LONGEST_WAIT)
        if on_retry:
            on_retry(f"{outcome} Trying again in {wait:g} s.")
        time.sleep(wait)
        attempts += 1
    return outcome


def keep_as(partial: Path, stem: str, suffix: str) -> Path:
    """Give a whole download this name, or a numbered one if other content has that."""
    paths = (partial.with_name(f"{stem}{f'-{number}' if number > 1 else ''}{suffix}") for number in count(1))
    path = next(path for path in paths if not path.exists() or filecmp.cmp(partial, path, shallow=False))
    return path if path.exists() else partial.rename(path)


def progress_reporter(say: Callable[[str], None], every: float = 5) -> Progress:
    """Report progress as a line every few seconds, which suits a log as well as a terminal."""
    last = time.monotonic()

    def report(received: int, total: int | None) -> None:
        nonlocal last
        if time.monotonic() - last >= every:
            last = time.monotonic()
            say(f"{received / MEGABYTE:.1f}{f' of {total / MEGABYTE:.1f}' if total else ''} MB received.")

    return report


def _attempt(fetch: Fetch, keep: Keep, stem: Path) -> Path | DownloadError:
    folder, partial = stem.parent, stem.with_name(f".{stem.name}-{uuid.uuid4().hex}.part")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(stem)
        with partial.open("x+b") as file:
            asyncio.run(fetch(file))
            file.flush()
            os.fsync(file.fileno())
        return keep(partial)
    except DownloadError as fault:
        return fault
    except FertempoError as error:
        return DownloadError(str(error))
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            return DownloadError(f"The disk is full: there is no space for the download in {folder}.")
        return DownloadError(f"The download cannot be saved in {folder}: {error.strerror}.")
    finally:
        with suppress(OSError):
            partial.unlink()


def _remove_abandoned(stem: Path) -> None:
    """Remove what killed downloads have left."""
    for partial in stem.parent.glob(f".{stem.name}-*.part"):
        with suppress(OSError):
            if time.time() - partial.stat().st_mtime > _ABANDONED_AFTER:
                partial.unlink()
