from functools import cache

import numpy as np
import pytest

from assets.measures import models, shifts
from assets.measures.base import surface_of
from estimators.shifts._model import fit_baseline
from estimators.shifts.combined import tfr_dagger_star
from estimators.shifts.fits import MODELS, abridged_fit
from estimators.simulate import logistic, shifted_surface, with_poisson_noise
from estimators.surface import Surface
from tests.real import hfd_surfaces
from tests.shift_tables import declared_frame, run_measures
from warehouse.storage._settings import MethodSettings
from warehouse.tables.models import FITTED_SEPARATELY, MODEL_FITS, THIRD_AND_LATER
from warehouse.tables.momentum import MOMENTUM_SCENARIOS

AGES, YEARS = np.arange(12, 56), np.arange(1975, 2021)
SIMULATED = shifted_surface(AGES, YEARS, 1.8, logistic(3, 1965, 4), logistic(1, 2000, 4))


def run(surface, orders=None, break_years=()):
    return run_measures(surface, orders, break_years, modules=(shifts, models))


def real_orders(file, code):
    return {order: hfd_surfaces(file, f"ASFR{name}")[code] for order, name in enumerate([1, 2, 3, 4, "5p"], 1)}


def model_fits(tables, **settings):
    return declared_frame(MODEL_FITS, models.model_fits.rows(tables, MethodSettings(**settings)))


@cache
def netherlands():
    return run(hfd_surfaces()["NLD"], real_orders("derived-by-order/asfrRRbo.txt", "NLD"))


def test_the_tables_hold_what_the_library_gives():
    surface, tables = hfd_surfaces()["NLD"], netherlands()
    np.testing.assert_allclose(tables["tfr_dagger_star"]["tfr_dagger_star"], tfr_dagger_star(surface))
    for model in MODELS:
        fit, chosen = abridged_fit(surface, model), f"model == '{model}'"
        stored = surface_of(tables["fitted_rates"].query(chosen), "fitted_asfr")
        np.testing.assert_allclose(stored.rates, fit.fitted.rates, atol=1e-12)
        (row,) = tables["model_fits"].query(f"{chosen} and birth_order == 0").itertuples()
        assert (row.first_year, row.last_year, row.years_fitted, row.sse) == pytest.approx((1950, 2022, 73, fit.sse))


def test_the_baseline_and_shift_rebuild_the_fitted_rates():
    tables = netherlands()
    baseline = tables["baseline_schedules"].query("model == 'cohort'")
    cells = tables["fitted_rates"].query("model == 'cohort' and year == 1990")
    quantum = tables["tfr_dagger"].query("method == 'iterated' and year == 1990")["tfr_dagger"].item()
    rebuilt = quantum * np.interp(cells["age"] - cells["shift"], baseline["unshifted_age"], baseline["baseline"])
    assert baseline["baseline"].sum() == pytest.approx(1)
    assert rebuilt == pytest.approx(cells["fitted_asfr"].to_numpy(), abs=0.003)


def test_every_row_of_table_1_has_the_papers_winner():
    fits = model_fits(netherlands(), fit_spans=((1960, 2008), (1975, 2008)))
    sse = fits.query("last_year == 2008").pivot_table("sse", ["first_year", "birth_order"], "model")
    winners = sse[["period", "cohort"]].idxmin(axis=1)
    assert winners[1960][[1, 2]].tolist() == ["period"] * 2
    assert winners[1960].loc[[0, THIRD_AND_LATER, FITTED_SEPARATELY]].tolist() == ["cohort"] * 3
    assert winners[1975].loc[[0, 1, 2, FITTED_SEPARATELY]].tolist() == ["cohort"] * 4
    assert sse.loc[(1960, FITTED_SEPARATELY), ["period", "cohort"]].tolist() == pytest.approx([0.097, 0.093], rel=0.15)


def test_peak_is_scored_as_a_model_of_its_own():
    fits = model_fits(netherlands(), fit_spans=((1960, 2008), (1975, 2008))).query("model == 'cohort_peak'")
    whole = abridged_fit(hfd_surfaces()["NLD"], "cohort_peak")
    assert whole.shifts.method == "peak"
    assert fits["sse"].tolist() == pytest.approx([whole.sse, 0.110, 0.031], rel=0.05)
    assert set(fits["status"]) == {"ok"}


def test_each_baseline_is_fitted_once(monkeypatch):
    fitted = []
    monkeypatch.setattr(models, "fit_baseline", lambda shifts: fitted.append(shifts.method) or fit_baseline(shifts))
    run(SIMULATED)
    assert sorted(fitted) == ["fitted", "iterated", "mean_age"]


def test_rates_of_few_ages_keep_their_whole_spline():
    surface = Surface(SIMULATED.rates[14:18], AGES[14:18], YEARS)
    stored = surface_of(run(surface)["fitted_rates"].query("model == 'period'"), "fitted_asfr")
    np.testing.assert_allclose(stored.rates, abridged_fit(surface, "period").fitted.rates)


def test_full_fits_are_added_only_when_asked_for():
    tables = run(hfd_surfaces()["HRV"])
    assert set(tables["model_fits"]["fit"]) == {"abridged"}
    sse = model_fits(tables, full_fits=True).pivot_table("sse", "model", "fit").dropna()
    assert len(sse) == 3
    assert (sse["full"] < sse["abridged"]).all()


def test_spans_are_cut_to_the_series():
    fits = model_fits(run(SIMULATED), fit_spans=((1900, 1920), (1950, 2000), (1960, 2000), (1900, 2100), (2015, 2030)))
    assert fits.query("model == 'cohort'")[["first_year", "last_year", "status"]].to_numpy().tolist() == [
        [1900, 1920, "too_few_years"],
        [1975, 2000, "ok"],
        [1975, 2020, "ok"],
        [2015, 2020, "too_few_years"],
    ]


def test_a_break_year_splits_every_table():
    surface = hfd_surfaces()["CZE"]
    tables, sides = run(surface, break_years=(1990,)), [surface.between(last=1989), surface.between(1990)]
    assert tables["tfr_dagger_star"].query("status == 'no_neighbour'")["year"].tolist() == [1950, 1989, 1990, 2021]
    assert set(tables["baseline_schedules"]["segment"]) == {1950, 1990}
    for row in tables["model_fits"].itertuples():
        assert row.sse == pytest.approx(sum(abridged_fit(side, row.model).sse for side in sides))
    np.testing.assert_allclose(tables["fertility_momentum"]["tfr"], run(sides[1])["fertility_momentum"]["tfr"])


def test_orders_with_a_gap_say_how_many_years_they_cover():
    folder = "germany-2019/DEUTE"
    fits = run(hfd_surfaces(f"{folder}asfrRR.txt")[""], real_orders(f"{folder}asfrRRbo.txt", ""))["model_fits"]
    assert set(fits["birth_order"]) == {0, 1, 2, 3, 4, 5, THIRD_AND_LATER, FITTED_SEPARATELY}
    by_order = fits.query("birth_order != 0")
    assert set(zip(by_order["status"], by_order["years_fitted"], strict=True)) == {("years_left_out", 1989 - 1955)}


def test_momentum_joins_the_last_year_with_all_its_rates_and_ends_at_its_tfr_dagger():
    rates = SIMULATED.rates.copy()
    rates[10, -1] = np.nan
    tables = run(SIMULATED.with_rates(rates))
    path = tables["fertility_momentum"]
    limit = tables["tfr_dagger"].query("method == 'peak' and year == 2019")["tfr_dagger"].item()
    assert path.loc[0, ["year", "years_ahead", "tfr"]].tolist() == pytest.approx([2019, 0, SIMULATED.total()[-2]])
    assert path[["tfr", "tfr_dagger"]].iloc[-1].tolist() == pytest.approx([limit, limit])


def scenario(tables, *path):
    return declared_frame(MOMENTUM_SCENARIOS, models.momentum_scenarios.rows(tables, MethodSettings(quantum_path=path)))


def test_a_path_of_quantum_scales_the_momentum_and_shares_its_grade():
    tables = run(SIMULATED)
    rows, plain = scenario(tables, (2030, 1.2)).set_index("year"), tables["fertility_momentum"].set_index("year")
    assert rows["tfr"][[2020, 2070]].tolist() == pytest.approx([SIMULATED.total()[-1], 1.2])
    assert rows["quantum"][2025] == pytest.approx((plain["tfr_dagger"][2020] + 1.2) / 2)
    assert set(rows["grade"]) == {"provisional"}
    assert set(scenario(run(hfd_surfaces()["AUT"]), (2030, 1.2))["grade"]) == {"doubtful"}


def test_a_scenario_needs_a_path_into_the_future_and_a_momentum():
    tables, short = run(SIMULATED), run(SIMULATED.between(2018))
    assert scenario(tables).empty
    assert scenario(tables, (2020, 1.2))[["status", "grade"]].to_numpy().tolist() == [["path_outdated", "none"]]
    assert scenario(short, (2030, 1.2))[["status", "grade"]].to_numpy().tolist() == [["too_few_years", "none"]]


def test_momentum_never_starts_from_an_earlier_regime():
    path = run(SIMULATED, break_years=(2018,))["fertility_momentum"]
    assert path[["year", "status"]].to_numpy().tolist() == [[2020, "too_few_years"]]


@pytest.mark.parametrize(
    "surface",
    [
        SIMULATED.between(2020),
        SIMULATED.between(2019),
        SIMULATED.between(2018),
        SIMULATED.with_rates(0 * SIMULATED.rates),
    ],
    ids=["one year", "two years", "three years", "no births"],
)
def test_too_little_gives_only_nulls_with_reasons(surface):
    tables = run(surface, dict.fromkeys(range(1, 6), surface))
    for name, column in [
        ("combined_factors", "factor"),
        ("tfr_dagger_star", "tfr_dagger_star"),
        ("fitted_rates", "fitted_asfr"),
        ("model_fits", "sse"),
        ("fertility_momentum", "tfr"),
    ]:
        assert tables[name][column].isna().all()
        assert set(tables[name]["status"]) in ({"too_few_years"}, {"no_births"})
    assert tables["baseline_schedules"].empty


def test_gaps_missing_cells_and_empty_years_cost_only_their_own_stretches():
    rates = SIMULATED.rates[3:38].copy()
    rates[:, YEARS == 1990], rates[5, YEARS == 1995], rates[:, YEARS == 2000] = np.nan, np.nan, 0
    tables = run(Surface(rates, AGES[3:38], YEARS))
    adjusted = tables["tfr_dagger_star"].set_index("year")
    assert 1990 not in adjusted.index
    assert adjusted["status"][[1993, 1995, 2000]].tolist() == ["too_few_years", "missing_rates", "no_births"]
    assert adjusted["tfr_dagger_star"].dropna().tolist() == pytest.approx([1.8] * (13 + 18), abs=0.03)
    assert tables["model_fits"][["years_fitted", "status"]].to_numpy().tolist() == [[35, "years_left_out"]] * 4


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("women", [1, 5, 30, 300])
def test_tiny_regions_are_flagged_and_never_wild(women, seed):
    rng = np.random.default_rng(seed)
    shares = {1: 0.45, 2: 0.35, 3: 0.14, 4: 0.04, 5: 0.02}
    orders = {o: with_poisson_noise(SIMULATED.with_rates(SIMULATED.rates * s), women, rng) for o, s in shares.items()}
    surface = SIMULATED.with_rates(sum(order.rates for order in orders.values()))
    tables = run(surface, orders)
    adjusted = tables["tfr_dagger_star"]
    assert "ok" not in {*adjusted["status"], *tables["fertility_momentum"]["status"]}
    assert not (np.abs(np.log(adjusted["tfr_dagger_star"] / surface.total())) > np.log(2)).any()
    assert not (tables["fitted_rates"]["fitted_asfr"] > 2 * surface.rates.max()).any()
    assert not (tables["fertility_momentum"]["tfr"] > 2.5 * surface.total().max()).any()
    assert not (tables["model_fits"]["sse"] > 2 * (surface.rates**2).sum()).any()
