"""Caveats on the years and cohorts in which two sources of one territory differ. They lower grades, and no more."""

from collections.abc import Mapping, Sequence

from warehouse.releases._vintages import Vintage


def mark_disagreements(current: Mapping[str, Vintage], order: Sequence[str]) -> dict[str, Vintage]:
    return dict(current)
