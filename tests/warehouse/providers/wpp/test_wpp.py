import csv
import gzip
import io
from datetime import date

import pandas as pd
import pytest
import xlsxwriter

from tests.provider_files import noted, read, schedule, tfrs, un_csv, un_sheet
from tests.real import shared
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.reading.model import Hints


def saved(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("cp1252")


def check(table, revision, width):
    found = tfrs(table)
    assert found.index.tolist() == [(code, year) for code in ("wpp:CIV", "wpp:NAM") for year in range(2018, revision)]
    assert found.tolist() == pytest.approx([3] * len(found), abs=1e-4)
    assert table.rows["value"][:35].tolist() == pytest.approx(schedule(3), abs=0.003 if width > 1 else 1e-9)
    assert (table.names["wpp:CIV"], table.countries["wpp:CIV"]) == ("Côte d'Ivoire", "CIV")
    caveats = {note.caveat for note in table.notes if not note.years}
    assert "modelled" in caveats
    assert ("age_groups" in caveats) == (width > 1)
    assert f"World Population Prospects {revision}" in table.credit.citation


@pytest.mark.parametrize("others_from", [None, 2018])
@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize("revision", [2022, 2024])
def test_the_variants_show_where_the_projections_begin(tmp_path, revision, width, others_from):
    reading = read(tmp_path, gzip.compress(un_csv(revision, width, others_from=others_from)))
    check(reading.tables[0], revision, width)
    assert reading.skipped[0].what == "sums of countries: World"


@pytest.mark.parametrize(
    ("name", "last_year", "ends"),
    [
        ("WPP2024_Fertility_by_Age5.csv", None, 2023),
        ("WPP2024_Fertility_by_Age5.csv", 2026, 2023),
        ("WPP2024_Fertility_by_Age5.csv", 2019, 2019),
        ("WPP2022_Fertility_by_Age5.csv", None, 2021),
        ("un.csv", None, 2021),
        ("un.csv", 2023, 2023),
        ("un.csv", 2026, 2023),
    ],
)
def test_the_medium_variant_alone_ends_where_it_is_surely_estimated(tmp_path, name, last_year, ends):
    (table,) = read(tmp_path, un_csv(2024, 5, ["Medium"]), name, Hints(last_year=last_year)).tables
    assert table.rows["time"].max() == ends
    assert any("--last-year 2023" in note.text for note in table.notes) == (name == "un.csv" and not last_year)


@pytest.mark.parametrize(("revision", "width"), [(2022, 5), (2024, 1)])
def test_a_workbook_with_a_sheet_for_each_variant(tmp_path, revision, width):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        for variant in ("Estimates", "Medium", "High"):
            sheet = workbook.add_worksheet(variant)
            for number, row in enumerate(un_sheet(revision, width, variant), start=3):
                sheet.write_row(number, 0, row)
        workbook.add_worksheet("NOTES").write_column(0, 0, ["Notes", "(1) Including Agalega, Rodrigues and others."])
    reading = read(tmp_path, content.getvalue())
    (table,) = reading.tables
    check(table, revision, width)
    assert table.last_modified == date(revision, 7, 1)
    assert [each.member for each in reading.skipped if "projections" in each.what] == ["Medium", "High"]


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (un_csv(2024, 5, ["High"], others_from=2018), "projections"),
        (saved(un_sheet(2024, 5, "Medium")[6:]), "projections"),
        (saved(un_sheet(2022, 5, title="Births (thousands)")), "other than fertility rates"),
        (saved(un_sheet(2022, 5, title="Percentage age-specific fertility rates")), "other than fertility rates"),
        (un_csv(2024, 5).replace(b",ASFR,", b",PopFemale,"), "other than fertility rates"),
        (un_csv(2024, 5).replace(b",2018,", b",2015-2020,"), "periods of five years"),
        (un_csv(2024, 5).replace(b",20,5,", b",20,10,"), "overlap"),
        (un_csv(2024, 5).partition(b"\n")[0], "no rows"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_figures_are_skipped_as_what_they_are(tmp_path, content, what):
    reading = read(tmp_path, content)
    assert reading.tables == []
    assert what in reading.skipped[0].what


def test_a_hole_costs_only_its_year(tmp_path):
    rows = un_sheet(2022, 5)
    rows[-2][10] = "..."
    (table,) = read(tmp_path, saved(rows)).tables
    assert noted(table, "years_left_out") == {("wpp:NAM", 2020)}
    assert len(tfrs(table)) == 7


def test_damage_is_refused_with_its_line(tmp_path):
    rows = un_sheet(2022, 5)
    with pytest.raises(FertempoError, match="line 20: the last row is cut off"):
        read(tmp_path, saved(rows)[:-20])
    rows[12][9] = "1o"
    with pytest.raises(FertempoError, match="line 13: '1o' is not a number"):
        read(tmp_path, saved(rows))


def test_the_real_sheet_keeps_every_group_of_every_country():
    path = shared("sources/wpp/WPP2022_FERT_F02_FERTILITY_RATES_BY_AGE_ESTIMATES.csv")
    (table,) = read_source(path, label="sheet").tables
    sheet = pd.read_csv(path, skiprows=16, encoding="cp1252", na_values="...").query("Type == 'Country/Area'")
    theirs = sheet.sort_values(["ISO3 Alpha-code", "Year"]).iloc[:, -9:].to_numpy() / 1000
    assert abs(table.rows["value"].to_numpy().reshape(-1, 9, 5).mean(axis=2) - theirs).max() < 1e-12
    assert (len(table.names), table.names["wpp:TUR"], table.rows["value"].min()) == (235, "Türkiye", 0)


def test_a_last_cell_of_nought_is_no_damage_and_ages_may_be_only_labels(tmp_path):
    rows = pd.read_csv(io.BytesIO(un_csv(2024, 1)), keep_default_na=False).drop(columns=["AgeGrpStart", "AgeGrpSpan"])
    rows.loc[len(rows) - 1, "Births"] = 0
    check(read(tmp_path, rows.to_csv(index=False).encode()).tables[0], 2024, 1)
