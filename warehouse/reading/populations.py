"""Whose rows these are."""

import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from warehouse.hfd.names import NAMES, code_of
from warehouse.reading.columns import POPULATION_ROLES
from warehouse.reading.encodings import respelled
from warehouse.reading.heading import Heading
from warehouse.reading.model import RefusalError
from warehouse.reading.values import GROUPED_AGES, first_line


@dataclass(frozen=True)
class Populations:
    labels: list[str]
    codes: np.ndarray
    """For each row, the position of its label."""
    names: dict[str, str] = field(default_factory=dict)
    named_by_caller: bool = False


def populations_of(cells: pd.DataFrame, heading: Heading, given: str | None, *, legacy: bool) -> Populations:
    """From a column if there is one; else from a known name in the title, the caller, or any name in the title."""
    if columns := _naming_columns(cells, heading):
        return _from_columns(columns, legacy)
    name = heading.title.name if heading.title else ""
    name = _composed(respelled([name])[0] if legacy else name)
    known = code_of(name)
    label = known or given or name
    if not label:
        raise RefusalError("it names no population: it has no column Code and no name in its title; use --population")
    return Populations(
        [label], np.zeros(len(cells), np.int64), {label: name} if name else {}, bool(given and not known)
    )


def _naming_columns(cells: pd.DataFrame, heading: Heading) -> list[tuple[str, pd.Series]]:
    """The columns that may name the population, with their roles. Beside a code, a name is only a comment."""
    roles = ("code", "region") if "code" in heading.roles else POPULATION_ROLES
    columns = [(role, cells[at]) for role in roles for at in heading.roles.get(role, [])]
    naming = []
    for role, column in columns:
        labels = set(column.cat.categories) - {""}
        numeric = role == "name" and all(re.fullmatch(r"[\d., ]+", label) for label in labels)
        # Population may also be a count of people, and the Human Fertility Collection has a Region for every country.
        counts = numeric and (len(columns) > 1 or ("age" in heading.roles and len(labels) > 2 + len(cells) / 4))
        if not counts and not (len(columns) > 1 and labels <= {".", "0"}):
            naming.append((role, column))
    return naming


def _composed(name: str) -> str:
    """One spelling for names that look the same: macOS stores accents apart, and web pages have no-break spaces."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip()


def _from_columns(columns: list[tuple[str, pd.Series]], legacy: bool) -> Populations:
    role, column = max(columns, key=lambda each: each[1].nunique())
    column = column.cat.remove_unused_categories() if "" in column.cat.categories else column
    labels = column.cat.categories.tolist()
    labels = [_composed(label) for label in (respelled(labels) if legacy else labels)]
    if not all(labels):
        raise RefusalError("the population is missing", first_line(column, [not label for label in labels]))
    if any(broken := ["\n" in label for label in labels]):
        raise RefusalError("a quotation mark is not closed on its line", first_line(column, broken))
    for other_role, other in columns:
        if other is not column:
            _check_agreement(column, other, other_role)
    if role == "country":
        labels = [code_of(label) or label for label in labels]
    if all(label.islower() and label.upper() in NAMES for label in labels):
        labels = [label.upper() for label in labels]
    merged, distinct = pd.factorize(np.array(labels, dtype=object))
    return Populations(list(distinct), merged[column.cat.codes.to_numpy()])


def _check_agreement(column: pd.Series, other: pd.Series, role: str) -> None:
    """`other` must add nothing to `column`, lest two regions merge or one region pass for its country."""
    remedy = "give each population its own name in a column Code, and remove the other"
    if line := _first_change(other, column.cat.codes.to_numpy()):
        raise RefusalError(f"'{column[line]}' has a second region or country, '{other[line]}'; {remedy}", line)
    country, region = column.iloc[0], other.iloc[0]
    if role == "region" and other.nunique() == column.nunique() and code_of(country) not in (None, code_of(region)):
        raise RefusalError(f"the population may be '{country}' or '{region}'; {remedy}", column.index[0])


def check_one_source(cells: pd.DataFrame, heading: Heading, populations: Populations, time: np.ndarray) -> None:
    """A Human Fertility Collection file must give each population by one source, single years and single ages."""
    for role in ("source", "age_definition"):
        for at in heading.roles.get(role, []):
            if line := _first_change(cells[at], populations.codes):
                label = populations.labels[populations.codes[cells.index.searchsorted(line)]]
                raise RefusalError(
                    f"it mixes sources or subgroups, as Human Fertility Collection files do: column {at + 1} changes "
                    f"to '{cells[at][line]}' within {label}; keep the rows of one source",
                    line,
                )
    for role, allowed, cause in (
        ("age_definition", {"ACY"}, "ages must be in completed years (ACY)"),
        ("age_width", {"1", "-99", "99", ".", ""}, f"it has five-year or other age groups; {GROUPED_AGES}"),
    ):
        for at in heading.roles.get(role, []):
            if (wrong := ~cells[at].str.strip().str.upper().isin(allowed)).any():
                line = wrong.index[wrong][0]
                raise RefusalError(f"this Human Fertility Collection file has '{cells[at][line]}', but {cause}", line)
    for at in heading.roles.get("year2", []):
        if (wrong := pd.to_numeric(cells[at].astype(str), errors="coerce") > time).any():
            raise RefusalError("Year1 to Year2 is a span of years; rates must be by single year", wrong.index[wrong][0])


def _first_change(column: pd.Series, groups: np.ndarray) -> int | None:
    """The first line on which `column` differs from the first row of the same group."""
    codes = column.cat.codes
    changed = codes != codes.groupby(groups).transform("first")
    return int(changed.index[changed][0]) if changed.any() else None
