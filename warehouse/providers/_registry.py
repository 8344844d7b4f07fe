"""The providers of data: how each is named, credited, read and downloaded. Its code is imported when it is used."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from warehouse.providers.eurostat import _credit as eurostat
from warehouse.providers.hfd import _names as hfd
from warehouse.providers.stff import _credit as stff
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
    label: str = ""
    """Its name in a table or legend."""
    prefix: str = ""
    """What the codes of its populations begin with."""
    modelled: bool = False
    """Whether its rates are a model's estimates, which are never joined to a register's."""


def _lazy(module: str, function: str) -> Callable[..., Any]:
    path = f"warehouse.providers.{module}"
    return lambda *arguments, **named: getattr(import_module(path), function)(*arguments, **named)


PROVIDERS: dict[str, Provider] = {
    "hfd": Provider(
        "the HFD",
        Credit("hfd", hfd.CITATION, hfd.LICENCE),
        download=_lazy("hfd._download", "download_with_account"),
        label="HFD",
    ),
    "eurostat": Provider(
        "Eurostat",
        eurostat.CREDIT,
        _lazy("eurostat._read", "read"),
        _lazy("eurostat._download", "download_national"),
        {"regions": _lazy("eurostat._download", "download_regional")},
        label="Eurostat",
        prefix="eurostat:",
    ),
    "wpp": Provider("the UN", wpp.CREDIT, _lazy("wpp._read", "read"), label="UN WPP", prefix="wpp:", modelled=True),
    "stff": Provider(
        "HFD's monthly births",
        stff.CREDIT,
        _lazy("stff._read", "read"),
        _lazy("stff._download", "download"),
        label="HFD's monthly births",
    ),
}

JOINED = "latest:"
"""What the code of a population begins with if it is joined from several sources."""

PROVIDER_LABELS = {name: each.label for name, each in PROVIDERS.items()} | {"own": "Own files", "latest": "Joined"}
"""For every code that a `provider` column can hold."""

JOIN_ORDER = ("own", *(name for name, each in PROVIDERS.items() if not each.modelled))
"""The providers that can be joined, in the order in which they are taken by default."""

DOWNLOADS: dict[str, Download] = {
    f"{name}-{extra}" if extra else name: download
    for name, provider in PROVIDERS.items()
    for extra, download in (("", provider.download), *provider.extras.items())
    if download
}
"""By the name that `fertempo download` and the schedule's setting take."""
