"""Assign a population to each row."""

import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from warehouse._legacy.format1.columns import POPULATION_ROLES
from warehouse._legacy.format1.encodings import respelled
from warehouse._legacy.format1.heading import Heading
from warehouse._legacy.format1.names import NAMES, code_of
from warehouse._legacy.format1.values import first_line
from warehouse.reading.model import RefusalError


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
    if role == "country":
        labels = [code_of(label) or label for label in labels]
    if all(label.islower() and label.upper() in NAMES for label in labels):
        labels = [label.upper() for label in labels]
    merged, distinct = pd.factorize(np.array(labels, dtype=object))
    return Populations(list(distinct), merged[column.cat.codes.to_numpy()])
