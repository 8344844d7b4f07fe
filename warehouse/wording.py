"""Long lists and near misses, put briefly for messages."""

import difflib
from collections.abc import Collection, Iterable, Mapping
from itertools import groupby


def some(names: Collection[str], most: int = 12) -> str:
    """The first of them, sorted, and the count of the rest."""
    listed = sorted(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


def spans(years: Iterable[int]) -> str:
    """Years as `1990, 1999-2001`."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(sorted(set(years))), lambda at: at[1] - at[0])]
    return some([f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs], 6)


def _closest_codes(wanted: str, names: Mapping[str, str | None]) -> list[str]:
    """The codes whose own spelling, last part or name is closest to what was written."""
    spellings: dict[str, set[str]] = {}
    for code, name in names.items():
        for spelling in (code, code.rpartition(":")[2], name or code):
            spellings.setdefault(spelling.casefold(), set()).add(code)
    written = wanted.strip().casefold()
    close = [written] if written in spellings else difflib.get_close_matches(written, spellings, n=2)
    return sorted({code for spelling in close for code in spellings[spelling]})[:3]


def suggestion(wanted: Iterable[str], names: Mapping[str, str | None]) -> str:
    """A sentence to append for populations that match none of `names`, which has each code's name. It may be empty."""
    meant = dict.fromkeys(code for each in wanted for code in _closest_codes(each, names))
    return f" Did you mean {' or '.join(meant)}?" if meant else ""
