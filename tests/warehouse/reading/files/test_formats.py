"""Each format gives the labels and numbers that were put into it. All numbers are simulated."""

import bz2
import gzip
import io
import json
import lzma
import random
import sys
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.hfd_files import zip_of
from warehouse.errors import FertempoError
from warehouse.reading.files import _limits as limits
from warehouse.reading.files._containers import Walk
from warehouse.reading.files._encodings import decoded
from warehouse.reading.files._formats import read_data_tables
from warehouse.reading.model import RefusalError, Skipped, UnsuitedError

R_FILES = Path(__file__).parent / "r"
PX = """CHARSET="ANSI";
CODEPAGE="windows-1257";
LANGUAGE="et";
LANGUAGES="et","en";
TITLE="Sündimus";
TITLE[en]="Fertility rates; by "
"age and year";
UNITS="promill";
UNITS[en]="per 1000 women";
STUB="Maakond","Vanus";
STUB[en]="County","Age";
HEADING="Aasta";
HEADING[en]="Year";
VALUES("Maakond")="Šõru","Harju";
VALUES[en]("County")="Šõru","Harju";
VALUES("Vanus")="20-24","25-29";
VALUES[en]("Age")="20-24",
"25-29";
VALUES("Aasta")="2015","2016";
VALUES[en]("Year")="2015","2016";
TIMEVAL("Aasta")=TLIST(A1),"2015","2016";
CODES("Maakond")="EE1","EE2";
CODES("Vanus")="1","2";
LAST-UPDATED="20240321 08:00";
VALUENOTE[en]("Year","2016")="Preliminary#DATA=1";
DATA=
1.5 2.5
"-" ".."
5 6
7 8;
"""
JSON_STAT = {
    "version": "2.0",
    "class": "dataset",
    "label": "Births and women",
    "updated": "2024-03-21T08:00:00Z",
    "id": ["what", "year"],
    "size": [2, 2],
    "dimension": {
        "what": {
            "label": "contents",
            "category": {
                "index": {"W": 1, "B": 0},
                "label": {"W": "Women", "B": "Births"},
                "unit": {"W": {"label": "persons", "multiplier": 3}, "B": {"base": "number"}},
            },
        },
        "year": {"category": {"index": ["2015", "2016"]}},
    },
    "value": [10, None, None, 4.5],
    "status": {"1": "-", "2": "..", "3": "p"},
    "extension": {"status": {"label": {"p": "provisional"}}},
}
CODED = pd.DataFrame({"region": [1, 2, 2], "age": [15, 16, 17], "v": np.array([0.1, np.nan, 0.3], "float32")})
VALUE_LABELS = {"region": {1: "North", 2: "South"}, "age": {15: "15 or under"}}


def tables_in(content):
    content = json.dumps(content) if isinstance(content, dict) else content
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return [table for member in Walk("given", data_formats=True).members(stream) for table in read_data_tables(member)]


def rows_of(table):
    return table.frame.astype(object).where(table.frame.notna(), None).to_numpy().tolist()


def stata_file(version=118):
    stream = io.BytesIO()
    labels = {"value_labels": VALUE_LABELS, "variable_labels": {"v": "Births per woman"}, "data_label": "Simulated"}
    CODED.to_stata(stream, write_index=False, version=version, **labels)
    return stream.getvalue()


def spss_file(folder, **options):
    frame = CODED.assign(v=[0.1, -9, 0.3])
    labels = {"variable_value_labels": VALUE_LABELS, "column_labels": {"v": "Births per woman"}}
    pyreadstat.write_sav(frame, folder / "a", file_label="Simulated", missing_ranges={"v": [-9]}, **labels, **options)
    return (folder / "a").read_bytes()


def parquet_file(folder, query='SELECT \'North\' AS "re""gion", 15 AS age, 0.1::FLOAT AS a, 0.25 AS b, NULL::INT AS c'):
    duckdb.connect().sql(query).write_parquet(str(folder / "a"))
    return (folder / "a").read_bytes()


@pytest.mark.parametrize("encoding", ["cp1257", "utf-8", "utf-8-sig", "utf-16"])
def test_pc_axis_is_read_in_english_whatever_its_encoding(encoding):
    (table,) = tables_in(PX.replace("\n", "\r\n").encode(encoding))
    assert list(table.frame) == ["County", "County code", "Age", "Year", "value"]
    assert rows_of(table)[1:5] == [
        ["Šõru", "EE1", "20-24", "2016", 2.5],
        ["Šõru", "EE1", "25-29", "2015", 0],
        ["Šõru", "EE1", "25-29", "2016", None],
        ["Harju", "EE2", "20-24", "2015", 5],
    ]
    assert table.title == ("Fertility rates; by age and year", "per 1000 women")
    assert (table.notes, table.last_modified) == (("2016: Preliminary DATA=1",), date(2024, 3, 21))


def test_pc_axis_with_keys_has_zeros_for_the_rows_that_it_leaves_out():
    keys = 'KEYS("Maakond")=CODES;\nKEYS("Vanus")=VALUES;\nDATA=\n"EE2","20-24",5 6\n"EE1","25-29",3 4\n;'
    (table,) = tables_in(PX[: PX.index("DATA=\n")] + keys)
    assert table.frame["value"].tolist() == [0, 0, 3, 4, 5, 6, 0, 0]


def test_pc_axis_gives_each_of_its_contents_its_unit_and_tells_places_of_one_name_apart():
    (table,) = tables_in(
        'STUB="place";HEADING="what";CONTVARIABLE="what";VALUES("place")="Cork","Cork";CODES("place")="1","2";'
        'VALUES("what")="Births","Rate";UNITS="x";UNITS("Births")="number";UNITS("Rate")="per 1000";DATA=1,2,3,4;'
    )
    assert rows_of(table)[1:3] == [["Cork (1)", "Rate", 2, "per 1000"], ["Cork (2)", "Births", 3, "number"]]


def version_1(dataset):
    rest = {key: value for key, value in dataset.items() if key not in ("id", "size", "version", "class")}
    return {"dataset": {**rest, "dimension": {**dataset["dimension"], "id": dataset["id"], "size": dataset["size"]}}}


@pytest.mark.parametrize(
    "document",
    [
        JSON_STAT,
        version_1(JSON_STAT),
        {"jsonrpc": "2.0", "result": JSON_STAT},
        {"class": "collection", "link": {"item": [JSON_STAT]}},
        {**JSON_STAT, "value": {"3": 4.5, "0": 10}, "status": [None, "-", "..", "p"]},
        {**JSON_STAT, "value": ["10", "-", "..", "4.5"]},
    ],
)
def test_json_stat(document):
    (table,) = tables_in(document)
    assert list(table.frame) == ["contents", "contents code", "year", "value", "unit", "status"]
    assert rows_of(table) == [
        ["Births", "B", "2015", 10, "number", ""],
        ["Births", "B", "2016", 0, "number", ""],
        ["Women", "W", "2015", None, "persons, thousands", ""],
        ["Women", "W", "2016", 4.5, "persons, thousands", "provisional"],
    ]
    assert (table.title, table.last_modified) == (("Births and women",), date(2024, 3, 21))


@pytest.mark.parametrize("content", [b'{"dimension": 1}', b"YEAR,AGE\n", b"sep=;\nA;B\n", b"A\n2\n", b""])
def test_other_text_is_left_to_the_reader_of_text(content):
    (member,) = Walk("given", data_formats=True).members(io.BytesIO(content))
    assert read_data_tables(member) is None


@pytest.mark.parametrize(
    "text",
    [
        "DATAFLOW,REF_AREA: Area,AGE: Age,TIME_PERIOD: Time,OBS_VALUE,UNIT_MEASURE: Unit,UNIT_MULT,OBS_STATUS,NOTE\n"
        "X:F(1.0),N: North,1519: 15-19,2015,1.5,PS: Women: all,3: Thousands,A: Normal value,x\n"
        "X:F(1.0),N: North,2024: 20-24,2016,20.5,RT: per 1000,3: Thousands,P: Provisional value,y\n"
        "X:F(1.0),N: North,2024: 20-24,2017,,RT: per 1000,,M: Missing value,\n",
        "STRUCTURE[;];STRUCTURE_ID;STRUCTURE_NAME;ACTION;REF_AREA;Area;AGE;Age;UNIT_MEASURE;Unit;TIME_PERIOD;Time;"
        "OBS_VALUE;Observation value;OBS_STATUS;Status;UNIT_MULT;Multiplier\n"
        "dataflow;X:F(1.0);Births;I;N;North;1519;15-19;PS;Women: all;2015;;1,5;;A;Normal;3;Thousands\n"
        "dataflow;X:F(1.0);Births;D;N;North;1519;15-19;PS;Women: all;2016;;;;;;;\n"
        "dataflow;X:F(1.0);Births;I;N;North;2024;20-24;RT;per 1000;2016;;20,5;;P;Vorläufig;0;Units\n"
        "dataflow;X:F(1.0);Births;I;N;North;2024;20-24;RT;per 1000;2017;;NaN;;M;Missing;0;Units\n",
    ],
    ids=["1", "2"],
)
def test_sdmx_csv(text):
    (table,) = tables_in(text)
    assert list(table.frame) == ["REF_AREA", "Area", "Age", "TIME_PERIOD", "value", "unit", "status"]
    assert rows_of(table) == [
        ["N", "North", "15-19", "2015", 1500, "Women: all", ""],
        ["N", "North", "20-24", "2016", 20.5, "per 1000", "provisional"],
        ["N", "North", "20-24", "2017", None, "per 1000", ""],
    ]


def test_sdmx_csv_keeps_a_column_after_the_values_that_tells_rows_apart():
    (table,) = tables_in("DATAFLOW,AGE,TIME_PERIOD,OBS_VALUE,SEX\nX,15,2015,1,F\nX,15,2015,2,M\n")
    assert rows_of(table) == [["15", "2015", "F", 1], ["15", "2015", "M", 2]]


def test_stata_and_spss_with_their_labels(tmp_path):
    spss = [spss_file(tmp_path, **options) for options in ({}, {"compress": True})]
    for content in (*map(stata_file, (114, 118)), *spss):
        (table,) = tables_in(content)
        assert rows_of(table) == [["North", "15 or under", 0.1], ["South", "16", None], ["South", "17", 0.3]]
        assert (table.title, table.descriptions) == (("Simulated",), {"v": "Births per woman"})


def test_parquet(tmp_path):
    (table,) = tables_in(parquet_file(tmp_path))
    assert (list(table.frame), rows_of(table)) == (['re"gion', "age", *"abc"], [["North", 15, 0.1, 0.25, None]])


@pytest.mark.parametrize("name", ["frame.rds", "frame-ascii.rds"])
def test_an_r_data_frame(name):
    (table,) = tables_in((R_FILES / name).read_bytes())
    assert rows_of(table) == [
        [2015, "20-24", 0.5, "Åland", "Women", "2015-12-31"],
        [2016, None, None, "South", "Women", "2015-12-31"],
        [2017, "15-19", 0.25, None, "Men", "2015-12-31"],
    ]
    assert table.descriptions == {"sex": "Sex of parent"}


def test_an_r_array_keeps_each_number_with_its_dimnames():
    (table,) = tables_in((R_FILES / "array.rds").read_bytes())
    rates = table.frame.set_index(["age", "year", "region"])["value"]
    assert (rates["20-24", "2015", "Åland"], rates["15-19", "2016", "Åland"]) == (0.02, 0.04)
    assert (rates["15-19", "2015", "South"], len(rates)) == (0.07, 12)


def test_an_r_workspace_gives_each_of_its_tables():
    births, wide = tables_in((R_FILES / "several.RData").read_bytes())
    assert (births.name, births.title, rows_of(births)[1]) == ("south.births", ("south births",), ["15-19", "2016", 4])
    assert (wide.name, wide.frame.loc["20-24", "2016"]) == ("study$wide", 5)
    with pytest.raises(UnsuitedError, match="no R data frame"):
        tables_in((R_FILES / "vector.rds").read_bytes())


@pytest.mark.parametrize(
    "text",
    [
        "<html><meta charset=utf-8><style>td {}</style><table><caption>Rates</caption>"
        "<tr><th rowspan=2>Age<th colspan=2>North<br>&amp; South<tr><th>2015<th>2016<sup>1</sup>"
        "<tr><td>20<td>1.5<td>2<tr><td>21<td>&nbsp;<td><b>4</b></table>Source</html>",
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Table"><Table><Row><Cell><Data>Rates</Data></Cell></Row>'
        '<Row><Cell ss:MergeDown="1"><Data>Age</Data></Cell><Cell ss:MergeAcross="1">North &amp; South</Cell></Row>'
        '<Row><Cell ss:Index="2">2015</Cell><Cell>2016<Comment>1</Comment></Cell></Row>'
        "<Row><Cell>20</Cell><Cell>1.5</Cell><Cell>2</Cell></Row><Row><Cell>21</Cell><Cell/><Cell>4</Cell></Row>"
        "</Table></Worksheet></Workbook>",
    ],
    ids=["html", "xml"],
)
def test_a_workbook_that_is_markup_gives_a_sheet(text):
    def members(text):
        return list(Walk("given", data_formats=True).members(io.BytesIO(text.encode())))

    (sheet,) = members(text)
    assert sheet.read().decode() == "Rates,,\nAge,North & South,\n,2015,2016 (1)\n20,1.5,2\n21,,4\n"
    with pytest.raises(FertempoError, match="cut off"):
        members(text[: text.index(">21<")])
    with pytest.raises(FertempoError, match="too large"):
        members(text.replace("colspan=2", "colspan=999999999").replace('Across="1"', 'Across="999999999"'))
    assert not members("<html><table><tr><td>Log in</td></tr></table>")[0].sheet


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zip_of({"a": data})])
def test_a_packed_file_is_read_and_counts_by_its_unpacked_size(monkeypatch, pack):
    content = pack(PX.encode() + b" " * 50_000)
    assert len(tables_in(content)[0].frame) == 8
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 40_000)
    with pytest.raises(FertempoError, match="limit on unpacked size"):
        tables_in(content)


def test_the_readers_of_older_archives_still_skip_these_formats():
    files = {"a": stata_file(), "b": (R_FILES / "frame.rds").read_bytes(), "c": lzma.compress(PX.encode())}
    assert [type(member) for member in Walk("given").members(io.BytesIO(zip_of(files)))] == [Skipped] * 3


def test_a_small_file_that_declares_a_huge_table_is_refused(tmp_path):
    labels = [str(label) for label in range(300)]
    dimensions = {name: {"category": {"index": labels}} for name in "abcdefghij"}
    stata = stata_file()
    at = stata.index(b"<N>") + 3
    for content in (
        {"id": list(dimensions), "size": [300] * 10, "dimension": dimensions, "value": {"0": 1}},
        'STUB="a","b","c","d";'
        + "".join(f'VALUES("{name}")={json.dumps(labels)[1:-1]};' for name in "abcd")
        + "DATA=1;",
        (R_FILES / "long-sequence.rds").read_bytes(),
        stata[:at] + (10**9).to_bytes(8, "little") + stata[at + 8 :],
    ):
        with pytest.raises(RefusalError, match=r"too large: it has [\d,]{10,} cells"):
            tables_in(content)


def test_the_limits_hold_for_compressed_columns(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 8)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 20_000)
    unstated = spss_file(tmp_path, row_compress=True)
    unstated = unstated[:80] + b"\xff" * 4 + unstated[84:]
    for content in (
        parquet_file(tmp_path, "FROM range(9)"),
        parquet_file(tmp_path, "SELECT repeat('x', 4000) FROM range(8)"),
        unstated,
        (R_FILES / "frame.rds").read_bytes(),
    ):
        with pytest.raises(RefusalError, match="too large"):
            tables_in(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PX.replace("5 6", "5"), "7 values for 8 cells"),
        (PX.replace("1.5 2.5", "1,5 2,5"), "10 values for 8 cells"),
        (PX.replace("5 6", "5 x"), "'x' in its DATA is not a number"),
        (PX.replace("8;\n", "8"), "does not end with a semicolon"),
        (PX.replace('VALUES("Vanus")=', "VALUES Vanus"), "should follow line 15"),
        ("DATAFLOW,AGE,TIME_PERIOD,OBS_VALUE\nX,15,2015,1\nX,16,2015,x\n", "'x' in line 3 is not a number"),
        ("DATAFLOW,AGE,TIME_PERIOD,OBS_VALUE\nX,15,2015,1,5\nX,16,2015,2,5\n", "Expected 4 fields in line 2, saw 5"),
        ({**JSON_STAT, "value": [1]}, "1 values for 4 cells"),
        ({**JSON_STAT, "value": {"-1": 1}}, "position -1"),
        ({**JSON_STAT, "value": [1, 2, 3, "4,5"]}, "'4,5' is not a number"),
        ({**JSON_STAT, "size": [4, 1]}, "'what' has 2 categories, not 4"),
    ],
    ids=lambda each: each if len(str(each)) < 40 else "",
)
def test_a_damaged_cube_is_refused_with_the_cause(content, cause):
    with pytest.raises(RefusalError, match=f"damaged or cut off .*{cause}"):
        tables_in(content)


def test_a_cut_file_is_refused_and_changed_bytes_give_no_other_error(tmp_path):
    rng = random.Random(1)
    r_data = gzip.decompress((R_FILES / "frame.rds").read_bytes())
    texts = [PX.encode(), json.dumps(JSON_STAT).encode()]
    for content in (*texts, stata_file(), spss_file(tmp_path), parquet_file(tmp_path), r_data):
        with pytest.raises(RefusalError, match="damaged or cut off"):
            tables_in(content[:-30])
    for content in (*texts, r_data):
        for at in rng.sample(range(60, len(content)), 40):
            try:
                assert tables_in(content[:at] + bytes([rng.randrange(256)]) + content[at + 1 :])
            except RefusalError:
                continue


def test_a_file_that_crashes_the_library_is_refused(tmp_path):
    content = bytearray(spss_file(tmp_path, row_compress=True))
    content[180] = 255  # the type of the first variable
    with pytest.raises(RefusalError, match="this SPSS file is damaged"):
        tables_in(bytes(content))


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(UnsuitedError, match=r"pip install pyreadstat$"):
        tables_in(stata_file())


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("시점,모의 연령별,출산율\n2015,15-19세,1.4", "cp949"),
        ("年次,母の年齢,出生率\n2015,15～19歳,4.1", "cp932"),
        ("年別,育齡婦女年齡別生育率\n2015,15-19歲,4", "cp950"),
        ("年份,年龄,生育率\n2015,15-19岁,9.2", "gb18030"),
        ("Годы;Возраст матери, лет;Всего", "cp1251"),
        ("Województwo;Płodność kobiet;Łódzkie;Śląskie;ogółem", "cp1250"),
        ("Yıl;Annenin yaş grubu;Doğurganlık hızı;İstanbul", "cp1254"),
    ],
    ids=lambda each: each if each.isascii() else "",
)
def test_a_code_page_is_told_by_its_words(text, encoding):
    found = decoded(text.encode(encoding), whole=True, detect=True)
    assert (found.data.decode(), found.legacy) == (text, False)
    assert decoded(text.encode(encoding), whole=True).legacy


def test_a_code_page_that_the_words_leave_open_is_not_guessed():
    assert decoded("Plzeň,2015\nBrno,2015".encode("cp1250"), whole=True, detect=True).legacy
