"""Curves fitted to a cohort's rates by age."""
