"""The user's HFD account."""

import os
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from warehouse.errors import FertempoError
from warehouse.providers._addresses import check_address, is_local

HFD_URL = "https://www.humanfertility.org"


class NoAccountError(FertempoError):
    """No account is set. A command says so; the schedule passes over the HFD."""


@dataclass(frozen=True)
class Account:
    email: str
    password: str = field(repr=False)
    base_url: str = HFD_URL

    def __post_init__(self) -> None:
        check_address(self.base_url, "HFD_BASE_URL", HFD_URL)
        for variable, text in (("HFD_EMAIL", self.email), ("HFD_PASSWORD", self.password)):
            if any("\ud800" <= char <= "\udfff" for char in text):  # how Python keeps bytes that it cannot decode
                raise FertempoError(f"{variable} is not valid UTF-8. Set it again, from a terminal or file in UTF-8.")
        if urlsplit(self.base_url).scheme == "http" and not self.is_local:
            raise FertempoError("HFD_BASE_URL must begin with https://, or the password would travel unencrypted.")

    @property
    def is_local(self) -> bool:
        """Whether the server is on this machine."""
        return is_local(self.base_url)


def account_from_environment() -> Account | None:
    """The account in HFD_EMAIL, HFD_PASSWORD and HFD_BASE_URL; None if neither of the first two is set."""
    email, password = os.environ.get("HFD_EMAIL", "").strip(), os.environ.get("HFD_PASSWORD", "")
    if not email and not password:
        return None
    if not email or not password:
        present, absent = ("HFD_EMAIL", "HFD_PASSWORD") if email else ("HFD_PASSWORD", "HFD_EMAIL")
        raise FertempoError(f"{present} is set but {absent} is not. Set both to download, or neither to use the inbox.")
    return Account(email, password, os.environ.get("HFD_BASE_URL", "").strip() or HFD_URL)
