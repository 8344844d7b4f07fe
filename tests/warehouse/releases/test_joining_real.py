"""Joining the real sources."""

import pandas as pd
import pytest

from assets.runtime._tabulate import Tabulation
from benchmarks.joining import EUROSTAT, HFD, MONTHLY, cut, errors, loaded, score, score_measures, without_tfrs
from tests.real import shared
from warehouse.providers._registry import JOIN_ORDER
from warehouse.providers._territories import territory_of
from warehouse.releases._catalog import Catalog
from warehouse.releases._joining import join_sources
from warehouse.releases._source_tables import populations_frame
from warehouse.storage._settings import MethodSettings

OLDER_HFD = "hfd/2023-11/asfrRR.txt"
HEADLINES = [
    ("period_fertility", "year", "tfr", "tfr_grade"),
    ("period_fertility", "year", "adjusted_tfr", "adjusted_grade"),
    ("period_fertility", "year", "tfr_dagger", "tfr_dagger_grade"),
    ("period_fertility", "year", "acf", "acf_grade"),
    ("cohort_fertility", "cohort", "completed", "grade"),
]


def real(*files):
    return [series for file in files if shared(file) for series in loaded(file)]


def tabulation(vintages):
    return Tabulation(vintages, dict.fromkeys(vintages, MethodSettings()))


@pytest.fixture(scope="module")
def together():
    current = Catalog(*join_sources(real(OLDER_HFD, EUROSTAT, MONTHLY), JOIN_ORDER)).current
    territories = pd.Series({population: territory_of(population) for population in current})
    return tabulation({each: current[each] for each in territories.index[territories.duplicated(keep=False)]})


@pytest.mark.parametrize(("basis", "target"), [("tfrs", 0.015), ("births", 0.025)])
def test_cut_at_2019_and_brought_up_to_date(basis, target):
    monthly = real(MONTHLY) if basis == "tfrs" else without_tfrs(real(MONTHLY))
    found = score(errors([*cut(real(HFD), 2019), *monthly]), basis)
    assert found["years"] > 50
    assert found["mean_error"] <= target
    assert found["held_80"] >= 0.8
    assert found["held_95"] >= 0.93


def test_the_error_of_half_a_year_holds():
    found = score(errors([*cut(real(HFD), 2020), *cut(real(MONTHLY), 2021, 6)]), "partial_year")
    assert found["years"] > 15
    assert found["held_80"] >= 0.7


def test_the_measures_on_years_from_births_hold_their_later_values():
    rates = [each for each in real(HFD) if each.population in ("AUT", "CAN", "FIN", "JPN", "NLD", "POL")]
    found = score_measures(rates, without_tfrs(real(MONTHLY)), [2013], 4)
    assert len(found) == 5
    assert found["cases"].min() >= 20
    assert found["held_80"].min() >= 0.75


def test_long_after_the_last_ages_only_the_tfr_can_be_stated():
    chile = [each for each in real(OLDER_HFD, MONTHLY) if each.population == "CHL"]
    tables = tabulation({"latest:CHL": Catalog(*join_sources(chile, JOIN_ORDER)).current["latest:CHL"]})
    late = tables["period_fertility"].query("year > 2013")
    assert (late["year"].max(), set(late["tfr_grade"])) == (2023, {"provisional"})
    assert set(late[["adjusted_grade", "tfr_dagger_grade", "acf_grade"]].to_numpy().ravel()) <= {"doubtful", "none"}
    assert tables["cohort_fertility"].set_index("cohort")["grade"][1988] == "doubtful"


def test_recent_rates_answer_before_totals_whose_ages_are_outdated():
    rows = populations_frame(Catalog(*join_sources(real(EUROSTAT, MONTHLY), JOIN_ORDER)))
    answering = rows[rows["answers"]].set_index("territory")["population"]
    assert list(answering[["FRA", "RUS", "DEU"]]) == ["eurostat:FR", "latest:RUS", "latest:DEU"]


@pytest.mark.parametrize(("table", "time", "value", "grade"), HEADLINES)
def test_two_firm_values_of_a_territory_agree(together, table, time, value, grade):
    rows = together[table]
    firm = rows[rows[grade] == "firm"]
    values = firm.groupby([firm["population"].astype(str).map(territory_of), time])[value]
    assert (values.count() > 1).sum() > 500
    assert (values.max() - values.min()).max() <= 0.05


@pytest.mark.parametrize(
    ("table", "keys", "value"),
    [
        ("tfr_dagger_moments", ["year", "method"], "tfr_dagger_moments"),
        ("ryder_translation", ["cohort"], "translated_tfr"),
        ("translated_fertility", ["year", "trajectory"], "cfr"),
        ("gompertz_fits", ["cohort", "method"], "k"),
        ("hadwiger_fits", ["cohort"], "k"),
    ],
)
def test_two_firm_values_agree_beyond_the_headlines(together, table, keys, value):
    firm = together[table].query("grade == 'firm'")
    values = firm.groupby([firm["population"].astype(str).map(territory_of), *keys], observed=True)[value]
    assert (values.count() > 1).sum() > 100
    assert (values.max() - values.min()).max() <= 0.05


def test_two_firm_paths_of_a_territory_agree(together):
    firm = together["cohort_paths"].query("grade == 'firm'")
    values = firm.groupby([firm["population"].astype(str).map(territory_of), "cohort", "age"])["cumulative"]
    assert (values.count() > 1).sum() > 20_000
    assert (values.max() - values.min()).max() <= 0.05


def test_only_grades_depend_on_the_other_sources(together):
    chosen = ["ISL", "FIN", "ITA", "LTU"]
    alone = tabulation(Catalog(*join_sources([s for s in real(OLDER_HFD) if s.population in chosen], ())).current)
    for table, time, value, grade in HEADLINES:
        before, after = (
            each[table].astype({"population": str}).set_index(["population", time]) for each in (alone, together)
        )
        after = after.loc[before.index]
        pd.testing.assert_frame_equal(before.select_dtypes("number"), after.select_dtypes("number"))
        lowered = before.index[(before[grade] == "firm") & (after[grade] != "firm")]
        assert {population for population, _ in lowered} <= {"LTU"}, value
    iceland = together["cohort_fertility"].query("cohort == 1967").set_index("population")["grade"]
    assert list(iceland[["ISL", "eurostat:IS"]]) == ["firm", "provisional"]


def test_years_from_totals_are_never_firm_and_have_wider_bounds(together):
    rows = together["period_fertility"].astype({"population": str})
    years = together["series_years"].astype({"population": str})
    rows = rows.merge(years, on=["population", "year"])
    added = rows[rows["years_without_ages"] > 0]
    assert len(added) > 50
    assert not added.filter(like="grade").astype(str).eq("firm").any(axis=None)
    assert (added["tfr_upper_80"] - added["tfr"] >= 1.2 * added["level_error"] * added["tfr"]).all()
