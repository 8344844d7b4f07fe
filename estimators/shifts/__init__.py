"""Shifts by period and by cohort, and the TFRs that are adjusted for them."""
