"""Cohorts' totals, plain extrapolation, and translation between cohort and period."""
