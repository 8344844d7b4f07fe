"""Download HFD's zip of all tables into a folder."""

import asyncio
import errno
import filecmp
import logging
import os
import time
import uuid
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count
from pathlib import Path

from warehouse.errors import FertempoError
from warehouse.hfd.account import Account, NoAccountError, account_from_environment
from warehouse.hfd.site import DownloadError, Progress, cut_off, fetch_zip
from warehouse.reading.containers import ARCHIVE_FAULTS
from warehouse.reading.limits import check_bytes, check_unpacked

__all__ = ["Account", "account_from_environment", "download"]

_LONGEST_WAIT = 300
_ABANDONED_AFTER = 24 * 3600


def download(
    account: Account,
    folder: Path,
    *,
    progress: Progress | None = None,
    on_retry: Callable[[str], None] | None = None,
    timeout: float = 30,
    deadline: float = 900,
    retries: int = 3,
    backoff: float = 2,
) -> Path:
    """Fetch the zip as `folder`/HFD-<today>.zip, a name that it gets only once it is whole.

    An attempt ends after `timeout` seconds of silence or `deadline` seconds in all. A passing fault is tried again
    up to `retries` times, after `backoff` seconds that double each time; `on_retry` is told why.
    """
    attempts = 1
    while isinstance(outcome := _attempt(account, folder, progress, timeout, deadline), DownloadError):
        if not outcome.passing or attempts > retries:
            # Raised here, outside any handler, it has no chain that leads to a request and its password.
            raise FertempoError(str(outcome) + (f" Gave up after {attempts} attempts." if attempts > 1 else ""))
        wait = min(max(backoff * 2 ** (attempts - 1), outcome.wait), _LONGEST_WAIT)
        if on_retry:
            on_retry(f"{outcome} Trying again in {wait:g} s.")
        time.sleep(wait)
        attempts += 1
    return outcome


def signed_in(folder: Path, say: Callable[[str], None], archive: Path | None = None) -> list[Path]:
    """Download with the account in the environment. HFD dates its own files, so `archive` is not needed."""
    if (account := account_from_environment()) is None:
        raise NoAccountError(
            f"Set HFD_EMAIL and HFD_PASSWORD to your account at the HFD, or put its files in {folder} yourself."
        )
    say("Signing in and downloading.")
    return [download(account, folder, on_retry=say)]


def _attempt(
    account: Account, folder: Path, progress: Progress | None, timeout: float, deadline: float
) -> Path | DownloadError:
    partial = folder / f".HFD-{uuid.uuid4().hex}.part"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(folder)
        with partial.open("xb") as file, _headers_unlogged():
            asyncio.run(fetch_zip(account, file, progress, timeout, deadline))
            file.flush()
            os.fsync(file.fileno())
        _check_zip(partial)
        return _put_in_place(partial)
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


def _remove_abandoned(folder: Path) -> None:
    """Remove what killed downloads have left."""
    for partial in folder.glob(".HFD-*.part"):
        with suppress(OSError):
            if time.time() - partial.stat().st_mtime > _ABANDONED_AFTER:
                partial.unlink()


@contextmanager
def _headers_unlogged() -> Iterator[None]:
    """httpx's transport logs each reply's headers, cookies included, at the debug level."""
    logger = logging.getLogger("httpcore.http11")
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before


def _check_zip(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            sizes = [entry.file_size for entry in archive.infolist()]
            check_unpacked(sum(sizes), len(sizes), "The downloaded zip")
            check_bytes(max(sizes, default=0), "A file in the downloaded zip")
            whole = bool(sizes) and archive.testzip() is None
    except ARCHIVE_FAULTS:
        whole = False
    if not whole:
        raise cut_off(f"its {path.stat().st_size:,} bytes are not a whole zip")


def _put_in_place(partial: Path) -> Path:
    """Give the file today's name, or a numbered one if other content has that."""
    names = (f"HFD-{date.today()}{f'-{number}' if number > 1 else ''}.zip" for number in count(1))
    paths = (partial.with_name(name) for name in names)
    path = next(path for path in paths if not path.exists() or filecmp.cmp(partial, path, shallow=False))
    return path if path.exists() else partial.rename(path)
