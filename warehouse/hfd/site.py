"""One visit to HFD's site: the form, signing in, the zip."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from html.parser import HTMLParser
from typing import IO

import httpx

from warehouse.hfd.account import Account
from warehouse.reading.limits import MEGABYTE, check_bytes

LOGIN_PATH = "/Account/Login"
ZIP_PATH = "/File/Download/Files/zip/HFD.zip"
TOKEN = "__RequestVerificationToken"
_MAX_REDIRECTS = 5
_IF_MOVED = "Set HFD_BASE_URL to HFD's present address, or download the zip in a browser and put it in the inbox."

Progress = Callable[[int, int | None], None]
"""Called with the bytes received so far and, if the server states it, their total."""


class DownloadError(Exception):
    """Why a visit failed, and whether another may succeed."""

    def __init__(self, message: str, *, passing: bool = False, wait: float = 0) -> None:
        super().__init__(message)
        self.passing = passing
        self.wait = wait


def cut_off(detail: str) -> DownloadError:
    return DownloadError(f"The download was cut off: {detail}.", passing=True)


async def fetch_zip(
    account: Account, file: IO[bytes], progress: Progress | None, timeout: float, deadline: float
) -> None:
    """Sign in and write HFD's zip to `file`. A coroutine, since only that can be stopped in the middle of a reply."""
    site = account.base_url.rstrip("/")
    try:
        async with (
            asyncio.timeout(deadline),
            # A proxy from the environment would see a local server's plain HTTP.
            httpx.AsyncClient(timeout=timeout, trust_env=not account.is_local, follow_redirects=False) as client,
        ):
            await _sign_in(client, account, site + LOGIN_PATH)
            await _save(client, site + ZIP_PATH, file, progress)
    except httpx.TimeoutException:
        raise DownloadError(f"{site} hangs: timed out after {timeout:g} s without an answer.", passing=True) from None
    except TimeoutError:
        raise DownloadError(f"{site} is too slow: timed out, unfinished after {deadline:g} s.", passing=True) from None
    except (httpx.ConnectError, httpx.ProxyError) as error:
        untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
        raise DownloadError(f"Cannot connect to {site}: {error}.", passing=not untrusted) from None
    except httpx.HTTPError:
        raise cut_off(f"the connection to {site} broke after {file.tell():,} bytes of the zip") from None
    except httpx.InvalidURL:
        raise DownloadError(f"{site} is, or redirects to, no valid address. {_IF_MOVED}") from None


async def _sign_in(client: httpx.AsyncClient, account: Account, url: str) -> None:
    async with _get(client, url) as form:
        token = await _token_in(form)
    if token is None:
        raise DownloadError(f"There is no sign-in form at {url}: it has moved or changed. {_IF_MOVED}")
    fields = {"Email": account.email, "Password": account.password, TOKEN: token, "ReturnUrl": ""}
    # The reply's redirect is never followed, so the password is sent once, and only here.
    async with client.stream("POST", form.url, data=fields) as reply:
        if any(cookie.name == "Authorization" and cookie.value for cookie in client.cookies.jar):
            return
        target = _target(reply)
        if target and (reply.status_code not in (302, 303) or target.path != form.url.path):
            raise _moved(reply, target)
        if target is None and reply.status_code != 401:
            _check_status(reply)
            if await _token_in(reply) is None:
                raise DownloadError(f"{url} answered with a page that neither accepts nor refuses the sign-in.")
    raise DownloadError(
        "HFD refused the sign-in: wrong password or e-mail address. Check HFD_EMAIL and HFD_PASSWORD; "
        "an account made before 2022-11-04 must be registered again."
    )


async def _save(client: httpx.AsyncClient, url: str, file: IO[bytes], progress: Progress | None) -> None:
    async with _get(client, url) as reply:
        stated = reply.headers.get("Content-Length", "")
        total = int(stated) if stated.isdigit() else None
        check_bytes(total or 0, url)
        start = b""
        async for chunk in reply.aiter_bytes():
            start += chunk[: 2 - len(start)]
            if not b"PK".startswith(start):
                raise DownloadError(
                    f"{url} gave a web page in place of the zip. The sign-in worked, so most likely the user "
                    "agreement is not accepted yet: sign in once in a browser and accept it."
                )
            file.write(chunk)
            check_bytes(file.tell(), url)
            if progress:
                progress(file.tell(), total)


@asynccontextmanager
async def _get(client: httpx.AsyncClient, url: str) -> AsyncIterator[httpx.Response]:
    """The successful reply to a GET, after redirects within the site."""
    target = httpx.URL(url)
    for _ in range(_MAX_REDIRECTS + 1):
        async with client.stream("GET", target) as reply:
            if (following := _target(reply)) is None:
                _check_status(reply)
                yield reply
                return
        target = following
    raise DownloadError(f"{url} redirects without end: it may have moved. {_IF_MOVED}")


def _target(reply: httpx.Response) -> httpx.URL | None:
    """Where a redirect leads. One that leaves the scheme, host or port is refused."""
    if not reply.has_redirect_location:
        return None
    target = reply.url.join(reply.headers["Location"])
    if (target.scheme, target.host, target.port) != (reply.url.scheme, reply.url.host, reply.url.port):
        raise _moved(reply, target)
    return target


def _moved(reply: httpx.Response, target: httpx.URL) -> DownloadError:
    return DownloadError(f"{_shown(reply.url)} has moved to {_shown(target)}; nothing was sent there. {_IF_MOVED}")


def _check_status(reply: httpx.Response) -> None:
    status, url = reply.status_code, _shown(reply.url)
    if status in (404, 405, 410):
        raise DownloadError(f"{url} is not found (HTTP {status}): it has moved. {_IF_MOVED}")
    if status in (408, 429) or status >= 500:
        wait = reply.headers.get("Retry-After", "")
        raise DownloadError(
            f"{url} is unavailable (HTTP {status}).", passing=True, wait=int(wait) if wait.isdecimal() else 0
        )
    if status != 200:
        raise DownloadError(f"{url} refused the request (HTTP {status}). Try to download the zip in a browser.")


def _shown(url: httpx.URL) -> str:
    return f"{url.scheme}://{url.netloc.decode()}{url.path}"


class _Form(HTMLParser):
    token: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "input" and ("name", TOKEN) in attrs:
            self.token = self.token or dict(attrs).get("value")


async def _token_in(page: httpx.Response) -> str | None:
    form, size = _Form(), 0
    async for text in page.aiter_text():
        form.feed(text)
        size += len(text)
        if size > 2 * MEGABYTE:
            break
    return form.token
