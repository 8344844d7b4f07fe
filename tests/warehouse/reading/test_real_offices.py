"""Statistical offices' own files, with no option but a name. The figures were summed from each file's cells."""

import pytest

from tests.real import shared
from warehouse.providers._read_source import read_source


def only_table(name):
    (table,) = read_source(shared(f"offices/{name}"), label=name, population="AAA").tables
    return table


@pytest.mark.parametrize(
    ("name", "kind", "population", "year", "expected"),
    [
        ("canada.csv", "rates", "Canada", 2022, 1.332),
        ("singapore.csv", "rates", "AAA", 2018, 1.141),
        ("un-data-portal.csv", "rates", "United Kingdom", 2021, 1.562),
        ("france.csv", "rates", "AAA", 2016, 1.894),
        ("usa-extract.csv", "rates", "AAA", 2020, 1.632),
        ("england-births.csv", "births", "AAA", 2014, 695_233),
        ("scotland-births.csv", "births", "AAA", 2019, 49_863),
        ("usa-wonder-births.txt", "births", "AAA", 2022, 3_667_758),
    ],
)
def test_the_ages_sum_to_the_files_figure(name, kind, population, year, expected):
    table = only_table(name)
    sums = table.rows.groupby(["population", "time"])["value"].sum(skipna=False)
    assert (table.kind, sums[population, year]) == (kind, pytest.approx(expected, abs=0.0006))


def test_a_typing_error_among_thousands_of_cells_costs_only_its_own_value():
    table = only_table("canada.csv")
    missing = table.rows[table.rows["value"].isna()]
    assert missing.iloc[:, :3].to_numpy().tolist() == [["Quebec", 1992, age] for age in range(20, 25)]
    assert any("line 165, '7 7.9' is not a number" in note.text for note in table.notes)
