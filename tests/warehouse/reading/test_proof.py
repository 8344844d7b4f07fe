"""A result that no population could have is explained, questioned or refused. Women are dated as counted."""

import pytest

from tests.office_files import AGES, GROUPS, YEARS, asfr, grouped, long, notes_of, rates_of, reading, table
from warehouse.errors import FertempoError


def group_sums(*above):
    header = "|".join(["Year", *(f"{age}-{age + 4}" for age in GROUPS)])
    return table(header, [[year, *(5 * grouped(age) for age in GROUPS)] for year in YEARS], above=above)


def counts(name, women, births=30_000):
    return long(f"Year|Age|Births|{name}", lambda year, age: [year, age, round(births * asfr(age)), women + age / 1e4])


def tfrs(found):
    return rates_of(found).groupby(["population", "time"]).sum().tolist()


def test_group_sums_without_a_total_are_refused_and_the_unit_reads_them(tmp_path):
    with pytest.raises(FertempoError, match=r"a TFR of 8, which no population has had.*--per 5$"):
        reading(tmp_path, group_sums("Fertility rates"))
    assert tfrs(reading(tmp_path, group_sums("Fertility rates"), per=5)) == pytest.approx([1.6] * 3, abs=1e-3)


def test_group_sums_that_are_called_the_tfr_are_read(tmp_path):
    assert tfrs(reading(tmp_path, group_sums("Total fertility rate by age"))) == pytest.approx([1.6] * 3, abs=1e-3)


def test_a_high_tfr_over_a_long_span_of_ages_is_no_alarm(tmp_path):
    rates = dict(zip(GROUPS, (206, 338, 326, 287, 221, 100, 49), strict=True))  # about those of the Sahel
    found = reading(
        tmp_path,
        table("Age|2000|2001", [[f"{age}-{age + 4}", n, n] for age, n in rates.items()], above=["Fertility rates"]),
    )
    assert tfrs(found) == pytest.approx([7.635] * 2)
    assert "unusual" not in notes_of(found)


def test_single_ages_that_are_too_high_are_questioned(tmp_path):
    found = reading(tmp_path, long("Year|Age|ASFR", lambda year, age: [year, age, 5 * asfr(age)]))
    assert "unusual" in notes_of(found)


def test_one_year_that_misses_its_total_is_questioned(tmp_path):
    rows = [[year, age, asfr(age)] for year in YEARS for age in AGES] + [
        [year, "TFR", 1.6 + 0.3 * (year == 2000)] for year in YEARS
    ]
    assert "unusual (2000,): the ages do not sum to the TFR" in notes_of(
        reading(tmp_path, table("Year|Age|ASFR", rows))
    )


@pytest.mark.parametrize(("women", "outcome"), [(30_000, ""), (45_000, "unusual")])
def test_a_population_of_no_named_sex_is_questioned_if_the_tfr_is_low(tmp_path, women, outcome):
    caveats = {note.caveat for each in reading(tmp_path, counts("Population", women)).tables for note in each.notes}
    assert caveats == {"assumed", outcome} - {""}


def test_named_women_may_have_a_very_low_tfr(tmp_path):
    assert tfrs(reading(tmp_path, counts("Women", 60_000))) == pytest.approx([0.8] * 3, abs=1e-3)


def test_women_in_thousands(tmp_path):
    assert tfrs(reading(tmp_path, counts("Women (thousands)", 30))) == pytest.approx([1.6] * 3, abs=1e-3)


@pytest.mark.parametrize(
    ("title", "option", "kind", "first_year"),
    [
        ("Female population on 31 December", None, "women_on_1_january", 2000),
        ("Female population on 1 January", None, "women_on_1_january", 1999),
        ("Mean female population", None, "exposures", 1999),
        ("Female population", "31-december", "women_on_1_january", 2000),
        ("Female population on 1 January", "mean", "exposures", 1999),
    ],
)
def test_women_are_dated_by_the_title_or_the_option(tmp_path, title, option, kind, first_year):
    content = long("Year|Age|Value", lambda year, age: [year, age, 30_000], above=[title])
    (women,) = reading(tmp_path, content, women_counted=option).tables
    assert (women.kind, women.rows["time"].min()) == (kind, first_year)


@pytest.mark.parametrize("name", ["ASFR", "value"])
@pytest.mark.parametrize("side", ["n", "TFR", "log_rate", "weight"])
def test_a_column_beside_the_rates_is_not_taken_for_them(tmp_path, side, name):
    content = long(f"{side}|Year|Age|{name}", lambda year, age: [1.6, year, age, asfr(age)])
    assert tfrs(reading(tmp_path, content)) == pytest.approx([1.6] * 3, abs=1e-3)
