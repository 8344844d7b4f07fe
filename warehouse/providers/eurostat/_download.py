"""Download Eurostat's tables into a folder, each with the date of its release."""

import gzip
import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

from warehouse.files import move_into_place
from warehouse.providers._addresses import check_address
from warehouse.providers._http import DownloadError, cut_off
from warehouse.providers._transfer import transfer
from warehouse.providers.eurostat._site import RetryPolicy, fetch_table
from warehouse.providers.eurostat._stamp import Stamp, stamp_in
from warehouse.reading.files import _limits as limits
from warehouse.reading.files._containers import ARCHIVE_FAULTS

EUROSTAT_URL = "https://ec.europa.eu/eurostat/api/dissemination"

_Say = Callable[[str], None]


def download_national(folder: Path, say: _Say, archive: Path | None = None) -> list[Path]:
    """The countries' rates by age, and their births by age and order."""
    return [download_table(table, folder, say, archive) for table in ("demo_frate", "demo_fordagec")]


def download_regional(folder: Path, say: _Say, archive: Path | None = None) -> list[Path]:
    """The rates by age of the NUTS 1 and NUTS 2 regions."""
    return [download_table("demo_r_frate2", folder, say, archive)]


def download_table(
    table: str, folder: Path, say: _Say, archive: Path | None = None, patience: RetryPolicy | None = None
) -> Path:
    """Fetch a table as `folder`/eurostat-<table>-<date>.tsv.gz.

    If it equals the newest earlier download in `folder` or `archive`, the file is that one again, byte for byte.
    """
    site, waits = os.environ.get("EUROSTAT_BASE_URL", "").strip() or EUROSTAT_URL, patience or RetryPolicy()
    check_address(site, "EUROSTAT_BASE_URL", EUROSTAT_URL)
    say(f"Downloading {table} from Eurostat.")
    return transfer(
        lambda file: fetch_table(site.rstrip("/"), table, file, say, waits),
        lambda partial: _put_in_place(partial, table, archive, say),
        folder / "eurostat",
        say,
        waits.retries,
        waits.backoff,
    )


def _put_in_place(partial: Path, table: str, archive: Path | None, say: _Say) -> Path:
    content = _whole_table(partial, table)
    stamp = Stamp(table, date.today(), hashlib.sha256(content).hexdigest())
    earlier = [found for folder in (partial.parent, archive) if folder for found in _downloads(folder, table)]
    newest, copy = max(earlier, key=lambda found: found[0].day, default=(None, partial))
    packed = None
    if newest and newest.digest == stamp.digest:
        say(f"{table} has not changed since {newest.day}.")
        stamp, packed = newest, _if_intact(copy, content)
    elif newest and newest.day >= stamp.day:
        # A release is known by its date, so two different tables cannot share one.
        stamp = Stamp(table, newest.day + timedelta(days=1), stamp.digest)
        say(f"{table} differs from the release of {newest.day}, and is dated a day later.")
    if packed and copy.parent == partial.parent:
        return copy
    partial.write_bytes(packed or stamp.packed(content))
    path = partial.with_name(f"eurostat-{table}-{stamp.day}.tsv.gz")
    move_into_place(partial, path)
    return path


def _downloads(folder: Path, table: str) -> Iterator[tuple[Stamp, Path]]:
    for path in sorted(folder.glob("[!.]*")):
        with suppress(OSError):
            if path.is_file():
                with path.open("rb") as file:
                    if (stamp := stamp_in(file.read(1024))) and stamp.table == table:
                        yield stamp, path


def _if_intact(copy: Path, content: bytes) -> bytes | None:
    with suppress(*ARCHIVE_FAULTS):
        if _unpacked(copy) == content:
            return copy.read_bytes()
    return None


def _unpacked(path: Path) -> bytes:
    """A table that was sent with `Content-Encoding: gzip`, or collected from the queue, may be unpacked already."""
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        content = bytearray()
        source = gzip.GzipFile(fileobj=file) if is_packed else file
        while chunk := source.read(4 * limits.MEGABYTE):
            content += chunk
            limits.check_bytes(len(content), "The downloaded table")
    return bytes(content)


def _whole_table(partial: Path, table: str) -> bytes:
    try:
        content = _unpacked(partial)
    except ARCHIVE_FAULTS:
        raise cut_off(f"its {partial.stat().st_size:,} bytes are not a whole gzip file") from None
    header, _, body = content.partition(b"\n")
    if content and not (b"\t" in header and b"\\time" in header.partition(b"\t")[0].lower()):
        raise DownloadError(f"What Eurostat sent as {table} is no table in its TSV form: it begins {header[:60]!r}.")
    if not body.strip() or body.rstrip(b"\r\n").rpartition(b"\n")[2].count(b"\t") != header.count(b"\t"):
        raise cut_off(f"{table} does not end in a whole row")
    return content
