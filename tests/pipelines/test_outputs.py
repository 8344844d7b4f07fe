"""`sql` and `export`."""

import csv
import io
import json
import subprocess
import sys
import zipfile

import duckdb
import pytest
from python_calamine import CalamineWorkbook

from tests.driver import AWKWARD_NAMES
from warehouse.tables.registry import TABLES


def test_sql_prints_a_table_csv_or_json(two_places):
    query = (
        "select 'a,b' as text, -1.5::double as number, null as nothing, date '2020-01-02' as day, 'inf'::double as far"
    )
    assert two_places.ok("sql", query).out.splitlines()[2].split() == ["a,b", "-1.5", "NULL", "2020-01-02", "inf"]
    assert (
        two_places.ok("sql", query, "--format", "csv").out
        == 'text,number,nothing,day,far\n"a,b",-1.5,,2020-01-02,inf\n'
    )
    assert json.loads(two_places.ok("sql", query, "--format", "json").out) == [
        {"text": "a,b", "number": -1.5, "nothing": None, "day": "2020-01-02", "far": None}
    ]
    assert json.loads(two_places.ok("sql", "from rates limit 0", "--format", "json").out) == []
    assert "asfr" in two_places.ok("sql", "describe rates").out


def test_sql_takes_a_pivot(two_places):
    query = "/* é */ pivot (select population, year, tfr from period_fertility) on population using first(tfr)"
    assert two_places.ok("sql", query, "--format", "csv").out.startswith("year,North,South\n")


def test_json_is_valid_at_any_depth(two_places):
    query = """select ['nan'::double, 1] as a, {'x': 'inf'::double} as a_3, map {date '2020-01-02': 1.5} as a"""
    printed = two_places.ok("sql", query, "--format", "json").out
    (row,) = json.loads(printed, parse_constant=pytest.fail)
    assert list(row.values()) == [[None, 1], {"x": None}, {"2020-01-02": 1.5}]


@pytest.mark.parametrize(
    "query",
    [
        "delete from rates",
        "select 1; drop table rates",
        "copy (select 1) to '{published}'",
        "explain analyze copy (select 1) to '{published}'",
        "explain analyze delete from rates",
        "attach '{published}' as other",
        "set enable_external_access = true",
        "create temp table t as pivot rates on age using sum(asfr)",
        "copy (pivot rates on age using sum(asfr)) to '{published}'",
        "with p as (pivot rates on age using sum(asfr)) delete from rates",
        "pivot rates on age using sum(asfr); drop table rates",
        "select 'caf\udce9'",
        "",
    ],
)
def test_sql_cannot_change_anything(two_places, query):
    assert two_places.refused("sql", query.format(published=two_places.home.published))


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("select tfr_daggr from period_fertility", "Did you mean tfr_dagger"),
        ("select p.tfrstar from period_fertility p", "Did you mean tfr_star"),
        ("select timing_index from period_fertility", "It is in acf"),
        ("from period_fertilty", "period_fertility"),
    ],
)
def test_a_wrong_name_gets_a_suggestion(two_places, query, hint):
    assert hint in two_places.refused("sql", query)


def test_the_light_commands_import_nothing_heavy(loaded):
    script = "import sys\nfrom pipelines.cli import main\ntry: main()\nfinally: print(*sys.modules, file=sys.stderr)"
    for arguments in (("sql", "from period_fertility"), ("status",), ("refresh",)):
        done = subprocess.run(
            [sys.executable, "-c", script, *loaded.command(*arguments)[1:]], capture_output=True, text=True
        )
        assert done.returncode == 0
        assert not {"dagster", "great_expectations", "pandas", "scipy"} & set(done.stderr.split())


def test_a_csv_export_has_every_table_a_dictionary_and_the_citation(two_places, tmp_path):
    two_places.ok("export", tmp_path)
    assert {path.stem for path in tmp_path.iterdir()} == {*TABLES, "data_dictionary", "CITATION"}
    with (tmp_path / "rates.csv").open() as stream:
        rows = [(row[0], int(row[1]), int(row[2]), float(row[3])) for row in list(csv.reader(stream))[1:]]
    assert rows == two_places.rows("from rates")
    with (tmp_path / "data_dictionary.csv").open(encoding="utf-8") as stream:
        described = {(row["table_name"], row["column_name"]) for row in csv.DictReader(stream) if row["meaning"]}
    assert described == {(name, column) for name, table in TABLES.items() for column in table.column_names}
    assert "Simulated data" in (tmp_path / "CITATION.txt").read_text()


def test_an_export_takes_a_choice_of_tables_and_populations(two_places, tmp_path):
    two_places.ok("export", tmp_path, "--format", "parquet", "--table", "period_fertility", "--population", "South")
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "CITATION.txt",
        "data_dictionary.csv",
        "period_fertility.parquet",
    ]
    exported = duckdb.execute("from read_parquet(?)", [str(tmp_path / "period_fertility.parquet")]).fetchall()
    assert exported == two_places.rows("from period_fertility where population = 'South'")
    assert "no table 'rates; drop'" in two_places.refused("export", tmp_path, "--table", "rates; drop")
    assert "no population 'x' " in two_places.refused("export", tmp_path, "--population", "x").replace(".", " ")


def test_a_table_too_long_for_a_sheet_is_refused_not_cut(two_places, tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.output._export.SHEET_ROWS", 100)
    assert "more than a sheet holds" in two_places.refused("export", tmp_path, "--format", "xlsx", "--table", "rates")
    assert list(tmp_path.iterdir()) == []


def test_names_stay_text_in_every_output(awkward_names, tmp_path):
    for form in ("csv", "xlsx", "parquet"):
        awkward_names.ok("export", tmp_path, "--format", form, "--table", "populations")
    sheets = CalamineWorkbook.from_path(tmp_path / "fertempo.xlsx")
    assert sheets.sheet_names == ["populations", "data_dictionary", "citation"]
    assert {row[0] for row in sheets.get_sheet_by_index(0).to_python()[1:]} == set(AWKWARD_NAMES)
    with zipfile.ZipFile(tmp_path / "fertempo.xlsx") as workbook:
        assert b"<f" not in workbook.read("xl/worksheets/sheet1.xml")
    printed = awkward_names.ok("sql", "from populations", "--format", "csv").out
    assert printed == (tmp_path / "populations.csv").read_text()
    assert {row[0] for row in list(csv.reader(io.StringIO(printed)))[1:]} == {"'=1+1", *AWKWARD_NAMES} - {"=1+1"}
    awkward_names.ok("export", tmp_path, "--table", "populations", "--population", "O'Hara [bold]")
    assert len((tmp_path / "populations.csv").read_text().splitlines()) == 2
    assert all(name in awkward_names.ok("sql", "from populations").out for name in AWKWARD_NAMES)
