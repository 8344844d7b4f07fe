"""Statistics Sweden's own tables, from the files to the report."""

import pytest

from tests.real import hfd_frame, shared


def test_sweden_comes_out_as_in_hfd_and_goes_on_to_2025(fertempo):
    fertempo.ok("refresh", shared("offices/sweden"), "--population", "SWE")
    tfr = dict(fertempo.rows("SELECT year, tfr FROM period_fertility WHERE population = 'SWE'"))
    assert (tfr[2024], tfr[2025]) == pytest.approx((1.433, 1.426), abs=0.0015)
    hfd = hfd_frame("2025-07/asfrRR.txt").query("Code == 'SWE' and Year >= 1968").groupby("Year")["ASFR"].sum()
    errors = (hfd - hfd.index.map(tfr)).abs()
    assert errors.mean() < 0.005
    assert errors.max() < 0.02
    assert fertempo.one("SELECT mean_age FROM period_fertility WHERE year = 2010") == pytest.approx(30.74, abs=0.03)


def test_the_counties_have_swedens_mean_age(fertempo):
    assert "Report:" in fertempo.ok("refresh", shared("offices/swedish-counties")).out
    ages = "SELECT count(*), sum(mean_age * births) / sum(births) FROM period_fertility JOIN birth_totals"
    count, mean_age = fertempo.rows(f"{ages} USING (population, year) WHERE year = 2010")[0]
    assert (count, mean_age) == (21, pytest.approx(30.74, abs=0.1))
