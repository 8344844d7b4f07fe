"""`fertempo show`, and the rows of `countries` that it reads."""

import subprocess
import sys

import pytest

from tests.driver import AWKWARD_NAMES


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("Czech Republic", "Czechia (CZE)"),
        ("cz", "Czechia (CZE)"),
        ("DEUTNP", "Germany (DEU)"),
        ("UK", "United Kingdom (GBR)"),
        ("england & wales", "England and Wales (GBRTENW)"),
    ],
)
def test_a_country_is_found_by_name_or_code(main_job, name, heading):
    assert main_job.ok("show", name).out.splitlines()[0] == heading


def test_an_unknown_name_gets_a_guess_or_the_list(main_job):
    assert "Did you mean Finland (FIN)?" in main_job("show", "Finlnd").err
    unknown = main_job("show", "Atlantis")
    assert (unknown.status, unknown.out) == (1, "")
    assert "Austria (AUT)" in unknown.err


def test_countries_have_iso_codes_and_their_parts_keep_their_own(main_job):
    rows = {row[0]: row[1:] for row in main_job.rows("select population, country, kind from countries")}
    assert len(rows) == main_job.one("select count(*) from populations")
    assert [rows[code] for code in ("DEUTNP", "FRATNP", "GBR_NP", "DEUTE")] == [
        ("DEU", "country"),
        ("FRA", "country"),
        ("GBR", "country"),
        ("DEUTE", "part"),
    ]


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_users_name_stays_text(awkward_names, name):
    printed = awkward_names.ok("show", name).out
    assert printed.splitlines()[0] == name
    assert "Source: simulated data" in printed


def test_it_imports_nothing_slow(two_places):
    command = [sys.executable, "-X", "importtime", "-m", "fertempo", *two_places.command("show", "North")[1:]]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"pandas", "dagster", "scipy", "great_expectations"}
