"""What the name of a column says that it is."""

import re
from functools import lru_cache

from warehouse.reading.language._words import Words, fold, parse_label

PLACE_ROLES = ("code", "country", "name", "region")
LABEL_ROLES = (
    *("population", "year", "cohort", "age", "order", *PLACE_ROLES),
    *(
        "sex",
        "measure",
        "status",
        "subgroup",
        "remark",
        "source",
        "harmless",
        "age_definition",
        "age_width",
        "year_end",
    ),
)
"""Any other column is `value`, or has a name that we don't know."""

# In lower case, without spaces, punctuation or what stands in brackets.
_SPELLINGS = {
    "code": "code|(country|population|pop|region|area|hfd|geo|county|location)(code|id)|iso3?|fips|geoid|nuts[0-3]?",
    "country": "country|countryname|cntry?|ctry|nation",
    "name": "population|pop|(population|pop)?name|geo|location|place|territory|area(name)?",
    "region": "(region|state|province|county|district|municipality|prefecture|canton|city)(name)?",
    "year": "year|year1|yr|calendaryear|period|time|timeperiod",
    "cohort": "cohort|birthcohort|birthyear|yearofbirth",
    "age": "age|ages|x|acy|ardy|ageyears|agegroup|(mothers?|maternal)age|ageofmother",
    "order": "order|birthorder|parity",
    "subgroup": "urban|origin|ethnicity|education",
    "value": r"b[1-5]p?|[meq]\dp?x|(tfr|mab|ccf|adjtfr|patfr|c[pc]fr)\d*p?",
    # The Human Fertility Collection's:
    "year_end": "year2",
    "age_width": "ageint",
    "age_definition": "agedef",
    "source": "refcode|collection|sourcetype|source",
}
_USUAL = re.compile("|".join(f"(?P<{role}>{spellings})" for role, spellings in _SPELLINGS.items()))


@lru_cache(maxsize=4096)
def usual_role(name: str) -> str | None:
    """The role of a name that is spelled as HFD and most users spell it."""
    found = _USUAL.fullmatch(re.sub(r"\(.*\)|[\W_]", "", name.casefold()))
    return found and found.lastgroup


@lru_cache(maxsize=4096)
def parse_name(name: str) -> str | None:
    """One of LABEL_ROLES, `value`, or None."""
    words, bare = parse_label(name), parse_label(re.sub(r"\(.*\)|\[.*\]", " ", name))
    role = usual_role(name) or _by_words(bare, words)
    if role == "year" and (words.has("cohort", "born") or words.tags >= {"birth", "mother"}):
        return "cohort"
    return "value" if role == "name" and words.has("women") and bare.has("population") else role


def _by_words(bare: Words, words: Words) -> str | None:
    if bare.has("region") and not bare.has("subgroup") and not bare.measure:
        return "region"
    keys = [tag for tag in bare.sequence if tag in ("age", "reached", "year", "born", "cohort")]
    if words.per or bare.has("rate", "tfr") or (bare.measure and not (keys and bare.sequence[0] == keys[0])):
        is_name = bare.has("population") and bare.tags <= {"population", "total", "code", "name"} and not words.per
        return (
            "measure" if bare.has("measure") and not bare.has("value", "fertility") else "name" if is_name else "value"
        )
    if len(bare.unknown) > len(bare.sequence):
        return None
    for role in ("sex", "subgroup", *(() if bare.unknown else ("harmless", "remark", "source", "status", "measure"))):
        if bare.has(role) and not (role == "measure" and bare.has("value") and len(bare.sequence) == 1):
            return role
    if bare.has("order") and not bare.numbers and not bare.has("total"):
        return "order"
    if keys and not bare.has("total"):
        return "age" if bare.has("age", "reached") else "cohort" if keys[0] != "year" else "year"
    if bare.has("country", "place") and not bare.unknown:
        return "country" if bare.has("country") else "name"
    is_order = bare.order or (len(bare.numbers) == 1 and bare.tags <= {"ordinal", "number", "over"})
    is_value = bare.has("value", "count", "total", "women", "male", "other", "share", "cumulative", "percent")
    return "value" if (is_order or is_value) and not bare.unknown and not bare.has("code") else None


def find_named(names: list[str], name: str) -> list[int]:
    """The columns that a user means by `name`: those spelled so, else but for case and accents, else by number."""
    exact = [at for at, each in enumerate(names) if each == name]
    alike = [at for at, each in enumerate(names) if fold(each) == fold(name) != ""]
    return exact or alike or [at for at in range(len(names)) if str(at + 1) == name]
