"""Which revision a file is of, and so where its estimates end: the revision of a year projects from that year on."""

import re
from datetime import date

import pandas as pd

from warehouse.providers.wpp._files import is_main

FIRST_REVISION = 2022
"""The first by single years."""
LAST_REVISION = 2024
"""The last that we know. A later one is believed only if the title or the file's name states it."""
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def named_revision(text: str) -> int | None:
    """The revision in a title, or in a file's name as the UN gives it."""
    found = re.search(r"(?:World Population Prospects|WPP)[ _-]?(20\d\d)(?!\d)", text, re.IGNORECASE)
    return int(found[1]) if found else None


def release_date(above: str) -> date | None:
    """The first day of the month in a sheet's copyright line."""
    found = re.search(rf"({'|'.join(_MONTHS)})[a-z]* (20\d\d) by United Nations", above)
    return date(int(found[2]), _MONTHS.index(found[1]) + 1, 1) if found else None


def first_projected(rows: pd.DataFrame, figures: list[str]) -> int | None:
    """The first year in which another variant parts from the medium one."""
    main = is_main(rows["variant"])
    if main.all():
        return None
    keys = [name for name in ("place", "year", "start", "ages") if name in rows]
    others = rows[~main].drop_duplicates([*keys, *figures])
    medium = rows[main & (rows["year"] >= others["year"].min())]
    # A variant begins with the projections, or else repeats the estimates up to them.
    both = others.merge(medium[[*keys, *figures]].drop_duplicates(), how="left", indicator=True)
    begins = int(others["year"].min())
    parts = both.loc[both["_merge"] == "left_only", "year"]
    return begins if begins >= FIRST_REVISION else int(parts.min()) if len(parts) else None
