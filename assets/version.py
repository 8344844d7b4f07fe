"""What results depend on besides the sources. Light enough for the "nothing new" answer."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from warehouse.archive import Manifest
from warehouse.files import fingerprint
from warehouse.home import Home
from warehouse.settings import Settings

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
    """A hash of all that the published file and the report are made from, and of those files; None if one is absent."""
    try:
        files = [(path.stat().st_size, path.stat().st_mtime_ns) for path in (home.published, home.report)]
    except FileNotFoundError:
        return None
    sources = [(source.checksum, source.options.to_json()) for source in manifest.sources]
    return fingerprint(sources, settings.of_methods, code_version(), files)
