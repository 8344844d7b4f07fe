"""Where a file cannot say, the user can; and the command that a refusal prints works."""

import re
import shlex

import pytest
from typer.testing import CliRunner

from pipelines.cli import app
from tests.office_files import AGES, YEARS, asfr, long, rates_of, reading, sheets, table, wide
from warehouse.errors import FertempoError

BY_GROUP = table(
    "Group|Year|Age|ASFR",
    [
        [name, year, age, asfr(age) * k]
        for name, k in (("It's us", 1), ("$(them)", 2))
        for year in YEARS
        for age in AGES
    ],
)
NO_HEADER = long().partition("\n")[2]


def tfrs(found):
    return rates_of(found).groupby(["population", "time"]).sum().round(2).unique().tolist()


@pytest.mark.parametrize(
    ("content", "hints", "expected"),
    [
        (BY_GROUP, {"where": ("Group=It's us",)}, 1.6),
        (BY_GROUP, {"where": ("group=them",)}, 3.2),
        (BY_GROUP, {"where": ("Group!=$(them)",)}, 1.6),
        (NO_HEADER, {"header_rows": "0"}, 1.6),
        ("Printed,2024,3,7\nPage,1,2,9\n" + wide(), {"header_rows": "3"}, 1.6),
        (wide(value=lambda age: asfr(age) * 500), {"per": 500}, 1.6),
        (sheets(A=wide(), B=wide(value=lambda age: 2 * asfr(age))), {"sheet": ("B",)}, 3.2),
    ],
    ids=range(7),
)
def test_an_option_settles_the_reading(tmp_path, content, hints, expected):
    assert tfrs(reading(tmp_path, content, **hints)) == [expected]


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        (BY_GROUP, {"where": ("Group=Nobody",)}, "matches no row: the column 'Group' has 'It's us'"),
        (sheets(A=wide()), {"sheet": ("B",)}, "no sheet 'B'; its sheets are 'A'"),
    ],
    ids=range(2),
)
def test_an_option_that_matches_nothing_says_what_there_is(tmp_path, content, hints, message):
    with pytest.raises(FertempoError, match=message):
        reading(tmp_path, content, **hints)


@pytest.mark.parametrize(
    "content", [BY_GROUP, NO_HEADER, wide(value=lambda age: round(asfr(age) * 1e6, 1))], ids=range(3)
)
def test_the_command_in_a_refusal_reads_the_file(tmp_path, content):
    path = tmp_path / "Ann's rates.csv"
    path.write_text(content)
    refused = CliRunner().invoke(app, ["inspect", str(path), "--population", "AAA"])
    command = re.search(r"Try: fertempo (.*)", str(refused.exception))[1]
    assert "TFR 1.600 in" in CliRunner().invoke(app, shlex.split(command)).output
