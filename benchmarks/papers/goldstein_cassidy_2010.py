"""Goldstein and Cassidy 2010: the closed forms of its examples, on simulated rates."""

from collections.abc import Iterator

import numpy as np

from benchmarks.papers.markdown import at, number, table
from estimators.cohorts.translation import age_variance
from estimators.shifts.general import Shift, general_surface, general_tfr_dagger, kohler_philipov_shift

AGES, YEAR = np.arange(5, 70), 2000
CENTRE, K_1, K_2, B_1, B_3, GAMMA, DELTA = 1973, 0.05, 0.2, 0.1, 5e-5, 0.15, 0.01


def _example(shift: Shift) -> tuple[float, np.ndarray, float, float]:
    """Our TFR† in `YEAR`, and that year's rates, the cohort at its mean age less `CENTRE`, and its variance."""
    surface = general_surface(AGES, [YEAR], shift)
    cohort = YEAR + 0.5 - surface.mean_age().item() - CENTRE
    ours = at(general_tfr_dagger(surface, shift), surface.years, YEAR)
    return ours, surface.rates[:, 0], cohort, age_variance(surface).item()


def _rows() -> Iterator[tuple[str, str, float, float]]:
    ours, f, _, _ = _example(lambda _, c: K_2 * (c - CENTRE))
    yield f"Linear, k = {K_2}", "(1 + k) TFR", (1 + K_2) * f.sum(), ours

    ours, f, _, _ = _example(lambda _, c: np.where(c < CENTRE - 0.5, K_1, K_2) * (c - CENTRE + 0.5))
    young = AGES <= YEAR - CENTRE
    paper = (1 + K_2) * f[young].sum() + (1 + K_1) * f[~young].sum()
    yield (
        f"Piecewise linear, k₁ = {K_1}, k₂ = {K_2}",
        "(1 + k₂) ∫ f of the young + (1 + k₁) ∫ f of the old",
        paper,
        ours,
    )

    ours, f, t, variance = _example(lambda _, c: B_1 * (c - CENTRE) + B_3 * (c - CENTRE) ** 3)
    paper = (1 + B_1 + 3 * B_3 * (t**2 + variance)) * f.sum()
    yield f"Cubic, b₁ = {B_1}, b₃ = {B_3:.5f}", "(1 + b₁ + 3b₃(t² + σ²)) TFR", paper, ours

    ours, f, _, _ = _example(lambda a, c: GAMMA * (a + c - YEAR))
    yield f"Bongaarts-Feeney, r′ = {GAMMA}", "TFR/(1 − r′)", f.sum() / (1 - GAMMA), ours

    ours, f, _, _ = _example(kohler_philipov_shift(27, GAMMA, DELTA, YEAR - 10))
    yield f"Kohler-Philipov, γ = {GAMMA}, δ = {DELTA}", "TFR/(1 − γ)", f.sum() / (1 - GAMMA), ours


def section() -> str:
    rows = ([shift, formula, number(paper), number(ours)] for shift, formula, paper, ours in _rows())
    return f"""\
## Goldstein and Cassidy 2010, *Cohort Postponement and Period Measures*

The paper has formulas but no figures. Each row simulates one of its examples with a quantum of 2, and sets the
example's closed form beside our adjustment for a general shift S(a, c).

{table(["Shift", "The paper's TFR†", "Its value", "Ours"], rows)}
"""
