"""The main job, callable from Python: `refresh(Home.find(), Request(paths=(Path("HFD.zip"),)))`."""

from collections.abc import Sequence
from dataclasses import replace

from assets.runtime._version import code_version, publication
from pipelines._guard import guarded
from pipelines.console import say
from pipelines.status import idle_settings, refused_in_inbox
from quality.validator import Validator
from warehouse.errors import FertempoError
from warehouse.loading._request import (
    InputFile,
    Request,
    check_applicable,
    files_to_read,
    list_input_files,
    remaining_sources,
)
from warehouse.loading._unloaded import describe_unloaded, mark_pending, report_unusable
from warehouse.output._changes import known_releases, summary
from warehouse.reading._errors import full_paths_in_advice
from warehouse.storage._archive import Manifest, find_source, read_manifest, write_manifest
from warehouse.storage._home import Home
from warehouse.storage._integrity import altered_outputs, archive_faults, lost_results, misread_warnings
from warehouse.storage._migrations import migrate
from warehouse.storage._state import State, read_state, success_fields, update_state


def _is_as_published(home: Home, manifest: Manifest, state: State, full_fits: bool) -> bool:
    return (
        state.published is not None
        and not state.running
        and (state.full_fits or not full_fits)
        and state.published == publication(home, manifest, home.settings())
        and {home.published.name, home.report.name} <= set(state.outputs)
        and not altered_outputs(home, state)
        and not archive_faults(home, manifest)
    )


def _plan_refresh(home: Home, request: Request, full_fits: bool) -> tuple[list[InputFile], bool]:
    """The files to read, and whether a run would publish just what is published. A fault is left for the run."""
    state = read_state(home).for_code(code_version())
    try:
        manifest = read_manifest(home)
        new_files = files_to_read(home, request, list_input_files(home, request), manifest, state)
        return new_files, not new_files and _is_as_published(
            home, remaining_sources(request, manifest), state, full_fits
        )
    except (FertempoError, OSError):
        return [], False


def _warn_of_gaps(home: Home) -> bool:
    """Say what a refresh that ended well has left undone, and return whether data is missing."""
    manifest = read_manifest(home)
    missing = describe_unloaded(home, read_state(home), manifest)
    for warning in (*idle_settings(home), *misread_warnings(home, manifest), *(f"Warning: {what}" for what in missing)):
        say(warning)
    return bool(missing)


def refresh(
    home: Home, request: Request, *, full_fits: bool = False, scheduler: str | None = None, backtest: bool = False
) -> list[str]:
    """Bring the home's warehouse up to date, and return lines that say what changed."""
    is_refresh = bool(request.paths or request.inbox)
    with full_paths_in_advice(request.paths), home.writing(say):
        if request.inbox and not request.paths and not request.has_options:
            for warning in refused_in_inbox(home, read_state(home).for_code(code_version())):
                say(warning)
        new_files, is_current = _plan_refresh(home, request, full_fits)
        if is_current and not backtest:
            check_applicable(request, new_files)
            if is_refresh and (failures := report_unusable(home)):
                raise FertempoError("\n".join(failures))
            update_state(home, **(success_fields() if is_refresh else {}), downloading=False)
            if is_refresh:
                migrate(home.archive)
            return [f"Nothing new: {home.published} {'is unchanged' if _warn_of_gaps(home) else 'is up to date'}."]
        if request.paths and new_files:
            mark_pending(home, new_files)
        with guarded(home), Validator() as validator:
            before = known_releases(home)
            from pipelines.execute import execute  # only now, so that the checking process loads meanwhile

            execute(home, request, validator, backtest=backtest, full_fits=full_fits, scheduler=scheduler)
        _warn_of_gaps(home)
        return summary(home, before)


def forget(home: Home, names: Sequence[str]) -> list[str]:
    """Withdraw sources, give up lost files of kept results, and publish without them."""
    manifest = read_manifest(home)
    lost = [name for name in lost_results(home, manifest) if name in names]
    sources = [find_source(manifest, name) for name in names if name not in lost]
    with home.writing(say):
        if lost:
            manifest = read_manifest(home)
            update_state(home, published=None)
            write_manifest(
                home, replace(manifest, results=tuple(name for name in manifest.results if name not in lost))
            )
        lines = refresh(home, Request(forget=tuple(source.checksum for source in sources), inbox=False))
    return [
        *(f"Given up: {name}." for name in lost),
        *(f"Withdrawn: {source.label}. Its copy stays in the archive." for source in sources),
        *lines,
    ]
