"""Loads each file into a home of its own, with whichever release is on the path, and notes the rates and names.

`benchmarks.upgrades` runs it as a script, so it uses only what every release has. It does a refresh's first step and
the archive's part of its last, in one process: a whole refresh of each file would take a hundred times as long.
"""

import hashlib
import json
import sys
from importlib import import_module
from pathlib import Path

archive, catalog, errors, homes, intake, requests, tables = (
    import_module(f"warehouse.{name}")
    for name in ("archive", "catalog", "errors", "home", "intake", "request", "source_tables")
)


def _contents(root: Path) -> dict[str, str]:
    """A hash of each table that was read for each population, with the population's name."""
    home = homes.Home(root)
    found = catalog.Catalog.of(archive.read_manifest(home).sources, catalog.Reader(home))
    names = dict(tables.populations_frame(found)[["population", "name"]].to_numpy())
    return {
        f"{code} ({names.get(code)}), {series.kind}, {series.release}": hashlib.sha256(
            series.rows.to_csv(index=False).encode()
        ).hexdigest()
        for code, own in found.releases.items()
        for series in own
    }


def _take_in(root: Path, request: object) -> None:
    home = homes.Home(root)
    with home.writing():
        sources = intake.take_in(home, request, catalog.Reader(home), lambda _: None)
        archive.accept(home, archive.read_manifest(home).with_sources(sources))


def load(root: Path, path: Path) -> dict[str, str] | None:
    """None if the release accepts the file neither as it is nor with a name."""
    for populations in ((), ("AAA",)):
        try:
            _take_in(root, requests.Request((path,), populations))
        except errors.FertempoError:
            continue
        return _contents(root)
    return None


def upgrade(root: Path) -> dict[str, str]:
    _take_in(root, requests.Request())
    import_module("warehouse.migrations").migrate(root / "archive")
    return _contents(root)


if __name__ == "__main__":
    print(json.dumps({root: load(Path(root), Path(path)) for root, path in json.load(sys.stdin).items()}))
