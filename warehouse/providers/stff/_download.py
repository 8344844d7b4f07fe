"""Download HFD's monthly births, which need no account, into a folder."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO

from warehouse.providers._addresses import check_address
from warehouse.providers._http import DownloadError, cut_off, receive, visiting
from warehouse.providers._transfer import keep_as, progress_reporter, transfer
from warehouse.providers.hfd._account import HFD_URL
from warehouse.providers.stff._read import header_of

_PATH = "/File/GetDocumentFree/STFF/stff.csv"
_IF_MOVED = "If it lasts, set HFD_BASE_URL to the present address, or put stff.csv in the inbox yourself."
_TIMEOUT, _DEADLINE, _RETRIES, _BACKOFF = 30, 300, 3, 2.0


def download(folder: Path, say: Callable[[str], None], archive: Path | None = None) -> list[Path]:
    """Fetch the file as `folder`/stff-<today>.csv. Its last month tells its age, so `archive` is not needed."""
    site = os.environ.get("HFD_BASE_URL", "").strip().rstrip("/") or HFD_URL
    check_address(site, "HFD_BASE_URL", HFD_URL)

    async def fetch(file: IO[bytes]) -> None:
        async with visiting(site, _IF_MOVED, file, _TIMEOUT, _DEADLINE) as visit, visit.get(site + _PATH) as reply:
            visit.check_status(reply)
            await receive(reply, file, progress_reporter(say))

    say("Downloading the monthly births from the HFD.")
    return [transfer(fetch, _put_in_place, folder / "stff", say, _RETRIES, _BACKOFF)]


def _put_in_place(partial: Path) -> Path:
    content = partial.read_bytes()
    if content and header_of(content[:4096]) is None:
        raise DownloadError(f"What the HFD sent is not its monthly births: it begins {content[:60]!r}. {_IF_MOVED}")
    lines = content.strip().splitlines()
    if len(lines) < 2 or lines[-1].count(b",") != lines[0].count(b","):
        raise cut_off("stff.csv does not end in a whole row")
    return keep_as(partial, time.strftime("stff-%Y-%m-%d"), ".csv")
