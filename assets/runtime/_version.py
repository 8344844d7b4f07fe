"""What results depend on besides the sources. Light enough for the "nothing new" answer."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from warehouse.files import fingerprint
from warehouse.storage._archive import Manifest
from warehouse.storage._home import Home
from warehouse.storage._settings import Settings

_PACKAGES = ("estimators", "warehouse", "quality", "assets")
_CODE = (".py", ".json", ".js", ".css", ".html")


@cache
def code_version() -> str:
    """A hash of all the code and fitted parameters that can change a result, so that none is ever left stale."""
    digest = hashlib.sha256()
    for package in _PACKAGES:
        spec = find_spec(package)
        folder = Path(spec.origin if spec and spec.origin else package).parent
        for path in sorted(path for path in folder.rglob("*") if path.suffix in _CODE):
            digest.update(path.relative_to(folder.parent).as_posix().encode())
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def recipe(settings: Sequence[object] = ()) -> str:
    """The code and settings that a table is built with, as the ledger holds them."""
    return f"{code_version()}-{fingerprint(settings)}"


def publication(home: Home, manifest: Manifest, settings: Settings) -> str | None:
    """A hash of the published file's identity and of all that it is made from; None if it or the report is absent."""
    if not (home.published.exists() and home.report.exists()):
        return None
    sources, facts = [(each.checksum, each.options.to_json()) for each in manifest.sources], home.published.stat()
    return fingerprint(sources, settings.of_methods, code_version(), facts.st_size, facts.st_mtime_ns)
