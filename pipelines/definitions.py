"""What Dagster loads."""

from collections.abc import Iterator

import dagster as dg

from assets.runtime._io import build_database
from assets.runtime._run import Run, open_run
from pipelines.automation import health_sensor, inbox_sensor, yearly_schedule
from pipelines.instance import close_dead_runs
from pipelines.jobs import ASSETS, backtest_job, refresh_job
from quality.validator import Validator
from warehouse.storage._home import Home


def _run_resource(home: Home) -> dg.ResourceDefinition:
    @dg.resource(
        config_schema={
            "full_fits": dg.Field(bool, default_value=False, description="Add the slow, fully optimised model fits."),
            "scheduler": dg.Field(str, default_value="", description="A Dask scheduler for the per-population work."),
        },
        description="The home, held by one run at a time, and the mapper for the per-population work.",
    )
    def run(context: dg.InitResourceContext) -> Iterator[Run]:
        run_id, say = context.run.run_id if context.run else "", (context.log or dg.get_dagster_logger()).info
        with Validator() as validator, open_run(home, run_id, validator, say=say, **context.resource_config) as opened:
            if context.instance:
                close_dead_runs(context.instance, opened.killed_run)
            yield opened

    return run


def definitions_for(home: Home) -> dg.Definitions:
    settings = home.settings()
    return dg.Definitions(
        assets=ASSETS,
        jobs=[refresh_job, backtest_job],
        schedules=[yearly_schedule(settings)],
        sensors=[inbox_sensor(home, settings), health_sensor(home, settings)],
        resources={"run": _run_resource(home), "io_manager": build_database},
        executor=dg.in_process_executor,  # a process for each step would be slow, and fight over DuckDB's lock
    )


@dg.definitions
def defs() -> dg.Definitions:
    return definitions_for(Home.find())
