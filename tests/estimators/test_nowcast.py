from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks.nowcast import errors_of
from estimators.backtests._nowcast import backtest, fit
from estimators.nowcast import nowcast, shipped_parameters
from estimators.reliability import EDGE_YEARS
from estimators.shifts.cohort import iterated_shifts, peak_tfr_dagger, tfr_dagger
from estimators.simulate import logistic, shifted_surface, with_poisson_noise
from estimators.surface import UnusableInputError
from tests.real import hfd_surfaces

AGES = np.arange(12, 56)


def distinct_populations():
    return {code: surface for code, surface in hfd_surfaces().items() if code not in ("DEUTNP", "GBR_NP")}


@cache
def all_origins():
    return errors_of(distinct_populations())


def real_errors():
    return all_origins().query("finished")


def simulated_populations():
    rng, years = np.random.default_rng(0), np.arange(1950, 2021)
    truths = [shifted_surface(AGES, years, lambda t: 2 + np.sin(t / 7) / 4, logistic(n, 1955, 6)) for n in range(1, 5)]
    return {f"SIM{n}": with_poisson_noise(truth, 50_000, rng) for n, truth in enumerate(truths)}


@pytest.mark.parametrize("method", ["nowcast", "nowcast_left_out"])
def test_the_last_years_error_and_coverage_on_populations_left_out(method):
    last = real_errors().query("lag == 0")
    recent, early = (last.query(span).groupby("method") for span in ("origin >= 1970", "1950 <= origin < 1970"))
    assert recent["absolute"].mean()[method] <= 0.6 * recent["absolute"].mean()["plain"]
    assert early["absolute"].mean()[method] <= early["absolute"].mean()["plain"]
    assert 0.72 <= recent["covered"].mean()[method] <= 0.88


@pytest.mark.parametrize("origins", ["finished and origin >= 1970", "finished and origin >= 2000", "origin >= 2010"])
def test_the_nowcast_beats_its_rivals(origins):
    errors = all_origins().query(f"lag == 0 and {origins}").groupby("method")["absolute"].mean()
    assert errors["nowcast"] < 0.8 * errors[["plain", "iterated", "smoothed_period"]].min()


def test_the_interval_holds_on_the_latest_origins():
    assert all_origins().query("lag == 0 and origin >= 2010 and method == 'nowcast'")["covered"].mean() > 0.8


def test_the_rivals_are_what_was_known_at_the_origin():
    known = hfd_surfaces()["SWE"].between(None, 1990)
    rows = real_errors().query("population == 'SWE' and origin == 1990 and lag == 0").set_index("method")["estimate"]
    slope = np.polyfit(known.years[-5:], known.mean_age()[-5:], 1)[0]
    assert rows["smoothed_period"] == pytest.approx(known.total()[-1] / (1 - slope))
    assert rows["iterated"] == pytest.approx(tfr_dagger(known, iterated_shifts(known))[-1])


def test_nothing_is_learned_from_unfinished_origins():
    surfaces = simulated_populations()
    usual, more = (pd.DataFrame(backtest(surfaces, later_years=later)) for later in (15, 5))
    assert more["origin"].max() == 2015
    pd.testing.assert_frame_equal(more.query("origin <= 2005").reset_index(drop=True), usual)


def test_the_provisional_years_are_those_revised_by_more_than_five_hundredths():
    revision = real_errors().query("method == 'plain'").groupby("lag")["absolute"].mean()
    assert revision.index[revision > 0.05].tolist() == list(range(EDGE_YEARS))


def test_the_backtest_scores_against_peak_with_fifteen_more_years():
    sweden = hfd_surfaces()["SWE"]
    then, later = (peak_tfr_dagger(sweden.between(None, last))[1987 - sweden.years[0]] for last in (1990, 2005))
    row = real_errors().query("population == 'SWE' and origin == 1990 and lag == 3 and method == 'plain'")
    assert row["error"].item() == pytest.approx(then - later)


def test_the_shipped_parameters_are_the_fit_to_the_hfd():
    for name, values in fit(distinct_populations()).items():
        np.testing.assert_allclose(shipped_parameters()[name], values, atol=2e-5)


def test_changing_the_future_moves_no_estimate():
    surfaces = simulated_populations()
    rng = np.random.default_rng(1)
    changed = {
        code: each.with_rates(each.rates * np.where(each.years > 1998, rng.uniform(0.9, 1.1, each.rates.shape), 1))
        for code, each in surfaces.items()
    }
    before, after = (pd.DataFrame(backtest(each)).query("method == 'nowcast'") for each in (surfaces, changed))
    past = before["origin"] <= 1998
    assert before.loc[past, "covered"].notna().any()
    np.testing.assert_array_equal(after.loc[past, "estimate"], before.loc[past, "estimate"])
    assert (after.loc[~past, "estimate"] != before.loc[~past, "estimate"]).all()


def test_a_backtest_estimate_is_the_nowcast_fitted_on_the_other_populations_past():
    surfaces = simulated_populations()
    rows = pd.DataFrame(backtest(surfaces)).query("method == 'nowcast' and population == 'SIM0' and origin == 2000")
    known = {code: surface.between(None, 2000) for code, surface in surfaces.items()}
    expected = nowcast(known.pop("SIM0"), parameters=fit(known))
    np.testing.assert_allclose(rows["estimate"], expected.estimate[::-1])


def test_without_any_change_the_nowcast_is_the_tfr():
    result = nowcast(shifted_surface(AGES, np.arange(2000, 2012), 1.8))
    np.testing.assert_array_equal(result.years, np.arange(2000, 2012))
    np.testing.assert_allclose(result.estimate, 1.8, atol=1e-3)


def test_a_small_region_gets_a_wider_interval_that_holds():
    truth = shifted_surface(AGES, np.arange(1980, 2035), 1.8, lambda cohort: 0.1 * (cohort - 1970))
    rng, held, widths = np.random.default_rng(0), [], []
    for _ in range(100):
        surface = with_poisson_noise(truth, 100, rng)
        result = nowcast(surface.between(None, 2019))
        held.append(result.lower_80[-1] <= peak_tfr_dagger(surface)[-16] <= result.upper_80[-1])
        widths.append(result.upper_80[-1] - result.lower_80[-1])
    smooth = nowcast(truth.between(None, 2019))
    assert 0.72 <= np.mean(held) <= 0.88
    assert np.mean(widths) > 1.3 * (smooth.upper_80[-1] - smooth.lower_80[-1])


def test_too_little_data_is_refused():
    with pytest.raises(UnusableInputError, match="at least 10"):
        nowcast(shifted_surface(AGES, np.arange(1980, 2020)), break_years=[2015])
    with pytest.raises(UnusableInputError, match="25 consecutive"):
        fit({"SIM": shifted_surface(AGES, np.arange(2000, 2024))})
    with pytest.raises(UnusableInputError, match="50 past origins"):
        fit({"SIM": shifted_surface(AGES, np.arange(1990, 2024))})
