"""The user's HFD account."""

import ipaddress
import os
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from warehouse.errors import FertempoError

HFD_URL = "https://www.humanfertility.org"


class NoAccountError(FertempoError):
    """No account is set. A command says so; the schedule passes over the HFD."""


@dataclass(frozen=True)
class Account:
    email: str
    password: str = field(repr=False)
    base_url: str = HFD_URL

    def __post_init__(self) -> None:
        # The address is not repeated in these messages: it may have a password in it.
        try:
            address = urlsplit(self.base_url)
            valid = address.scheme in ("http", "https") and address.hostname and address.port != 0
        except ValueError:
            valid = False
        if not valid or any(char in "@?#" or char <= " " for char in self.base_url):
            raise FertempoError(f"HFD_BASE_URL must be a plain web address such as {HFD_URL}.")
        if address.scheme == "http" and not self.is_local:
            raise FertempoError("HFD_BASE_URL must begin with https://, or the password would travel unencrypted.")

    @property
    def is_local(self) -> bool:
        """Whether the server is on this machine."""
        host = urlsplit(self.base_url).hostname or ""
        try:
            return ipaddress.ip_address(host).is_loopback
        except ValueError:
            return host == "localhost"


def account_from_environment() -> Account | None:
    """The account in HFD_EMAIL, HFD_PASSWORD and HFD_BASE_URL; None if neither of the first two is set."""
    email, password = os.environ.get("HFD_EMAIL", "").strip(), os.environ.get("HFD_PASSWORD", "")
    if not email and not password:
        return None
    if not email or not password:
        present, absent = ("HFD_EMAIL", "HFD_PASSWORD") if email else ("HFD_PASSWORD", "HFD_EMAIL")
        raise FertempoError(f"{present} is set but {absent} is not. Set both to download, or neither to use the inbox.")
    return Account(email, password, os.environ.get("HFD_BASE_URL", "").strip() or HFD_URL)
