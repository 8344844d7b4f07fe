"""Which table a set of columns is."""

from warehouse._legacy.format2.roles import COLLECTION_ROLES, POPULATION_ROLES, Roles, roles_of, usual_role
from warehouse._legacy.format2.words import folded, said
from warehouse.providers.hfd._layouts import LAYOUTS
from warehouse.providers.hfd._titles import Title
from warehouse.reading.model import ORDERS, Kind, RefusalError, UnsuitedError

__all__ = ["COLLECTION_ROLES", "POPULATION_ROLES", "Roles", "has_rates", "kinds_of", "positions_of", "roles_of"]

MENS = "these are men's rates or counts, and fertempo's methods are for women's"

# The role of each kind's column of values, and how the roles of its orders begin.
_ROLES: dict[Kind, tuple[str, str]] = {
    "rates": ("asfr", ""),
    "rates_by_order": ("asfr", "order"),
    "cohort_rates": ("asfr", ""),
    "cohort_rates_by_order": ("asfr", "order"),
    "conditional_rates": ("", "conditional"),
    "births": ("total", ""),
    "births_by_order": ("total", "births"),
    "exposures": ("exposure", ""),
    "parity_exposures": ("", "women"),
    "tfr": ("tfr", ""),
    "mean_age": ("mab", ""),
    "ccf": ("ccf", ""),
    "adj_tfr": ("adjtfr", ""),
    "patfr": ("patfr", ""),
    "ccf1": ("ccf1", ""),
}
_NOT_RATES = "it looks like a table of rates, but has no column {}; say which it is with --column {}=NAME"


def _orders(roles: Roles, prefix: str) -> list[str]:
    return [role for role in roles if prefix and role.rpartition("_")[0] == prefix]


def has_rates(roles: Roles) -> bool:
    return "asfr" in roles or bool(_orders(roles, "order"))


def settled(roles: Roles, names: list[str], chosen: set[int], *, reached: bool) -> Roles:
    """The roles once each column is seen beside the others. `chosen` are the columns that the user named."""
    roles = dict(roles)

    def sure(role: str) -> bool:
        return any(at in chosen or usual_role(names[at]) for at in roles.get(role, []))

    def rename(old: str, new: str) -> None:
        if old in roles and new not in roles:
            roles[new] = roles.pop(old)

    rename("ardy", "age")
    for role in roles.keys() & {"year", "age"}:  # SDMX repeats each column of codes with their labels
        if len({folded(names[at]) for at in roles[role]}) == 1 < len({names[at] for at in roles[role]}):
            roles[role], roles["harmless"] = roles[role][:1], roles.get("harmless", []) + roles[role][1:]
    if _figures(roles) and not sure("age") and not ("age" in roles and (has_rates(roles) or "value" in roles)):
        return {role: found for role, found in roles.items() if sure(role) or role in POPULATION_ROLES}
    reached = reached or any(said(names[at]).has("reached") for at in roles.get("age", []))
    if "year" in roles and "cohort" in roles and "ardy" not in roles:
        if reached or roles["year"][0] in chosen or (sure("year") and not sure("cohort")):
            del roles["cohort"]
        elif roles["cohort"][0] in chosen or (sure("cohort") and not sure("year")):
            del roles["year"]
    if "asfr" in roles and not sure("asfr") and sure("total") and sure("exposure"):
        roles["harmless"] = roles.get("harmless", []) + roles.pop("asfr")
    if "age" in roles and not roles.keys() & {"total", "exposure", "value", "female"} and not has_rates(roles):
        last = len(names) - 1
        if last in roles.get("name", []) and said(names[last]).has("population") and not _orders(roles, "births"):
            roles["name"], roles["exposure"] = roles["name"][:-1], [last]
    births = any(at in chosen or said(names[at]).measure for at in roles.get("total", []))
    if "female" in roles and not has_rates(roles) and "exposure" not in roles:
        if births or _orders(roles, "births") or "value" in roles or ("total" in roles and "male" not in roles):
            rename("female", "exposure")
        else:  # as in a table of mortality, whose total is of both sexes
            roles["harmless"] = roles.get("harmless", []) + roles.pop("total", [])
            rename("female", "value")
    if "asfr" in roles and not births:
        for role in _orders(roles, "part"):
            rename(role, role.replace("part", "order"))
    elif births or "exposure" in roles:
        for role in _orders(roles, "part"):
            rename(role, role.replace("part", "births"))
        if "exposure" in roles and "asfr" not in roles and not sure("exposure"):
            rename("value", "total")
    elif _orders(roles, "part"):
        rename("total", "value")
    return roles


def kinds_of(roles: Roles, title: Title | None) -> list[Kind]:
    """The tables that these columns hold; none if it is a table that we don't use.

    Numbers that their column does not name count as rates, until the text around them or their size says otherwise.
    """
    rates = has_rates(roles)
    if "ardy" in roles:
        raise UnsuitedError("it is by age reached during the year (ARDY, vertical parallelograms), not by Lexis square")
    if "cumulative" in roles and not rates:
        raise UnsuitedError("it holds cumulative rates (CPFR or CCFR), not age-specific rates; use asfrRR")
    if roles.keys() >= {"year", "cohort", "age"} and (rates or title or "value" in roles):
        raise UnsuitedError(
            "a table by both year and cohort holds Lexis triangles or parallelograms, not squares; use asfrRR. If its "
            "ages are those reached in the year, say --age reached; if you added the cohort, --column ignore=NAME"
        )
    if title and title.kind:
        return [_as_titled(roles, title.kind)]
    if rates:
        by_order = _orders(roles, "births") or ("order" in roles and "total" in roles)
        births: list[Kind] = ["births_by_order"] if by_order and "year" in roles and not _orders(roles, "order") else []
        return [_untitled_rates(roles, "order"), *births]
    if "age" not in roles:
        return [] if roles.keys() & {"other_table", "order", "ccf1"} else _figures(roles)
    return _counts(roles)


def _figures(roles: Roles) -> list[Kind]:
    return [kind for kind in ("tfr", "mean_age", "ccf", "adj_tfr") if _fits(roles, kind)]


def _counts(roles: Roles) -> list[Kind]:
    by_parity: list[Kind] = ["conditional_rates", "parity_exposures"]
    kinds = [kind for kind in by_parity if len(_orders(roles, _ROLES[kind][1])) == len(ORDERS)]
    if "other_table" in roles:
        return []
    if "total" in roles or _orders(roles, "births"):
        kinds.append("births_by_order" if _orders(roles, "births") else "births")
    if "exposure" in roles:
        kinds.append("exposures")
    if kinds:
        if "year" not in roles and "cohort" not in roles:
            raise UnsuitedError(_NOT_RATES.format("Year", "year").replace("rates", "births or women"))
        return [] if "cohort" in roles else kinds
    if "value" in roles or _orders(roles, "part"):
        return [_untitled_rates(roles, "part")]
    if "male" in roles:
        raise UnsuitedError(MENS)
    if "other_measure" in roles or _orders(roles, "conditional") or _orders(roles, "women"):
        return []
    raise UnsuitedError(_NOT_RATES.format("ASFR", "rate"))


def positions_of(roles: Roles, kind: Kind) -> dict[str, int]:
    """Where each column of `SourceTable.rows` stands in the file, but for the population. Any order may be there."""
    layout, (value, prefix) = LAYOUTS[kind], _ROLES[kind]
    wanted = {"time": layout.time.lower()} | ({"age": "age"} if layout.by_age else {})
    stand_in = "total" if prefix == "order" and "total" in roles else "value"
    wanted["value"] = value if value in roles or not value else stand_in
    orders = _orders(roles, prefix) or (_orders(roles, "part") if prefix == "order" else [])
    wanted |= {f"order_{role.rpartition('_')[2]}": role for role in orders}
    for role in wanted.values():
        if len(roles.get(role, [])) > 1:
            first, second = (position + 1 for position in roles[role][:2])
            raise UnsuitedError(
                f"columns {first} and {second} both give the {role}; leave one out with --column ignore=NAME"
            )
    return {column: roles[role][0] for column, role in wanted.items() if role in roles}


def _fits(roles: Roles, kind: Kind) -> bool:
    return LAYOUTS[kind].time.lower() in roles and _ROLES[kind][0] in roles


def _as_titled(roles: Roles, kind: Kind) -> Kind:
    if kind == "rates" and _orders(roles, "order"):
        kind = "rates_by_order"
    layout, (value, prefix) = LAYOUTS[kind], _ROLES[kind]
    if layout.time.lower() not in roles and ("year" in roles or "cohort" in roles):
        raise RefusalError(
            f"the title says {layout.what}, but the table is by {'year' if 'year' in roles else 'cohort'}; "
            "period and cohort tables must not be taken for each other"
        )
    needed = {layout.time: layout.time.lower() in roles, "Age": "age" in roles or not layout.by_age}
    if prefix:
        needed[layout.orders[0]] = bool(_orders(roles, prefix)) or "order" in roles
    else:
        needed[layout.value] = value in roles or "value" in roles
    if absent := [name for name, present in needed.items() if not present]:
        raise RefusalError(f"the title says {layout.what}, but there is no column {absent[0]}")
    return kind


def _untitled_rates(roles: Roles, prefix: str) -> Kind:
    if "age" not in roles or not ("year" in roles or "cohort" in roles):
        raise UnsuitedError(_NOT_RATES.format(*(("Year", "year") if "age" in roles else ("Age", "age"))))
    if "cohort" in roles:
        return "cohort_rates_by_order" if _orders(roles, prefix) else "cohort_rates"
    return "rates_by_order" if _orders(roles, prefix) else "rates"
