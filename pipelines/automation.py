"""What the daemon does unattended: the yearly refresh, watching the inbox, and noticing a missed refresh."""

from datetime import UTC, datetime, timedelta

import dagster as dg

from assets.runtime._version import code_version
from pipelines.jobs import health_metadata, refresh_is_healthy, refresh_job, with_sources
from pipelines.status import health
from warehouse.files import fingerprint
from warehouse.loading._inbox import is_unchanged_for, list_inbox
from warehouse.loading._request import waiting_in_inbox
from warehouse.storage._archive import read_manifest
from warehouse.storage._home import Home
from warehouse.storage._settings import Settings
from warehouse.storage._state import read_state

_DUE_TAG = "fertempo/due"


def _yearly_request(due: datetime) -> dg.RunRequest:
    name = due.astimezone(UTC).isoformat()
    return dg.RunRequest(name, with_sources(unattended=True, download=True), tags={_DUE_TAG: name})


def _is_late(settings: Settings, due: datetime) -> bool:
    return datetime.now(UTC) - due > timedelta(hours=settings.grace_hours)


def yearly_schedule(settings: Settings) -> dg.ScheduleDefinition:
    @dg.schedule(
        cron_schedule=settings.cron,
        execution_timezone=settings.timezone,
        job=refresh_job,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def yearly_refresh(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Download from the providers that the settings name, then refresh from the inbox."""
        if _is_late(settings, context.scheduled_execution_time):
            return dg.SkipReason("Overdue by now, and so left to the sensor refresh_health, which catches up once.")
        return _yearly_request(context.scheduled_execution_time)

    return yearly_refresh


def inbox_sensor(home: Home, settings: Settings) -> dg.SensorDefinition:
    @dg.sensor(
        job=refresh_job,
        minimum_interval_seconds=int(min(max(settings.settle_seconds, 5), 30)),
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def inbox(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        """Refresh when a new file in the inbox has finished copying."""
        files, state, manifest = list_inbox(home), read_state(home).for_code(code_version()), read_manifest(home)
        # Once a bad file is refused, the others get their turn; so does one that a withdrawn source blocked.
        seen = fingerprint(files, state.refused, state.code, manifest)
        if seen == context.cursor:
            return dg.SkipReason("The inbox has not changed.")
        if not is_unchanged_for(files, settings.settle_seconds):
            return dg.SkipReason("Waiting for the inbox to stay unchanged.")
        if files and home.is_busy():
            return dg.SkipReason("Waiting for a run to end.")
        if not waiting_in_inbox(home, manifest, state):
            return dg.SensorResult(skip_reason="Nothing in the inbox is new.", cursor=seen)
        key = fingerprint(seen, datetime.now(UTC))  # Dagster drops a key that it has had, and the same inbox can recur
        return dg.SensorResult([dg.RunRequest(key, with_sources(unattended=True))], cursor=seen)

    return inbox


def health_sensor(home: Home, settings: Settings) -> dg.SensorDefinition:
    @dg.sensor(job=refresh_job, minimum_interval_seconds=30, default_status=dg.DefaultSensorStatus.RUNNING)
    def refresh_health(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Show a failed or overdue refresh as a failed check, and catch up once on a missed one."""
        now = datetime.now(UTC)
        found, due = health(home, settings, now), settings.last_due(now)
        requests = []
        if found.state.succeeded_at and _is_late(settings, due) and not (found.running or found.attempted_since(due)):
            request = _yearly_request(due)
            if not context.instance.get_runs_count(dg.RunsFilter(tags=request.tags)):
                requests.append(request)
        seen, check = fingerprint(found.problems, found.state.attempted_at), refresh_is_healthy.check_key
        evaluation = dg.AssetCheckEvaluation(check.asset_key, check.name, not found.problems, health_metadata(found))
        return dg.SensorResult(requests, cursor=seen, asset_events=[] if seen == context.cursor else [evaluation])

    return refresh_health
