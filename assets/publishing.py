"""The last assets: the outcome of all checks, the published warehouse, and the report."""

import json
from importlib.metadata import version

import dagster as dg

from assets.checks import quality_frame
from assets.report.page import write_report
from assets.runtime._io import working_on
from assets.runtime._run import Run
from assets.runtime._version import code_version, publication, recipe
from assets.steps import BACKTEST_GROUP, STEPS, digested
from assets.tables import described, output
from warehouse.files import fingerprint
from warehouse.loading._unloaded import clear_resolved_failures, report_unusable
from warehouse.releases._catalog import sources_in
from warehouse.releases._history import archive_editions
from warehouse.storage._archive import accept, now, read_manifest
from warehouse.storage._integrity import record_output
from warehouse.storage._migrations import FORMAT_VERSION
from warehouse.storage._publish import publishable, replacing_with
from warehouse.storage._state import read_state, success_fields, update_state
from warehouse.storage._store import Built, Entry
from warehouse.tables._frames import conform
from warehouse.tables.provenance import QUALITY_RESULTS, SOURCES, WAREHOUSE_INFO
from warehouse.tables.record import HISTORIES
from warehouse.tables.registry import TABLES

_LEAVES = [name for name in STEPS if not any(name in step.parents for step in STEPS.values())]
"""Every other table is an ancestor of one of these; an edge from each would bury the lineage."""
_OPTIONAL = [name for name, step in STEPS.items() if step.group == BACKTEST_GROUP]


def _publishable_tables(run: Run) -> dict[str, Entry]:
    """The ledger's lines of the tables that may be published. A backtest of other rates is left out."""
    recipes = {SOURCES.name: recipe()} | {name: step.recipe(run.settings) for name, step in STEPS.items()}
    return {name: run.store.ledger[name] for name in sorted(publishable(recipes, run.store.ledger, _OPTIONAL))}


@dg.asset(**described(QUALITY_RESULTS, "publishing", ()), deps=_LEAVES)
def quality_results(run: dg.ResourceParam[Run]) -> dg.Output[Built]:
    with working_on(run, QUALITY_RESULTS.name):
        entries = _publishable_tables(run)
        frame, digests = digested(quality_frame(entries))
        inputs = {name: entry.version for name, entry in entries.items()}
        return output(Built(QUALITY_RESULTS, frame, Entry(recipe(), inputs, digests, "passed")), ())


@dg.asset(group_name="publishing", deps=[quality_results], code_version=code_version(), kinds={"duckdb"})
def warehouse(run: dg.ResourceParam[Run]) -> dg.MaterializeResult[None]:
    """The published `fertility.duckdb`. It is replaced in one step, and only if every table is current and checked."""
    with working_on(run, "warehouse"):
        home, store = run.home, run.store
        entries = _publishable_tables(run)
        publishable({QUALITY_RESULTS.name: recipe()}, store.ledger)
        info = [FORMAT_VERSION, version("fertempo"), code_version(), json.dumps(run.settings.of_methods), now()]
        frame, digests = digested(conform(WAREHOUSE_INFO, [dict(zip(WAREHOUSE_INFO.column_names, info, strict=True))]))
        store.write(Built(WAREHOUSE_INFO, frame, Entry(recipe(), {}, digests)))
        filled = {*entries, QUALITY_RESULTS.name, WAREHOUSE_INFO.name}
        for table in TABLES.values():
            store.draft(table, empty=table.name not in filled)
        with replacing_with(home, store.draft()):
            manifest = read_manifest(home).with_sources(sources_in(store.read(SOURCES).frame))
            histories = [(each, store.connection) for each in HISTORIES]
            update_state(home, published=None, outputs={})
            accept(home, archive_editions(home, manifest, histories))
        store.checkpoint()
        record_output(home, home.published)
        return dg.MaterializeResult(
            metadata={"path": dg.MetadataValue.path(home.published), "bytes": home.published.stat().st_size},
            data_version=dg.DataVersion(fingerprint({name: entry.version for name, entry in entries.items()})),
        )


@dg.asset(group_name="publishing", deps=[warehouse], code_version=code_version(), kinds={"plotly"})
def report(run: dg.ResourceParam[Run]) -> dg.MaterializeResult[None]:
    """`report.html`: charts and tables of the published warehouse, in one file that opens offline."""
    with working_on(run, "report"):
        home = run.home
        write_report(home, home.report)
        record_output(home, home.report)
        if {SOURCES.name, "warehouse"} <= run.started:  # a whole run, which ends here
            manifest = read_manifest(home)
            series = [each for source in run.new_sources for each in run.reader.series(source)]
            fetched = read_state(home).fetched
            by_hand = (each for each in series if each.sources[0].checksum not in fetched)
            providers = {"hfd" if each.simulated else each.credit.provider for each in by_hand}  # in HFD's layout
            clear_resolved_failures(
                home, manifest, {each.population for each in series if each.kind != "totals"}, providers
            )
            run.failed_downloads += report_unusable(home) if run.is_refresh else []
            update_state(
                home,
                **(success_fields() if run.is_refresh else {}),
                published=publication(home, manifest, run.settings),
                full_fits=run.full_fits,
            )
        return dg.MaterializeResult(
            metadata={"path": dg.MetadataValue.path(home.report), "bytes": home.report.stat().st_size}
        )


PUBLISHING_ASSETS = [quality_results, warehouse, report]
