"""The Dagster assets that join estimators, checks and storage, and the report."""

import fertempo_paths  # noqa: F401 (it keeps the released import paths working)
