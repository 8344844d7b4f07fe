import gzip
import io
import re
import zipfile
from datetime import date

import pytest

from tests.hfd_files import (
    HEADER,
    TITLE,
    assert_simulated_rates,
    only_table,
    read,
    simulated_rows,
    text_of,
    workbook_of,
    zip_of,
)
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.reading.files import _limits as limits
from warehouse.reading.model import Skipped

CLEAN = text_of().encode()
TYPED = [
    [code, int(year), int(age) if age.isdigit() else age, float(rate)] for code, year, age, rate in simulated_rows()
]
WORKBOOK = workbook_of({"Rates": [[TITLE], ["Last modified:", date(2023, 9, 6)], HEADER, *TYPED]})


@pytest.mark.parametrize(
    ("content", "member"),
    [
        (gzip.compress(CLEAN), ""),
        (zip_of({"HFD/": "", "HFD/a": CLEAN}), "HFD/a"),
        (zip_of({"a.zip": zip_of({"b.gz": gzip.compress(CLEAN)})}), "a.zip/b.gz"),
        (gzip.compress(zip_of({"a": CLEAN})), "a"),
        (zip_of({"../../a": CLEAN}), "../../a"),
        (WORKBOOK, "Rates"),
        (zip_of({"a.xlsx": WORKBOOK}), "a.xlsx/Rates"),
        (workbook_of({"Pasted": [[line] for line in text_of().splitlines()]}), "Pasted"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_table_is_found_inside_without_unpacking_to_disk(tmp_path, content, member):
    folder = tmp_path / "deep" / "down"
    folder.mkdir(parents=True)
    table = only_table(folder, content)
    assert_simulated_rates(table)
    assert (table.member, table.last_modified) == (member, date(2023, 9, 6))
    assert sum(path.is_file() for path in tmp_path.rglob("*")) == 1


def test_other_members_are_skipped(tmp_path):
    letter = zip_of({"[Content_Types].xml": "", "word/document.xml": ""})
    reading = read(tmp_path, zip_of({"__MACOSX/._a": CLEAN, "a": CLEAN, "b": letter, "c": workbook_of({"Empty": []})}))
    assert [table.member for table in reading.tables] == ["a"]
    assert reading.skipped == [
        Skipped("__MACOSX/._a", "macOS metadata"),
        Skipped("b", "an office document"),
        Skipped("c/Empty", "an empty file"),
    ]


def test_only_the_head_of_a_skipped_table_is_unpacked(tmp_path):
    cut = gzip.compress(CLEAN.replace(TITLE.encode(), b"Crude birth rate") * 500)[:-100]
    assert read(tmp_path, cut).skipped == [Skipped("", "crude birth rates")]


def test_a_refusal_names_the_sheet_and_its_row(tmp_path):
    workbook = workbook_of({"Mine": [[], ["", *HEADER], *(["", *row] for row in TYPED), ["", "XBB", 2002, 12, "?"]]})
    with pytest.raises(FertempoError, match=r"^given \(a/Mine\), line 179: '\?' is not a number"):
        read(tmp_path, zip_of({"a": workbook}))


@pytest.mark.parametrize(
    "content",
    [gzip.compress(CLEAN)[:-9], WORKBOOK[:-40], zip_of({"a": CLEAN}, zipfile.ZIP_STORED).replace(b"2001", b"2002")],
    ids=["gzip", "workbook", "checksum"],
)
def test_a_damaged_archive(tmp_path, content):
    with pytest.raises(FertempoError, match="damaged or cut off"):
        read(tmp_path, content)


def test_a_zip_with_a_password(tmp_path):
    content = bytearray(zip_of({"a": CLEAN}))
    content[content.rindex(b"PK\1\2") + 8] |= 1
    with pytest.raises(FertempoError, match=r"given \(a\): it is protected by a password"):
        read(tmp_path, bytes(content))


def test_a_huge_or_absent_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge"
    with pytest.raises(FertempoError, match="huge: cannot be read"):
        read_source(path, label="huge")
    with path.open("wb") as sparse:
        sparse.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(FertempoError, match=r"huge: too large.*500 MB"):
        read_source(path, label="huge")


@pytest.mark.parametrize(
    ("limit", "value", "content", "message"),
    [
        ("MAX_FILE_BYTES", 100_000, zip_of({"a": CLEAN * 50}), r"given \(a\): too large"),
        ("MAX_FILE_BYTES", 100_000, gzip.compress(CLEAN * 50), "given: too large"),
        ("MAX_UNPACKED_BYTES", 6000, zip_of({"a": CLEAN, "b": CLEAN}), "limit on unpacked size"),
        ("MAX_UNPACKED_BYTES", 8000, zip_of(dict.fromkeys("ab", gzip.compress(CLEAN))), "limit on unpacked size"),
        ("MAX_MEMBERS", 2, zip_of(dict.fromkeys("abc", "")), "holds 3 files"),
        ("MAX_NESTING", 1, zip_of({"a": zip_of({"b": CLEAN})}), "nested deeper"),
        ("MAX_SHEET_CELLS", 500, WORKBOOK, "reaches cell D179"),
    ],
    ids=["member", "gzip", "zip", "gzips", "members", "nesting", "sheet"],
)
def test_limits(tmp_path, monkeypatch, limit, value, content, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(FertempoError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize("dimension", [b"", b'<dimension ref="A1:D179"/>'])
def test_a_far_cell_is_found_whatever_size_the_sheet_states(tmp_path, dimension):
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as workbook:
        parts = {name: workbook.read(name) for name in workbook.namelist()}
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    sheet = parts["xl/worksheets/sheet1.xml"].replace(b"</sheetData>", far)
    parts["xl/worksheets/sheet1.xml"] = re.sub(rb"<dimension[^>]*>", dimension, sheet)
    with pytest.raises(FertempoError, match="too large: a sheet reaches cell XFD1048576"):
        read(tmp_path, zip_of(parts))


@pytest.mark.parametrize("empty", ["\n", " \n", ",,,\n"])
def test_long_runs_of_empty_lines_keep_the_line_numbers(tmp_path, empty):
    lines, gap = text_of(separator=",").splitlines(keepends=True), empty * 1_000_000
    text = "".join([*lines[:50], gap, *lines[50:], gap])
    assert_simulated_rates(only_table(tmp_path, gzip.compress(text.encode(), 1)))
    with pytest.raises(FertempoError, match="line 2000180: '\\?' is not a number"):
        read(tmp_path, text + "XBB,2002,12,?\n")
