"""Simulated registers, in which the cohorts differ in size and the true rates are known."""

import numpy as np
import pandas as pd
import pytest

from warehouse.reading.model import Hints
from warehouse.releases._series import Series
from warehouse.releases._vintages import by_population, vintage
from warehouse.storage._archive import Options, Source

YEARS, AGES = np.arange(1990, 2020), np.arange(12, 56)
TFR, MEAN_AGE = 1.7, 30.0
SIZES = pd.Series(50_000 * np.exp(np.random.default_rng(1).normal(0, 0.04, 130)), index=np.arange(1900, 2030))


def rate(exact_age):
    return TFR * np.exp(-(((exact_age - MEAN_AGE) / 5) ** 2) / 2) / (5 * np.sqrt(2 * np.pi))


def table(kind, values, years=YEARS, ages=AGES, age_hint=None):
    rows = pd.DataFrame(
        [(year, age, values(year, age)) for year in years for age in ages], columns=["time", "age", "value"]
    )
    file = f"{'births' if kind == 'births' else 'women'} {years[0]}"
    source = Source(file, file, "", Options(hints=Hints(age=age_hint)))
    return Series(kind, "North", None, rows.drop(columns="age") if kind == "girls_under_one" else rows, (source,))


def births(age_kind, **options):
    noise = np.random.default_rng(2)
    expected = {
        "reached": lambda year, age: SIZES[year - age] * rate(age),
        "completed": lambda year, age: (SIZES[year - age] + SIZES[year - age - 1]) / 2 * rate(age + 0.5),
    }[age_kind]
    return table(
        "births", lambda *cell: float(noise.poisson(expected(*cell) * (1 + 0.05 * (-1) ** cell[0]))), **options
    )


def women(day, born, years=YEARS):
    """The women and the girls under one, in a file that does not say on which day they were counted."""
    weight = {"31 December": 1, "mean": 0.5, "1 January": 0}[day]
    girls = born.rows.groupby("time")["value"].sum() * 0.487

    def counted(by_birth_year):
        return lambda year, age: (
            weight * by_birth_year.get(year - age, np.nan) + (1 - weight) * by_birth_year.get(year - age - 1, np.nan)
        )

    return [table("exposures", counted(SIZES), years), table("girls_under_one", counted(girls), years, [0])]


def rates_of(*series):
    rates = vintage(by_population(series)["North"]).series["rates"]
    return rates, rates.rows.pivot(index="time", columns="age", values="value")


@pytest.mark.parametrize(
    ("day", "age_kind"),
    [
        ("31 December", "reached"),
        ("31 December", "completed"),
        ("1 January", "reached"),
        ("1 January", "completed"),
        ("mean", "completed"),
    ],
)
def test_the_day_and_the_kind_of_age_are_found_from_the_cohorts_sizes(day, age_kind):
    born = births(age_kind)
    rates, grid = rates_of(born, *women(day, born))
    assert grid.index.tolist() == YEARS.tolist()
    assert grid.sum(axis=1).tolist() == pytest.approx(TFR * (1 + 0.05 * (-1) ** YEARS), abs=0.02)
    assert (grid @ (grid.columns + 0.5)).sum() / grid.sum().sum() == pytest.approx(MEAN_AGE, abs=0.02)
    assert ("age_reached" in {note.caveat for note in rates.notes}) == (age_kind == "reached")
    assert any(day in note.text for note in rates.notes) == (day != "mean")
    assert [note.years for note in rates.notes if note.caveat == "estimated"] == {
        "31 December": [(1990,)],
        "1 January": [(2019,)],
        "mean": [],
    }[day]


def test_the_users_word_on_the_age_stands():
    born = births("reached", age_hint="completed")
    rates, _ = rates_of(born, *women("31 December", born))
    assert "age_reached" not in {note.caveat for note in rates.notes}


def test_a_new_year_in_files_of_its_own_continues_the_series():
    whole = births("completed")
    parts = []
    for years in (YEARS[:-1], YEARS[-1:]):
        cells = whole.rows.set_index(["time", "age"])["value"]
        parts += [table("births", lambda *cell, cells=cells: cells[cell], years), *women("31 December", whole, years)]
    pd.testing.assert_frame_equal(rates_of(*parts)[1], rates_of(whole, *women("31 December", whole))[1])
