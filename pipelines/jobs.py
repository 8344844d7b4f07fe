"""The assets, and the two jobs that run them."""

from datetime import UTC, datetime

import dagster as dg

from assets.publishing import PUBLISHING_ASSETS
from assets.runtime._io import failing_clearly
from assets.runtime._run import Run
from assets.steps import BACKTEST_GROUP
from assets.tables import TABLE_ASSETS
from pipelines.status import Health, health
from warehouse.errors import FertempoError


def health_metadata(found: Health) -> dict[str, dg.MetadataValue]:
    return {"status": dg.MetadataValue.text(" ".join(found.problems) or "The last refresh succeeded and is current.")}


@dg.asset_check(asset="report")
def refresh_is_healthy(run: dg.ResourceParam[Run]) -> dg.AssetCheckResult:
    """The last refresh succeeded and none is overdue, as in `fertempo status`. A sensor keeps this up to date."""
    with failing_clearly(run):
        if run.failed_downloads:
            raise FertempoError("\n".join(run.failed_downloads))
        found = health(run.home, run.settings, datetime.now(UTC))
    return dg.AssetCheckResult(passed=not found.problems, metadata=health_metadata(found))


ASSETS = [*TABLE_ASSETS, *PUBLISHING_ASSETS, refresh_is_healthy]


def with_sources(**config: object) -> dict[str, object]:
    """Run configuration that sets fields of `SourcesConfig`."""
    return {"ops": {"sources": {"config": config}}}


refresh_job = dg.define_asset_job(
    "refresh",
    dg.AssetSelection.all() - dg.AssetSelection.groups(BACKTEST_GROUP),
    description="Take in new files, check them, compute every measure, publish the warehouse and write the report.",
)

backtest_job = dg.define_asset_job(
    "backtest",
    config=with_sources(inbox=False),
    description="Cut the loaded data at each past year, score every forecast, and publish the scores with the rest.",
)
