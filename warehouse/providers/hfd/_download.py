"""Download HFD's zip of all tables into a folder."""

import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from warehouse.providers._http import Progress, cut_off
from warehouse.providers._transfer import keep_as, progress_reporter, transfer
from warehouse.providers.hfd._account import Account, NoAccountError, account_from_environment
from warehouse.providers.hfd._site import fetch_zip
from warehouse.reading.files._containers import ARCHIVE_FAULTS
from warehouse.reading.files._limits import check_bytes, check_unpacked

__all__ = ["Account", "account_from_environment", "download", "download_with_account"]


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
    return transfer(
        lambda file: fetch_zip(account, file, progress, timeout, deadline),
        _put_in_place,
        folder / "HFD",
        on_retry,
        retries,
        backoff,
    )


def download_with_account(folder: Path, say: Callable[[str], None], archive: Path | None = None) -> list[Path]:
    """Download with the account in the environment. HFD dates its own files, so `archive` is not needed."""
    if (account := account_from_environment()) is None:
        raise NoAccountError(
            f"Set HFD_EMAIL and HFD_PASSWORD to your account at the HFD, or put its files in {folder} yourself."
        )
    say("Signing in and downloading.")
    return [download(account, folder, progress=progress_reporter(say), on_retry=say)]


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
    _check_zip(partial)
    return keep_as(partial, time.strftime("HFD-%Y-%m-%d"), ".zip")
