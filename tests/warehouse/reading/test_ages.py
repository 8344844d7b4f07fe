import numpy as np
import pandas as pd
import pytest

from estimators.shifts.cohort import peak_tfr_dagger
from estimators.surface import Surface
from tests.real import hfd_frame, hfd_surfaces
from warehouse.providers._read_source import read_frame
from warehouse.reading.conversions._ages import completed_from_reached, split_groups, spread_open


@pytest.mark.parametrize("edges", [range(15, 51, 5), range(10, 56, 5), [15, 18, 20, 21, 25, 30, 40, 50], [20, 30, 40]])
def test_any_groups_keep_their_means_and_their_gaps(edges):
    rng = np.random.default_rng(0)
    rates = rng.random((200, len(edges) - 1)) ** 4 * rng.choice(
        [0, 1, np.nan], (200, len(edges) - 1), p=[0.1, 0.8, 0.1]
    )
    single = split_groups(rates, edges)
    assert not (single < 0).any()
    means = np.add.reduceat(single, np.array(edges[:-1]) - edges[0], axis=1) / np.diff(edges)
    np.testing.assert_allclose(means, rates, rtol=1e-12)


def test_the_square_of_a_parabola_is_recovered():
    curve = (0.35 - ((np.arange(20, 45) - 30) / 30) ** 2) ** 2
    np.testing.assert_allclose(split_groups(curve.reshape(1, 5, 5).mean(axis=2), range(20, 46, 5))[0], curve, atol=1e-6)


def test_open_groups_and_ages_reached_keep_their_sums():
    np.testing.assert_allclose(spread_open(np.array([7, 0]), 3), [[4, 2, 1], [0, 0, 0]])
    np.testing.assert_allclose(completed_from_reached(np.array([[2, 4, 8]])), [[1, 3, 6, 4]])


def test_tfr_dagger_from_real_rates_in_groups_is_near_that_from_single_ages():
    real = hfd_frame("2025-07/asfrRR.txt")
    real = real[real["Age"].between(15, 49)]
    first = real["Age"] // 5 * 5
    groups = real.groupby(["Code", "Year", first.astype(str) + "-" + (first + 4).astype(str)])["ASFR"].mean()
    (table,) = read_frame(groups.to_frame(), label="groups").tables
    errors = [
        peak_tfr_dagger(Surface.from_long(rows["value"], rows["age"], rows["time"]))
        - peak_tfr_dagger(hfd_surfaces()[code])
        for code, rows in table.rows.groupby("population")
    ]
    median = pd.Series(np.concatenate(errors)).abs().median()
    assert median < 0.01, median
