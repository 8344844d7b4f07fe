"""Whether a home's refreshes are in order. Light enough for a monitor to ask every minute."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from warehouse.archive import read_manifest
from warehouse.errors import FertempoError
from warehouse.home import Home
from warehouse.query import published, records
from warehouse.request import Request, offers
from warehouse.settings import Settings
from warehouse.state import INTERRUPTED, State, read_state

_CONTENTS = """
    SELECT count(*) AS populations, max(last_year) AS last_year, (SELECT max(last_modified) FROM sources) AS newest,
        (SELECT count(DISTINCT (table_name, check_name)) FROM quality_results WHERE NOT passed) AS warnings
    FROM populations
"""


def _is_since(moment: str | None, due: datetime) -> bool:
    return moment is not None and datetime.fromisoformat(moment).replace(tzinfo=UTC) >= due


@dataclass(frozen=True)
class Health:
    state: State
    running: bool
    overdue: bool
    problems: list[str]

    def attempted_since(self, due: datetime) -> bool:
        return _is_since(self.state.attempted_at, due)


def health(home: Home, settings: Settings, now: datetime) -> Health:
    state = read_state(home)
    running = bool(state.running) and home.is_busy()
    if state.running and not running:  # killed, unless it ended a moment ago
        state = read_state(home)
    due = settings.last_due(now - timedelta(hours=settings.grace_hours))
    overdue = state.succeeded_at is not None and not _is_since(state.succeeded_at, due)
    problems = []
    if failure := INTERRUPTED if state.running and not running else state.failure:
        problems.append(f"FAILED: the last run failed. {failure}")
    if overdue:
        problems.append(f"OVERDUE: a refresh was due at {due:%Y-%m-%d %H:%M %Z}, and none has succeeded since.")
    if not home.published.exists():
        problems.append(f"MISSING: nothing is published in {home.root}.")
    return Health(state, running, overdue, problems)


def refused_in_inbox(home: Home, state: State) -> list[str]:
    """A warning for each file in the inbox that is passed over because it failed."""
    return [
        f"Warning: {offer.name} is passed over, as it failed before. Remove it, or name it to try it again."
        for offer in (offers(home, Request()) if state.refused else [])
        if offer.checksum in state.refused
    ]


def status_lines(home: Home) -> tuple[bool, list[str]]:
    """Whether all is well, and the lines that say so; the first suits a monitor."""
    settings, now = home.settings(), datetime.now(UTC)
    found = health(home, settings, now)
    problems, lines = list(found.problems), [f"Home: {home.root}"]
    if home.published.exists():
        try:
            with published(home) as connection:
                (contents,) = records(connection, _CONTENTS)
            lines.append(
                "Published: {populations} populations, to {last_year}; newest release {newest}; "
                "{warnings} checks warn.".format_map(contents)
            )
        except FertempoError as error:
            problems.append(f"DAMAGED: {error}")
    lines += [
        f"Last successful refresh: {f'{found.state.succeeded_at} UTC' if found.state.succeeded_at else 'none'}",
        f"Next due: {settings.next_due(now):%Y-%m-%d %H:%M %Z}",
        *(["A run is under way."] if found.running else []),
        *(f"Source: {source.checksum[:8]}  {source.file}" for source in read_manifest(home).sources),
        *refused_in_inbox(home, found.state),
    ]
    return not problems, [*(problems or ["OK: the last refresh succeeded and none is overdue."]), *lines]
