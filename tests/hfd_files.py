"""Small simulated HFD files for the reader's tests, made without the product's writer."""

import io
import math
import zipfile

import numpy as np

from warehouse.providers._read_source import read_source

TITLE = "Period fertility rates by calendar year and age (Lexis squares, age in completed years (ACY))"
DATED = "Last modified: 06/09/2023"
HEADER = ("Code", "Year", "Age", "ASFR")


def rate(year, age):
    return round(0.12 * math.exp(-(((age - 28 - (year % 50) / 10) / 8) ** 2)) + 0.00002, 5)


def simulated_rows(codes=("XAA", "XBB"), years=(2000, 2001), ages=range(12, 56)):
    spelled = {12: "12-", 55: "55+"}
    return [
        [code, str(year), spelled.get(age, str(age)), f"{rate(year, age):.5f}"]
        for code in codes
        for year in years
        for age in ages
    ]


def text_of(rows=None, header=HEADER, above=(TITLE, DATED), separator="  "):
    rows = simulated_rows() if rows is None else rows
    return "".join(f"{line}\n" for line in [*above, *(separator.join(row) for row in [header, *rows])])


def zip_of(members, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return buffer.getvalue()


def workbook_of(sheets):
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def read(folder, content, **options):
    """Read text or bytes as a file whose name says nothing."""
    path = folder / "0123abcd"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_source(path, label="given", **options)


def only_table(folder, content, **options):
    (table,) = read(folder, content, **options).tables
    return table


def assert_simulated_rates(table, codes=("XAA", "XBB"), years=(2000, 2001), ages=range(12, 56)):
    expected = sorted((code, year, age, rate(year, age)) for code in codes for year in years for age in ages)
    assert table.kind == "rates"
    assert sorted(table.rows.itertuples(index=False, name=None)) == expected
    assert table.rows.dtypes.tolist() == ["str", np.int64, np.int64, np.float64]
