"""Names of regions, where no column is plainly theirs."""

import re

import pandas as pd

from warehouse.hfd.names import code_of
from warehouse.reading.heading import Heading
from warehouse.reading.roles import roles_of
from warehouse.reading.words import said

_LARGER = re.compile(r"(?i)\b(europ|asia|america|africa|oceania|world|nordic|scandinavia|baltic|oecd\b|eu\b|nation)")
_NAME = r"[^\W\d_a-z][^\W\d_]+(?:[- ][^\W\d_a-z][^\W\d_]+)*"


def _is_place(label: str) -> bool:
    """Whether a label may name a region: not a country's, nothing larger, and no word that means something else."""
    words = said(label)
    return bool(words.unknown) and not code_of(label) and not _LARGER.search(label) and not words.has("total")


def is_region(column: pd.Series, at: int, heading: Heading) -> bool:
    """Whether a column beside a country names a part of it: by its name, or as a key with proper names."""
    labels, words = column.cat.categories.tolist(), said(heading.names[at])
    if at in heading.roles.get("region", []):
        return all(_is_place(label) or re.fullmatch(r"0*[1-9]\d*", label) for label in labels)
    if not all(map(_is_place, labels)):
        return False
    if at not in heading.unknown:  # Land is a country too, but not beside one
        second_country = (
            words.has("country") and len(heading.roles.get("country", [])) > 1 and not words.has("name", "code")
        )
        return (words.has("place") or second_country) and not any(label.isupper() for label in labels)
    among_keys = at < min(heading.numbers)
    proper = all(
        re.match(_NAME, label) and not label.isupper() and not said(label).tags - {"region"} for label in labels
    )
    return among_keys and proper and bool(words.unknown)


def place_in(lines: list[str], *, countries: bool) -> str:
    """The place that lines above a table name, as in `Region: North` or `Province of Soria`.

    With `countries`, a country counts too, also at the start of a title.
    """
    for line in lines:
        key, _, value = (part.strip(" #") for part in re.sub(",", ":", line, count=":" not in line).partition(":"))
        if value and len(value) < 60 and not said(key).unknown:
            roles = roles_of([key]).keys()
            if ("region" in roles or (countries and "country" in roles) or said(key).has("place")) and (
                _is_place(value) or (countries and code_of(value))
            ):
                return value
        if said(line).sequence[:1] == ("source",):
            continue
        for found in re.finditer(rf"(\w+) (?:of |de )?(?=({_NAME}))", line):
            if (
                said(found[1]).sequence == ("region",)
                and _is_place(found[2])
                and not said(found[2]).tags
                and not found[1].endswith("s")
            ):
                return found[2]
    first = lines[0].partition(",") if lines and countries else ("", "", "")
    return first[0] if code_of(first[0]) and not said(first[2].partition(",")[0]).unknown else ""
