"""Whose rows these are."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from warehouse._legacy.format2.heading import Heading
from warehouse._legacy.format2.lines import listed
from warehouse._legacy.format2.places import is_region, place_in
from warehouse._legacy.format2.roles import POPULATION_ROLES, usual_role
from warehouse._legacy.format2.sources import check_one_source, first_change
from warehouse._legacy.format2.values import first_line, is_missing, is_number
from warehouse.providers.hfd._names import NAMES, code_of, country_of
from warehouse.reading.files._encodings import respelled
from warehouse.reading.model import RefusalError, UnsuitedError

__all__ = ["NO_NAME", "UNNAMED", "Populations", "check_one_source", "is_country", "populations_of"]

UNNAMED = "the\xa0sheet"
"""The population of a sheet that has none, until the other sheets are known. No name keeps a no-break space."""
NO_NAME = "it names no population: it has no column Code and no name in its title; use --population"
_COUNTRIES = {country_of(code) for code in NAMES}


@dataclass(frozen=True)
class Populations:
    labels: list[str]
    codes: np.ndarray
    """For each row, the position of its label."""
    names: dict[str, str] = field(default_factory=dict)
    named_by_caller: bool = False
    columns: frozenset[int] = frozenset()
    """Those that gave the labels, or are accounted for by `remark`."""
    remark: str = ""
    """What was assumed."""


def is_country(label: str) -> bool:
    return bool(code_of(label) or label.upper() in NAMES or label in _COUNTRIES)


def populations_of(
    cells: pd.DataFrame, heading: Heading, given: str | None, *, legacy: bool, last_resort: str = ""
) -> Populations:
    """From a column if there is one; else from a known name in the title, the caller, or any name in the title."""
    if hinted := heading.roles.get("named"):
        return _as_hinted(cells, heading, hinted, given, legacy)
    name = heading.title.name if heading.title else ""
    name = _composed(respelled([name])[0] if legacy else name)
    columns = _naming_columns(cells, heading, given)
    # A column whose name we only make out by its words yields to the caller and the title, unless it sorts the rows.
    if any(usual_role(heading.names[at]) or cells[at].nunique() > 1 for at in columns) or (
        columns and not given and not name
    ):
        found = _from_columns(cells, heading, columns, legacy)
    else:
        known = code_of(name)
        label = known or given or name or place_in(heading.above, countries=True) or last_resort
        if not label:
            others = listed([heading.names[at] for at in heading.unknown + heading.roles.get("subgroup", [])])
            raise UnsuitedError(NO_NAME + (f", or --column population=NAME for one of {others}" if others else ""))
        label = label if known or given or name else code_of(label) or label
        found = Populations(
            [label], np.zeros(len(cells), np.int64), {label: name} if name else {}, bool(given and not known)
        )
    return found if found.named_by_caller else _region_of_country(found, cells, heading, columns, legacy)


def _naming_columns(cells: pd.DataFrame, heading: Heading, given: str | None) -> list[int]:
    """The columns that may name the population. Beside a code, a name is only a comment."""
    usual = [at for at in heading.roles.get("code", []) if usual_role(heading.names[at])]
    roles = ("code", "region") if usual else POPULATION_ROLES
    columns = [at for role in roles for at in heading.roles.get(role, [])]
    columns.sort(key=lambda at: not usual_role(heading.names[at]))
    naming = []
    for at in columns:
        counts = at in heading.roles.get("name", []) and _is_count(cells, at, given, alone=len(columns) == 1)
        # The Human Fertility Collection has a Region for every country.
        if not counts and not (len(columns) > 1 and set(cells[at].cat.categories) <= {".", "0", ""}):
            naming.append(at)
    return naming


def _is_count(cells: pd.DataFrame, at: int, given: str | None, *, alone: bool) -> bool:
    """Whether a column such as `Population` counts people. Numbers that are names return at each age, and each year."""
    labels = [label for label in cells[at].cat.categories if not is_missing(label)]
    if not labels or not all(map(is_number, labels)):
        return False
    if not alone or ("first" in cells and len(labels) > 2 + len(cells) / 4):
        return True
    if any(re.match(r"0\d", label) for label in labels) or given in labels:
        return False
    if len(labels) == 1:
        return bool(given) or len(re.sub(r"\D", "", labels[0])) > 5
    return "time" in cells and not cells.duplicated([key for key in ("time", "first", "order") if key in cells]).any()


def _composed(name: str) -> str:
    """One spelling for names that look the same: macOS stores accents apart, and web pages have no-break spaces."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip()


def _from_columns(cells: pd.DataFrame, heading: Heading, columns: list[int], legacy: bool) -> Populations:
    at = max(columns, key=lambda each: cells[each].nunique())
    column = cells[at]
    for other in columns:
        if other != at and "" in column.cat.categories:  # the whole country's rows may leave the region empty
            whole = cells[other].astype(str).map({label: code_of(label) or label for label in cells[other].unique()})
            column = column.astype(str).where(column != "", whole).astype("category")
        if other != at and (row := first_change(cells[other], column.cat.codes.to_numpy())) is not None:
            raise UnsuitedError(
                f"'{column.iloc[row]}' has a second region or country, '{cells[other].iloc[row]}'; give each "
                f"population its own name in a column Code, or join both with "
                f"--column population={heading.names[other]} "
                f"--column population={heading.names[at]}",
                cells.index[row],
            )
    return replace(_labelled(column, legacy, countries=at in heading.roles.get("country", [])), columns=frozenset({at}))


def _labelled(column: pd.Series, legacy: bool, *, countries: bool = False) -> Populations:
    column = column.cat.remove_unused_categories() if "" in column.cat.categories else column
    labels = column.cat.categories.tolist()
    labels = [_composed(label) for label in (respelled(labels) if legacy else labels)]
    if not all(labels):
        raise RefusalError("the population is missing", first_line(column, [not label for label in labels]))
    if any(broken := ["\n" in label for label in labels]):
        raise RefusalError("a quotation mark is not closed on its line", first_line(column, broken))
    if countries:
        labels = [code_of(label) or label for label in labels]
    if all(label.islower() and label.upper() in NAMES for label in labels):
        labels = [label.upper() for label in labels]
    merged, distinct = pd.factorize(np.array(labels, dtype=object))
    return Populations(list(distinct), merged[column.cat.codes.to_numpy()])


def _as_hinted(
    cells: pd.DataFrame, heading: Heading, hinted: list[int], given: str | None, legacy: bool
) -> Populations:
    """The user's columns, after any other that is needed to keep two populations apart."""
    groups = cells.groupby(hinted, observed=True).ngroup().to_numpy()
    others = [at for at in _naming_columns(cells, heading, given) if first_change(cells[at], groups) is not None]
    columns = others[:1] + hinted
    joined = cells[columns[0]].astype(str)
    for at in columns[1:]:
        joined = joined + ", " + cells[at].astype(str)
    return replace(_labelled(joined.astype("category"), legacy), columns=frozenset(columns))


def _region_of_country(
    found: Populations, cells: pd.DataFrame, heading: Heading, columns: list[int], legacy: bool
) -> Populations:
    """A region must not pass for its country, whether a column or the title names it."""
    if not (found.columns & set(heading.roles.get("country", [])) or all(map(is_country, found.labels))):
        return found
    for at in (*heading.roles.get("region", []), *heading.roles.get("name", []), *columns, *heading.unknown):
        if at in found.columns or cells[at].nunique() != len(found.labels) or not is_region(cells[at], at, heading):
            continue
        if first_change(cells[at], found.codes) is None:
            name = heading.names[at]
            remark = f"the column '{name}' was taken to name a part of the country; if not, say --column ignore={name}"
            return replace(_labelled(cells[at], legacy), columns=found.columns | {at}, remark=remark)
    if len(found.labels) == 1 and (region := place_in(heading.above, countries=False)):
        region = _composed(respelled([region])[0] if legacy else region)
        return replace(found, labels=[region], names={}, remark="the heading was taken to name a part of the country")
    return found
