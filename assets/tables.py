"""An asset for each table: read the parents, build, and hand the rows to the IO manager and the checks."""

import warnings
from typing import Any

import dagster as dg

from assets._sources_config import SourcesConfig
from assets.checks import asset_checks, start_checks
from assets.measures.registry import MEASURES
from assets.metadata import built_metadata, declared_metadata
from assets.runtime._building import InBatches, check_batch, computation
from assets.runtime._io import working_on
from assets.runtime._run import Run
from assets.runtime._version import code_version, recipe
from assets.steps import STEPS, Step, digested
from warehouse.errors import FertempoError
from warehouse.loading._downloads import download_all
from warehouse.loading._inbox import wait_until_unchanged
from warehouse.loading._intake import take_in
from warehouse.loading._request import waiting_in_inbox
from warehouse.releases._catalog import sources_frame
from warehouse.storage._archive import read_manifest
from warehouse.storage._state import read_state
from warehouse.storage._store import Built, Entry
from warehouse.tables._frames import slices
from warehouse.tables._schema import Table
from warehouse.tables.provenance import SOURCES

# Also for good, as a background thread that restores the filters can undo those of `output` at any moment.
warnings.filterwarnings("ignore", "Parameter `data_version`", dg.BetaWarning)


def described(table: Table, group: str, parents: tuple[str, ...]) -> dict[str, Any]:
    """The arguments of `dagster.asset` that follow from a table's declaration."""
    return {
        "name": table.name,
        "group_name": group,
        "description": table.description.replace("*", r"\*"),
        "metadata": declared_metadata(table, parents),
        "code_version": code_version(),
        "kinds": {"duckdb"},
    }


def output(built: Built, parents: tuple[str, ...]) -> dg.Output[Built]:
    metadata = built_metadata(built, parents)
    with warnings.catch_warnings(action="ignore", category=dg.BetaWarning):  # about data_version
        return dg.Output(built, metadata=metadata, data_version=dg.DataVersion(built.entry.version))


def _download(run: Run) -> None:
    home, done = run.home, download_all(run.home, run.settings.providers, run.say, needs_account=False)
    for path in done.paths:
        run.say(f"Downloaded {path.name}.")
    run.failed_downloads = done.failures
    if done.failures and not waiting_in_inbox(home, read_manifest(home), read_state(home)):
        raise FertempoError("\n".join(done.failures))


@dg.asset(**described(SOURCES, "inputs", ()))
def sources(config: SourcesConfig, run: dg.ResourceParam[Run]) -> dg.Output[Built]:
    with working_on(run, SOURCES.name):
        run.is_refresh = bool(config.paths or config.inbox)
        run.store.record(SOURCES.name, None)  # its staged files are about to be cleared
        if config.unattended:
            wait_until_unchanged(run.home, run.settings.settle_seconds)
        if config.download:
            _download(run)
        taken = take_in(run.home, config.request(), run.reader, run.say)
        loaded = {source.checksum for source in read_manifest(run.home).sources}
        run.new_sources = [source for source in taken if source.checksum not in loaded]
        frame, digests = digested(sources_frame(taken, run.reader))
        return output(Built(SOURCES, frame, Entry(recipe(), {}, digests, "passed")), ())  # the reader is its check


def _build(run: Run, step: Step, parents: dict[str, Built]) -> Built:
    """Store and check each batch of the table but the last, which is returned for the IO manager."""
    table, before, recipe = step.table, run.store.ledger.get(step.table.name), step.recipe(run.settings)
    if table.name in MEASURES:
        kept, batches = computation(run, MEASURES[table.name])
    elif isinstance(step.build, InBatches):
        kept, batches = {}, map(digested, step.build.frames(run, parents))
    else:
        kept, batches = {}, iter([step.build(run, parents)])
    sizes = {population: size for population, size in before.sizes.items() if population in kept} if before else {}
    digests, last = dict(kept), None
    for frame, batch_digests in batches:
        if last:
            run.store.write_batch(table, *last, recipe)
            check_batch(run, table, last[0])
        last = frame, batch_digests
        digests |= batch_digests
        if table.key_names[0] == "population":
            sizes |= {population: int(rows.stop - rows.start) for population, rows in slices(frame).items()}
    entry = Entry(recipe, {name: parent.entry.version for name, parent in parents.items()}, digests, sizes=sizes)
    return Built(table, frame, entry, None if batch_digests == digests else frozenset(batch_digests))


def _asset(step: Step) -> dg.AssetsDefinition:
    @dg.asset(**described(step.table, step.group, step.parents), ins={name: dg.AssetIn() for name in step.parents})
    def table(run: dg.ResourceParam[Run], **parents: Built) -> dg.Output[Built]:
        with working_on(run, step.table.name):
            built = _build(run, step, parents)
            start_checks(run, built, step)
            return output(built, step.parents)

    return table


TABLE_ASSETS = [sources, *(_asset(step) for step in STEPS.values()), *map(asset_checks, STEPS.values())]
