"""Files as people keep them give the same table as the clean file."""

import re
from datetime import date

import numpy as np
import pytest

from tests.hfd_files import DATED, HEADER, TITLE, assert_simulated_rates, only_table, read, simulated_rows, text_of
from warehouse.errors import FertempoError
from warehouse.reading.model import Hints, Skipped

ROWS = simulated_rows()
CLEAN = text_of()
CSV = text_of(separator=",")


def changed(column, change, **options):
    return text_of([[*row[:column], change(row[column]), *row[column + 1 :]] for row in ROWS], **options)


def per_country(name):
    return text_of([row[1:] for row in simulated_rows(["one"])], HEADER[1:], (f"{name}{TITLE}", DATED))


def named(names):
    return text_of(simulated_rows([f'"{name}"' for name in names]), separator=",")


KEPT = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", " \n")},
    **{f"separator {mark!r}": text_of(separator=mark) for mark in (",", ";", "\t", "|", ", ", " ; ", "\t\t", " \t")},
    "a note in a code page": f"© Données\n{CLEAN}".encode("cp1252"),
    "no last line end": CLEAN.rstrip(),
    "indented": CLEAN.replace("\n", "\n   "),
    "decimal commas": changed(3, lambda cell: cell.replace(".", ","), separator=";"),
    "quoted decimal commas": changed(3, lambda cell: f'"{cell.replace(".", ",")}"', separator=","),
    "decimal commas in white space": changed(3, lambda cell: cell.replace(".", ",")),
    "all quoted": text_of([[f'"{cell}"' for cell in row] for row in ROWS], [f'"{name}"' for name in HEADER]),
    "trailing separators": CSV.replace("\n", ",,\n"),
    "trailing separators in rows only": changed(3, lambda cell: f"{cell};", separator=";"),
    "empty rows": text_of([[], *ROWS[:50], ["", "", "", ""], [" "], *ROWS[50:], ["", ""], []], separator=","),
    "no title": text_of(above=()),
    "a second header": text_of(ROWS[:88]) + text_of(ROWS[88:], above=()),
    "a total without a year": text_of([*ROWS, ["Total", "", "", "6.8"]], separator=","),
    "values under an unknown name": text_of(header=(*HEADER[:3], "Uzazi"), above=()),
    "ages under an unknown name": text_of(header=("Code", "Year", "Umri", "Kiwango"), above=()),
    "years under an unknown name": text_of(header=("Code", "Mwaka", "Age", "ASFR"), above=()),
    "notes above": text_of(above=("Rates by year and age", "Last updated: 1 May 2024", "", TITLE, DATED, "# mine")),
    "a title of one's own": text_of(above=("Live births and rates, by year and age", "sep=,"), separator=","),
    "notes below": CLEAN + "Source: HFD, 24 July 2025\nChecked twice\n\nSimulated\n",
    "letter case": CLEAN.upper(),
    "usual names": text_of(header=("Country", "calendar_year", "Age (years)", "Fertility rate"), separator=","),
    "column order": text_of([row[::-1] for row in ROWS], HEADER[::-1]),
    "row order": text_of(np.random.default_rng(1).permutation(ROWS).tolist()),
    "rows by age": text_of(sorted(ROWS, key=lambda row: row[2])),
    "rows backwards": text_of(ROWS[::-1]),
    "more columns": text_of([[*row, "é", f"{n}"] for n, row in enumerate(ROWS)], (*HEADER, "Remark", "Population")),
    "R's write.table": text_of([[f'"{n}"', *row] for n, row in enumerate(ROWS, 1)], above=()),
    "R's write.csv": text_of([[f"{n}", *row] for n, row in enumerate(ROWS, 1)], ('""', *HEADER), (), ","),
    "R's X": text_of([[f"{n}", *row] for n, row in enumerate(ROWS, 1)], ("X", *HEADER), (), ","),
    "exponents": changed(3, lambda cell: f"{float(cell):.4e}"),
    "ages with exponents": changed(2, lambda cell: f"{int(cell[:2]):.1E}"),
    "wide digits": CSV.replace("2", "２").replace("Last modified: 06/09/２0２3", DATED),
    "plain ages": changed(2, lambda cell: cell.rstrip("+-")),
    "a spreadsheet's ages": changed(2, lambda cell: {"12-": "-12", "55+": "55"}.get(cell, cell)),
    "years as floats": changed(1, lambda cell: f"{cell}.0"),
    "years with thousands": changed(1, lambda cell: f"2.{cell[1:]}", separator=";"),
}


@pytest.mark.parametrize("form", KEPT)
def test_the_form_does_not_change_the_table(tmp_path, form):
    assert_simulated_rates(only_table(tmp_path, KEPT[form]))


def test_only_ages_15_to_49(tmp_path):
    assert_simulated_rates(only_table(tmp_path, text_of(simulated_rows(ages=range(15, 50)))), ages=range(15, 50))


@pytest.mark.parametrize("marker", [".", "NA", "", " ", "NaN", "#N/A", '""'])
def test_a_missing_value_stays_missing(tmp_path, marker):
    rows = [[*row[:3], marker] if number in (20, len(ROWS) - 1) else row for number, row in enumerate(ROWS)]
    values = only_table(tmp_path, text_of(rows, separator=",")).rows["value"]
    assert np.flatnonzero(values.isna()).tolist() == [20, len(ROWS) - 1]


def test_faults_in_values_are_left_to_the_checks(tmp_path):
    rows = [*ROWS[:10], *ROWS[11:], ROWS[20], [*ROWS[21][:3], "-0.5"], [*ROWS[22][:3], "120.5"]]
    assert only_table(tmp_path, text_of(rows)).rows["value"].tolist() == [float(row[3]) for row in rows]
    assert len(only_table(tmp_path, text_of(ROWS + ROWS)).rows) == 2 * len(ROWS)


@pytest.mark.parametrize(
    "names",
    [["NA"], ["01001", "1001"], ["1.0", "1e3"], ["=1+1", "<b>x</b>"], ["True"], ["Est"], ["Year", "Note", "#1", "."]],
)
def test_names_stay_text(tmp_path, names):
    assert_simulated_rates(only_table(tmp_path, named(names)), names)


def test_accents_and_spaces_have_one_spelling(tmp_path):
    assert_simulated_rates(only_table(tmp_path, named([" Sa\u0303o\xa0Paulo, SP"])), ["São Paulo, SP"])


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Zürich", "Västra Götaland"]),
        ("cp1250", ["Łódź", "Śląskie"]),
        ("cp1251", ["Москва", "Республика Коми"]),
        ("cp1253", ["Αττική", "Κρήτη"]),
        ("cp850", ["Köln", "Düsseldorf"]),
    ],
)
def test_a_code_page_with_one_reading(tmp_path, page, names):
    assert_simulated_rates(only_table(tmp_path, named(names).encode(page)), names)
    assert only_table(tmp_path, per_country(f"{names[1]}, ").encode(page)).names == {names[1]: names[1]}


@pytest.mark.parametrize(
    ("page", "name"),
    [("cp1250", "Plzeň"), ("cp1252", "Liège"), ("cp1254", "Muğla"), ("mac-roman", "Zürich"), ("cp932", "東京都")],
)
def test_a_code_page_in_doubt_is_refused(tmp_path, page, name):
    with pytest.raises(FertempoError, match=r"code page .* save it as UTF-8"):
        read(tmp_path, named([name]).encode(page))


@pytest.mark.parametrize(
    ("name", "given", "population", "by_caller"),
    [
        ("U.S.A.", None, "USA", False),
        ("Czech Republic", "X", "CZE", False),
        ("England & Wales", None, "GBRTENW", False),
        ("The Netherlands", None, "NLD", False),
        ("Republic of Korea", None, "KOR", False),
        ("Sweden, north", None, "Sweden, north", False),
        ("Atlantis", "ATL", "ATL", True),
        ("", "01001", "01001", True),
    ],
)
def test_the_population_of_a_per_country_file(tmp_path, name, given, population, by_caller):
    table = only_table(tmp_path, per_country(name and f"{name}, "), population=given)
    assert_simulated_rates(table, [population])
    assert (table.names, table.named_by_caller) == ({population: name} if name else {}, by_caller)


def test_a_file_that_names_no_population(tmp_path):
    with pytest.raises(FertempoError, match="--population"):
        read(tmp_path, per_country(""))


def two_columns(header, pairs):
    return text_of([[*pair, *row[1:]] for pair in pairs for row in simulated_rows(["one"])], (*header, *HEADER[1:]))


@pytest.mark.parametrize(
    ("header", "pairs", "populations"),
    [
        (("Country", "Remark"), [("Sweden", "a"), ("Atlantis", "b")], ["SWE", "Atlantis"]),
        (("Code", "Name"), [("swe", "Sverige"), ("fin", "Suomi")], ["SWE", "FIN"]),
        (("Country", "Region"), [("SWE", "North"), ("SWE", "South")], ["North", "South"]),
        (("Country", "Region"), [("SWE", "Europe"), ("FIN", "Europe")], ["SWE", "FIN"]),
        (("Country", "Region"), [("SWE", ".")], ["SWE"]),
        (("Country", "Region"), [("SWE", "North")], ["North"]),
        (("Country", "Region"), [("SWE", "Europe")], ["SWE"]),
    ],
)
def test_the_finest_column_names_the_population(tmp_path, header, pairs, populations):
    assert_simulated_rates(only_table(tmp_path, two_columns(header, pairs), population="unused"), populations)


def test_a_region_is_not_taken_for_its_namesake(tmp_path):
    pairs = [("SWE", "North"), ("FIN", "North"), ("FIN", "South")]
    with pytest.raises(FertempoError, match="give each population its own name"):
        read(tmp_path, two_columns(("Country", "Region"), pairs))


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("split", [r"$^", r", ", r" "])
def test_a_title_that_a_spreadsheet_split_or_quoted(tmp_path, separator, split):
    above = [
        separator.join(f'"{cell}"' for cell in re.split(split, line)) for line in (f"New Atlantis, {TITLE}", DATED)
    ]
    table = only_table(tmp_path, text_of([row[1:] for row in ROWS[:88]], HEADER[1:], above, separator))
    assert (table.names, table.last_modified) == ({"New Atlantis": "New Atlantis"}, date(2023, 9, 6))


@pytest.mark.parametrize(
    "spelling",
    ["24/07/2025", "2025-07-24 00:00:00", "7/24/2025", "07/24/25", "24.7.2025", "24-Jul-25", "July 24, 2025", "45862"],
)
def test_a_date_with_one_reading(tmp_path, spelling):
    text = text_of(above=(TITLE, f"Last modified: {spelling}"))
    assert only_table(tmp_path, text).last_modified == date(2025, 7, 24)


def exposures(*cells, separator=";"):
    rows = [["XAA", "2000", str(age), f'"{cells[age % len(cells)]}"'] for age in range(12, 56)]
    return text_of(rows, (*HEADER[:3], "Exposure"), (), separator)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("1,234.50", "2,345"), [1234.5, 2345]),
        (("1.234,50", "2.345"), [1234.5, 2345]),
        (("1.234.500", "2.345"), [1234500, 2345]),
        (("1 234,5", "2,345"), [1234.5, 2.345]),
        (("1'234.5", "2\xa0345"), [1234.5, 2345]),
        (("0.125", "2.345"), [0.125, 2.345]),
        (("1234.5", "2.345"), [1234.5, 2.345]),
    ],
)
def test_other_cells_tell_thousands_from_decimals(tmp_path, cells, expected):
    assert only_table(tmp_path, exposures(*cells)).rows["value"][:2].tolist() == expected


@pytest.mark.parametrize(("cell", "separator"), [("1,234", ";"), ("1.234", ";"), ("1.234", "\t"), ("1,234", ",")])
def test_a_mark_that_may_be_either_groups_thousands_in_counts(tmp_path, cell, separator):
    text = exposures("987", cell, separator=separator)
    table = only_table(tmp_path, text)
    assert table.rows["value"][:2].tolist() == [987, 1234]
    assert [note.text for note in table.notes] == [
        f"the mark in '{cell}' was taken to separate thousands; if not, say --decimal"
    ]
    hints = Hints(decimal="comma" if "," in cell else "point")
    assert only_table(tmp_path, text, hints=hints).rows["value"][:2].tolist() == [987, 1.234]


def test_births_beside_exposures_give_both(tmp_path):
    text = text_of([[*row[:3], "7", "100"] for row in ROWS], (*HEADER[:3], "Births", "Exposure"), ())
    tables = read(tmp_path, text).tables
    assert [(table.kind, set(table.rows["value"])) for table in tables] == [("births", {7}), ("exposures", {100})]


def test_orders_without_a_total(tmp_path):
    header = (*HEADER[:3], "ASFR5+", "ASFR4", "ASFR3", "ASFR2", "ASFR1")
    rows = [[*row[:3], "0.005", "0.004", "0.003", "0.002", "0.001"] for row in ROWS]
    table = only_table(tmp_path, text_of(rows, header, ()))
    assert table.kind == "rates_by_order"
    np.testing.assert_array_equal(table.rows.iloc[0, 3:].astype(float), [np.nan, 0.001, 0.002, 0.003, 0.004, 0.005])


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"", "an empty file"),
        (b"%PDF-1.7\n", "a PDF document"),
        (b"\0\0\0\1Bud1\0\0", "macOS metadata"),
        (np.random.default_rng(0).bytes(100_000), "no HFD table"),
        (f"Read me\n\nasfrRR.txt  {TITLE}\nColumns are year, age and ASFR.\nVersion 2 of 2025\n", "no HFD table"),
        ("Year,Growth\n2000,0.5\n2001,0.25\n2002,0.1\n", "no HFD table"),
        ("<!doctype html><title>Report</title>", "a web page (HTML)"),
        (text_of(header=(*HEADER[:3], "Total"), above=("Stillbirths", DATED)), "a table titled 'Stillbirths'"),
        (text_of(header=(*HEADER[:3], "m1x"), above=()), "conditional rates of some birth orders only"),
    ],
    ids=lambda value: value[:12],
)
def test_what_holds_no_table_of_ours_is_skipped(tmp_path, content, what):
    reading = read(tmp_path, content)
    assert (reading.tables, reading.skipped) == ([], [Skipped("", what)])
