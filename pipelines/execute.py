"""Running a job in this process, so that it shows in the UI's history."""

import uuid

import dagster as dg

from assets.runtime._io import build_database
from assets.runtime._run import open_run
from pipelines.console import progress, say
from pipelines.instance import COMMAND_LINE, close_dead_runs, is_history_fault, open_instance, set_history_aside
from pipelines.jobs import ASSETS, backtest_job, refresh_job, with_sources
from quality.validator import Validator
from warehouse.loading._request import Request
from warehouse.storage._home import Home


def execute(
    home: Home, request: Request, validator: Validator, *, backtest: bool, full_fits: bool, scheduler: str | None
) -> None:
    """Raises the first failure, if there is one."""
    fields = vars(request) | vars(request.hints) | {"hints": None, "paths": [str(path) for path in request.paths]}
    fields["columns"] = [f"{role}={name}" for role, name in request.hints.columns]
    config = {
        key: list(value) if isinstance(value, tuple) else value for key, value in fields.items() if value is not None
    }
    chosen, run_id = backtest_job if backtest else refresh_job, str(uuid.uuid4())
    with (
        progress(len(chosen.selection.resolve(ASSETS))) as advance,
        open_run(home, run_id, validator, say=say, advance=advance, full_fits=full_fits, scheduler=scheduler) as run,
    ):
        resources = {"run": dg.ResourceDefinition.hardcoded_resource(run), "io_manager": build_database}
        job = dg.Definitions(assets=ASSETS, jobs=[chosen], resources=resources).resolve_job_def(chosen.name)
        quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}

        def attempt() -> None:
            with open_instance(home) as instance:
                close_dead_runs(instance, run.killed_run)
                job.execute_in_process(with_sources(**config) | quiet, instance, run_id=run_id, tags=COMMAND_LINE)

        had_history = home.dagster.exists()
        try:
            attempt()
        except Exception as error:
            if run.failure or not had_history or not is_history_fault(error):  # our own steps record their failures
                raise
            say(set_history_aside(home))
            attempt()
