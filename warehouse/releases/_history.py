"""Headline results as they were published, kept in the archive so that neither a revision nor new code loses them."""

import glob
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

import duckdb
import numpy as np
import pandas as pd

from warehouse.errors import FertempoError
from warehouse.files import checksum, move_into_place
from warehouse.releases._vintages import Vintage
from warehouse.storage._archive import Manifest, is_named_by_checksum, now
from warehouse.storage._home import Home
from warehouse.storage._sql import literal, population_in
from warehouse.tables._frames import batches_of, conform, register, scratch, slices, stack, typed_select
from warehouse.tables._schema import Table

_EDITION = ["population", "release", "edition"]
_READ = "read_parquet(?, hive_partitioning = false, union_by_name = true)"


def _files(home: Home, manifest: Manifest, table: Table) -> list[str]:
    """The table's kept files, verified, as the patterns that DuckDB takes."""
    paths = [home.archive / "results" / name for name in manifest.results if name.startswith(f"{table.name}.")]
    for path in paths:
        if not is_named_by_checksum(path):
            raise FertempoError(f"{path} is missing or no longer matches its checksum. Restore it from a backup.")
    return [glob.escape(str(path)) for path in paths]


def _read(table: Table, files: list[str], condition: str = "true") -> pd.DataFrame:
    if not files:
        return conform(table, [])
    with scratch() as connection:
        rows = connection.execute(f"FROM {_READ} WHERE {condition}", [files]).df()
    return conform(table, rows.reindex(columns=table.column_names))


def kept_batches(
    home: Home, manifest: Manifest, table: Table, populations: Iterable[str]
) -> Iterator[tuple[list[str], pd.DataFrame]]:
    """These populations and those that have kept rows, a batch at a time, with the batch's kept rows."""
    files = _files(home, manifest, table)
    with scratch() as connection:
        known = connection.execute(f"SELECT DISTINCT population FROM {_READ}", [files]).fetchall() if files else []
    for batch in batches_of({*populations, *(population for (population,) in known)}):
        yield batch, _read(table, files, population_in(batch))


def _arrays(frame: pd.DataFrame, names: Iterable[str]) -> list[np.ndarray]:
    return [
        frame[name].to_numpy(dtype=object, na_value="")
        if frame[name].dtype == "category"
        else frame[name].to_numpy(dtype=float, na_value=np.nan)
        for name in names
    ]


def _same(ours: list[np.ndarray], theirs: list[np.ndarray]) -> bool:
    return len(ours[0]) == len(theirs[0]) and all(
        (a == b).all() if a.dtype == object else ((np.abs(a - b) <= 1e-9) | (np.isnan(a) & np.isnan(b))).all()
        for a, b in zip(ours, theirs, strict=True)
    )


class History:
    """The editions of one table of results: those in the archive, and those added in this run.

    An edition is one population's rows for one release. A release gets another when new code, new settings or another
    file change its results. One that rests on a withdrawn source stays in the archive but is not shown.
    """

    def __init__(
        self,
        home: Home,
        manifest: Manifest,
        table: Table,
        sources_in_use: Collection[str],
        kept: pd.DataFrame | None = None,
    ) -> None:
        """With `kept` rows from `kept_batches`, it is the history of their batch only."""
        self._table, self._kept = table, _read(table, _files(home, manifest, table)) if kept is None else kept
        self._added: list[pd.DataFrame] = []
        self._latest: dict[tuple[str, str], tuple[slice, str]] = {}
        """Where each release's latest edition lies among the kept rows, and its checksums."""
        self._count: dict[tuple[str, str], int] = {}
        self._shown = np.zeros(len(self._kept), dtype=bool)
        starts = self._kept.drop_duplicates(_EDITION)[[*_EDITION, "checksums"]]
        stops = [*starts.index[1:], len(self._kept)]
        for (start, population, release, edition, checksums), stop in zip(starts.itertuples(), stops, strict=False):
            self._count[population, release] = edition
            if all(each in sources_in_use for each in checksums.split()):
                self._shown[start:stop] = True
                self._latest[population, release] = slice(start, stop), checksums

    def has(self, population: str, vintage: Vintage) -> bool:
        """Whether the release's latest edition rests on just the files that it has now."""
        latest = self._latest.get((population, vintage.release))
        return latest is not None and latest[1].split() == vintage.checksums

    def add(self, population: str, vintage: Vintage, rows: pd.DataFrame) -> None:
        """Keep these rows of the view as a new edition, unless they are the release's latest."""
        self.add_editions(
            rows.assign(population=pd.Categorical([population] * len(rows))), {population: (population, vintage)}
        )

    def add_all(self, results: pd.DataFrame, whose: Mapping[str, tuple[str, Vintage]]) -> None:
        """`add_editions`, with its released name and parameters."""
        self.add_editions(results, whose)

    def add_editions(self, results: pd.DataFrame, vintage_by_label: Mapping[str, tuple[str, Vintage]]) -> None:
        """As `add`, for a frame whose column `population` holds labels, each for a population at a vintage."""
        names = [name for name in results.columns if name != "population"]
        ours, theirs = (_arrays(rows, names if self._latest else ()) for rows in (results, self._kept))
        editions, positions = [], []
        for label, rows in slices(results).items():
            population, vintage = vintage_by_label[label]
            key = population, vintage.release
            if key in self._latest and _same([a[rows] for a in ours], [b[self._latest[key][0]] for b in theirs]):
                continue
            editions.append((*key, self._count.get(key, 0) + 1, " ".join(vintage.checksums)))
            positions.append(np.arange(rows.start, rows.stop))
        if editions:
            about = pd.DataFrame(editions, columns=[*_EDITION, "checksums"])
            about = about.astype(dict.fromkeys(("population", "release", "checksums"), "category"))
            about = about.loc[about.index.repeat([len(each) for each in positions])].reset_index(drop=True)
            new = results[names].iloc[np.concatenate(positions)].reset_index(drop=True)
            self._added.append(pd.concat([about, new], axis="columns").assign(kept_at=pd.Timestamp(now())))

    def frame(self) -> pd.DataFrame:
        rows = stack(self._table, [rows.assign(latest=False) for rows in (self._kept[self._shown], *self._added)])
        newest = rows.groupby(["population", "release"])["edition"].transform("max")
        return rows.assign(latest=(rows["edition"] == newest).astype(bool))


def archive_editions(
    home: Home, manifest: Manifest, histories: Iterable[tuple[Table, pd.DataFrame | duckdb.DuckDBPyConnection]]
) -> Manifest:
    """Write the editions that the archive lacks. They count once the manifest that is returned is accepted.

    Each history comes as a frame, or as a connection to a database that has its table.
    """
    folder = home.archive / "results"
    folder.mkdir(exist_ok=True)
    names = []
    for table, rows in histories:
        draft, files = folder / ".draft", _files(home, manifest, table)
        known = f"ANTI JOIN {_READ} USING ({', '.join(_EDITION)})" if files else ""
        new = f"FROM ({typed_select(table, table.name)}) {known} ORDER BY {', '.join(table.key_names)}"
        with scratch() if isinstance(rows, pd.DataFrame) else rows.cursor() as connection:
            if isinstance(rows, pd.DataFrame):
                register(connection, table.name, rows)
            written = connection.execute(f"COPY ({new}) TO {literal(draft)} (FORMAT parquet)", [files] if files else [])
            ((count,),) = written.fetchall()
        if count:
            names.append(f"{table.name}.{checksum(draft)[:20]}.parquet")
            move_into_place(draft, folder / names[-1])
        draft.unlink(missing_ok=True)
    return replace(manifest, results=(*manifest.results, *names))
