import re
from datetime import date

import numpy as np
import pytest

from tests.hfd_files import TITLE, only_table, read, zip_of
from tests.real import hfd_frame, shared
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.providers.hfd._names import NAMES, PARTS, code_of, name_of


def real_table(relative):
    (table,) = read_source(shared(f"hfd/{relative}"), label=relative).tables
    return table


def east_german(table):
    """The lines of a file, from its column names on."""
    return shared(f"hfd/germany-2019/DEUTE{table}.txt").read_text().splitlines()[2:]


@pytest.mark.parametrize(
    ("relative", "kind", "column", "population", "modified"),
    [
        ("2025-07/asfrRR.txt", "rates", "ASFR", None, "2025-07-24"),
        ("2020-06/adjtfrRR.txt", "adj_tfr", "adjTFR", None, "2020-06-11"),
        ("2014-09/asfrVH.txt", "cohort_rates", "ASFR", None, "2014-09-25"),
        ("2014-09/birthsRR.txt", "births", "Total", None, "2014-09-25"),
        ("2014-09/exposRR.txt", "exposures", "Exposure", None, "2014-09-25"),
        ("2014-09/tfrRR.txt", "tfr", "TFR", None, "2014-09-25"),
        ("2014-09/mabRR.txt", "mean_age", "MAB", None, "2014-09-25"),
        ("2014-09/tfrVH.txt", "ccf", "CCF", None, "2014-09-25"),
        ("germany-2019/DEUTNPasfrRR.txt", "rates", "ASFR", "DEUTNP", "2019-02-04"),
        ("germany-2019/DEUTWasfrRRbo.txt", "rates_by_order", "ASFR", "DEUTW", "2019-02-04"),
        ("nordic-2023/FIN_ASFR_BO.txt", "rates_by_order", "ASFR", "FIN", "2023-09-06"),
        ("nordic-2023/SWE_ASFR.txt", "rates", "ASFR", "SWE", "2023-04-14"),
        ("as-saved/us-asfr.txt", "rates", "ASFR", "USA", "2023-03-24"),
    ],
)
def test_every_cell_is_as_in_the_file(relative, kind, column, population, modified):
    table, expected = real_table(relative), hfd_frame(relative)
    assert (table.kind, table.last_modified, table.simulated) == (kind, date.fromisoformat(modified), False)
    assert (table.notes, table.credit.provider) == ((), "hfd")
    assert table.countries == {code: code[:3] for code in table.rows["population"].unique()}
    assert (table.rows["population"] == (population or expected["Code"])).all()
    pairs = {"time": "Year" if "Year" in expected else "Cohort", "age": "Age", "value": column}
    for ours, theirs in (pairs | {"order_1": "ASFR1", "order_5": "ASFR5p"}).items():
        assert (ours in table.rows) == (theirs in expected)
        if theirs in expected:
            np.testing.assert_array_equal(table.rows[ours], expected[theirs])


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("SWEasfrRR-written-by-R.txt", 126 * 44),
        ("asfrRR-cr-cr-lf.txt", 37 * 44),
        ("tidy.csv", 81 * 44),
    ],
)
def test_files_as_saved(name, count):
    table = real_table(f"as-saved/{name}")
    lines = [
        line for line in shared(f"hfd/as-saved/{name}").read_text().splitlines() if re.match(r'"?[A-Z]{3}\b', line)
    ]
    cells = [re.findall(r'[^\s,"]+', line) for line in lines]
    assert (table.kind, len(table.rows)) == ("rates", count)
    assert list(table.rows.itertuples(index=False, name=None)) == [
        (code, int(year), int(age.rstrip("+-")), float(asfr)) for code, year, age, asfr, *_ in cells
    ]


@pytest.mark.parametrize(
    ("relative", "kind", "columns"),
    [
        ("by-parity/mi.txt", "conditional_rates", {"order_1": "m1x", "order_5": "m5px"}),
        ("by-parity/exposRRpa.txt", "parity_exposures", {"order_1": "E0x", "order_5": "E4px"}),
        ("by-parity/USAbirthsRRbo.txt", "births_by_order", {"value": "Total", "order_2": "B2"}),
        ("by-parity/patfr.txt", "patfr", {"time": "Year", "value": "PATFR"}),
        ("by-parity/tfrVHbo.txt", "ccf1", {"time": "Cohort", "value": "CCF1"}),
        ("germany-2019/DEUTEasfrVHbo.txt", "cohort_rates_by_order", {"time": "Cohort", "order_5": "ASFR5p"}),
    ],
)
def test_tables_by_parity(relative, kind, columns):
    table = real_table(relative)
    assert table.kind == kind
    np.testing.assert_array_equal(table.rows[list(columns)], hfd_frame(relative)[list(columns.values())])


def test_a_whole_country_zip_loads_and_names_what_it_skips(tmp_path):
    files = {f"Files/DEUTE/{path.name}": path.read_bytes() for path in shared("hfd/germany-2019").glob("DEUTE*")}
    reading = read(tmp_path, zip_of(files))
    assert {table.member[17:-4]: table.kind for table in reading.tables} == {
        "asfrRR": "rates",
        "asfrRRbo": "rates_by_order",
        "asfrVH": "cohort_rates",
        "birthsRR": "births",
        "exposRR": "exposures",
        "tfrRR": "tfr",
        "mabRR": "mean_age",
        "tfrVH": "ccf",
        "adjtfrRR": "adj_tfr",
        "asfrVHbo": "cohort_rates_by_order",
        "birthsRRbo": "births_by_order",
        "mi": "conditional_rates",
        "exposRRpa": "parity_exposures",
        "patfr": "patfr",
        "tfrVHbo": "ccf1",
    }
    skipped = {each.member[17:-4]: each.what for each in reading.skipped}
    assert len(skipped) == len(files) - 15
    assert (skipped["asfrTR"], skipped["cpfrRR"]) == ("rates by Lexis triangle", "cumulative rates")


@pytest.mark.parametrize("above", [[], [TITLE]])
@pytest.mark.parametrize(
    ("table", "header", "dropped", "cause"),
    [
        ("asfrTR", None, None, "triangles"),
        ("asfrTR", None, 2, "triangles"),
        ("asfrTRbo", None, 2, "triangles"),
        ("asfrVV", "Year Age Cohort ASFR", None, "parallelograms"),
        ("cpfrRR", None, None, "cumulative"),
        ("cpfrRR", "Year Age ASFR", None, "cumulative"),
        ("cpfrRRbo", "Year Age ASFR ASFR1 ASFR2 ASFR3 ASFR4 ASFR5p", None, "cumulative"),
        ("ccfrVH", "Year Age ASFR", None, "cumulative"),
        ("asfrVH", "Year Age ASFR", None, "cohort table, not a period table"),
    ],
)
def test_other_tables_do_not_pass_for_rates(tmp_path, above, table, header, dropped, cause):
    lines = east_german(table)
    rows = [
        [cell for at, cell in enumerate(line.split()) if at != dropped] for line in [header or lines[0], *lines[1:]]
    ]
    with pytest.raises(FertempoError, match=rf"given, line \d+: .*{cause}"):
        read(tmp_path, "\n".join([*above, *map(" ".join, rows), ""]), population="DEUTE")


def test_age_reached_is_converted_unless_the_title_says_squares(tmp_path):
    text = "\n".join([*east_german("asfrVV"), ""])
    with pytest.raises(FertempoError, match="vertical parallelograms"):
        read(tmp_path, f"{TITLE}\n{text}", population="DEUTE")

    def mean_ages(rows):
        return (rows["value"] * rows["age"]).groupby(rows["time"]).sum() / rows.groupby("time")["value"].sum()

    converted = only_table(tmp_path, text, population="DEUTE").rows
    errors = mean_ages(converted) - mean_ages(real_table("germany-2019/DEUTEasfrRR.txt").rows)
    assert errors.abs().mean() < 0.03


def test_cohort_rates_without_their_empty_rows_are_not_cut_off(tmp_path):
    lines = [line for line in east_german("asfrVH") if not line.endswith(".")]
    for rows in (lines[1:], lines[:0:-1]):
        table = only_table(tmp_path, "\n".join([lines[0], *rows]), population="DEUTE")
        assert (table.kind, len(table.rows)) == ("cohort_rates", len(rows))


def test_every_real_population_has_a_name_that_leads_back_to_it():
    assert set(hfd_frame("2025-07/asfrRR.txt")["Code"]) | {part for parts in PARTS.values() for part in parts} < set(
        NAMES
    )
    assert [code_of(name_of(code)) for code in NAMES] == list(NAMES)
