"""Running a job in this process, so that it shows in the UI's history."""

import uuid
from dataclasses import asdict

import dagster as dg

from assets.io import build_database
from assets.run import open_run
from pipelines.console import progress, say
from pipelines.instance import COMMAND_LINE, close_dead_runs, open_instance
from pipelines.jobs import ASSETS, backtest_job, refresh_job, with_sources
from quality.validator import Validator
from warehouse.home import Home
from warehouse.request import Request


def execute(
    home: Home, request: Request, validator: Validator, *, backtest: bool, full_fits: bool, scheduler: str | None
) -> None:
    """Raises the first failure, if there is one."""
    fields = asdict(request) | {"paths": [str(path) for path in request.paths]}
    fields |= fields.pop("hints") | {"columns": [f"{role}={name}" for role, name in request.hints.columns]}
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
        with open_instance(home) as instance:
            close_dead_runs(instance, run.killed_run)
            quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
            job.execute_in_process(with_sources(**config) | quiet, instance, run_id=run_id, tags=COMMAND_LINE)
