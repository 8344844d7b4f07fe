"""What must not be misread is refused with its line and cause."""

import pytest

from tests.hfd_files import DATED, HEADER, TITLE, assert_simulated_rates, only_table, read, simulated_rows, text_of
from tests.hfd_server import LOGIN_PAGE, REGISTRATION_PAGE
from warehouse.errors import FertempoError

ROWS = simulated_rows()
CLEAN = text_of()
COHORT_TITLE = "Cohort fertility rates by birth cohort and age (horizontal parallelograms)"
BY_COHORT = ("Code", "Cohort", "Age", "ASFR")


def with_line_10(*cells, separator="  "):
    return text_of([*ROWS[:6], cells, *ROWS[7:]], separator=separator)


def collection(**first):
    """A Human Fertility Collection file."""
    base = {"AgeInt": "1", "AgeDef": "ACY", "Collection": "STAT", "RefCode": "XAA_01"} | first
    span = 4 * ("Span" in first)
    rows = [
        [code, ".", year, str(int(year) + span), age, asfr, "1.5", *base.values()] for code, year, age, asfr in ROWS
    ]
    return text_of(rows, ("Country", "Region", "Year1", "Year2", "Age", "ASFR", "CPFR", *base), (), ",")


REFUSED = {
    "line 10: 'n.d.' is not a number": with_line_10("XAA", "2000", "18", "n.d."),
    "line 10: 'inf' is not a number": with_line_10("XAA", "2000", "18", "inf"),
    "line 10: '5%' is not a number": with_line_10("XAA", "2000", "18", "5%"),
    "line 10: '18.5' is not a single year of age": with_line_10("XAA", "2000", "18.5", "0.1"),
    "line 10: 'n/a' is not a single year of age": with_line_10("XAA", "2000", "n/a", "0.1"),
    "line 10: '-18' is not a single year of age": with_line_10("XAA", "2000", "-18", "0.1"),
    "line 10: '2000-2004' is a span of years": with_line_10("XAA", "2000-2004", "18", "0.1"),
    "line 10: the population is missing": with_line_10("", "2000", "18", "0.1", separator=","),
    "line 10: the row has 3 fields": with_line_10("XAA", "2000", "18"),
    "line 10: the row has 3 fields, but": with_line_10("XAA", "2000", "18", separator=","),
    "line 10: the row has 5 fields.*decimal comma": with_line_10("XAA", "2000", "18", "0,1", separator=","),
    "line 10: the row has 5 fields.*needs quotes": with_line_10("New York", "2000", "18", "0.1"),
    "line 170: the row has 8 fields": text_of([*ROWS[:166], ROWS[166] + ROWS[167], *ROWS[168:]]),
    "line 10: a quotation mark is never closed": with_line_10('"XAA', "2000", "18", "0.1"),
    "line 10: .*zero bytes": with_line_10("XAA", "2000", "18", "0.\0\0"),
    "line 10: the row has no year": with_line_10("XAA", "", "18", "0.1", separator=","),
    "line 159: .*cut off in mid-year: XBB 2001 ends at age 35": text_of(ROWS[:-20]),
    "cut off in mid-year: XAA 2000 ends at age 31": text_of(ROWS[:20]),
    "cut off in mid-year: XBB 2000 ends at age 12": text_of(ROWS[:89]),
    "cut off in mid-year: XAA 2000 ends at age 22": text_of(ROWS[:9:-1]),
    "cut off in mid-cohort": text_of(simulated_rows(years=(1950, 1951))[:-5], BY_COHORT, ()),
    r"line 179: .*middle of a number \('0.000'\)": CLEAN[:-3],
    r"middle of a number \('2'\)": text_of([[*row[:3], f"{float(row[3]):g}"] for row in ROWS[:-1]]) + "XBB 2001 55 2",
    "line 179: .*middle of a row": CLEAN[:-12],
    "line 180: .*middle of a row": CLEAN + "XB",
    "line 3: no rows": text_of([]),
    "no line names the columns": f"{TITLE}\n{DATED}\nCo",
    "UTF-16 text is damaged": CLEAN.encode("utf-16")[:-1],
    "title says period rates, but the table is by cohort": text_of(header=BY_COHORT),
    "title says cohort rates, but the table is by year": text_of(above=(COHORT_TITLE,)),
    "period rates or forecasts": text_of(simulated_rows(years=(2150, 2151)), BY_COHORT, ()),
    "title says period rates, but there is no column ASFR": text_of(header=(*HEADER[:3], "Total")),
    "heading says that it is by Lexis triangle": text_of(above=("Upper Lexis triangles only",)),
    "has no column Year": text_of([[row[0], *row[2:]] for row in ROWS[:44]], ("Code", "Age", "ASFR"), ()),
    "line 1: .*no header line": text_of(ROWS[1:], ROWS[0], ()),
    "columns 4 and 5 both give the values.*--column ignore=5": text_of(
        [[*row, "1"] for row in ROWS], (*HEADER, "Rate")
    ),
    "only the birth order 1, and no total": text_of([[*row, "1"] for row in ROWS], (*HEADER, "birth_order")),
    "line 2: the date '6/9/2023' is ambiguous": text_of(above=(TITLE, "Last modified: 6/9/2023")),
    "line 2: the date '########' cannot be read": text_of(above=(TITLE, "Last modified: ########")),
    "saved login page": LOGIN_PAGE,
    "saved login page .HTML.": REGISTRATION_PAGE,
    "line 5: it mixes sources.*Human Fertility Collection.*'A', 'B'.*--where RefCode=A": text_of(
        [[*row, source] for row in ROWS for source in "AB"], (*HEADER, "RefCode")
    ),
    "Collection file has 'UNK'": collection(AgeDef="UNK"),
    "five-year age groups .XAA 2000, from 17": text_of(simulated_rows(ages=range(17, 50, 5))),
    "Collection file has '5'.*five-year": collection(AgeInt="5"),
    "Year1 to Year2 is a span": collection(Span="yes"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_the_message_names_the_cause(tmp_path, message):
    with pytest.raises(FertempoError, match=f"^given.*{message}"):
        read(tmp_path, REFUSED[message])


def test_a_collection_file_of_one_source_loads(tmp_path):
    assert_simulated_rates(only_table(tmp_path, collection()))
