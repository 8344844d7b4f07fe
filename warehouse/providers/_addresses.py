"""The address of a provider's site, which a user may set."""

import ipaddress
from urllib.parse import urlsplit

from warehouse.errors import FertempoError


def check_address(url: str, variable: str, example: str) -> None:
    try:
        address = urlsplit(url)
        valid = address.scheme in ("http", "https") and address.hostname and address.port != 0
    except ValueError:
        valid = False
    if not valid or not url.isprintable() or any(char in "@?# " for char in url):
        # The address is not repeated: it may have a password in it.
        raise FertempoError(f"{variable} must be a plain web address such as {example}.")


def is_local(url: str) -> bool:
    """Whether the server is on this machine."""
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
