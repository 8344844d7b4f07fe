"""Names of regions, where no column is plainly theirs."""

import re

import pandas as pd

from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.values import is_missing
from warehouse._legacy.format2.words import folded, said
from warehouse.providers.hfd._names import code_of

_LARGER = re.compile(r"(?i)\b(europ|asia|america|africa|oceania|world|nordic|scandinavia|baltic|oecd\b|eu\b|nation)")
_NAME = r"[^\W\d_a-z][^\W\d_]+(?:[- ][^\W\d_a-z][^\W\d_]+)*"


def _is_smaller(label: str) -> bool:
    """Whether a label is neither the whole country nor something larger."""
    return not (
        code_of(label) or _LARGER.search(label) or said(label).has("total") or is_missing(label) or label == "0"
    )


def _is_proper(label: str) -> bool:
    """Whether a label is a proper name, of words that mean nothing else."""
    words = said(label)
    return bool(re.match(_NAME, label) and words.unknown and words.tags <= {"region"} and not label.isupper())


def is_region(column: pd.Series, at: int, heading: Heading) -> bool:
    """Whether a column beside a country names a part of it: by its name, or as a key with proper names."""
    labels, words = column.cat.categories.tolist(), said(heading.names[at])
    if not all(map(_is_smaller, labels)):
        return False
    if at in heading.roles.get("region", []):
        return True
    if not all(map(_is_proper, labels)):
        return False
    if at in heading.unknown:
        return bool(words.unknown) and at < min(heading.numbers) and "code" not in heading.roles
    second_country = len(heading.roles.get("country", [])) > 1 and not words.has("name", "code")
    return words.has("place") or (words.has("country") and second_country)  # Land is a country, but not beside one


def place_in(lines: list[str], *, countries: bool) -> str:
    """The place that lines above a table name, as in `Region: North` or `Births in the province of Soria`.

    With `countries`, a country counts too, also at the start of a title.
    """
    for line in lines:
        key, _, value = (part.strip(" #") for part in line.partition(":" if ":" in line else ","))
        named = said(key).sequence in (("region",), ("place",), ("country",)) and not said(key).unknown
        if named and (countries if code_of(value) else _is_proper(value) and _is_smaller(value) and len(value) < 60):
            return value
        for word, name in re.findall(rf"(\w+) (?:of |de )?(?=({_NAME}))", line) if said(line).measure else ():
            is_name = _is_smaller(name) and len(said(name).unknown) == len(folded(name).split())
            if said(word).sequence == ("region",) and not word.endswith("s") and is_name:
                return name
    country, _, rest = lines[0].partition(",") if lines and countries else ("", "", "")
    return country if code_of(country) and not said(rest.partition(",")[0]).unknown else ""
