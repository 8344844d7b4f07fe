"""The simulated files in `samples`, each of which stands for a kind of table that users bring."""

from pathlib import Path

import pytest

from pipelines.inspection import inspection_lines
from tests.office_files import notes_of, rates_of
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.reading.model import OWN, Hints, Reading

SAMPLES = Path(__file__).parent / "samples"
YEARS = [1999, 2000, 2001]


def sample(*names, population=None):
    readings = [read_source(SAMPLES / name, label=name, population=population) for name in names]
    return Reading([table for each in readings for table in each.tables], readings[0].skipped)


def tfr(found):
    return rates_of(found).groupby(["population", "time"]).sum(skipna=False).to_dict()


@pytest.mark.parametrize(
    ("names", "population", "note"),
    [
        ("age-45plus.csv", "Northland", "open_ages"),
        ("age-and-under.csv", "Northland", "open_ages"),
        ("age-ardy-brackets.csv", "AAA", "age_reached"),
        ("age-years.csv", "Northland", ""),
        ("ages-as-columns.csv", "given", "not named"),
        ("asfr-rate-name.csv", "AAA", ""),
        ("births-and-population.csv", "given", "'Population' was taken as the women"),
        ("births-by-order/birthsRRbo.txt births-by-order/exposRR.txt", "given", ""),
        ("births-no-zero-rows.csv hmd-exposures/exposures.csv", "given", "taken_as_zero"),
        ("country-and-unknown-region.csv", "Nordmark", "Bundesland"),
        ("dash-for-zero.csv", "Northland", "taken_as_zero"),
        ("extension/1-old.csv", "AAA", ""),
        ("five-year-columns-with-tfr.csv", "given", "age_groups"),
        ("german-headers.csv", "given", ""),
        ("good-sheet-and-pivot.xlsx", "Northland", ""),
        ("hmd-exposures/births.csv hmd-exposures/exposures.csv", "given", "females"),
        ("orders-4plus.csv", "AAA", "open_order"),
        ("per-1000.csv", "Northland", "per_1000"),
        ("population-total-column.csv", "given", ""),
        ("provisional-year.csv", "Northland", "provisional (2001,)"),
        ("rates.dta", "Northland", ""),
        ("sdmx.csv", "AUS", "MEASURE"),
        ("spliced-source.csv", "AAA", "break_in_series (2001,)"),
        ("total-row.csv", "Northland", ""),
        ("year-2e3.csv", "AAA", ""),
        ("years-as-columns-plain.csv", "given", "not named"),
    ],
)
def test_the_tfr_is_that_of_the_simulation(names, population, note):
    found = sample(*names.split(), population="given" if population == "given" else None)
    expected = 1.61 if "birthsRRbo" in names or "births.csv" in names else 1.6
    assert tfr(found) == pytest.approx({(population, year): expected for year in YEARS}, abs=0.005)
    assert note in notes_of(found) if note else not notes_of(found)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("age-0-to-90.csv", {("AAA", 2000): 1.6, ("AAA", 2001): 1.6}),
        ("extension/2-new.csv", {("AAA", 2002): 1.6, ("AAA", 2003): 1.6}),
        ("projected-years.csv", {("AAA", 2024): 1.6, ("AAA", 2025): 1.6}),
        ("sheet-per-region.xlsx", {(name, y): each for name, each in (("North", 1.4), ("South", 1.9)) for y in YEARS}),
    ],
)
def test_other_years_and_populations(name, expected):
    assert tfr(sample(name)) == pytest.approx(expected, abs=0.001)


def test_age_reached_gives_the_mean_age_of_completed_ages():
    converted, completed = (rates_of(sample(name))["AAA", 2000] for name in ("age-ardy-brackets.csv", "year-2e3.csv"))
    assert converted @ converted.index / converted.sum() == pytest.approx(
        completed @ completed.index / completed.sum(), abs=0.02
    )


def test_years_of_birth_are_cohorts_and_the_table_is_the_users_own():
    (table,) = sample("year-of-birth-brackets.csv").tables
    assert (table.kind, table.credit, table.countries) == ("cohort_rates", OWN, {})


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("sex-male.csv", "men's rates"),
        ("first-births-brackets.csv", "one birth order is not the total"),
        ("subgroups.csv", "the column 'citizenship' divides"),
    ],
)
def test_what_is_refused(name, cause):
    with pytest.raises(FertempoError, match=cause):
        sample(name, population="AAA")


def test_a_summary_sheet_is_skipped():
    found, what = sample("summary-sheet.xlsx"), "a summary table of total fertility rates"
    assert (found.tables, [each.what[: len(what)] for each in found.skipped]) == ([], [what])


def test_inspection_shows_populations_figures_notes_and_skips():
    assert inspection_lines(SAMPLES / "provisional-year.csv") == [
        "provisional-year.csv: period rates, 105 rows, undated",
        "  Northland: years 1999-2001, ages 15-49, TFR 1.600 in 1999, TFR 1.600 in 2001",
        "  Note: marked as provisional ('*') (Northland 2001)",
    ]
    assert "(pivot): skipped" in inspection_lines(SAMPLES / "good-sheet-and-pivot.xlsx")[-1]


@pytest.mark.parametrize(
    ("name", "populations"),
    [
        ("columns-like-the-uns.csv", "SWE"),
        ("entity-empty-code.csv", "NRL|Northern isles"),
        ("group-beside-age.csv", "Norland"),
        ("group-sums-wide.csv", "Norland"),
        ("header-on-three-rows.csv", "Norland"),
        ("legend-only.csv", "Norland"),
        ("location-after-values.csv", "SWE"),
        ("mid-ages.csv", "Norland"),
        ("pc-axis.px", "given"),
        ("pxweb-contents-and-year.csv", "given"),
        ("rates-under-total.csv", "Norlandia"),
        ("status-final.csv", "Norland"),
        ("word-first-birth.csv", "Norland"),
        ("word-male.csv", "Norland"),
        ("word-project.csv", "Norland"),
        ("word-projection.csv", "Norland"),
        ("year-of-birth-beside-age.csv", "Norland"),
        ("years-over-ages.xlsx", "North|South"),
        ("zip-with-deaths.zip", "Norland"),
    ],
)
def test_more_shapes_give_the_tfr_and_lower_no_grade(name, populations):
    found = sample(f"more/{name}", population="given" if populations == "given" else None)
    expected = {(each, year): 1.605 for each in populations.split("|") for year in range(2015, 2019)}
    assert tfr(found) == pytest.approx(expected, abs=0.0015)
    assert {note.caveat for table in found.tables for note in table.notes} <= {"assumed", "per_1000", "age_groups"}


def test_a_population_of_both_sexes_is_not_taken_for_women():
    with pytest.raises(FertempoError, match="of both sexes"):
        sample("more/both-sexes-column.csv", population="AAA")


def test_an_unusual_unit_must_be_given():
    path = SAMPLES / "more/per-million-untitled.csv"
    with pytest.raises(
        FertempoError, match=r"an impossible TFR.*Try: fertempo inspect given --population AAA --per 1000000$"
    ):
        read_source(path, label="given", population="AAA")
    found = read_source(path, label="given", population="AAA", hints=Hints(per=1_000_000))
    assert list(tfr(found).values()) == pytest.approx([1.605] * 4, abs=0.001)


def test_inspection_explains_the_labels_and_names_the_options():
    assert inspection_lines(SAMPLES / "more/years-over-ages.xlsx", explain=True)[-8:] == [
        "  Header: lines 2-4",
        "  Labels 'Area' ('North', 'South'): population",
        "  Labels 'header 1' ('2015', '2016', '2017'): year",
        "  Labels 'header 2' ('Age-specific fertility rates'): what is counted",
        "  Labels 'header 3' ('Births', '15-19 years', '20-24 years'): age and what is counted",
        "  Unit: per 1,000 women",
        "  Check: 8 of 8 years agree with the table's own TFR",
        "  To change this: --column ROLE=NAME, --where Area=North, --header-rows A:B, --per N, --sheet NAME",
    ]


def test_inspection_explains_a_refusal():
    with pytest.raises(FertempoError, match=r"--where citizenship=\S+\n  Header: line 1\n(.*\n)*.*'(?i:year)'.*: year"):
        inspection_lines(SAMPLES / "subgroups.csv", "AAA", explain=True)
