import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.shifts.combined import combined_model, derivative_ratio, screened_factor, tfr_dagger_star
from estimators.shifts.period import tfr_star
from estimators.simulate import derivative, gamma_schedule, logistic, shifted_surface, with_poisson_noise
from estimators.surface import UnusableInputError
from tests.real import hfd_surfaces

AGES, YEARS = np.arange(12, 56), np.arange(1960, 2021)
MIXED = {"cohort_shift": logistic(3, 1960, 4), "period_shift": logistic(2, 1995, 4)}


def waving(year):
    return 1.9 + 0.25 * np.sin(year / 3)


def random_shift(rng, first, last):
    """A transition, a wave or a steady drift, of postponement or of advance."""
    size, middle = rng.uniform(2, 5) * rng.choice([1, 1, -0.6]), rng.uniform(first, last)
    cycle = rng.uniform(20, 50)
    shapes = [
        logistic(size, middle, rng.uniform(2.5, 7)),
        lambda x: size / 4 * np.sin(2 * np.pi * (x - middle) / cycle),
        lambda x: size / 60 * (x - (first + last) / 2),
    ]
    return shapes[rng.choice(3, p=[0.6, 0.2, 0.2])]


def random_baseline(rng):
    """A skewed, a symmetric or a two-humped schedule."""
    mean, sd = rng.uniform(25, 29), rng.uniform(4, 5.5)
    early, late = gamma_schedule(21, 2.5), gamma_schedule(mean + 2, 4.2)
    shapes = [
        gamma_schedule(mean, sd),
        lambda age: np.exp(-(((age - mean - 2) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi)),
        lambda age: 0.25 * early(age) + 0.75 * late(age),
    ]
    return shapes[rng.integers(3)]


def random_scenario(kind, rng):
    """Simulated rates and their true quantum. The data often begin or stop in mid-transition."""
    years = np.arange(2020 - rng.choice([20, 30, 50, 70]), 2020)
    level, swing, cycle = rng.uniform(1.3, 2.6), rng.uniform(0, 0.3), rng.uniform(8, 40)
    quantum = level + swing * np.sin(2 * np.pi * years / cycle)
    cohort_shift = random_shift(rng, years[0] - 25, 1995) if kind != "period" else 0
    period_shift = random_shift(rng, years[0], 2020) if kind != "cohort" else 0
    return shifted_surface(AGES, years, lambda _: quantum, cohort_shift, period_shift, random_baseline(rng)), quantum


@pytest.mark.parametrize("seed", [*range(18), 129, 140])
@pytest.mark.parametrize("kind", ["cohort", "period", "mixed"])
def test_recovers_the_quantum_with_and_without_noise(kind, seed):
    """The last two mixed scenarios are fast cohort waves in 20 years of data, which a stiffer S misses."""
    rng = np.random.default_rng([seed, len(kind), ord(kind[0])])
    surface, quantum = random_scenario(kind, rng)
    assert np.abs(tfr_dagger_star(surface) - quantum)[1:-1].max() < 0.03
    assert np.abs(tfr_dagger_star(with_poisson_noise(surface, 50_000, rng)) - quantum)[1:-1].mean() < 0.03


def test_mixed_shifts_defeat_the_period_adjustment_alone():
    surface = shifted_surface(np.arange(15, 50), YEARS, waving, **MIXED)
    assert np.nanmax(np.abs(tfr_star(surface) - waving(YEARS))) > 0.05
    assert np.abs(tfr_dagger_star(surface) - waving(YEARS))[1:-1].max() < 0.01


def test_the_factor_is_true_cell_by_cell_where_the_papers_ratio_is_wild():
    surface = shifted_surface(AGES, YEARS, waving, **MIXED)
    truth = (1 + derivative(MIXED["cohort_shift"], YEARS - AGES[:, None])) / (
        1 - derivative(MIXED["period_shift"], YEARS)
    )
    fertile = surface.rates > 0.02
    assert np.abs(combined_model(surface).shifts.factor - truth)[fertile].max() < 0.01
    assert np.nanmedian(np.abs(derivative_ratio(surface) - truth)[fertile]) < 0.01

    noisy = with_poisson_noise(surface, 50_000, np.random.default_rng(1))
    assert np.abs(combined_model(noisy).shifts.factor - truth)[fertile].max() < 0.06
    assert np.nanmax(np.abs(derivative_ratio(noisy) - truth)[fertile]) > 5


@given(st.floats(-0.15, 0.2))
def test_a_steady_shift_gives_the_factor_of_the_appendix(pace):
    surface = shifted_surface(AGES, np.arange(2000, 2020), period_shift=lambda year: pace * (year - 2010))
    assert combined_model(surface).shifts.factor[surface.rates > 0.005] == pytest.approx(1 / (1 - pace), abs=0.003)


@given(st.floats(0.01, 4))
def test_scales_with_the_rates(scale):
    surface = with_poisson_noise(shifted_surface(AGES, YEARS[:20], waving, **MIXED), 20_000, np.random.default_rng(2))
    scaled = tfr_dagger_star(surface.with_rates(surface.rates * scale))
    assert scaled == pytest.approx(scale * tfr_dagger_star(surface), rel=1e-5, nan_ok=True)


def test_each_side_of_a_break_is_estimated_alone():
    surface = hfd_surfaces()["CZE"]
    sides = [tfr_dagger_star(surface.between(last=1989)), tfr_dagger_star(surface.between(1990))]
    np.testing.assert_array_equal(tfr_dagger_star(surface, [1990]), np.concatenate(sides))


def test_every_real_population_is_sane_or_flagged():
    statuses = {}
    for code, surface in hfd_surfaces().items():
        factor, statuses[code] = screened_factor(combined_model(surface))
        adjusted, ok = (surface.rates * factor).sum(axis=0), statuses[code] == "ok"
        assert ((factor[:, 1:-1] > 0.4) & (factor[:, 1:-1] < 2.5)).all(), code
        assert np.nanmean(np.abs(adjusted - tfr_star(surface))) < 0.2, code
        assert (np.abs(np.diff(adjusted / surface.total()))[ok[1:] & ok[:-1]] < 0.12).all(), code
    assert set(statuses["NLD"][1:-1]) == {"ok"}
    assert set(statuses["ISL"][1:-1]) == {"noisy"}
    assert set(statuses["HRV"][1:-1]) == {"short_series"}


def test_unusable_input_is_a_clear_error():
    surface = shifted_surface(AGES, YEARS)
    with pytest.raises(UnusableInputError, match="at least 10 consecutive years"):
        combined_model(surface.between(last=1962))
    with pytest.raises(UnusableInputError, match="1970 lacks rates"):
        combined_model(surface.with_rates(np.where(YEARS == 1970, np.nan, surface.rates)))
    with pytest.raises(UnusableInputError, match="1960 has no births"):
        combined_model(surface.with_rates(0 * surface.rates))
