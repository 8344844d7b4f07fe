"""An archive as each released format wrote it, of simulated data, opens whole. Never rewrite these folders."""

import shutil
from pathlib import Path

import duckdb
import pytest

from warehouse.storage._migrations import FORMAT_VERSION

ARCHIVES = Path(__file__).with_name("archives")
WITHDRAWN = "2011-07-01"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_an_archive_of_each_format_opens_whole(fertempo, version):
    stored = ARCHIVES / str(version)
    shutil.copytree(stored, fertempo.home.archive)
    fertempo.ok("refresh")
    assert fertempo.rows("select population, release, last_year from releases order by all") == [
        ("Mine", "undated-to-2019", 2019),
        ("North", "2018-07-01", 2017),
        ("North", "2020-07-01", 2019),
    ]
    for table in {path.name.partition(".")[0] for path in (stored / "results").iterdir()}:
        files = f"{stored}/results/{table}.*.parquet"
        kept = duckdb.sql(f"select * exclude (latest) from '{files}' where release <> '{WITHDRAWN}'")
        assert kept.fetchall()
        assert set(kept.fetchall()) <= set(fertempo.rows(f"select {', '.join(kept.columns)} from {table}"))
    assert {path.name for path in (stored / "sources").iterdir()} == {
        path.name for path in (fertempo.home.archive / "sources").iterdir()
    }
