"""Schoen 2022: Table 2, the errors on the United States, and Tables 4 and 5."""

from collections.abc import Iterator

import numpy as np

from benchmarks.papers.markdown import at, number, printed, table
from benchmarks.papers.sources import Sources
from estimators.cohorts._extrapolation import frozen
from estimators.cohorts._totals import along_cohorts, observe
from estimators.cohorts.translation import (
    age_variance,
    cfr_at_mean_age,
    polynomial_through,
    translate,
    translate_series,
)
from estimators.surface import Surface

LAST_YEAR = 2019
"""The paper's last year of data."""


TIMES = np.arange(15, 106, 5)
POINTS = {"Low": (2.31, 1.76, 1.54, 1.70), "High": (3.0, 2.2, 2.5, 1.8)}
"""The TFR of each curve at times 15, 45, 75 and 105."""
TABLE_2_CFR = {
    "Low": "2.317 2.205 2.101 2.005 1.917 1.838 1.768 1.708 1.656 1.615 1.583 1.561 1.550 1.549 1.559 1.579 1.612 "
    "1.655 1.711",
    "High": "3.080 2.772 2.544 2.385 2.286 2.236 2.228 2.249 2.291 2.345 2.400 2.446 2.475 2.476 2.439 2.355 2.214 "
    "2.006 1.722",
}
TABLE_2_MEAN_AGE = {
    "Low": "29.55 29.56 29.57 29.59 29.61 29.63 29.67 29.70 29.75 29.79 29.85 29.90 29.96 30.03 30.09 30.15 30.21 "
    "30.27 30.32",
    "High": "28.98 29.14 29.32 29.52 29.71 29.89 30.03 30.13 30.20 30.21 30.20 30.14 30.06 29.94 29.78 29.58 29.30 "
    "28.90 28.30",
}
TABLE_4 = "2.024 2.070 2.076 2.022 1.946 1.870 1.828 1.809 1.782 1.782 1.758 1.730 1.669 1.629 1.599"
"""The cubic projection for 2005-2019."""
TABLE_5_TFR = "3.333 3.312 3.068 3.263 3.326 3.109 3.101 3.121 3.012 2.901 2.824 2.660 2.532 2.532 2.402"
TABLE_5_OBSERVED = "3.125 3.090 3.072 3.008 2.960 2.909 2.856 2.802 2.718 2.672 2.635 2.583 2.525 2.477 2.442"
TABLE_5_PROJECTED = "4.137 4.055 3.788 3.941 3.962 3.704 3.654 3.632 3.481 3.328 3.207 2.998 2.826 2.786 2.614"
TABLE_5_POINTS = {1917: 3.333, 1927: 2.824, 1937: 2.173, 1947: 3.181}
TABLE_5_VARIANCE = 45
"""That of the paper's model age pattern."""


def _table_2() -> Iterator[list[object]]:
    for curve, points in POINTS.items():
        result = translate(polynomial_through(TIMES[::6], points), TIMES, mean=30, variance=45)
        for name, column, ours, digits in (
            ("CFR", TABLE_2_CFR, result.cfr, 3),
            ("Cohort mean age", TABLE_2_MEAN_AGE, result.cohort_mean_age, 2),
        ):
            # A value that lies exactly between two digits may be printed as either.
            others = [
                f"t = {time}: {number(paper, digits)} against our {number(value, digits + 2)}"
                for time, paper, value in zip(TIMES, printed(column[curve]), ours, strict=True)
                if abs(paper - value) > 0.5 * 10**-digits + 1e-9
            ]
            yield [curve, name, f"{TIMES.size - len(others)} of {TIMES.size}", "; ".join(others) or "none"]


def _errors(usa: Surface) -> Iterator[list[object]]:
    cohorts = usa.by_cohort()
    seen = observe(cohorts)
    completed = seen.total + seen.remaining(along_cohorts(frozen(usa, usa.ages.size), cohorts))
    observed = cfr_at_mean_age(usa, completed)
    for name, degree, paper in (("The TFR, lagged", 1, "0.196"), ("Cubic", 3, "0.144 to 0.157")):
        errors = np.abs(translate_series(usa, degree).cfr - observed)
        yield [name, paper, errors[(usa.years >= 1948) & (usa.years <= 2004)].mean()]


def _table_4(usa: Surface) -> Iterator[list[object]]:
    cfr = translate_series(usa).cfr
    for year, paper in enumerate(printed(TABLE_4), 2005):
        yield [year, paper, at(cfr, usa.years, year)]


def _table_5(usa: Surface) -> tuple[list[list[object]], str]:
    """The rows, and the range of the variances that give the paper's values if time is reversed."""
    years, cubic = np.arange(1917, 1932), polynomial_through(list(TABLE_5_POINTS), list(TABLE_5_POINTS.values()))
    tfr, paper = np.array(printed(TABLE_5_TFR)), np.array(printed(TABLE_5_PROJECTED))
    ours = tfr + translate(cubic, years, usa.mean_age()[0], age_variance(usa)[0]).cfr - cubic(years)
    mirrored = cubic.deriv(2)(min(TABLE_5_POINTS) + max(TABLE_5_POINTS) - years) / 2
    variances = (paper - tfr) / mirrored
    columns = (years, paper, ours, tfr + TABLE_5_VARIANCE * mirrored, printed(TABLE_5_OBSERVED))
    return [list(row) for row in zip(*columns, strict=True)], f"{variances.min():.0f} to {variances.max():.0f}"


def section(sources: Sources) -> str:
    usa = sources.all_orders("USA").between(last=LAST_YEAR)
    table_5, variances = _table_5(usa)
    return f"""\
## Schoen 2022, *Relating Period and Cohort Fertility*

### Table 2: two cubic trajectories

Computed from the four points that the paper states for each curve ([method](methods/translation.md)).

{table(["Curve", "Column", "Values that round to the printed ones", "The others"], _table_2())}

### The mean error on the United States

Estimated against observed cohort fertility, in children per woman. The paper's rates begin in 1917. HFD's begin in
1933, so ours covers 1948-2004, the years with 15 on either side.

{table(["Estimate", "Paper", "Ours"], _errors(usa))}

### Table 4: forward projection

The CFR of the cohort at each year's mean age, from one cubic through the TFR of 1989, 1999, 2009 and 2019.

{table(["Year", "Paper", "Ours"], _table_4(usa))}

### Table 5: back projection

**No match.** Ours is the method of Table 4, applied to the paper's own TFRs with a cubic through 1917, 1927, 1937 and
1947, and HFD's variance of age in {usa.years[0]}. The paper's details are in an appendix that we do not have, but
it seems to have reversed time: each of its 15 values follows, for a variance of {variances}, if the cubic's curvature
is taken at the mirrored year, 3864 − t. The poor back projection that it reports would then not be the method's fault.

{table(["Year", "Paper", "Ours", f"Time reversed, variance {TABLE_5_VARIANCE}", "Observed, in the paper"], table_5)}
"""
