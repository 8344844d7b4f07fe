import gzip
import unicodedata
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.hfd_files import (
    HEADER,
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
from warehouse.providers.hfd._layouts import COUNT_KINDS, LAYOUTS, ORDERS
from warehouse.providers.hfd._names import code_of
from warehouse.providers.hfd._write import write_table
from warehouse.reading.model import SourceTable

CLEAN = text_of().encode()
NAMES = st.sampled_from(["NA", "01001", "=1+1", "A, B", 'The "Big" One', "São Tomé", "#1", "a;b|c", "Year"]) | (
    st.text(st.characters(categories=["L", "N", "P", "S"]) | st.just(" "), min_size=1, max_size=12)
    .map(lambda name: unicodedata.normalize("NFC", name).strip())
    .filter(lambda name: name and not name.endswith(",") and not code_of(name.upper()))
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


def random_rows(kind, names, rng):
    layout = LAYOUTS[kind]
    keys = {"population": names, "time": 1900 + np.flatnonzero(np.r_[True, rng.random(4) < 0.5])}
    if layout.by_age:
        keys["age"] = np.arange(rng.integers(12, 16), rng.integers(50, 57))
    rows = pd.MultiIndex.from_product(keys.values(), names=list(keys)).to_frame(index=False)
    for column in ("value", *(ORDERS if layout.orders else ())):
        values = rng.random(len(rows)) * (1e7 if kind in COUNT_KINDS else 0.3)
        rows[column] = np.where(rng.random(len(rows)) < 0.1, np.nan, values.round(layout.decimals))
    if not layout.value:
        rows["value"] = np.nan
    return rows.sample(frac=1, random_state=rng, ignore_index=True) if rng.random() < 0.5 else rows


@pytest.mark.parametrize("kind", LAYOUTS)
@settings(max_examples=15)
@given(
    names=st.lists(NAMES, min_size=1, max_size=3, unique=True),
    per_country=st.booleans(),
    modified=st.none() | st.dates(date(2009, 1, 1), date(2040, 1, 1)),
    simulated=st.booleans(),
    seed=st.integers(0, 999),
)
def test_what_is_written_reads_back(folder, kind, names, per_country, modified, simulated, seed):
    rows = random_rows(kind, names[:1] if per_country else names, np.random.default_rng(seed))
    write_table(SourceTable(kind, "", modified, rows, simulated=simulated), folder / "out", per_country=per_country)
    (table,) = read_source(folder / "out", label="out").tables
    assert (table.kind, table.last_modified, table.simulated) == (kind, modified, simulated)
    pd.testing.assert_frame_equal(table.rows, rows, check_exact=True)


def test_a_per_country_file_is_titled_with_the_name_of_its_one_population(folder):
    rows = random_rows("tfr", ["CZE", "SWE"], np.random.default_rng(0))
    with pytest.raises(ValueError, match="one population, not 2"):
        write_table(SourceTable("tfr", "", None, rows), folder / "out", per_country=True)
    one = pd.DataFrame({"population": ["CZE"], "time": [2000], "value": [1.23456]})
    write_table(SourceTable("tfr", "", None, one, simulated=True), folder / "out", per_country=True, decimals=4)
    title, *lines = (folder / "out").read_text().splitlines()
    assert title == "Czechia, Period total fertility rates [simulated data]"
    assert [line.split() for line in lines] == [["Year", "TFR"], ["2000", "1.2346"]]


@settings(max_examples=80)
@given(st.integers(0, len(CLEAN)))
def test_a_cut_file_gives_whole_years_or_nothing(folder, length):
    whole = only_table(folder, CLEAN).rows
    with suppress(FertempoError):
        for table in read(folder, CLEAN[:length]).tables:
            assert len(table.rows) % 44 == 0 or 38 <= len(table.rows) < 44  # one year to age 49 may be all there is
            pd.testing.assert_frame_equal(table.rows, whole[: len(table.rows)])


EDITS = st.tuples(
    st.floats(0, 1), st.integers(0, 3), st.sampled_from([b'"', b"\n", b" ", b","]) | st.binary(max_size=3)
)


def damaged(content, edits):
    for share, removed, inserted in edits:
        at = int(share * len(content))
        content = content[:at] + inserted + content[at + removed :]
    return content


@settings(max_examples=80)
@given(st.sampled_from(["  ", ",", "\t"]), EDITS)
def test_damage_to_text_is_refused_or_stays_in_its_row(folder, separator, edit):
    whole = set(only_table(folder, CLEAN).rows.itertuples(index=False))
    with suppress(FertempoError):
        rows = only_table(folder, damaged(text_of(separator=separator).encode(), [edit]), population="XAA").rows
        assert len(rows) == len(whole)
        assert len(whole - set(rows.itertuples(index=False))) <= 1


@settings(max_examples=80)
@given(
    st.sampled_from(
        [gzip.compress(CLEAN, mtime=0), zip_of({"a": CLEAN}), workbook_of({"a": [HEADER, *simulated_rows()]})]
    ),
    st.lists(EDITS, min_size=1, max_size=3),
)
def test_damage_to_an_archive_never_changes_a_number(folder, archive, edits):
    with suppress(FertempoError):
        for table in read(folder, damaged(archive, edits)).tables:
            assert_simulated_rates(table)
