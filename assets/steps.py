"""How each table is built from its parents. `assets.tables` makes an asset of each step."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from assets.backtests._registry import BACKTESTS
from assets.earlier import _history_batches, forecast_ages, unchecked_releases
from assets.measures.base import Measure
from assets.measures.registry import MEASURES
from assets.report._stored import QUERIES
from assets.runtime._building import InBatches
from assets.runtime._compute import update
from assets.runtime._run import Run
from assets.runtime._version import recipe
from warehouse.output._reference import statuses_frame
from warehouse.releases import _source_tables as source_tables
from warehouse.releases._catalog import Catalog
from warehouse.storage._settings import MethodSettings, Settings
from warehouse.storage._sql import literal
from warehouse.storage._store import Built
from warehouse.tables import forecasts, inputs, provenance, record
from warehouse.tables._frames import Frames, Rows, batches_of, conform, content_digests
from warehouse.tables._schema import Table
from warehouse.tables.registry import TABLES

Parents = Mapping[str, Built]

BACKTEST_GROUP = "backtest"
_CATALOG_SETTINGS = ("join",)


@dataclass(frozen=True)
class Step:
    table: Table
    group: str
    parents: tuple[str, ...]
    build: Callable[[Run, Parents], Rows]
    settings: tuple[str, ...] = ()
    evidence: Callable[[Run], Frames] = lambda _: {}
    """What its checks look at besides its own rows."""

    def recipe(self, settings: Settings) -> str:
        return recipe([settings.of_methods.get(name) for name in self.settings])


def digested(frame: pd.DataFrame) -> Rows:
    return frame, content_digests(frame)


def _input(table: Table) -> Step:
    def frames(run: Run, parents: Parents) -> Iterator[pd.DataFrame]:
        current = run.catalog(parents["sources"]).current
        for batch in batches_of(current):
            yield source_tables.input_frame(table, {population: current[population] for population in batch})

    return Step(table, "inputs", ("sources",), InBatches(frames), _CATALOG_SETTINGS)


def _from_catalog(table: Table, make: Callable[[Catalog], pd.DataFrame]) -> Step:
    def frames(run: Run, parents: Parents) -> Iterator[pd.DataFrame]:
        catalog = run.catalog(parents["sources"])
        if table is not provenance.REVISIONS:  # the others are small, and may compare populations
            yield make(catalog)
            return
        for batch in batches_of(catalog.releases):
            yield make(replace(catalog, releases={population: catalog.releases[population] for population in batch}))

    return Step(table, "provenance", ("sources",), InBatches(frames), _CATALOG_SETTINGS)


def _earlier_rates(run: Run) -> Frames:
    unchecked = unchecked_releases(run, run.catalog(run.store.read(provenance.SOURCES)))
    return {name: source_tables.rates_frame(TABLES[name], series) for name, series in unchecked.items()}


def _measure(measure: Measure) -> Step:
    def build(run: Run, parents: Parents) -> Rows:
        before = run.store.ledger.get(measure.table.name)
        return update(
            measure,
            {name: run.store.read(parent.table) for name, parent in parents.items()},
            lambda: run.store.read(measure.table).frame,
            before.digests if before else {},
            run.settings,
            run.full_fits,
            run.mapper,
        )

    return Step(measure.table, measure.group, measure.parents, build, measure.settings)


def _from_query(table: Table, query: str) -> Step:
    def frames(run: Run, parents: Parents) -> Iterator[pd.DataFrame]:
        populations = {population for parent in parents.values() for population in parent.entry.digests}
        borders = [literal(batch[0]) for batch in batches_of(populations)[1:] if table.key_names[0] == "population"]
        lower = ["true", *(f"population >= {border}" for border in borders)]
        upper = [*(f"population < {border}" for border in borders), "true"]
        for start, stop in zip(lower, upper, strict=True):
            yield conform(table, run.store.connection.execute(f"FROM ({query}) WHERE {start} AND {stop}").df())

    return Step(table, BACKTEST_GROUP if _is_backtest(table) else "results", table.parents, InBatches(frames))


def _is_backtest(table: Table) -> bool:
    return table in BACKTESTS or (bool(table.query) and any(_is_backtest(TABLES[name]) for name in table.parents))


def _history(table: Table) -> Step:
    view = TABLES[table.name.removesuffix("_history")]
    kept = forecast_ages if view is forecasts.COHORT_PATHS else None

    def frames(run: Run, parents: Parents) -> Iterator[pd.DataFrame]:
        return _history_batches(run, table, parents[view.name], run.catalog(parents["sources"]), kept)

    return Step(table, "results", ("sources", view.name), InBatches(frames), _CATALOG_SETTINGS)


def _backtest(table: Table, score: Callable[..., pd.DataFrame]) -> Step:
    """The parameters of `score` are named after its parent tables, after settings, and `mapper`."""
    names = inspect.signature(score).parameters
    parents = tuple(name for name in names if name in TABLES)
    settings = tuple(name for name in names if name in MethodSettings.__dataclass_fields__)

    def build(run: Run, _: Parents) -> Rows:
        arguments = {name: run.store.read(TABLES[name]).frame for name in parents}
        arguments |= {name: getattr(run.settings, name) for name in settings}
        return digested(conform(table, score(**arguments, mapper=run.mapper)))

    return Step(table, BACKTEST_GROUP, parents, build, settings)


_STEPS = [
    *map(_input, inputs.INPUT_TABLES),
    Step(provenance.STATUSES, "provenance", (), lambda *_: digested(statuses_frame())),
    *(_from_catalog(table, make) for table, make in source_tables.CATALOG_TABLES.items()),
    Step(
        provenance.RELEASES,
        "provenance",
        ("sources",),
        lambda run, parents: digested(source_tables.releases_frame(run.catalog(parents["sources"]))),
        _CATALOG_SETTINGS,
        evidence=_earlier_rates,
    ),
    *map(_measure, MEASURES.values()),
    *map(_history, record.HISTORIES),
    *(_backtest(table, score) for table, score in BACKTESTS.items()),
    *(_from_query(table, table.query) for table in TABLES.values() if table.query),
    *(_from_query(table, query) for table, query in QUERIES.items()),
]

STEPS = {step.table.name: step for step in _STEPS}
"""Every table but `sources`, which takes a request, and those that are written at publishing."""
