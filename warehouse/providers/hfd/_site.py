"""One visit to HFD's site: the form, signing in, the zip."""

from html.parser import HTMLParser
from typing import IO

import httpx

from warehouse.providers._http import DownloadError, Progress, Visit, cut_off, receive, visiting
from warehouse.providers.hfd._account import Account
from warehouse.reading.files._limits import MEGABYTE

__all__ = ["LOGIN_PATH", "TOKEN", "ZIP_PATH", "DownloadError", "Progress", "cut_off", "fetch_zip"]

LOGIN_PATH = "/Account/Login"
ZIP_PATH = "/File/Download/Files/zip/HFD.zip"
TOKEN = "__RequestVerificationToken"
_IF_MOVED = "Set HFD_BASE_URL to HFD's present address, or download the zip in a browser and put it in the inbox."


async def fetch_zip(
    account: Account, file: IO[bytes], progress: Progress | None, timeout: float, deadline: float
) -> None:
    """Sign in and write HFD's zip to `file`."""
    site = account.base_url.rstrip("/")
    async with visiting(site, _IF_MOVED, file, timeout, deadline) as visit:
        await _sign_in(visit, account, site + LOGIN_PATH)
        async with visit.get(site + ZIP_PATH) as reply:
            visit.check_status(reply)
            if not await receive(reply, file, progress, start=b"PK"):
                raise DownloadError(
                    f"{site + ZIP_PATH} gave a web page in place of the zip. The sign-in worked, so most likely the "
                    "user agreement is not accepted yet: sign in once in a browser and accept it."
                )


async def _sign_in(visit: Visit, account: Account, url: str) -> None:
    async with visit.get(url) as form:
        visit.check_status(form)
        token = await _token_in(form)
    if token is None:
        raise DownloadError(f"There is no sign-in form at {url}: it has moved or changed. {_IF_MOVED}")
    fields = {"Email": account.email, "Password": account.password, TOKEN: token, "ReturnUrl": ""}
    # The reply's redirect is never followed, so the password is sent once, and only here.
    async with visit.client.stream("POST", form.url, data=fields) as reply:
        if any(cookie.name == "Authorization" and cookie.value for cookie in visit.client.cookies.jar):
            return
        target = visit.target(reply)
        if target and (reply.status_code not in (302, 303) or target.path != form.url.path):
            raise visit.moved(reply, target)
        if target is None and reply.status_code != 401:
            visit.check_status(reply)
            if await _token_in(reply) is None:
                raise DownloadError(f"{url} answered with a page that neither accepts nor refuses the sign-in.")
    raise DownloadError(
        "HFD refused the sign-in: wrong password or e-mail address. Check HFD_EMAIL and HFD_PASSWORD; "
        "an account made before 2022-11-04 must be registered again."
    )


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
