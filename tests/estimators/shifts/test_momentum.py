import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.shifts.cohort import CohortShifts, normalize, peak_shifts, tfr_dagger
from estimators.shifts.momentum import momentum, under_quantum
from estimators.simulate import logistic, shifted_surface
from estimators.surface import UnusableInputError
from tests.real import hfd_surfaces

AGES = np.arange(12, 56)
SURFACE = shifted_surface(AGES, np.arange(1990, 2001), 1.7)


def given_shifts(s_prime):
    return CohortShifts(SURFACE.cohorts, np.resize(s_prime, SURFACE.cohorts.size), np.full(SURFACE.cohorts.size, "ok"))


@pytest.mark.parametrize("size", [4, -2])
def test_foretells_a_simulated_future_in_which_postponement_has_stopped(size):
    whole = shifted_surface(AGES, np.arange(1950, 2031), 2.0, cohort_shift=logistic(size, 1958, 2))
    past = whole.between(last=1990)
    assert abs(past.total()[-1] - 2) > 0.1
    assert momentum(past, peak_shifts(normalize(past)), 40) == pytest.approx(whole.between(1990).total(), abs=0.01)


@given(st.lists(st.floats(-0.5, 0.5), min_size=1, max_size=60))
def test_runs_from_the_tfr_to_tfr_dagger_whatever_the_shifts(s_prime):
    shifts = given_shifts(s_prime)
    path = momentum(SURFACE, shifts, 70)
    assert path[0] == pytest.approx(SURFACE.total()[-1], abs=1e-12)
    assert path[-1] == pytest.approx(tfr_dagger(SURFACE, shifts)[-1], abs=1e-12)


def test_cohorts_too_young_for_an_estimate_do_not_go_on_postponing():
    past = shifted_surface(AGES, np.arange(1960, 1991), cohort_shift=lambda c: 0.2 * (c - 1960))
    status = np.where(past.cohorts > 1972, "borrowed", "ok")
    path = momentum(past, CohortShifts(past.cohorts, np.full(status.size, 0.2), status), 40)
    stopped = shifted_surface(AGES, np.arange(1990, 2031), cohort_shift=lambda c: 0.2 * (np.minimum(c, 1972.5) - 1960))
    assert path == pytest.approx(stopped.total(), abs=0.005)


def test_without_shifts_nothing_moves():
    assert momentum(SURFACE, given_shifts(0.0)) == pytest.approx(1.7, abs=1e-4)


def test_czechia_rises_from_2010_as_in_figure_2():
    surface = hfd_surfaces()["CZE"].between(last=2010)
    path = momentum(surface, peak_shifts(normalize(surface)), 10)
    assert ((np.diff(path) > 0.005) & (np.diff(path) < 0.03)).all()


def test_every_real_population_converges_without_a_jump():
    for code, surface in hfd_surfaces().items():
        shifts = peak_shifts(normalize(surface))
        path = momentum(surface, shifts)
        assert np.abs(np.diff(np.append(surface.total()[-1], path))).max() < 0.04, code
        assert path[-1] == pytest.approx(tfr_dagger(surface, shifts)[-1], abs=1e-3), code


def test_unusable_input_is_a_clear_error():
    with pytest.raises(UnusableInputError, match="above −1"):
        momentum(SURFACE, given_shifts(-1.0))
    with pytest.raises(UnusableInputError, match="2000, the year to project from, lacks rates"):
        momentum(SURFACE.with_rates(np.where(SURFACE.years == 2000, np.nan, SURFACE.rates)), given_shifts(0.0))
    with pytest.raises(ValueError, match="cohorts that cross the surface"):
        momentum(SURFACE.between(1995), given_shifts(0.0))


def test_foretells_a_simulated_future_under_its_path_of_quantum():
    def quantum(year):
        return np.interp(year, [1990, 2000, 2015], [2.0, 1.4, 1.7])

    whole = shifted_surface(AGES, np.arange(1950, 2031), quantum, cohort_shift=logistic(4, 1958, 2))
    past, future = whole.between(last=1990), whole.between(1990)
    shifts = peak_shifts(normalize(past))
    path = {2015: 1.7, 1980: 9.0, 2000: 1.4}
    found, tfr = under_quantum(future.years, momentum(past, shifts, 40), tfr_dagger(past, shifts)[-1], path)
    assert found == pytest.approx(quantum(future.years), abs=0.01)
    assert tfr == pytest.approx(future.total(), abs=0.01)


@pytest.mark.parametrize(("path", "message"), [({2000: 1.5}, "lies after 2000"), ({2010: 0}, "above 0")])
def test_a_path_in_the_past_or_without_births_is_refused(path, message):
    with pytest.raises(ValueError, match=message):
        under_quantum(np.arange(2000, 2003), np.ones(3), 1.0, path)
