"""Releases that a newer one has replaced: checking them when they arrive, and their headline results."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from assets.compute import compute, populations_of
from assets.measures.registry import MEASURES
from assets.run import Run
from warehouse.archive import read_manifest
from warehouse.catalog import Catalog
from warehouse.frames import Frames, evaluate, slices
from warehouse.history import History
from warehouse.releases import RATE_KINDS, Series, Vintage, releases_of, vintages
from warehouse.schema import Table
from warehouse.source_tables import input_frame
from warehouse.store import Built
from warehouse.tables.inputs import INPUT_TABLES
from warehouse.tables.registry import TABLES


def _label(population: str, release: str) -> str:
    return f"{population} (release {release})"


def unchecked_releases(run: Run, catalog: Catalog) -> dict[str, list[Series]]:
    """By table, the replaced series from sources that are not accepted yet, each as a population of its own."""
    accepted = set(read_manifest(run.home).sources)
    return {
        table: [
            replace(series, population=_label(population, series.release))
            for population, own in catalog.releases.items()
            for series in releases_of(table, own)[:-1]
            if not accepted.issuperset(series.sources)
        ]
        for table in RATE_KINDS
    }


def _results(run: Run, name: str, wanted: Mapping[str, tuple[str, Vintage]]) -> pd.DataFrame:
    """A table as the pipeline computes it, with each wanted vintage as a population of its own."""
    key, table = (name, *wanted), TABLES[name]
    if key not in run.earlier_results:
        if table in INPUT_TABLES:
            rows = input_frame(table, {label: stage for label, (_, stage) in wanted.items()})
        elif table.query:
            rows = evaluate(table, {TABLES[parent]: _results(run, parent, wanted) for parent in table.parents})
        else:
            parents: Frames = {parent: _results(run, parent, wanted) for parent in MEASURES[name].parents}
            labels = populations_of(MEASURES[name], lambda parent: slices(parents[parent]))
            settings = {label: run.settings.for_population(wanted[label][0]) for label in labels}
            rows = compute(MEASURES[name], parents, settings, run.mapper)
        run.earlier_results[key] = rows
    return run.earlier_results[key]


def history_frame(run: Run, table: Table, view: Built, catalog: Catalog) -> pd.DataFrame:
    """The kept editions of a view, with today's, and with one for each release that was never the newest here."""
    in_use = {source.checksum for own in catalog.releases.values() for series in own for source in series.sources}
    history = History(run.home, read_manifest(run.home), table, in_use)
    wanted = {
        _label(population, stage.release): (population, stage)
        for population, current in catalog.current.items()
        for stage in vintages(catalog.releases[population])
        if stage.release != current.release and not history.has(population, stage)
    }
    if wanted:
        earlier = _results(run, view.table.name, wanted)
        for label, rows in slices(earlier).items():
            population, stage = wanted[label]
            history.add(population, stage, earlier.iloc[rows].assign(population=population))
    for population, rows in slices(view.frame).items():
        history.add(population, catalog.current[population], view.frame.iloc[rows])
    return history.frame()
