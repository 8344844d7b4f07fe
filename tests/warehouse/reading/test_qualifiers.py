"""What is not a population's observed rates is never read as them, wherever the table says so."""

import pytest

from tests.hfd_files import zip_of
from tests.office_files import (
    AGES,
    GROUPS,
    YEARS,
    asfr,
    beside,
    births,
    by_year,
    grouped,
    in_germany,
    long,
    notes_of,
    rates_of,
    reading,
    sheets,
    table,
    wide,
    women,
)
from warehouse.errors import FertempoError
from warehouse.reading.language import _vocabulary as vocabulary
from warehouse.reading.language._words import fold

PLACES = {
    "title": lambda words: long(above=[f"Fertility rates: {words}"]),
    "title like HFD's": lambda words: long(above=[f"Period fertility rates by age, {words}"]),
    "wide": lambda words: wide(above=[words]),
    "footnote": lambda words: long(below=["", f"Note: {words}"]),
    "header": lambda words: long(f"Year|Age|ASFR ({words})"),
    "column": lambda words: beside("Kundi", words),
    "sheet": lambda words: sheets(**{words: long()}),
}
QUALIFIERS = {
    "men's rates": ["males", "Männer", "âge du père", "hombres"],
    "not the total": ["1st births", "second child", "rang 1", "Erstgeborene", "parity 0"],
    "never loaded as observed": ["projected", "Prognose"],
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(("cause", "words"), [(cause, each) for cause, words in QUALIFIERS.items() for each in words])
def test_a_qualifier_counts_wherever_it_stands(tmp_path, place, cause, words):
    with pytest.raises(FertempoError, match=cause):
        reading(tmp_path, PLACES[place](words))


def in_sweden(header="Code|Year|Age|ASFR", **around):
    return long(header, lambda year, age: ["SWE", year, age, asfr(age)], **around)


REFUSED = {
    "'Age of father'.*men's": long("Year|Age of father|ASFR"),
    "men's rates": long("Year|Age|Male ASFR"),
    "'Sexe' says 'H'.*--column ignore=Sexe": beside("Sexe", "H"),
    "'Age at first birth'.*not the total": long("Year|Age at first birth|ASFR"),
    "only the birth order 2": beside("Parity", 2),
    "orders 1, 2, 3, and no total.*name it 3+": beside("Order", (1, 0.4), (2, 0.3), (3, 0.1)),
    "parities, which begin at 0": beside("Parity", (0, 0.45), (1, 0.35), ("2+", 0.2)),
    "--column cohort=Year or --column year=Year": long(above=["Rates by mother's year of birth"], years=(1950, 1951)),
    "years 2099-2100 lie after the present.*--last-year": long(years=(2000, 2099, 2100)),
    "marked as projected .'Medium'.*--last-year": beside("Variant", "Medium"),
    "'Kundi' divides.*--column population=Kundi": beside("Kundi", "Moja", ("Mbili", 1.2)),
    "'Bildung' divides": beside("Bildung", 1, (2, 1.2)),
    "not all the women of SWE": in_sweden(above=["Fertility of foreign-born women"]),
    "married.*not all the women of SWE": in_sweden("Code|Year|Age|ASFR (married women)"),
    "'Turkey' in the column 'Citizenship'.*DEUTNP": in_germany("Citizenship", "Turkey"),
    "births or rates per 1,000.*--per 1000.*--column births=values": wide(value=births),
    "shares of its births": wide(value=lambda age: asfr(age) * 100 / 1.6),
    "TFR of 16; say the unit": long("Year|Age|Rate per 1000", lambda y, a: [y, a, 1e4 * asfr(a)]),
    "gives the TFR as about 1.6": table(
        "|".join(["Year", *(f"{a}-{a + 4}" for a in GROUPS), "TFR"]),
        [[y, *(2 * grouped(a) for a in GROUPS), 1.6] for y in YEARS],
    ),
    "AAA 1999 has no row for age 25": long(
        row=lambda y, a: [y, f"{a}-{a + 4}", grouped(a)], ages=(15, 20, 30, 35, 40, 45)
    ),
    "--age completed or --age reached": long("Year|Age (completed)|ASFR", above=["By age reached"]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_the_refusal_names_the_cause_and_the_option_that_helps(tmp_path, message):
    with pytest.raises(FertempoError, match=message):
        reading(tmp_path, REFUSED[message])


@pytest.mark.parametrize(
    "content",
    [
        wide(above=["Abortion rates per 1,000 women"]),
        wide(value=lambda age: 0.0002 * 1.08**age),
        long("Year|Age|Deaths"),
        beside("Indicator", "Marriage rate", value="Value"),
        long("Year|Age|Female|Male|Total", lambda y, a: [y, a, *[round(1.1**a)] * 3]),
    ],
    ids=range(5),
)
def test_a_table_of_something_else_is_skipped(tmp_path, content):
    found = reading(tmp_path, content)
    assert (len(found.tables), len(found.skipped)) == (0, 1)


@pytest.mark.parametrize(
    "content",
    [
        long("Geburtsjahr der Mutter|Alter|Geburtenziffer", years=(1950, 1951)),
        long("Mother's year of birth|Age|ASFR", years=(1950, 1951)),
        long("Year (birth cohort)|Age|ASFR", years=(1950, 1951)),
        wide(years=(1950, 1951), above=["Taux de fécondité par génération"]),
        wide("Age\\Cohort", years=(1950, 1951)),
    ],
    ids=range(5),
)
def test_years_of_birth_are_cohorts(tmp_path, content):
    assert [each.kind for each in reading(tmp_path, content).tables] == ["cohort_rates"]


def with_population(count):
    return long("Year|Age|ASFR|Population", lambda year, age: [year, age, asfr(age), count(year, age)])


TWO = {"North": long(), "South": long(row=lambda year, age: [year, age, asfr(age) * 1.2])}
NAMED = [
    (in_germany("Województwo", "Nordmark"), None, ["Nordmark"]),
    (in_germany("Mkoa", "Nordmark"), None, ["Nordmark"]),
    *((in_germany("Admin1", label), None, [label]) for label in ("NORDMARK", "nordmark", "09 Nordmark", "DE21")),
    (long("Code|Mkoa|Year|Age|ASFR", lambda y, a: ["SWE", "Nordmark", y, a, asfr(a)]), None, ["Nordmark"]),
    (in_germany("Area", "Nordmark"), None, ["Nordmark"]),
    (in_germany("Region id", "5"), None, ["5"]),
    (in_germany("Country id", "276"), None, ["DEUTNP"]),
    (in_germany("Method", "Register"), None, ["DEUTNP"]),
    (in_germany("Land", "Nordmark"), None, ["Nordmark"]),
    (in_germany("Region", "Total"), None, ["DEUTNP"]),
    (in_germany("Continent", "Europe"), None, ["DEUTNP"]),
    (in_germany("Name", "Deutschland"), None, ["DEUTNP"]),
    (in_germany("Remark", "Checked"), None, ["DEUTNP"]),
    (in_germany("Remark", "", above=["Region: Nordmark"]), None, ["Nordmark"]),
    (in_germany("Remark", "", above=["Fertility in the province of Nordmark"]), None, ["Nordmark"]),
    (in_germany("Remark", "", above=["State Statistical Office"]), None, ["DEUTNP"]),
    (long(above=["Sweden, fertility rates"]), None, ["SWE"]),
    (beside("Bundesland", "Nordmark"), None, ["Nordmark"]),
    (beside("Bundesland", "Nordmark"), "AAA", ["AAA"]),
    (beside("Département", "Ain", "Aisne"), None, ["Ain", "Aisne"]),
    (with_population(lambda year, age: 5_100_000), "AAA", ["AAA"]),
    (with_population(lambda year, age: f"5,100,{year % 1000:03}"), "AAA", ["AAA"]),
    (with_population(lambda year, age: women(age)), "AAA", ["AAA"]),
    (beside("Population", 1, 2), None, ["1", "2"]),
    (beside("Population", "01001"), None, ["01001"]),
    (sheets(**TWO), None, ["North", "South"]),
    (sheets(**TWO), "North", ["North", "South"]),
    (sheets(**{f"ASFR {name}": text for name, text in TWO.items()}, Notes="Made up\n"), None, ["North", "South"]),
    (sheets(North=in_sweden(), South=in_sweden().replace(",0.0", ",0.00")), None, ["North", "South"]),
    (sheets(North=long()), "AAA", ["AAA"]),
    (sheets(Data=in_sweden(), Overview=wide()), None, ["SWE"]),
    (sheets(Women=in_sweden(), Men=in_sweden()), None, ["SWE"]),
]


@pytest.mark.parametrize(("content", "given", "populations"), NAMED, ids=range(len(NAMED)))
def test_whose_rates_they_are(tmp_path, content, given, populations):
    rates = rates_of(reading(tmp_path, content, given))
    assert rates.groupby("population").size().to_dict() == dict.fromkeys(populations, len(YEARS) * len(AGES))


def test_subgroups_load_as_populations_when_asked(tmp_path):
    found = reading(tmp_path, beside("Citizenship", "natives", "foreigners"), None, ["population=Citizenship"])
    assert set(found.tables[0].rows["population"]) == {"natives", "foreigners"}


def test_sheets_of_births_and_of_women_give_rates(tmp_path):
    found = reading(tmp_path, sheets(Births=wide(value=births), Women=wide(value=women)))
    assert rates_of(found)["AAA", 2000].sum() == pytest.approx(1.6, abs=1e-3)


def test_of_a_population_by_sex_the_women_are_the_exposure(tmp_path):
    rows = [[y, a, sex, women(a) * times] for y in YEARS for a in AGES for sex, times in (("M", 2), ("F", 1))]
    (found,) = reading(tmp_path, table("Year|Age|Sex|Population", rows)).tables
    assert (found.kind, found.rows["value"].tolist()) == ("exposures", [women(a) for _ in YEARS for a in AGES])


def test_an_unsuited_member_is_named_and_a_damaged_file_refuses_its_zip(tmp_path):
    found = reading(tmp_path, zip_of({"a": long(), "b": beside("Sex", "Male")}))
    assert [(each.member, "men's rates" in each.what) for each in found.skipped] == [("b", True)]
    with pytest.raises(FertempoError, match=r"given \(b\).*cut off"):
        reading(tmp_path, zip_of({"a": long(), "b": long()[:-300]}))


def test_a_column_of_yes_and_no_that_was_used_is_not_called_unused(tmp_path):
    notes = notes_of(reading(tmp_path, by_year("is_forecast", "FALSE", "FALSE", "TRUE")))
    assert "marked as projected" in notes
    assert "not used" not in notes
    assert "the column 'married'" in notes_of(reading(tmp_path, beside("married", "FALSE")))


def test_an_unknown_role_is_refused_and_an_unknown_column_noted(tmp_path):
    with pytest.raises(FertempoError, match="no role 'yaer'; the roles are population, year"):
        reading(tmp_path, long(), columns=["yaer=Year"])
    with pytest.raises(FertempoError, match="cannot give another role to column 2"):
        reading(tmp_path, wide(), columns=["population=2"])
    assert "rate=Nothing names no column" in notes_of(reading(tmp_path, long(), columns=["rate=Nothing"]))


def test_the_births_of_boys_and_girls_are_summed(tmp_path):
    (births,) = reading(tmp_path, beside("Sex", ("Male", 15_000), ("Female", 14_000), value="Births")).tables
    assert births.rows.groupby("time")["value"].sum().tolist() == pytest.approx([1.6 * 29_000] * len(YEARS), rel=1e-3)


def test_a_change_of_source_is_a_break(tmp_path):
    assert notes_of(reading(tmp_path, by_year("Quelle", "A", "B", "B"))).startswith("break_in_series (2000,)")


def test_no_word_has_two_meanings():
    lists = [*vocabulary.WORDS.values(), *vocabulary.ORDINALS]
    words = [word for each in lists for word in {fold(word) + "*" * word.endswith("*") for word in each.split()}]
    assert [word for word in set(words) if words.count(word) > 1] == []
