"""An asset for each table: read the parents, build, and hand the rows to the IO manager and the checks."""

import warnings
from datetime import date
from pathlib import Path
from typing import Any

import dagster as dg
from pydantic import Field

from assets._building import build
from assets.checks import asset_checks, start_checks
from assets.io import working_on
from assets.metadata import built_metadata, declared_metadata
from assets.run import Run
from assets.steps import STEPS, Step, digested
from assets.version import code_version, recipe
from warehouse.archive import read_manifest
from warehouse.catalog import sources_frame
from warehouse.downloads import download_all
from warehouse.errors import FertempoError
from warehouse.inbox import wait_until_settled
from warehouse.intake import take_in
from warehouse.request import Request, hints_from, news, offers
from warehouse.schema import Table
from warehouse.state import read_state
from warehouse.store import Built, Entry
from warehouse.tables.provenance import SOURCES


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


def _day(text: str) -> str:
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError as error:
        raise FertempoError(f"release must be a date such as 2025-07-24, but is {text!r}.") from error


class SourcesConfig(dg.Config):
    paths: list[str] = Field([], description="Files, folders and zips. With none, the inbox.")
    populations: list[str] = Field([], description="As `fertempo refresh --population`.")
    exclude: list[str] = Field([], description="Populations to leave out.")
    years: list[int] = Field([], description="The first and the last year to load.")
    release: str = Field("", description="The date of files that have none, as YYYY-MM-DD.")
    forget: list[str] = Field([], description="Checksums of sources to withdraw.")
    inbox: bool = Field(True, description="Take the inbox if there are no paths.")
    unattended: bool = Field(False, description="Wait for files in the inbox to finish copying.")
    download: bool = Field(False, description="Download first from the providers that the settings name.")
    columns: list[str] = Field([], description="Which column is which, each as ROLE=NAME.")
    per: int = Field(0, description="The number of women that a rate is given for: 1 or 1000.")
    age: str = Field("", description="The kind of age: completed or reached.")
    last_year: int = Field(0, description="The last year that was observed; later ones are projections.")
    reset_options: bool = Field(False, description="Drop the options that the files were loaded with before.")

    def request(self) -> Request:
        return Request(
            tuple(Path(path) for path in self.paths),
            tuple(self.populations),
            tuple(self.exclude),
            (self.years[0], self.years[-1]) if self.years else None,
            _day(self.release) if self.release else None,
            tuple(self.forget),
            self.inbox,
            hints_from(self.columns, self.per or None, self.age or None, self.last_year or None),
            self.reset_options,
        )


def _download(run: Run) -> None:
    home, done = run.home, download_all(run.home, run.settings.providers, run.say, needs_account=False)
    for path in done.paths:
        run.say(f"Downloaded {path.name}.")
    run.failed_downloads = done.failures
    if done.failures and not news(home, Request(), offers(home, Request()), read_manifest(home), read_state(home)):
        raise FertempoError("\n".join(done.failures))


@dg.asset(**described(SOURCES, "inputs", ()))
def sources(config: SourcesConfig, run: dg.ResourceParam[Run]) -> dg.Output[Built]:
    with working_on(run, SOURCES.name):
        run.is_refresh = bool(config.paths or config.inbox)
        run.store.record(SOURCES.name, None)  # its staged files are about to be cleared
        if config.unattended:
            wait_until_settled(run.home, run.settings.settle_seconds)
        if config.download:
            _download(run)
        taken = take_in(run.home, config.request(), run.reader, run.say)
        loaded = {source.checksum for source in read_manifest(run.home).sources}
        run.new_sources = [source for source in taken if source.checksum not in loaded]
        frame, digests = digested(sources_frame(taken, run.reader))
        return output(Built(SOURCES, frame, Entry(recipe(), {}, digests, "passed")), ())  # the reader is its check


def _asset(step: Step) -> dg.AssetsDefinition:
    @dg.asset(**described(step.table, step.group, step.parents), ins={name: dg.AssetIn() for name in step.parents})
    def table(run: dg.ResourceParam[Run], **parents: Built) -> dg.Output[Built]:
        with working_on(run, step.table.name):
            built = build(run, step, parents)
            start_checks(run, built, step)
            return output(built, step.parents)

    return table


TABLE_ASSETS = [sources, *(_asset(step) for step in STEPS.values()), *map(asset_checks, STEPS.values())]
