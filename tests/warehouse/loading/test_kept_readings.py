"""A file is read once. The archive keeps the outcome, and only the user has it read again."""

from dataclasses import replace
from datetime import date
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from warehouse.errors import FertempoError
from warehouse.loading._misreads import ask_todays_reader
from warehouse.loading._request import Request
from warehouse.reading.model import Credit, Hints, Note, Reading, Skipped, SourceTable
from warehouse.releases._catalog import Reader
from warehouse.storage._archive import archived_copy, read_manifest
from warehouse.storage._readings import load_reading, write_reading

AGES = np.arange(15, 50)


def table(population="A", years=(2000, 2001), tfr=1.6, mean=29.0, kind="rates"):
    shape = np.exp(-((AGES - mean) ** 2) / 50)
    rows = {"time": np.repeat(years, AGES.size), "age": np.tile(AGES, len(years))}
    rows["value"] = np.tile(tfr * shape / shape.sum(), len(years))
    return SourceTable(kind, "", None, pd.DataFrame({"population": population, **rows}))


def test_a_reading_comes_back_as_it_was_written(tmp_path):
    odd = table('Côte "d\'Ivoire"\n')
    odd.rows.loc[:2, "value"] = [np.nan, np.inf, 0.1 + 0.2]
    monthly = pd.DataFrame({"population": ["B", "A", "B"], "time": 2020, "month": [1, 2, 3], "area": ["x", None, "x"]})
    tables = [
        replace(odd, last_modified=date(2020, 7, 1), notes=(Note("assumed", "so", "A", (np.int64(2000),)),)),
        SourceTable("totals", "in/zip", None, monthly, {"A": "Å"}, credit=Credit("stff", "Cite."), read_as={"a": [1]}),
        replace(table("C"), named_by_caller=True, simulated=True, countries={"C": "SWE"}),
        replace(odd, rows=odd.rows[:0]),
    ]
    written = Reading(tables, [Skipped("b.pdf", "a PDF", faulty=True)])
    folder = tmp_path / "a[1]*"
    loaded = load_reading([folder / name for name in write_reading(folder, written)])
    assert loaded.skipped == written.skipped
    for ours, theirs in zip(loaded.tables, tables, strict=True):
        pd.testing.assert_frame_equal(ours.rows, theirs.rows, check_exact=True)
        assert vars(ours) | {"rows": None} == vars(theirs) | {"rows": None}


@pytest.fixture
def taken(fertempo, tmp_path):
    table().rows.set_axis(["Code", "Year", "Age", "ASFR"], axis=1).to_csv(tmp_path / "a.csv", index=False)
    fertempo.take_in(Request((tmp_path / "a.csv",)))
    return fertempo


def kept_tfr(home):
    (source,) = read_manifest(home).sources
    return Reader(home).read(source).tables[0].rows.query("time == 2000")["value"].sum()


@pytest.mark.parametrize(
    ("options", "tfr"),
    [
        ({}, 1.6),
        ({"years": (2000, 2000)}, 1.6),
        ({"populations": ("A",)}, 1.6),
        ({"reread": True}, 2.0),
        ({"hints": Hints(per=1)}, 2.0),
    ],
)
def test_a_later_reader_is_asked_only_for_a_new_reading_or_with_other_hints(taken, tmp_path, options, tfr):
    with mock.patch("warehouse.releases._catalog.read_source", return_value=Reading([table(tfr=2.0)], [])):
        taken.take_in(Request((tmp_path / "a.csv",), **options))
    assert kept_tfr(taken.home) == pytest.approx(tfr)


def test_a_new_reading_without_tables_withdraws_nothing(taken, tmp_path):
    with (
        mock.patch("warehouse.releases._catalog.read_source", return_value=Reading([], [Skipped("", "deaths")])),
        pytest.raises(FertempoError, match=r"stays as it was\. a\.csv holds deaths"),
    ):
        taken.take_in(Request((tmp_path / "a.csv",), reread=True))


@pytest.mark.parametrize("suffix", ["json", "parquet"])
def test_a_lost_reading_is_never_guessed_again_unasked(taken, tmp_path, suffix):
    home = taken.home
    next((home.archive / "readings").glob(f"*.{suffix}")).unlink()
    copy = archived_copy(home, read_manifest(home).sources[0].checksum)
    with pytest.raises(FertempoError, match=f"how a.csv .* backup.* `fertempo refresh {copy} --reread"):
        taken.take_in(Request((tmp_path / "a.csv",)))
    taken.take_in(Request((copy,), reread=True))
    assert kept_tfr(home) == pytest.approx(1.6)


@pytest.mark.parametrize(
    ("today", "cause"),
    [
        ([table()], None),
        ([table("Other")], None),
        ([table(tfr=1.61, mean=29.1), table("More")], None),
        ([table(years=(1999, 2000, 2001))], None),
        ([], None),
        ([table(tfr=0.32)], "sum to 1.6, where today's reader finds 0.32"),
        ([table("Other", tfr=3.2)], "sum to 1.6, where today's reader finds 3.2"),
        ([table(mean=28.5)], "mean age"),
        ([table(years=(2000,))], "does not take 2001 for observed years"),
        ([table(kind="cohort_rates")], "where today's reader finds cohort rates"),
    ],
)
def test_a_misread_is_in_the_numbers_or_their_meaning_and_not_in_a_name(today, cause):
    misread = ask_todays_reader(lambda: Reading(today, []))(Reading([table()], [])).misread
    assert cause in misread if cause else misread is None
