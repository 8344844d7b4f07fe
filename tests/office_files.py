"""Simulated tables in the shapes that offices publish, all of one schedule whose TFR is 1.6."""

import csv
import io

import numpy as np
import pandas as pd

from tests.hfd_files import read, workbook_of
from warehouse.reading.conversions._orders import value_columns
from warehouse.reading.model import Hints

YEARS, AGES = (1999, 2000, 2001), range(15, 50)
GROUPS = range(15, 50, 5)
SHARES = (0.45, 0.35, 0.14, 0.04, 0.02)
_CURVE = {age: np.exp(-(((age - 29) / 5.5) ** 2) / 2) for age in AGES}


def asfr(age):
    return 1.6 * _CURVE.get(age, 0) / sum(_CURVE.values())


def grouped(first, of=asfr):
    return sum(map(of, range(first, first + 5))) / 5


def women(age):
    return 30_000 + 100 * age


def births(age):
    return round(asfr(age) * women(age))


def table(header, rows, above=(), below=(), separator=","):
    text = io.StringIO()
    rows = [[round(cell, 6) if isinstance(cell, float) else cell for cell in row] for row in rows]
    lines = [[line] for line in above] + [header.split("|"), *rows] + [[line] for line in below]
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(lines)
    return text.getvalue()


def long(header="Year|Age|ASFR", row=lambda year, age: [year, age, asfr(age)], ages=AGES, years=YEARS, **around):
    return table(header, [row(year, age) for year in years for age in ages], **around)


def beside(name, *labels, value="ASFR", **around):
    """With a column `name`. A label, or a pair of it and what to multiply the rates by, gives a set of rows."""
    pairs = [label if isinstance(label, tuple) else (label, 1) for label in labels]
    rows = [[label, year, age, asfr(age) * times] for label, times in pairs for year in YEARS for age in AGES]
    return table(f"{name}|Year|Age|{value}", rows, **around)


def by_year(name, *labels, years=YEARS, **around):
    """With a last column that has one label for each year."""
    return long(
        f"Year|Age|ASFR|{name}",
        lambda year, age: [year, age, asfr(age), labels[years.index(year)]],
        years=years,
        **around,
    )


def wide(corner="Age", years=YEARS, value=asfr, **around):
    return table("|".join([corner, *map(str, years)]), [[age, *[value(age)] * len(years)] for age in AGES], **around)


def in_germany(name, label, **around):
    return long(f"Country|{name}|Year|Age|ASFR", lambda year, age: ["Germany", label, year, age, asfr(age)], **around)


def sheets(**texts):
    return workbook_of({name: list(csv.reader(io.StringIO(text))) for name, text in texts.items()})


def reading(folder, content, population="AAA", columns=(), **hints):
    pairs = tuple(tuple(pair.split("=")) for pair in columns)
    return read(folder, content, population=population, hints=Hints(pairs, **hints))


def rates_of(found):
    """The all-order rates by population, year and age that the tables give, directly or as births over women."""
    sums = {}
    for each in found.tables:
        rows = each.rows.set_index(["population", "time", "age"]).sort_index()
        total = rows["value"].fillna(rows[value_columns(rows)[1:]].sum(axis=1, min_count=1))
        sums.setdefault(each.kind.removesuffix("_by_order"), []).append(total)
    sums = {kind: pd.concat(parts) for kind, parts in sums.items()}
    if "births" in sums and "rates" not in sums:
        return sums["births"] / sums["exposures"].reindex(sums["births"].index).where(sums["births"] > 0, 1)
    return sums.get("rates", sums.get("cohort_rates"))


def notes_of(found):
    return "\n".join(f"{note.caveat} {note.years}: {note.text}" for each in found.tables for note in each.notes)
