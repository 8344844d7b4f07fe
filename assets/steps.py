"""How each table is built from its parents. `assets.tables` makes an asset of each step."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import pandas as pd

from assets.backtests._childlessness import childlessness_backtest
from assets.backtests._completions import backtest_results
from assets.backtests._nowcast import nowcast_backtest
from assets.backtests._paths import path_backtest
from assets.earlier import forecast_ages, history_frame, unchecked_releases
from assets.measures.base import Measure
from assets.measures.registry import MEASURES
from assets.runtime._compute import update
from assets.runtime._run import Run
from assets.runtime._version import recipe
from warehouse.output._reference import statuses_frame
from warehouse.releases import _source_tables as source_tables
from warehouse.releases._catalog import Catalog
from warehouse.storage._settings import Settings
from warehouse.storage._store import Built
from warehouse.tables import backtest, forecasts, headline, inputs, nowcast, provenance, record
from warehouse.tables._frames import Frames, conform, content_digests
from warehouse.tables._schema import Table
from warehouse.tables.parity_backtest import CHILDLESSNESS_BACKTEST
from warehouse.tables.path_backtest import PATH_BACKTEST, PATH_BACKTEST_SUMMARY
from warehouse.tables.registry import TABLES

Parents = Mapping[str, Built]
Rows = tuple[pd.DataFrame, dict[str, str]]
"""A table's rows, and each population's digest."""

BACKTEST_GROUP = "backtest"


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


def _view(view: Table, group: str) -> Step:
    def build(run: Run, _: Parents) -> Rows:
        return digested(conform(view, run.store.connection.execute(view.query).df()))

    return Step(view, group, view.parents, build)


def _history(table: Table, view: Table, kept: Callable[[pd.DataFrame], pd.DataFrame] | None = None) -> Step:
    def build(run: Run, parents: Parents) -> Rows:
        return digested(history_frame(run, table, run.store.read(view), run.catalog(parents["sources"]), kept))

    return Step(table, "results", ("sources", view.name), build)


def _backtest_results(run: Run, parents: Parents) -> Rows:
    rows = backtest_results(parents["rates"].frame, infertility_ages=run.settings.infertility_ages, mapper=run.mapper)
    return digested(conform(backtest.BACKTEST_RESULTS, rows))


def _backtest(table: Table, score: Callable[..., pd.DataFrame], *parents: str) -> Step:
    """`score` takes the parents' rows and the mapper."""

    def build(run: Run, given: Parents) -> Rows:
        return digested(conform(table, score(*(given[name].frame for name in parents), run.mapper)))

    return Step(table, BACKTEST_GROUP, parents, build)


_STEPS = [
    *(_from_sources(table, partial(_rates, table), "inputs") for table in inputs.INPUT_TABLES),
    Step(provenance.STATUSES, "provenance", (), lambda *_: digested(statuses_frame())),
    _from_sources(inputs.HFD_FIGURES, source_tables.hfd_figures_frame, "provenance"),
    _from_sources(provenance.POPULATIONS, source_tables.populations_frame, "provenance"),
    _from_sources(provenance.REVISIONS, source_tables.revisions_frame, "provenance"),
    Step(
        provenance.RELEASES,
        "provenance",
        ("sources",),
        lambda run, parents: digested(source_tables.releases_frame(run.catalog(parents["sources"]))),
        evidence=_earlier_rates,
    ),
    *(_measure(measure) for measure in MEASURES.values()),
    _view(headline.PERIOD_FERTILITY, "results"),
    _view(headline.COHORT_FERTILITY, "results"),
    _view(headline.HFD_COMPARISON, "results"),
    _history(headline.PERIOD_FERTILITY_HISTORY, headline.PERIOD_FERTILITY),
    _history(headline.COHORT_FERTILITY_HISTORY, headline.COHORT_FERTILITY),
    _history(record.COHORT_PATHS_HISTORY, forecasts.COHORT_PATHS, forecast_ages),
    _view(record.FORECAST_RECORD, "results"),
    Step(backtest.BACKTEST_RESULTS, BACKTEST_GROUP, ("rates",), _backtest_results, ("infertility_ages",)),
    _backtest(nowcast.NOWCAST_BACKTEST, nowcast_backtest, "rates"),
    _view(backtest.BACKTEST_SUMMARY, BACKTEST_GROUP),
    _backtest(CHILDLESSNESS_BACKTEST, childlessness_backtest, "rates", "rates_by_order", "cohort_rates_by_order"),
    _backtest(PATH_BACKTEST, path_backtest, "rates"),
    _view(PATH_BACKTEST_SUMMARY, BACKTEST_GROUP),
]

STEPS = {step.table.name: step for step in _STEPS}
"""Every table but `sources`, which takes a request, and those that are written at publishing."""
