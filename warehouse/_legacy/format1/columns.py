"""What the names of a table's columns mean, and so which table it is."""

import re

from warehouse._legacy.format1.layouts import COUNT_KINDS, LAYOUTS, ORDERS
from warehouse._legacy.format1.titles import Title
from warehouse.reading.model import Kind, RefusalError

# Spellings are in lower case, without spaces or punctuation.
_SPELLINGS = {
    "code": "code|(country|population|pop|region|area|hfd|geo|county|location)(code|id)|iso3?|fips|geoid|nuts[0-3]?",
    "country": "country|countryname|cntry?|ctry|nation",
    "name": "population|pop|(population|pop)?name|geo|location|place|territory|area(name)?",
    "region": "(region|state|province|county|district|municipality|prefecture|canton|city)(name)?",
    "year": "year|year1|yr|calendaryear|period|time|timeperiod",
    "cohort": "cohort|birthcohort|birthyear|yearofbirth",
    "age": "age|ages|x|acy|ageyears|agegroup|(mothers?|maternal)age|ageofmother",
    "ardy": "ardy",
    "asfr": "asfr|asfr0|asfrall|asfrtotal|fx|rate|fertilityrate|agespecificfertilityrates?",
    **{role: f"asfr{order}" for order, role in enumerate(ORDERS[:4], 1)},
    "order_5": "asfr5(p|plus)?",
    "higher_order": r"asfr([6-9]|1\d)(p|plus)?",
    "order": "order|birthorder|parity",
    "total": "total|births|livebirths",
    "exposure": "exposures?|expos|personyears|women",
    "tfr": "tfr",
    "mab": "mab",
    "ccf": "ccf",
    "adjtfr": "adjtfr",
    "value": "value|obsvalue",
    "cumulative": r"c[pc]fr(\dp?)?|cumulative\w*|cumasfr",
    "other_table": r"(b|tfr|mab|ccf|adjtfr|ppr\d)[1-5]p?|[meq]\dp?x|(sd)?cmab|sdmab|cbr|patfr|tmab|male",
    "year2": "year2",
    "age_width": "ageint",
    "age_definition": "agedef",
    "source": "refcode|collection|sourcetype|source|urban|origin|ethnicity|education",
}
POPULATION_ROLES = ("code", "country", "name", "region")
COLLECTION_ROLES = ("year2", "age_width", "age_definition", "source")
"""Columns of the Human Fertility Collection."""

_VALUE_ROLES: dict[Kind, str] = {
    "rates": "asfr",
    "rates_by_order": "asfr",
    "cohort_rates": "asfr",
    "births": "total",
    "exposures": "exposure",
    "tfr": "tfr",
    "mean_age": "mab",
    "ccf": "ccf",
    "adj_tfr": "adjtfr",
}
_ROLE = re.compile("|".join(f"(?P<{role}>{spellings})" for role, spellings in _SPELLINGS.items()))

Roles = dict[str, list[int]]
"""The positions of the columns that play each role."""


def roles_of(names: list[str]) -> Roles:
    roles: Roles = {}
    for position, name in enumerate(names):
        if found := _ROLE.fullmatch(re.sub(r"\(.*\)|[\W_]", "", name.casefold())):
            roles.setdefault(str(found.lastgroup), []).append(position)
    if len(roles.get("age", [])) > 1:  # R calls a column of row numbers X
        roles["age"] = [position for position in roles["age"] if names[position].casefold() != "x"] or roles["age"]
    return roles


def has_rates(roles: Roles) -> bool:
    return any(role in roles for role in ("asfr", *ORDERS))


def kinds_of(roles: Roles, title: Title | None) -> list[Kind]:
    """The tables that these columns hold; none if it is a table that we don't use."""
    rates = has_rates(roles)
    if "ardy" in roles:
        raise RefusalError("it is by age reached during the year (ARDY, vertical parallelograms), not by Lexis square")
    if "cumulative" in roles and not rates:
        raise RefusalError("it holds cumulative rates (CPFR or CCFR), not age-specific rates; use asfrRR")
    if "order" in roles and (rates or title):
        raise RefusalError("birth orders are in rows; give rates by order as the columns ASFR1 to ASFR5p")
    if roles.keys() >= {"year", "cohort", "age"} and (rates or title):
        raise RefusalError(
            "a table by both year and cohort holds Lexis triangles or parallelograms, not squares; use asfrRR, "
            "or remove the column if you added it"
        )
    if title and title.kind:
        return [_as_titled(roles, title.kind)]
    if rates:
        return [_untitled_rates(roles)]
    if "other_table" in roles or "order" in roles:
        return []
    if "age" not in roles:
        return [kind for kind, layout in LAYOUTS.items() if not layout.by_age and _fits(roles, kind)]
    if not any(_VALUE_ROLES[kind] in roles for kind in COUNT_KINDS):
        raise RefusalError("it looks like a table of rates, but has no column ASFR")
    return [kind for kind in COUNT_KINDS if _fits(roles, kind) and "cohort" not in roles]


def positions_of(roles: Roles, kind: Kind) -> dict[str, int]:
    """Where each column of `SourceTable.rows` stands in the file, but for the population."""
    layout = LAYOUTS[kind]
    wanted = {"time": layout.time.lower()} | ({"age": "age"} if layout.by_age else {})
    stand_in = "total" if kind == "rates_by_order" else "value"
    wanted["value"] = _VALUE_ROLES[kind] if _VALUE_ROLES[kind] in roles else stand_in
    if kind == "rates_by_order":
        if "higher_order" in roles or not all(order in roles for order in ORDERS):
            raise RefusalError("rates by birth order need exactly the columns ASFR1, ASFR2, ASFR3, ASFR4 and ASFR5p")
        wanted |= {order: order for order in ORDERS}
    for role in wanted.values():
        if len(roles.get(role, [])) > 1:
            first, second = (position + 1 for position in roles[role][:2])
            raise RefusalError(f"columns {first} and {second} both give the {role}; remove one")
    return {column: roles[role][0] for column, role in wanted.items() if role in roles}


def _fits(roles: Roles, kind: Kind) -> bool:
    return LAYOUTS[kind].time.lower() in roles and _VALUE_ROLES[kind] in roles


def _as_titled(roles: Roles, kind: Kind) -> Kind:
    if kind in ("rates", "rates_by_order") and any(order in roles for order in ORDERS):
        kind = "rates_by_order"
    layout = LAYOUTS[kind]
    if layout.time.lower() not in roles and ("year" in roles or "cohort" in roles):
        raise RefusalError(
            f"the title says {layout.what}, but the table is by {'year' if 'year' in roles else 'cohort'}; "
            "period and cohort tables must not be taken for each other"
        )
    needed = {layout.time: layout.time.lower() in roles, "Age": "age" in roles or not layout.by_age}
    needed[layout.value] = _VALUE_ROLES[kind] in roles or "value" in roles or kind == "rates_by_order"
    if absent := [name for name, present in needed.items() if not present]:
        raise RefusalError(f"the title says {layout.what}, but there is no column {absent[0]}")
    return kind


def _untitled_rates(roles: Roles) -> Kind:
    if "age" not in roles or not ("year" in roles or "cohort" in roles):
        raise RefusalError(f"it looks like a table of rates, but has no column {'Year' if 'age' in roles else 'Age'}")
    by_order = any(order in roles for order in ORDERS)
    if "cohort" not in roles:
        return "rates_by_order" if by_order else "rates"
    if "asfr" not in roles:
        raise RefusalError("it holds cohort rates by birth order, without the column ASFR for all orders")
    return "cohort_rates"
