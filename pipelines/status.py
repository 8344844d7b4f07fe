"""Whether a home's refreshes are in order. Light enough for a monitor to ask every minute."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import duckdb

from assets.runtime._version import code_version
from warehouse.errors import FertempoError
from warehouse.loading._request import find_in_inbox, waiting_in_inbox
from warehouse.loading._unloaded import describe_unloaded
from warehouse.output._query import published, records
from warehouse.storage._archive import Manifest, Options, read_manifest
from warehouse.storage._home import Home
from warehouse.storage._integrity import altered_outputs, archive_faults, misread_warnings
from warehouse.storage._settings import Settings
from warehouse.storage._sql import read_through
from warehouse.storage._state import INTERRUPTED, State, read_state
from warehouse.wording import some, suggestion

_CONTENTS = """
    SELECT count(*) AS populations, max(last_year) AS last_year, (SELECT max(last_modified) FROM sources) AS newest,
        (SELECT count(DISTINCT (table_name, check_name)) FROM quality_results WHERE NOT passed) AS warnings,
        (SELECT code_version FROM warehouse_info) AS code_version
    FROM populations
"""
_REFRESH = "Run `fertempo refresh`."
_FARTHEST_EAST = timedelta(hours=14)


def _time(moment: str) -> datetime:
    return datetime.fromisoformat(moment).replace(tzinfo=UTC)


def _is_since(moment: str | None, due: datetime) -> bool:
    return moment is not None and _time(moment) >= due


@dataclass(frozen=True)
class Health:
    state: State
    running: bool
    overdue: bool
    problems: list[str]

    def attempted_since(self, due: datetime) -> bool:
        return _is_since(self.state.attempted_at, due)


def _is_overdue(state: State, settings: Settings, due: datetime) -> bool:
    """Cron goes by the machine's clock, which may be hours ahead of the settings', so a little early counts too."""
    since_the_last = due - settings.last_due(due)
    early = min(_FARTHEST_EAST, timedelta(hours=settings.grace_hours), since_the_last * 0.6)
    return state.succeeded_at is not None and not _is_since(state.succeeded_at, due - early)


def _warehouse_problems(home: Home, state: State, manifest: Manifest | None) -> Iterator[str]:
    """Whether the published files are whole, and made from the sources and settings that the home has now."""
    altered = altered_outputs(home, state)
    yield from (f"DAMAGED: {path} is no longer as it was written. {_REFRESH}" for path in altered)
    if home.published in altered:
        return
    try:
        with published(home) as connection:
            if home.published.name not in state.outputs:
                read_through(connection)
            sources = connection.execute("SELECT DISTINCT checksum, options FROM sources").fetchall()
            ((settings,),) = connection.execute("SELECT settings FROM warehouse_info").fetchall()
    except (FertempoError, duckdb.Error) as error:
        yield f"DAMAGED: {error}"
        return
    made_from = {(content, Options.from_json(json.loads(options))) for content, options in sources}
    if manifest and made_from != {(source.checksum, source.options) for source in manifest.sources}:
        yield f"STALE: the warehouse was made from other files than the archive lists. {_REFRESH}"
    elif not sources:
        yield "MISSING: every source is withdrawn, so the warehouse is empty."
    used, wanted = json.loads(settings), json.loads(json.dumps(home.settings().of_methods))
    if changed := [name for name, value in wanted.items() if value != used.get(name) and (value or name in used)]:
        yield f"STALE: the results are from before the change to {some(changed)} in the settings. {_REFRESH}"
    if not home.report.exists():
        yield f"MISSING: {home.report} is gone. {_REFRESH}"
    elif home.published.name in state.outputs and home.report.name not in state.outputs:
        yield f"STALE: {home.report} is older than the warehouse. {_REFRESH}"


def _data_problems(home: Home, state: State, *, running: bool) -> Iterator[str]:
    """What is lost or out of date. A run that is under way is about to replace the published files."""
    try:
        manifest = read_manifest(home)
    except FertempoError as error:
        manifest = None
        yield f"DAMAGED: {error}"
    if manifest:
        yield from (f"FAILED: {what}" for what in describe_unloaded(home, state, manifest, busy=running))
        yield from (f"DAMAGED: {fault}" for fault in archive_faults(home, manifest))
    if not home.published.exists():
        yield f"MISSING: nothing is published in {home.root}."
    elif not running:
        yield from _warehouse_problems(home, state, manifest)
        if manifest and (waiting := waiting_in_inbox(home, manifest, state)):
            yield f"STALE: waiting in the inbox: {some([file.name for file in waiting], 5)}. {_REFRESH}"


def health(home: Home, settings: Settings, now: datetime) -> Health:
    state = read_state(home)
    running = bool(state.running or state.downloading or state.given) and home.is_busy()
    faults = list(_data_problems(home, state, running=running))
    if not running and read_state(home) != state:  # a run began or ended meanwhile
        return health(home, settings, now)
    due = settings.last_due(now - timedelta(hours=settings.grace_hours))
    overdue = _is_overdue(state, settings, due)
    problems = []
    if failure := INTERRUPTED if state.running and not running else state.failure:
        problems.append(f"FAILED: the last run failed. {failure}")
    if overdue:
        problems.append(f"OVERDUE: a refresh was due at {due:%Y-%m-%d %H:%M %Z}, and none has succeeded since.")
    problems += faults
    if state.succeeded_at is None and home.published.exists():
        problems.append(f"UNKNOWN: there is no record of a refresh that succeeded. {_REFRESH}")
    elif _is_since(state.succeeded_at, now + timedelta(days=1)):
        problems.append(f"UNKNOWN: the last refresh is dated in the future. Check the clock. {_REFRESH}")
    return Health(state, running, overdue, problems)


def refused_in_inbox(home: Home, state: State) -> list[str]:
    """A warning for each file in the inbox that is passed over because it failed."""
    return [
        f"Warning: {name} is passed over, as it failed before. Remove it, or name it to try it again."
        for name in find_in_inbox(home, state.refused).values()
    ]


def idle_settings(home: Home) -> list[str]:
    """A warning for each population in the settings that the warehouse does not have."""
    if not (named := home.settings().populations):
        return []
    with published(home) as connection:
        names = dict(connection.execute("SELECT population, name FROM populations").fetchall())
    return [
        f"Warning: {setting} in {home.settings_file.name} has no effect on {code!r}: no such population is loaded."
        + suggestion([code], names)
        for setting, code in named
        if code not in names
    ]


def _published_lines(home: Home) -> list[str]:
    try:
        with published(home) as connection:
            (contents,) = records(connection, _CONTENTS)
        lines = idle_settings(home)
    except (FertempoError, duckdb.Error):  # it is among the problems
        return []
    if contents["code_version"] != code_version():
        lines.append("Warning: another version of fertempo computed these results; a refresh computes them again.")
    shown = {key: "none" if value is None else value for key, value in contents.items()}
    text = "Published: {populations} populations, to {last_year}; newest release {newest}; {warnings} checks warn."
    return [text.format_map(shown), *lines]


def _source_lines(home: Home) -> list[str]:
    try:
        manifest = read_manifest(home)
    except FertempoError:  # it is among the problems
        return []
    lines = [f"Source: {source.checksum[:8]}  {source.file}" for source in manifest.sources]
    return [*lines, *misread_warnings(home, manifest)]


def _skipped_lines(home: Home, state: State) -> list[str]:
    names = find_in_inbox(home, state.skipped).values()
    return [f"Warning: fertempo uses nothing in {some(names, 5)}."] if names else []


def status_lines(home: Home) -> tuple[bool, list[str]]:
    """Whether all is well, and the lines that say so; the first suits a monitor."""
    settings, now = home.settings(), datetime.now(UTC)
    found = health(home, settings, now)
    return not found.problems, [
        *(found.problems or ["OK: the last refresh succeeded and none is overdue."]),
        f"Home: {home.root}",
        *_published_lines(home),
        f"Last successful refresh: {f'{found.state.succeeded_at} UTC' if found.state.succeeded_at else 'none'}",
        *(f"Last download from {name}: {moment} UTC" for name, moment in found.state.downloaded.items()),
        f"Next due: {settings.next_due(now):%Y-%m-%d %H:%M %Z}",
        *(["A run is under way."] if found.running else []),
        *_source_lines(home),
        *refused_in_inbox(home, found.state),
        *_skipped_lines(home, found.state),
    ]
