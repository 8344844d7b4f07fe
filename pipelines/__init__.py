"""Dagster definitions, jobs, schedule, sensors and the command line."""
