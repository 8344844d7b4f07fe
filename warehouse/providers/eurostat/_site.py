"""One visit to Eurostat's dissemination service: ask for a table, wait if it is queued, and collect it."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO
from urllib.parse import quote
from xml.etree import ElementTree

from warehouse.providers._http import DownloadError, MovedError, Visit, is_transient, receive, retry_after, visiting
from warehouse.providers._transfer import progress_reporter
from warehouse.reading.files._limits import MEGABYTE

_IF_MOVED = "If it lasts, set EUROSTAT_BASE_URL to the present address, or put the table in the inbox yourself."
_LONGEST_POLL = 30


@dataclass(frozen=True)
class RetryPolicy:
    """In seconds, but for the number of retries."""

    timeout: float = 120
    """Of silence. Eurostat makes a table before it sends the first byte."""
    deadline: float = 1800
    """For one attempt, its time in the queue included."""
    retries: int = 3
    backoff: float = 2
    poll: float = 0.5
    """Before the first question about a queued request; it doubles each time."""


async def fetch_table(
    site: str, table: str, file: IO[bytes], say: Callable[[str], None], patience: RetryPolicy
) -> None:
    """Write a whole table to `file`, as Eurostat sends it."""
    try:
        async with visiting(site, _IF_MOVED, file, patience.timeout, patience.deadline) as visit:
            queued = await _request(visit, f"{site}/sdmx/2.1/data/{table}?format=TSV&compressed=true", file, say)
            if queued is None:
                return
            if not (ticket := quote(_text(queued, "queued/id"), safe="")):
                raise DownloadError(f"Eurostat answered with a message in place of {table}: {_quoted(queued)}.")
            say(f"Eurostat has queued the request for {table}; waiting.")
            wait = patience.poll
            while True:
                await asyncio.sleep(wait)
                if _is_available(await _request(visit, f"{site}/1.0/async/status/{ticket}", file, say), table):
                    break
                wait = min(2 * wait, _LONGEST_POLL)
            if (message := await _request(visit, f"{site}/1.0/async/data/{ticket}", file, say)) is not None:
                raise DownloadError(f"Eurostat did not hand over {table}: {_quoted(message)}.", passing=True)
    except MovedError as moved:
        raise DownloadError(f"Eurostat seems to be down, as in an outage: {moved}", passing=True) from None


async def _request(visit: Visit, url: str, file: IO[bytes], say: Callable[[str], None]) -> ElementTree.Element | None:
    """The reply's XML message, or None if it is data, which is then in `file`. Content types say nothing here."""
    file.seek(0)
    file.truncate()
    async with visit.get(url) as reply:
        await receive(reply, file, progress_reporter(say))
    file.seek(0)
    start = file.read(MEGABYTE).removeprefix(b"\xef\xbb\xbf").lstrip()
    message = _parse_xml(start)
    if message is not None and (fault := next(message.iter("Fault"), None)) is not None:
        raise DownloadError(
            f"Eurostat reports a fault for {url} (HTTP {reply.status_code}): {_quoted(fault)}.",
            passing=is_transient(reply),
            wait=retry_after(reply),
        )
    visit.check_status(reply)
    if message is None and start.startswith(b"<"):
        raise DownloadError(f"Eurostat seems to be down: {url} gave a web page in place of the table.", passing=True)
    return message


def _is_available(message: ElementTree.Element | None, table: str) -> bool:
    status = "" if message is None else _text(message, "status/status")
    if status not in ("SUBMITTED", "PROCESSING", "AVAILABLE"):
        raise DownloadError(
            f"Eurostat's queue gave up the request for {table}, with the status {status[:40]!r}.",
            passing=status != "ERROR",
        )
    return status == "AVAILABLE"


def _parse_xml(body: bytes) -> ElementTree.Element | None:
    """An XML message with its namespaces taken off. Eurostat's have no DOCTYPE, which could define entities."""
    if not body.startswith(b"<") or b"<!doctype" in body.lower():
        return None
    try:
        root = ElementTree.fromstring(body)
    except (ElementTree.ParseError, ValueError, LookupError):
        return None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return None if root.tag.lower() == "html" else root


def _text(message: ElementTree.Element, path: str) -> str:
    outer, inner = path.split("/")
    return next((text.strip() for each in message.iter(outer) if (text := each.findtext(inner))), "")


def _quoted(message: ElementTree.Element) -> str:
    """A server's words, short and without control characters."""
    return repr(" ".join(" ".join(message.itertext()).split())[:300])
