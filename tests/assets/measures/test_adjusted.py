"""The adjusted TFR against simulations with a known quantum, and against HFD's own figures."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from assets.measures.registry import MEASURES
from benchmarks import adjusted, grades
from benchmarks.adjusted import rows_of, scored
from benchmarks.shifted_schedules import AGES, real_schedules, simulate, trials
from estimators.simulate import BASELINE, gamma_schedule, logistic, shifted_surface, with_poisson_noise
from tests.real import hfd_surfaces, shared
from warehouse.storage._settings import MethodSettings

YEARS = np.arange(1980, 2025)
STEADY = shifted_surface(AGES, YEARS, 1.6, period_shift=lambda year: 0.12 * (year - 2000))


def rows_with(surface, table="adjusted_fertility", births=None, **caveat_years):
    """The table's rows, given the births of every year and the years of each caveat."""
    marked = [("rates", code, year) for code, years in caveat_years.items() for year in years]
    tables = {
        "rates": grades.tables_of({0: surface}, [], MethodSettings())["rates"],
        "caveats": pd.DataFrame(marked, columns=["table_name", "caveat", "year"]),
        "birth_totals": pd.DataFrame({"year": surface.years, "births": births}).dropna(),
    }
    return pd.DataFrame(MEASURES[table].rows(tables, MethodSettings())).set_index("year").sort_index()


def older_from(year, surface=STEADY):
    """The same TFRs, with every birth one year older from `year` on."""
    return surface.with_rates(np.where(surface.years >= year, np.roll(surface.rates, 1, axis=0), surface.rates))


def width(rows):
    return rows["upper_80"] - rows["lower_80"]


@cache
def real():
    return {code: rows_of(surface) for code, surface in hfd_surfaces().items()}


@pytest.mark.parametrize("pace", [-0.1, 0.0, 0.12, 0.25])
def test_a_steady_shift_gives_the_closed_form_under_every_model(pace):
    rows = rows_of(shifted_surface(AGES, YEARS, 1.6, period_shift=lambda year: pace * (year - 2000)))
    assert rows[["adjusted_tfr", "period_only", "cohort_only"]].to_numpy() == pytest.approx(1.6, abs=0.04)
    assert rows.loc[1990:2014, "tempo_effect"].to_numpy() == pytest.approx(-1.6 * pace, abs=0.01)


def test_real_schedules_under_each_kind_of_shift():
    found = adjusted.on_simulations(trials(real_schedules(hfd_surfaces()), 2, seed=5))
    means = found.drop(columns="course").groupby("kind").mean()
    assert (means["error"] < 0.02).all()
    assert (means["last_error"] < 0.04).all()
    assert (means["holds_80"] > 0.8).all()
    assert (means["width"] < 0.2).all()


@pytest.mark.parametrize(("kind", "other"), [("period", "cohort"), ("cohort", "period")])
def test_each_single_model_is_the_better_one_under_its_own_shift(kind, other):
    shift = logistic(4, 2000 if kind == "period" else 1972, 4)
    rows = rows_of(shifted_surface(AGES, YEARS, 1.8, **{f"{kind}_shift": shift}))
    errors = (rows[["adjusted_tfr", f"{kind}_only", f"{other}_only"]] - 1.8).abs().mean()
    assert errors.iloc[:2].max() < 0.025 < errors.iloc[2]


@pytest.mark.parametrize("year", [2005, 2024])
def test_a_dip_of_one_year_stays(year):
    dip = np.where(year == YEARS, 0.85, 1)
    ratio = rows_of(STEADY.with_rates(STEADY.rates * dip))["adjusted_tfr"] / rows_of(STEADY)["adjusted_tfr"]
    assert ratio.to_numpy() == pytest.approx(dip, abs=0.002)


def test_it_lies_nearer_to_acf_than_tfr_dagger_does():
    distance = adjusted.from_acf(dict(list(hfd_surfaces().items())[::2]))
    assert distance["adjusted_tfr"] < 0.75 * distance["tfr_dagger"]


def test_the_last_year_of_real_populations_can_be_quoted():
    assert {rows["grade"].iloc[-1] for rows in real().values()} == {"provisional"}
    assert real()["CZE"].loc[2003, "lower_80"] > 1.46  # TFR†; HFD's TFR* is 1.73
    assert real()["DEUTE"].loc[1990, ["status", "grade"]].tolist() == ["abrupt_change", "doubtful"]
    assert real()["CAN"].loc[1960, ["status", "grade"]].tolist() == ["large_families", "doubtful"]


def test_the_last_years_interval_holds_what_later_data_give():
    past = adjusted.cut_at_past_years(hfd_surfaces(), every=11).mean()
    assert past["holds_80"] > 0.78
    assert past["holds_95"] > 0.92
    assert past["width"] < 0.27


def test_birth_orders_bring_it_nearer_to_the_truth_and_to_hfds_tfr_star():
    schedules = [gamma_schedule(mean, 4.2) for mean in (24, 27, 29.5, 31.5, 33)]
    errors = adjusted.with_and_without_orders(schedules, 2)
    assert errors["by_order"] < 0.75 * errors["all_orders"]
    by_order = {code: each for code, each in grades.read_populations(shared("hfd")).items() if len(each) > 1}
    tfr_star = grades.read_tfr_star(shared("hfd")).pivot_table("value", "time", "population")
    with_orders, without = (
        adjusted.from_tfr_star(given, tfr_star).mean()
        for given in (by_order, {code: {0: each[0]} for code, each in by_order.items()})
    )
    assert with_orders["error"] < 0.6 * without["error"]
    assert without["holds_80"] > 0.75


def test_800_women_per_age_give_provisional_values_with_honest_intervals():
    found = adjusted.with_few_women(hfd_surfaces(), 800).mean()
    assert found["provisional"] > 0.9
    assert found["holds_80"] > 0.8
    assert found["width"] < 0.27


def test_noise_is_seen_in_rates_that_are_smooth_over_age():
    trial = simulate(BASELINE, "period", "building", np.random.default_rng(1), women=400)
    shares = np.exp(-((AGES[:, None] - AGES) ** 2) / 8)
    smooth = rows_of(trial.surface.with_rates(shares / shares.sum(axis=0) @ trial.surface.rates))
    assert width(smooth).mean() == pytest.approx(width(rows_of(trial.surface)).mean(), rel=0.2)
    assert scored(smooth, trial.quantum)["holds_80"].mean() > 0.75


@pytest.mark.parametrize(
    ("births", "status", "grade"),
    [(1e5, "ok", "firm"), (1500, "few_births", "provisional"), (150, "few_births", "doubtful")],
)
def test_counted_births_set_the_noise(births, status, grade):
    row = rows_with(STEADY, births=np.where(YEARS < 1990, births, np.nan)).loc[2000]
    assert [row["status"], row["grade"]] == [status, grade]
    assert width(row) > 2 * 1.28 * 1.6 / np.sqrt(births)


@pytest.mark.parametrize(
    ("table", "column"), [("adjusted_fertility", "adjusted_tfr"), ("tfr_dagger_nowcast", "estimate")]
)
def test_years_from_totals_change_the_level_and_not_the_timing(table, column):
    level = np.where(YEARS > 2021, 0.96, 1)
    rows = rows_with(older_from(2022, STEADY.with_rates(STEADY.rates * level)), table, from_totals=[2022, 2023, 2024])
    last = rows_with(STEADY.between(last=2021), table).loc[2021]
    assert rows.loc[2021:, column].to_numpy() == pytest.approx(last[column] * level[-4:], abs=0.002)
    assert (np.diff(width(rows.loc[2021:]) / level[-4:]) > 0).all()
    assert "firm" not in set(rows.loc[2022:, "grade"])


def test_the_frozen_ages_of_the_uns_last_years_are_no_end_of_postponement():
    frozen = STEADY.with_rates(STEADY.rates[:, np.minimum(YEARS, 2022) - YEARS[0]])
    assert rows_with(frozen).loc[2024, "adjusted_tfr"] < 1.52
    assert rows_with(frozen, modelled=YEARS).loc[2024, "adjusted_tfr"] == pytest.approx(1.6, abs=0.02)


@pytest.mark.parametrize("caveat", [{"linked": range(2010, 2025)}, {"break_in_series": [2010]}, {}])
def test_a_jump_in_the_definition_of_age_is_no_postponement(caveat):
    rows = rows_with(older_from(2010), **caveat)
    assert rows["adjusted_tfr"].to_numpy() == pytest.approx(1.6, abs=0.025)
    assert (rows.loc[2010, "status"] == "abrupt_change") == (not caveat)


def test_a_short_gap_does_not_cut_off_the_last_years_but_a_long_one_does():
    short, long = (
        rows_of(STEADY.with_rates(np.where((first <= YEARS) & (YEARS < 2023), np.nan, STEADY.rates)))
        for first in (2021, 2015)
    )
    assert short.loc[2021:2022, "status"].tolist() == ["missing_rates"] * 2
    assert short.loc[2023:, "adjusted_tfr"].to_numpy() == pytest.approx(1.6, abs=0.02)
    assert long.loc[2023:, "status"].tolist() == ["too_few_years"] * 2


def test_any_rates_give_ordered_bounds_or_a_reason():
    rng = np.random.default_rng(0)
    for _ in range(60):
        ages, years = rng.integers(12, 30) + np.arange(rng.integers(1, 30)), YEARS[: rng.integers(1, 25)]
        noisy = with_poisson_noise(shifted_surface(ages, years, rng.uniform(0.1, 7)), 10 ** rng.uniform(0, 3), rng)
        rows = rows_with(noisy.with_rates(np.where(rng.random(years.size) < 0.15, np.nan, noisy.rates)))
        given = rows["grade"] != "none"
        bounds = rows.loc[given, ["lower_95", "lower_80", "adjusted_tfr", "upper_80", "upper_95"]].to_numpy()
        assert rows.index.tolist() == years.tolist()
        assert np.isfinite(bounds).all()
        assert (np.diff(bounds, prepend=0) >= 0).all()
        assert set(rows.loc[~given, "status"]) <= {"missing_rates", "no_births", "too_few_years"}
