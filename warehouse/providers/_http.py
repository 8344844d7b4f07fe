"""Requests to a provider's site: time-outs, proxies, redirects and statuses, with a message for each fault."""

import asyncio
import logging
import math
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import IO

import httpx

from warehouse.providers._addresses import is_local
from warehouse.reading.files._limits import check_bytes

_MAX_REDIRECTS = 5

Progress = Callable[[int, int | None], None]
"""Called with the bytes received so far and, if the server states it, their total."""


class DownloadError(Exception):
    """Why a visit failed, and whether another may succeed."""

    def __init__(self, message: str, *, passing: bool = False, wait: float = 0) -> None:
        super().__init__(message)
        self.passing = passing
        self.wait = wait


class MovedError(DownloadError):
    """A redirect that was not followed."""


def cut_off(detail: str) -> DownloadError:
    return DownloadError(f"The download was cut off: {detail}.", passing=True)


@dataclass(frozen=True)
class Visit:
    """One visit to a site, which it never leaves."""

    client: httpx.AsyncClient
    if_moved: str
    """The advice for an address that no longer works."""

    @asynccontextmanager
    async def get(self, url: str) -> AsyncIterator[httpx.Response]:
        """The reply to a GET, whatever its status, after redirects within the site."""
        target = httpx.URL(url)
        for _ in range(_MAX_REDIRECTS + 1):
            async with self.client.stream("GET", target) as reply:
                if (following := self.target(reply)) is None:
                    yield reply
                    return
            target = following
        raise DownloadError(f"{url} redirects without end: it may have moved. {self.if_moved}")

    def target(self, reply: httpx.Response) -> httpx.URL | None:
        """Where a redirect leads. One that leaves the scheme, host or port is refused."""
        if not reply.has_redirect_location:
            return None
        target = reply.url.join(reply.headers["Location"])
        if (target.scheme, target.host, target.port) != (reply.url.scheme, reply.url.host, reply.url.port):
            raise self.moved(reply, target)
        return target

    def moved(self, reply: httpx.Response, target: httpx.URL) -> MovedError:
        old, new = _without_query(reply.url), _without_query(target)
        return MovedError(f"{old} has moved to {new}; nothing was sent there. {self.if_moved}")

    def check_status(self, reply: httpx.Response) -> None:
        status, url = reply.status_code, _without_query(reply.url)
        if status in (404, 405, 410):
            raise DownloadError(f"{url} is not found (HTTP {status}): it has moved. {self.if_moved}")
        if is_transient(reply):
            raise DownloadError(f"{url} is unavailable (HTTP {status}).", passing=True, wait=retry_after(reply))
        if status != 200:
            raise DownloadError(f"{url} refused the request (HTTP {status}). Try to download the file in a browser.")


@asynccontextmanager
async def visiting(site: str, if_moved: str, file: IO[bytes], timeout: float, deadline: float) -> AsyncIterator[Visit]:
    """A visit that fills `file`, and ends after `timeout` seconds of silence or `deadline` seconds in all.

    It is asynchronous, since only a coroutine can be stopped in the middle of a reply.
    """
    try:
        with _headers_unlogged():
            async with asyncio.timeout(deadline), _client(site, timeout) as client:
                yield Visit(client, if_moved)
    except httpx.TimeoutException:
        raise DownloadError(f"{site} hangs: timed out after {timeout:g} s without an answer.", passing=True) from None
    except TimeoutError:
        raise DownloadError(f"{site} is too slow: timed out, unfinished after {deadline:g} s.", passing=True) from None
    except (httpx.ConnectError, httpx.ProxyError) as error:
        untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
        raise DownloadError(f"Cannot connect to {site}: {error}.", passing=not untrusted) from None
    except httpx.HTTPError:
        raise cut_off(f"the connection to {site} broke after {file.tell():,} bytes of the file") from None
    except httpx.InvalidURL:
        raise DownloadError(f"{site} is, or redirects to, no valid address. {if_moved}") from None


def _client(site: str, timeout: float) -> httpx.AsyncClient:
    # The proxy's address is not repeated in these messages: it may have a password in it.
    proxy = "The proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY"
    try:
        # A proxy from the environment would see a local server's plain HTTP.
        return httpx.AsyncClient(timeout=timeout, trust_env=not is_local(site), follow_redirects=False)
    except ImportError:
        raise DownloadError(f"{proxy} is a SOCKS proxy. Unset it, or run `pip install 'httpx[socks]'`.") from None
    except (ValueError, httpx.InvalidURL):
        raise DownloadError(f"{proxy} must be an http://, https:// or socks5:// address.") from None
    except OSError as error:
        raise DownloadError(f"The certificates in SSL_CERT_FILE or SSL_CERT_DIR cannot be read: {error}.") from None


@contextmanager
def _headers_unlogged() -> Iterator[None]:
    """httpx's transport logs each reply's headers, cookies included, at the debug level."""
    logger = logging.getLogger("httpcore.http11")
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before


async def receive(reply: httpx.Response, file: IO[bytes], progress: Progress | None, start: bytes = b"") -> bool:
    """Write a reply's body to `file`, within the size limit. Gives up, with False, unless it begins with `start`."""
    stated, url = reply.headers.get("Content-Length", ""), _without_query(reply.url)
    total = int(stated) if stated.isdigit() else None
    check_bytes(total or 0, url)
    seen = b""
    async for chunk in reply.aiter_bytes():
        seen += chunk[: len(start) - len(seen)]
        if not start.startswith(seen):
            return False
        file.write(chunk)
        check_bytes(file.tell(), url)
        if progress:
            progress(file.tell(), total)
    return True


def is_transient(reply: httpx.Response) -> bool:
    """Whether its status is of a fault that is worth another try."""
    return reply.status_code in (408, 429) or reply.status_code >= 500


def retry_after(reply: httpx.Response) -> float:
    """The seconds that the server asks us to wait, which it gives as a number or a date."""
    text = reply.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    until, now = _parse_http_date(text), _parse_http_date(reply.headers.get("Date", "")) or datetime.now(UTC)
    return max(math.ceil((until - now).total_seconds()), 0) if until else 0


def _parse_http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _without_query(url: httpx.URL) -> str:
    return f"{url.scheme}://{url.netloc.decode()}{url.path}"
