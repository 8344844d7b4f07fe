"""Those who publish rates: how each is credited, read and downloaded. Its code is imported only when it is used."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from warehouse.providers.eurostat import _credit as eurostat
from warehouse.providers.hfd import _names as hfd
from warehouse.providers.wpp import _credit as wpp
from warehouse.reading.model import Credit, Hints, Skipped, SourceTable

if TYPE_CHECKING:
    from warehouse.reading.files._containers import Member

Say = Callable[[str], None]
Read = Callable[["Member", Hints], list[SourceTable | Skipped] | None]
"""Gives None for a member that is not the provider's own, and raises RefusalError for one that cannot be used."""


class Download(Protocol):
    def __call__(self, folder: Path, say: Say, archive: Path | None = None) -> list[Path]:
        """Save the files in `folder`. `archive` is the folder of those loaded before, to tell what is unchanged."""


@dataclass(frozen=True)
class Provider:
    title: str
    """Its name in a sentence."""
    credit: Credit
    read: Read = lambda member, hints: None
    """By default its files are left to the general reader."""
    download: Download | None = None
    extras: Mapping[str, Download] = field(default_factory=dict)
    """Further downloads, which a user asks for as `provider-extra`."""


def _late(module: str, function: str) -> Callable[..., Any]:
    path = f"warehouse.providers.{module}"
    return lambda *arguments, **named: getattr(import_module(path), function)(*arguments, **named)


PROVIDERS: dict[str, Provider] = {
    "hfd": Provider("the HFD", Credit("hfd", hfd.CITATION, hfd.LICENCE), download=_late("hfd._download", "signed_in")),
    "eurostat": Provider(
        "Eurostat",
        eurostat.CREDIT,
        _late("eurostat._read", "read"),
        _late("eurostat._download", "national"),
        {"regions": _late("eurostat._download", "regional")},
    ),
    "wpp": Provider("the UN", wpp.CREDIT, _late("wpp._read", "read")),
}

DOWNLOADS: dict[str, Download] = {
    f"{name}-{extra}" if extra else name: download
    for name, provider in PROVIDERS.items()
    for extra, download in (("", provider.download), *provider.extras.items())
    if download
}
"""By the name that `fertempo download` and the schedule's setting take."""
