"""Releases that a newer one has replaced: checking them when they arrive, and their headline results."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from assets.runtime._run import Run
from assets.runtime._tabulate import Tabulation
from estimators import tempered
from warehouse.releases._catalog import Catalog
from warehouse.releases._history import History
from warehouse.releases._vintages import Series, Vintage, releases_of, vintages
from warehouse.storage._archive import accepted_sources, read_manifest
from warehouse.storage._store import Built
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
    return Tabulation(stages, settings, run.mapper, run.earlier_results)[name]


def forecast_ages(paths: pd.DataFrame) -> pd.DataFrame:
    """The rows of `cohort_paths` that are forecast, and the last one seen before each cohort's."""
    ahead = paths["status"] != "observed"
    return paths[ahead | ahead.shift(-1, fill_value=False)].assign(learned_to=tempered.learned_to())


def history_frame(run: Run, table: Table, view: Built, catalog: Catalog, kept: _Choice | None = None) -> pd.DataFrame:
    """The kept editions of a table of results, with today's, and with one for each earlier release that needs it.

    An earlier release does if it was never the newest here, or if its files or their options have changed since.
    `kept` makes the rows to keep from the table's, if they are not all.
    """
    kept, manifest = kept or (lambda rows: rows), read_manifest(run.home)
    accepted = accepted_sources(run.home)
    in_use = {source.checksum for own in catalog.releases.values() for series in own for source in series.sources}
    history = History(run.home, manifest, table, in_use)
    wanted = {
        _label(population, stage.release): (population, stage)
        for population, current in catalog.current.items()
        for stage in vintages(catalog.releases[population])
        if stage.release != current.release
        and not (history.has(population, stage) and accepted.issuperset(stage.sources))
    }
    if wanted:
        history.add_all(kept(_results(run, view.table.name, wanted)), wanted)
    history.add_all(
        kept(view.frame), {population: (population, stage) for population, stage in catalog.current.items()}
    )
    return history.frame()
