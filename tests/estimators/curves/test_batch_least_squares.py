import numpy as np
import pytest

from benchmarks.scipy_loop import CURVES, compare, fitted_cohorts
from estimators.curves._batch_least_squares import solve
from estimators.simulate import with_poisson_noise
from tests.real import hfd_surfaces

X = np.linspace(0, 1, 12)


def line(parameters):
    design = np.vander(X, 2).T
    return parameters @ design, np.broadcast_to(design, (len(parameters), *design.shape))


def test_lines_equal_ordinary_least_squares_on_the_points_given():
    targets = np.random.default_rng(0).normal(size=(5, X.size))
    targets[2, 7:] = np.nan
    solution = solve(line, np.zeros((5, 2)), targets)
    expected = [np.polyfit(X[np.isfinite(row)], row[np.isfinite(row)], 1) for row in targets]
    assert solution.converged.all()
    np.testing.assert_allclose(solution.parameters, expected, atol=1e-4)


def test_a_hopeless_problem_leaves_the_others_as_they_are():
    targets = np.array([2 * X + 1, 1e6 * X, np.full(X.size, np.nan)])
    together, alone = solve(line, np.zeros((3, 2)), targets), solve(line, np.zeros((1, 2)), targets[:1])
    assert together.converged[:2].tolist() == [True, False]
    np.testing.assert_allclose(together.parameters[0], alone.parameters[0], rtol=1e-13)


@pytest.mark.parametrize("name", CURVES)
def test_no_fit_is_worse_than_scipys(name):
    surfaces = hfd_surfaces()
    noisy = with_poisson_noise(surfaces["NLD"], 200, np.random.default_rng(0))
    result = compare(CURVES[name], noisy.midpoints, fitted_cohorts([*surfaces.values(), noisy]))
    assert result.fits > 1400
    assert result.worst_ratio <= 1 + 1e-9
