"""A home that a release wrote, of simulated data, upgrades whole. Never rewrite the files in `homes`."""

import tarfile
from pathlib import Path

import pytest

HOMES = sorted(Path(__file__).with_name("homes").glob("*.tar.xz"))
KEPT = (
    "select population, year, age, asfr from rates",
    "select population, year, age, birth_order, asfr from rates_by_order",
    "select population, name, first_year, last_year, release from populations",
    "select population, table_name, release, in_use, checksums from releases",
    "select population, release, edition, year, tfr, tfr_dagger, tfr_star from period_fertility_history",
    "select population, release, edition, cohort, completed, lower_80, upper_80 from cohort_fertility_history",
)


@pytest.mark.parametrize("packed", HOMES, ids=lambda path: path.name.partition(".")[0])
def test_a_released_home_keeps_its_rates_names_and_history(fertempo, packed):
    with tarfile.open(packed) as archive:
        archive.extractall(fertempo.home.root.parent, filter="data")
    before = {query: set(fertempo.rows(query)) for query in KEPT}
    fertempo.ok("refresh")
    for query, rows in before.items():
        assert rows, query
        assert rows <= set(fertempo.rows(query)), query
