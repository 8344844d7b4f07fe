"""Dagster definitions, jobs, schedule, sensors and the command line."""

import fertempo_paths  # noqa: F401 (it keeps the released import paths working)
