"""What the name of a column means: by a usual spelling, by its words, or because the user says so."""

import re
from collections.abc import Sequence
from functools import lru_cache

from warehouse._legacy.format2.words import Said, folded, said
from warehouse.providers.hfd._layouts import SPELLINGS
from warehouse.reading.model import COLUMN_ROLES, RefusalError

Roles = dict[str, list[int]]
"""The positions of the columns that play each role."""

POPULATION_ROLES = ("code", "country", "name", "region")
COLLECTION_ROLES = ("year2", "age_width", "age_definition", "source")
"""Columns of the Human Fertility Collection."""
QUALIFIER_ROLES = ("sex", "order", "measure", "status", "subgroup", "remark", "source", "age_definition")
"""Columns that say what the numbers of a row are."""
ORDER_PREFIXES = {"rate": "order", "births": "births", None: "part"}
"""A column of one birth order has the role `order_2`, `births_2` or, if it does not say what it holds, `part_2`."""
MEASURE_ROLES = {"rate": "asfr", "births": "total", "women": "exposure", None: "value"}

# In lower case, without spaces, punctuation or what stands in brackets.
_SPELLINGS = {
    "code": "code|(country|population|pop|region|area|hfd|geo|county|location)(code|id)|iso3?|fips|geoid|nuts[0-3]?",
    "country": "country|countryname|cntry?|ctry|nation",
    "name": "population|pop|(population|pop)?name|geo|location|place|territory|area(name)?",
    "region": "(region|state|province|county|district|municipality|prefecture|canton|city)(name)?",
    "year": "year|year1|yr|calendaryear|period|time|timeperiod",
    "cohort": "cohort|birthcohort|birthyear|yearofbirth",
    "age": "age|ages|x|acy|ageyears|agegroup|(mothers?|maternal)age|ageofmother",
    "asfr": "asfr|asfr0|asfrall|asfrtotal|fx|rate|fertilityrate|agespecificfertilityrates?",
    "order": "order|birthorder|parity",
    "total": "total|births|livebirths",
    "exposure": "exposures?|expos|personyears|women",
    "value": "value|obsvalue",
    "subgroup": "urban|origin|ethnicity|education",
    **SPELLINGS,
}
_ROLE = re.compile("|".join(f"(?P<{role}>{spellings})" for role, spellings in _SPELLINGS.items()))
_BRACKETS = re.compile(r"\(.*\)|\[.*\]")
_HINTED = {"population": "named", "rate": "asfr", "births": "total", "women": "exposure"}
_ALIASES = {"asfr": "rate", "value": "rate", "exposure": "women", "region": "population", "code": "population"}


@lru_cache(maxsize=4096)
def usual_role(name: str) -> str | None:
    """The role of a name that is spelled as HFD and most users spell it."""
    found = _ROLE.fullmatch(re.sub(r"\(.*\)|[\W_]", "", name.casefold()))
    return found and found.lastgroup


def roles_of(names: list[str], hinted: Sequence[tuple[str, str]] = ()) -> Roles:
    """Where several columns could give one quantity, the user's choice counts first, and then a usual spelling."""
    chosen = {at: role for role, name in hinted for at in positions_named(names, name)}
    ranked: dict[str, dict[int, list[int]]] = {}
    for at, name in enumerate(names):
        role = _hinted_role(chosen[at]) if at in chosen else _role(name)
        if role:
            # R calls a column of row numbers X.
            rank = 0 if at in chosen else 1 if usual_role(name) == role and name.casefold() != "x" else 2
            several = role in (*POPULATION_ROLES, *QUALIFIER_ROLES, "ignore", "harmless", "male", "other_measure")
            ranked.setdefault(role, {}).setdefault(0 if several else rank, []).append(at)
    return {role: ranks[min(ranks)] for role, ranks in ranked.items()}


def positions_named(names: list[str], name: str) -> list[int]:
    """The columns that a user means by `name`: those spelled so, else but for case and accents, else by number."""
    exact = [at for at, each in enumerate(names) if each == name]
    alike = [at for at, each in enumerate(names) if folded(each) == folded(name) != ""]
    return exact or alike or [at for at in range(len(names)) if str(at + 1) == name]


def _hinted_role(role: str) -> str:
    role = _ALIASES.get(role.casefold(), role.casefold())
    if role not in COLUMN_ROLES:
        raise RefusalError(f"--column has no role '{role}'; the roles are {', '.join(COLUMN_ROLES)}")
    return f"{ORDER_PREFIXES[role[:-1]]}_{role[-1]}" if role[-1].isdigit() else _HINTED.get(role, role)


@lru_cache(maxsize=4096)
def _role(name: str) -> str | None:
    if len(name) > 200:
        return None
    usual = usual_role(name)
    if usual and ("(" not in name or usual not in ("year", "cohort", "name", *MEASURE_ROLES.values())):
        return usual
    words, bare = said(name), said(_BRACKETS.sub(" ", name))
    role = usual or _by_words(bare, words)
    if role == "year" and (words.has("cohort", "born") or words.tags >= {"birth", "mother"}):
        return "cohort"
    if role == "name" and words.has("women") and bare.has("population"):
        return "exposure"
    return _quantity(words, bare, role) if role in MEASURE_ROLES.values() else role


def _by_words(bare: Said, words: Said) -> str | None:
    if bare.has("region") and not bare.has("marital", "subgroup") and not bare.measure:
        return "region"
    if bare.unknown:
        return None
    for role in ("harmless", "remark", "source", "sex", "subgroup", "status", "tfr", "cumulative"):
        if bare.has(role):
            return role
    if bare.has("other", "share"):
        return "other_measure"
    first = next((tag for tag in bare.sequence if tag in ("age", "reached", "year", "born", "cohort")), None)
    if bare.has("measure") and not bare.has("value", "fertility"):
        return "measure"
    if bare.has("order") and not bare.numbers and not bare.has("total", "rate", "births"):
        return "order"
    if bare.measure and (bare.has("rate") or not first or bare.sequence[0] != first):
        return "name" if bare.tags <= {"population", "total", "count", "code", "name"} - _counted(bare) else "value"
    if first:
        return "age" if bare.has("age", "reached") else "cohort" if first != "year" else "year"
    if bare.has("country", "place"):
        return "country" if bare.has("country") else "name"
    is_order = bare.order or (len(bare.numbers) == 1 and bare.tags <= {"ordinal", "number", "over"})
    return (
        "value"
        if is_order or bare.has("value", "count", "total", "women", "male", "estimated", "unknown") or words.per
        else None
    )


def _counted(bare: Said) -> set[str]:
    return set() if bare.has("population") else {"count", "total"}


def order_in(words: Said, bare: Said) -> int | None:
    """The birth order in the name of some numbers. Outside brackets, a small number is one, as in `ASFR 2`."""
    if words.has("all_orders", "aside"):
        return None
    numbers = [number for number in (words if words.has("ordinal") else bare).numbers if number != 1000]
    if words.order is None and len(numbers) == 1 and 0 < numbers[0] <= 20:
        return numbers[0]
    return words.order


def _quantity(words: Said, bare: Said, role: str | None) -> str | None:
    """The role of a column of numbers, with all that its name says of them."""
    if words.is_of_men:
        return "male"
    if words.has("other") and not words.has("fertility", "births", "aside"):
        return "other_measure"
    if words.has("cumulative"):
        return "cumulative"
    measure = words.measure or {"asfr": "rate", "total": "births", "exposure": "women"}.get(role or "")
    order = order_in(words, bare)
    if (bare.has("unknown") or words.tags >= {"unknown", "order"}) and measure != "women" and not words.has("aside"):
        return f"{ORDER_PREFIXES[measure]}_unknown"
    if order is not None and measure != "women":
        return f"{ORDER_PREFIXES[measure]}_{max(order, 1)}"
    if order is not None or set(bare.numbers) - {0, 1000}:
        return None
    if not measure and words.has("women", "total"):
        return "female" if words.has("women") else "total"
    return MEASURE_ROLES[measure]
