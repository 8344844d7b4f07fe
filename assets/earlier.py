"""Releases that a newer one has replaced: checking them when they arrive, and their headline results."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import pandas as pd

from assets.runtime._run import Run
from assets.runtime._tabulate import Tabulation
from estimators import tempered
from warehouse.releases._catalog import Catalog
from warehouse.releases._history import History, kept_batches
from warehouse.releases._vintages import Series, Vintage, releases_of, vintages
from warehouse.storage._archive import accepted_sources, read_manifest
from warehouse.storage._store import Built
from warehouse.tables._frames import joined
from warehouse.tables._kinds import HEADLINE_KINDS
from warehouse.tables._schema import Table

_Choice = Callable[[pd.DataFrame], pd.DataFrame]


def _label(population: str, release: str) -> str:
    return f"{population} (release {release})"


def unchecked_releases(run: Run, catalog: Catalog) -> dict[str, list[Series]]:
    """By table, the replaced series from sources that are not accepted yet, each as a population of its own."""
    accepted = accepted_sources(run.home)
    return {
        table: [
            replace(series, population=_label(population, series.release))
            for population, own in catalog.releases.items()
            for series in releases_of(table, own)[:-1]
            if not accepted.issuperset(series.sources)
        ]
        for table in HEADLINE_KINDS
    }


def _results(run: Run, name: str, wanted: dict[str, tuple[str, Vintage]]) -> pd.DataFrame:
    """A table as the pipeline computes it, with each wanted vintage as a population of its own."""
    stages = {label: stage for label, (_, stage) in wanted.items()}
    settings = {label: run.settings.for_population(population) for label, (population, _) in wanted.items()}
    if not any(key[1:] == tuple(stages) for key in run.earlier_results):
        run.earlier_results.clear()  # the next history may use them again, but they are kept for one batch only
    return Tabulation(stages, settings, run.mapper, run.earlier_results)[name]


def forecast_ages(paths: pd.DataFrame) -> pd.DataFrame:
    """The rows of `cohort_paths` that are forecast, and the last one seen before each cohort's."""
    ahead = paths["status"] != "observed"
    return paths[ahead | ahead.shift(-1, fill_value=False)].assign(learned_to=tempered.learned_to())


def _history_batches(
    run: Run, table: Table, view: Built, catalog: Catalog, kept: _Choice | None
) -> Iterator[pd.DataFrame]:
    kept, manifest = kept or (lambda rows: rows), read_manifest(run.home)
    accepted = accepted_sources(run.home)
    in_use = {source.checksum for own in catalog.releases.values() for series in own for source in series.sources}
    for batch, kept_rows in kept_batches(run.home, manifest, table, catalog.current):
        history = History(run.home, manifest, table, in_use, kept_rows)
        newest = {
            population: (population, catalog.current[population])
            for population in batch
            if population in catalog.current
        }
        wanted = {
            _label(population, stage.release): (population, stage)
            for population, current in newest.values()
            for stage in vintages(catalog.releases[population])
            if stage.release != current.release
            and not (history.has(population, stage) and accepted.issuperset(stage.sources))
        }
        if wanted:
            history.add_editions(kept(_results(run, view.table.name, wanted)), wanted)
        history.add_editions(kept(run.store.rows(view, batch)), newest)
        yield history.frame()


def history_frame(run: Run, table: Table, view: Built, catalog: Catalog, kept: _Choice | None = None) -> pd.DataFrame:
    """The kept editions of a table of results, with today's, and with one for each earlier release that needs it.

    An earlier release does if it was never the newest here, or if its files or their options have changed since.
    `kept` makes the rows to keep from the table's, if they are not all.
    """
    return joined(list(_history_batches(run, table, view, catalog, kept)))
