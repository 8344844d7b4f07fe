"""How each table is built from its parents. `assets.tables` makes an asset of each step."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module

import pandas as pd

from assets.earlier import forecast_ages, history_frame, unchecked_releases
from assets.measures.base import Measure
from assets.measures.registry import MEASURES
from assets.runtime._compute import update
from assets.runtime._run import Run
from assets.runtime._version import recipe
from warehouse.output._reference import statuses_frame
from warehouse.releases import _source_tables as source_tables
from warehouse.releases._catalog import Catalog
from warehouse.storage._settings import MethodSettings, Settings
from warehouse.storage._store import Built
from warehouse.tables import forecasts, inputs, provenance, record
from warehouse.tables._frames import Frames, conform, content_digests
from warehouse.tables._schema import Table
from warehouse.tables.registry import TABLES

Parents = Mapping[str, Built]
Rows = tuple[pd.DataFrame, dict[str, str]]
"""A table's rows, and each population's digest."""

BACKTEST_GROUP = "backtest"
_CATALOG_TABLES = getattr(source_tables, "CATALOG_TABLES", None) or {
    inputs.HFD_FIGURES: source_tables.hfd_figures_frame,
    provenance.POPULATIONS: source_tables.populations_frame,
    provenance.REVISIONS: source_tables.revisions_frame,
}
try:
    _BACKTESTS = import_module("assets.backtests._registry").BACKTESTS
except ModuleNotFoundError:
    _BACKTESTS = {
        TABLES[name]: getattr(import_module(f"assets.backtests.{module}"), name)
        for module, name in (
            ("_completions", "backtest_results"),
            ("_nowcast", "nowcast_backtest"),
            ("_childlessness", "childlessness_backtest"),
            ("_paths", "path_backtest"),
        )
    }
try:
    _QUERIES = import_module("assets.report._stored").QUERIES
except ModuleNotFoundError:
    _QUERIES = {}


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


def _from_sources(table: Table, make: Callable[[Catalog], pd.DataFrame], group: str) -> Step:
    return Step(table, group, ("sources",), lambda run, parents: digested(make(run.catalog(parents["sources"]))))


def _rates(table: Table, catalog: Catalog) -> pd.DataFrame:
    return source_tables.input_frame(table, catalog.current)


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


def _from_query(view: Table, query: str) -> Step:
    def build(run: Run, _: Parents) -> Rows:
        return digested(conform(view, run.store.connection.execute(query).df()))

    return Step(view, BACKTEST_GROUP if _is_backtest(view) else "results", view.parents, build)


def _is_backtest(table: Table) -> bool:
    return table in _BACKTESTS or (bool(table.query) and any(_is_backtest(TABLES[name]) for name in table.parents))


def _history(table: Table) -> Step:
    view = TABLES[table.name.removesuffix("_history")]
    kept = forecast_ages if view is forecasts.COHORT_PATHS else None

    def build(run: Run, parents: Parents) -> Rows:
        return digested(history_frame(run, table, run.store.read(view), run.catalog(parents["sources"]), kept))

    return Step(table, "results", ("sources", view.name), build)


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
    *(_from_sources(table, partial(_rates, table), "inputs") for table in inputs.INPUT_TABLES),
    Step(provenance.STATUSES, "provenance", (), lambda *_: digested(statuses_frame())),
    *(_from_sources(table, make, "provenance") for table, make in _CATALOG_TABLES.items()),
    Step(
        provenance.RELEASES,
        "provenance",
        ("sources",),
        lambda run, parents: digested(source_tables.releases_frame(run.catalog(parents["sources"]))),
        evidence=_earlier_rates,
    ),
    *map(_measure, MEASURES.values()),
    *map(_history, record.HISTORIES),
    *(_backtest(table, score) for table, score in _BACKTESTS.items()),
    *(_from_query(table, table.query) for table in TABLES.values() if table.query),
    *(_from_query(table, query) for table, query in _QUERIES.items()),
]

STEPS = {step.table.name: step for step in _STEPS}
"""Every table but `sources`, which takes a request, and those that are written at publishing."""
