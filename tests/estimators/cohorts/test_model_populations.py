"""The findings in the text of Schoen 2004, on HFD's US rates of 1975 in place of the paper's."""

import numpy as np
import pytest

from estimators.cohorts.model_populations import continuing_shift, cycles, ending_shift, model_population
from tests.real import hfd_surfaces


def model(path, b, **options):
    usa = hfd_surfaces()["USA"].between(1975, 1975)
    return model_population(np.bincount(usa.ages.clip(15, 49) // 5 - 3, usa.rates[:, 0]), path, b, **options)


def test_the_printed_values_of_a_shift_that_ends():
    result = model(ending_shift(20), 0.02)
    np.testing.assert_allclose(result.shares.sum(axis=0), 1)
    assert result.mean_age[0] == pytest.approx(25.77, abs=0.02)
    assert result.acf[40 // 5].round(2) == 1.02
    assert result.acf[60 // 5].round(2) == 1.11
    assert result.tfr_star[60 // 5].round(2) == 1.17


@pytest.mark.parametrize("duration", [20, 40])
@pytest.mark.parametrize("b", [0.02, 0.04])
def test_both_return_to_one_and_tfr_star_rises_higher_and_more_steeply(duration, b):
    result = model(ending_shift(duration), b)
    np.testing.assert_allclose([result.acf[[0, -1]], result.tfr_star[[0, -1]]], 1)
    assert result.tfr_star.max() > result.acf.max() > 1.1
    assert np.diff(result.tfr_star).max() > np.diff(result.acf).max()
    gap, end = result.tfr_star - result.acf, (50 + duration) // 5
    assert gap[45 // 5] < 0
    assert gap[end + 1] < 0
    assert (gap[55 // 5 : end] > 0).all()


def test_tfr_star_follows_the_pace_and_acf_also_the_length():
    short, long, fast = model(ending_shift(20), 0.02), model(ending_shift(40), 0.02), model(ending_shift(20), 0.04)
    assert long.tfr_star.max() - short.tfr_star.max() < 0.01
    assert long.acf.max() - short.acf.max() > 0.04
    assert fast.tfr_star.max() - short.tfr_star.max() > fast.acf.max() - short.acf.max() > 0.1


@pytest.mark.parametrize(("b", "gap_in_55", "closed_in"), [(0.02, 0.04, 65), (0.04, 0.13, 90)])
def test_the_printed_values_of_a_shift_that_goes_on(b, gap_in_55, closed_in):
    result = model(continuing_shift, b)
    gap = (result.tfr_star - result.acf).round(2)
    assert gap[55 // 5] == gap_in_55
    assert result.years[(result.years >= 55) & (gap <= 0.01)][0] == closed_in


def test_in_the_long_run_both_fall_to_one_and_not_to_zero_as_the_text_says():
    result = model(continuing_shift, 0.04, last_year=1000)
    np.testing.assert_allclose([result.acf[-1], result.tfr_star[-1]], 1, atol=0.001)


def test_cycles_swing_tfr_star_far_more_than_acf():
    results = {(length, b): model(cycles(length), b) for length in (20, 40) for b in (0.02, 0.04)}
    acf = {key: np.ptp(each.acf[each.years >= 90]) for key, each in results.items()}
    star = {key: np.ptp(each.tfr_star[each.years >= 90]) for key, each in results.items()}
    assert all(acf[key] < 0.6 * star[key] for key in results)
    assert acf[20, 0.02] < 0.02
    assert acf[20, 0.02] < min(acf[20, 0.04], acf[40, 0.02])
    assert star[20, 0.04] > 2 * star[20, 0.02]
    assert all(star[40, b] == pytest.approx(star[20, b], rel=0.1) for b in (0.02, 0.04))


@pytest.mark.parametrize(("standard", "b"), [([0, 0], 0.02), ([1, np.nan], 0.02), ([1, 2, 1], -0.1)])
def test_unusable_input_is_refused(standard, b):
    with pytest.raises(ValueError, match=r"standard|zero"):
        model_population(standard, continuing_shift, b)
