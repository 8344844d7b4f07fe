import numpy as np
import pytest

from estimators import pooled, tempered
from estimators.backtests._completions import cases, complete, trials
from estimators.backtests._paths import forecast_paths, path_cases, path_trials
from estimators.cohorts._extrapolation import five_year, frozen
from estimators.curves.fits import fit_curve
from estimators.curves.gompertz import Gompertz
from estimators.pooled._training import MOST_POPULATIONS, training_populations
from estimators.pooled.fit import fit
from estimators.pooled.parameters import from_json
from estimators.surface import Surface
from estimators.tempered.fit import learn
from tests.real import hfd_surfaces

CUT = 1995


@pytest.fixture(scope="module")
def surfaces():
    return {code: hfd_surfaces()[code].between(1945, 2020) for code in ("FIN", "NLD", "USA")}


def forecasts(surfaces):
    return {trial.population: complete(trial) for trial in trials(surfaces)}


@pytest.fixture(scope="module")
def original(surfaces):
    return forecasts(surfaces)


def test_changing_the_future_moves_no_forecast(surfaces, original):
    rng = np.random.default_rng(0)
    changed = {
        code: each.with_rates(each.rates * np.where(each.years > CUT, rng.uniform(0.3, 2, each.rates.shape), 1))
        for code, each in surfaces.items()
    }
    after = forecasts(changed | {"NEW": hfd_surfaces()["HRV"]})
    for code, surface in surfaces.items():
        past = cases(surface).origin <= CUT
        for method, estimate in original[code].items():
            assert np.isfinite(estimate.value[past]).sum() > 20
            np.testing.assert_allclose(np.array(after[code][method])[:, past], np.array(estimate)[:, past], rtol=1e-9)
            assert not np.allclose(after[code][method].value[~past], estimate.value[~past], equal_nan=True)


@pytest.mark.parametrize("last_age", [30, 35])
def test_the_backtest_runs_the_methods_that_users_get(surfaces, original, last_age):
    known = {code: each.between(None, CUT) for code, each in surfaces.items()}
    surface, born, tested = known["USA"], CUT - last_age, cases(surfaces["USA"])
    cohorts, curve = surface.by_cohort(), Gompertz((33, 45))

    def to_44(rates):
        return rates.by_cohort().rates[3:33, born - rates.cohorts[0]].sum()

    fitted = curve.evaluate(fit_curve(curve, cohorts).parameters[cohorts.years == born], cohorts.midpoints)[0][0]
    seen = cohorts.rates[:, born - cohorts.years[0]]
    others = {code: each for code, each in known.items() if code != "USA"}
    expected = {
        "frozen": to_44(frozen(surface, 20)),
        "five_year": to_44(five_year(surface, 20)),
        "gompertz_infertility": np.where(np.isnan(seen), fitted, seen)[3:33].sum(),
        "pooled": to_44(pooled.forecast(surface, from_json(fit(known))).rates),
        "pooled_left_out": to_44(pooled.forecast(surface, from_json(fit(others))).rates),
        "tempered": to_44(tempered.forecast(surface, learn(known.values(), [CUT])[CUT]).rates),
    }
    (case,) = np.flatnonzero((tested.origin == CUT) & (tested.last_age == last_age))
    assert tested.truth[case] == pytest.approx(to_44(surfaces["USA"]))
    assert {method: original["USA"][method].value[case] for method in expected} == pytest.approx(expected, abs=1e-4)


def test_the_open_backtest_runs_the_forecast_that_users_get_from_the_past_alone(surfaces):
    *_, trial = path_trials(surfaces, CUT)
    tested = path_cases(trial.surface, CUT)
    (case,) = np.flatnonzero((tested.origin == CUT) & (tested.last_age == 25) & (tested.horizon == 10))
    known = [each.between(None, CUT) for each in surfaces.values()]

    def decade(rates):
        return sum(rates.rates[25 + step - 12, CUT + step - 1945] for step in range(1, 11))

    forecasts = forecast_paths(trial, tested)
    assert tested.truth[case] == pytest.approx(decade(surfaces["USA"]))
    assert forecasts["five_year"].value[case] == pytest.approx(decade(five_year(known[-1], 10)))
    for method, training in (("tempered", known), ("tempered_left_out", known[:-1])):
        expected = tempered.forecast(known[-1], learn(training, [CUT])[CUT]).interval(decade)
        np.testing.assert_allclose(np.array(forecasts[method])[:, case], expected)


def test_the_cost_of_learning_is_bounded_by_the_series_that_start_first():
    regions = {f"R{number}": Surface([[0.1]], [30], [2000 - number]) for number in range(100)}
    assert training_populations(regions) == [f"R{99 - number}" for number in range(MOST_POPULATIONS)]
