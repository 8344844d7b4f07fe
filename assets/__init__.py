"""The Dagster assets that join estimators, checks and storage, and the report."""
