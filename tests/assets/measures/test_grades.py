"""The rules that grade the shift measures, and the evidence that their grades mean something."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from assets.measures.registry import MEASURES
from benchmarks import grades
from estimators.simulate import logistic, shifted_surface, with_poisson_noise
from tests.real import hfd_surfaces, shared
from warehouse.storage._settings import MethodSettings

AGES, YEARS = np.arange(12, 56), np.arange(1950, 2021)
DAGGER = "tfr_dagger.tfr_dagger"
TRANSLATED = "translated_fertility.cfr"
"""It reads the cohort forecasts, which would double the time, and so is tested on fewer populations."""
CHEAP = [value for value in grades.VALUES if value != TRANSLATED]


def rows_of(surface, table, break_years=()):
    rows = grades.tables_of({0: surface}, [table], MethodSettings(break_years=break_years))[table]
    return (rows.query("method == 'peak'") if "method" in rows else rows).set_index("year")


@cache
def real(cut=None):
    return grades.results(grades.read_populations(shared("hfd")), CHEAP, cut)


@pytest.mark.parametrize("cut", grades.CUTS)
def test_firm_values_have_since_hardly_moved(cut):
    found = {value: grades.moved(real(cut)[value], real()[value], grades.VALUES[value]) for value in CHEAP}
    assert [value for value, shares in found.items() if shares["mean"].get("firm", 0) > 0.02] == []
    assert found[DAGGER]["size"]["firm"] > 1000
    assert found[DAGGER]["mean"]["provisional"] > 0.05


def test_firm_translations_have_since_hardly_moved():
    populations = {code: {0: hfd_surfaces()[code]} for code in ("CZE", "NLD", "USA")}
    now, *cuts = (grades.results(populations, [TRANSLATED], cut)[TRANSLATED] for cut in (None, *grades.CUTS))
    for then in cuts:
        assert grades.moved(then, now, 0.05)["mean"]["firm"] <= 0.02


@pytest.mark.parametrize("method", ["peak", "iterated"])
def test_half_of_all_tfr_dagger_are_firm_and_those_lie_near_hfds_tfr_star(method):
    far = grades.far_from_tfr_star(real()[DAGGER], grades.read_tfr_star(shared("hfd")))["mean"][method]
    assert far["firm"] <= 0.02
    assert far["doubtful"] > 0.15
    assert (real()[DAGGER].xs(method, level="method")["grade"] == "firm").mean() >= 0.5


@pytest.mark.parametrize(
    ("table", "code", "year", "status"),
    [
        ("tfr_dagger", "EST", 1988, "sudden_onset"),
        ("tfr_dagger", "CZE", 1995, "sudden_onset"),
        ("tfr_dagger", "UKR", 1989, "sudden_onset"),
        ("tfr_dagger_moments", "EST", 1988, "sudden_onset"),
        ("tfr_dagger", "CAN", 1963, "far_from_period"),
        ("tfr_dagger", "AUT", 2023, "outside_nowcast"),
        ("fertility_momentum", "AUT", 2040, "outside_nowcast"),
        ("tfr_dagger_star", "BLR", 2015, "far_from_both"),
        ("tfr_dagger_star", "RUS", 2011, "far_from_both"),
    ],
)
def test_known_failures_are_doubtful(table, code, year, status):
    assert rows_of(hfd_surfaces()[code], table).loc[year, ["status", "grade"]].tolist() == [status, "doubtful"]


def test_tfr_dagger_is_not_firm_where_the_period_view_is_far_from_it():
    assert rows_of(hfd_surfaces()["CZE"], "tfr_dagger")["grade"][2003] == "provisional"


def test_no_break_year_makes_russia_in_1992_good():
    for year in range(1987, 1997):
        assert rows_of(hfd_surfaces()["RUS"], "tfr_dagger", (year,))["grade"][1992] in ("doubtful", "none")


def test_a_translation_is_graded_by_its_miss():
    rows = rows_of(hfd_surfaces()["DEUTE"], "translated_fertility").query("trajectory == 'cubic'")
    assert rows.loc[1993, ["status", "grade"]].tolist() == ["misses_observed", "doubtful"]
    firm = rows.query("grade == 'firm'")
    assert (firm["cfr"] / firm["observed_cfr"]).between(0.95, 1.05).sum() == len(firm) > 5
    before_it_was_known = rows_of(hfd_surfaces()["CZE"].between(None, 2002), "translated_fertility").loc[1998]
    assert before_it_was_known["observed_cfr"].isna().all()
    assert before_it_was_known["grade"].tolist().count("doubtful") == before_it_was_known["cfr"].count() > 0


def test_a_latest_tfr_dagger_outside_its_interval_is_doubtful_and_its_nowcast_is_not():
    dagger, nowcast = (real()[value] for value in (DAGGER, "tfr_dagger_nowcast.estimate"))
    assert nowcast["grade"][2023, "AUT"] == "provisional"
    for code, surface in hfd_surfaces().items():
        last, (value, grade) = (
            rows_of(surface, "tfr_dagger_nowcast").iloc[-1],
            dagger.loc[surface.years[-1], "peak", code],
        )
        assert grade == "doubtful" or (grade == "provisional" and last["lower_80"] <= value <= last["upper_80"])


def test_gradual_cohort_shifts_are_firm_but_for_both_ends():
    rows = rows_of(shifted_surface(AGES, YEARS, 2.0, logistic(4, 1960, 5)), "tfr_dagger")
    assert rows["grade"].tolist() == ["doubtful"] * 6 + ["provisional"] * 6 + ["firm"] * 47 + ["provisional"] * 12


@pytest.mark.parametrize(("pace", "onset"), [(0.2, 1990), (0.25, 1980), (0.35, 1995)])
def test_a_simulated_onset_leaves_no_wrong_tfr_dagger_firm(pace, onset):
    surface = shifted_surface(AGES, YEARS, 2.0, period_shift=lambda year: pace * np.clip(year - onset, 0, 25))
    rows = rows_of(with_poisson_noise(surface, 100_000, np.random.default_rng(0)), "tfr_dagger")
    errors = (rows["tfr_dagger"] - 2).abs()
    assert set(rows.loc[onset - 2 : onset + 2, "grade"]) == {"doubtful"}
    assert errors[rows["grade"] == "firm"].max() < 0.25
    assert (rows["grade"] == "firm").sum() > 10


@pytest.mark.parametrize(
    ("quantum", "status", "grade"), [(1.5, "ok", "provisional"), (7, "unlike_learned", "doubtful")]
)
def test_a_nowcast_is_doubtful_at_a_level_that_it_did_not_learn(quantum, status, grade):
    for table, years in (("tfr_dagger_nowcast", 15), ("tfr_dagger", 12)):
        rows = rows_of(shifted_surface(AGES, YEARS, quantum), table).tail(years)
        assert set(zip(rows["status"], rows["grade"], strict=True)) == {(status, grade)}


def test_a_shock_of_one_year_makes_the_tfr_star_beside_it_erratic():
    surface = shifted_surface(AGES, YEARS, 2.0, period_shift=lambda year: 0.3 * (np.abs(year - 1990) < 0.5))
    rows = rows_of(surface, "tfr_star")
    assert rows.query("status_no_order == 'erratic' and grade_no_order == 'doubtful'").index.tolist() == [1989, 1991]


def test_kohler_philipov_is_provisional_at_both_ends_and_tfr_star_is_not():
    adjusted = real()["tfr_kohler_philipov.tfr_kohler_philipov"].xs("FIN", level="population").dropna()["grade"]
    assert adjusted.tolist() == ["provisional"] * 4 + ["firm"] * (len(adjusted) - 8) + ["provisional"] * 4
    assert set(real()["tfr_star.tfr_star"].xs("FIN", level="population").dropna()["grade"]) == {"firm"}


def test_orders_that_end_early_are_provisional_if_the_last_is_large():
    assert with_caveat("tfr_star", "rates", "per_1000", YEARS)["grade"][30] == "firm"
    assert with_caveat("tfr_star", "rates", "per_1000", YEARS, (1.8, 0.6, 0.5, 0.7))["grade"][30] == "provisional"


def test_tiny_regions_are_doubtful():
    surface = with_poisson_noise(shifted_surface(AGES, YEARS), 200, np.random.default_rng(0))
    for table in ("tfr_dagger", "tfr_dagger_nowcast", "tfr_dagger_star", "fertility_momentum"):
        assert set(rows_of(surface, table)["grade"]) <= {"doubtful", "none"}


def with_caveat(table, source, caveat, years, levels=(1.8, 0.9, 0.6, 0.3)):
    orders = {order: shifted_surface(AGES, YEARS, level) for order, level in enumerate(levels)}
    tables = grades.tables_of(orders, [table], MethodSettings())
    tables["caveats"] = pd.DataFrame({"table_name": source, "caveat": caveat, "year": years})
    return pd.DataFrame(MEASURES[table].rows(tables, MethodSettings()))


def test_a_break_in_series_lowers_the_years_and_cohorts_around_it():
    years = with_caveat("tfr_star", "rates", "break_in_series", [1990]).groupby("grade")["year"].agg(list)
    assert years["doubtful"] == [1989, 1990]
    assert years["provisional"] == [*range(1985, 1989), *range(1991, 1996)]
    cohorts = with_caveat("cohort_shifts", "rates", "break_in_series", [1990]).query("1945 <= cohort <= 1975")
    assert set(cohorts.query("grade == 'provisional'")["cohort"]) == set(range(1951, 1971))


def test_a_caveat_on_the_birth_orders_lowers_only_what_rests_on_them():
    star, shifts, dagger = (
        with_caveat(table, "rates_by_order", "many_unknown", YEARS).query("year == 1985")
        for table in ("tfr_star", "period_shifts", "tfr_dagger")
    )
    assert star[["grade", "grade_no_order"]].to_numpy().tolist() == [["provisional", "firm"]]
    assert shifts["grade"].tolist() == ["firm", "provisional", "provisional", "provisional"]
    assert set(dagger["grade"]) == {"firm"}


@pytest.mark.parametrize("table", ["tfr_dagger", "cohort_shifts", "model_fits", "ryder_translation"])
def test_nothing_on_modelled_rates_is_firm(table):
    assert "firm" not in set(with_caveat(table, "rates", "modelled", YEARS)["grade"])
