"""The assets, and the two jobs that run them."""

import dagster as dg

from assets.publishing import PUBLISHING_ASSETS
from assets.steps import BACKTEST_GROUP
from assets.tables import TABLE_ASSETS

ASSETS = [*TABLE_ASSETS, *PUBLISHING_ASSETS]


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
