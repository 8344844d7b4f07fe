"""Headline results as they were published, kept in the archive so that neither a revision nor new code loses them."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import duckdb
import numpy as np
import pandas as pd

from warehouse.archive import Manifest, now
from warehouse.errors import FertempoError
from warehouse.files import checksum, move_into_place
from warehouse.frames import conform, register, stack, typed_select
from warehouse.home import Home
from warehouse.query import literal
from warehouse.releases import Vintage
from warehouse.schema import Table

_EDITION = ["population", "release", "edition"]


def _kept(home: Home, manifest: Manifest, table: Table) -> pd.DataFrame:
    paths = [home.archive / "results" / name for name in manifest.results if name.startswith(f"{table.name}.")]
    for path in paths:
        if not path.exists() or not checksum(path).startswith(path.name.split(".")[1]):
            raise FertempoError(f"{path} is missing or no longer matches its checksum. Restore it from a backup.")
    with duckdb.connect() as connection:
        frames = [connection.execute("FROM read_parquet(?, hive_partitioning = false)", [str(p)]).df() for p in paths]
    return stack(table, [frame.reindex(columns=table.column_names) for frame in frames])


def _same(ours: pd.DataFrame, theirs: pd.DataFrame) -> bool:
    def equal(name: str) -> bool:
        if ours[name].dtype == "float64":
            return np.allclose(ours[name], theirs[name], rtol=0, atol=1e-9, equal_nan=True)
        return ours[name].astype("str").fillna("").tolist() == theirs[name].astype("str").fillna("").tolist()

    return len(ours) == len(theirs) and all(equal(name) for name in ours.columns)


class History:
    """The editions of one headline view: those in the archive, and those added in this run.

    An edition is one population's rows for one release. A release gets another when new code, new settings or another
    file change its results. One that rests on a withdrawn source stays in the archive but is not shown.
    """

    def __init__(self, home: Home, manifest: Manifest, table: Table, sources_in_use: Collection[str]) -> None:
        self._table = table
        self._shown: list[pd.DataFrame] = []
        self._latest: dict[tuple[str, str], pd.DataFrame] = {}
        self._count: dict[tuple[str, str], int] = {}
        for _, rows in _kept(home, manifest, table).groupby(_EDITION):
            key = rows["population"].iloc[0], rows["release"].iloc[0]
            self._count[key] = int(rows["edition"].iloc[0])
            if all(each in sources_in_use for each in rows["checksums"].iloc[0].split()):
                self._shown.append(rows)
                self._latest[key] = rows

    def has(self, population: str, vintage: Vintage) -> bool:
        return (population, vintage.release) in self._latest

    def add(self, population: str, vintage: Vintage, rows: pd.DataFrame) -> None:
        """Keep these rows of the view as a new edition, unless they are the release's latest."""
        key = population, vintage.release
        if key not in self._latest or not _same(rows, self._latest[key]):
            edition, checksums = self._count.get(key, 0) + 1, " ".join(vintage.checksums)
            self._shown.append(
                rows.assign(release=vintage.release, edition=edition, kept_at=now(), checksums=checksums)
            )

    def frame(self) -> pd.DataFrame:
        rows = stack(self._table, [rows.assign(latest=False) for rows in self._shown])
        newest = rows.groupby(["population", "release"])["edition"].transform("max")
        return conform(self._table, rows.assign(latest=rows["edition"] == newest))


def keep(home: Home, manifest: Manifest, histories: Iterable[tuple[Table, pd.DataFrame]]) -> Manifest:
    """Write the editions that the archive lacks. They count once the manifest that is returned is accepted."""
    folder = home.archive / "results"
    folder.mkdir(exist_ok=True)
    names = []
    for table, frame in histories:
        known = pd.MultiIndex.from_frame(_kept(home, manifest, table)[_EDITION])
        new = frame[~pd.MultiIndex.from_frame(frame[_EDITION]).isin(known)]
        if len(new):
            draft = folder / ".draft"
            with duckdb.connect() as connection:
                register(connection, "editions", new)
                connection.execute(f"COPY ({typed_select(table, 'editions')}) TO {literal(draft)} (FORMAT parquet)")
            names.append(f"{table.name}.{checksum(draft)[:20]}.parquet")
            move_into_place(draft, folder / names[-1])
    return replace(manifest, results=(*manifest.results, *names))
