"""Long lists, put briefly for messages."""

from collections.abc import Collection, Iterable
from itertools import groupby


def some(names: Collection[str], most: int = 12) -> str:
    """The first of them, sorted, and the count of the rest."""
    listed = sorted(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


def spans(years: Iterable[int]) -> str:
    """Years as `1990, 1999-2001`."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(sorted(set(years))), lambda at: at[1] - at[0])]
    return some([f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs], 6)
