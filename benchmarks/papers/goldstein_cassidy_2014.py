"""Goldstein and Cassidy 2014: Table 1, the mean errors of Section 3.3, Figure 2, and Sweden in Section 3.2."""

from collections.abc import Iterator

import numpy as np

from benchmarks.papers.markdown import numbers, table
from benchmarks.papers.sources import Sources
from estimators.shifts.cohort import normalize, peak_shifts, peak_tfr_dagger, tfr_dagger
from estimators.shifts.fits import (
    COHORT_BY_PEAK,
    MODELS,
    abridged_fit,
    full_fit,
    goodness_of_fit,
    parity_groups,
    summed,
)
from estimators.shifts.kohler_philipov import kohler_philipov_tfr
from estimators.shifts.momentum import momentum
from estimators.shifts.period import tfr_star
from estimators.surface import Surface

LAST_YEAR = 2008
ROWS = ("All", "1", "2", "3+", "Fitted separately")
TABLE_1 = {
    1960: ((0.231, 0.078), (0.029, 0.038), (0.014, 0.018), (0.009, 0.003), (0.097, 0.093)),
    1975: ((0.039, 0.021), (0.013, 0.008), (0.007, 0.005), (0.001, 0.001), (0.038, 0.020)),
}
"""By first year: the period and the cohort model's sum of squared errors in each of `ROWS`."""
MEAN_ERRORS = (0.13, 0.10)


def _errors_by_row(total: Surface, groups: list[Surface], model: str) -> list[float]:
    fits = [abridged_fit(surface, model) for surface in (total, *groups)]
    separately = goodness_of_fit(summed(groups), summed([fit.fitted for fit in fits[1:]]))
    return [*(fit.sse for fit in fits), separately.sse]


def _winner(period: float, cohort: float) -> str:
    return "tie" if period == cohort else "period" if period < cohort else "cohort"


def _table_1(total: Surface, groups: list[Surface]) -> Iterator[list[str]]:
    for first, printed in TABLE_1.items():
        parts = [surface.between(first, LAST_YEAR) for surface in (total, *groups)]
        period, cohort = (_errors_by_row(parts[0], parts[1:], model) for model in MODELS[:2])
        for orders, paper, *ours in zip(ROWS, printed, period, cohort, strict=True):
            yield [f"{first}-{LAST_YEAR}", orders, numbers(paper), numbers(ours), _winner(*paper), _winner(*ours)]


def _full_fits(total: Surface) -> Iterator[list[object]]:
    for first, printed in TABLE_1.items():
        part = total.between(first, LAST_YEAR)
        for model, paper in zip((*MODELS, COHORT_BY_PEAK), (*printed[0], "not fitted", printed[0][1]), strict=True):
            yield [f"{first}-{LAST_YEAR}", model, paper, abridged_fit(part, model).sse, full_fit(part, model).sse]


def _mean_errors(total: Surface) -> Iterator[list[str]]:
    yield [f"Paper, 1970-{LAST_YEAR}", numbers(MEAN_ERRORS, 2)]
    for name, fit, first in (
        ("abridged", abridged_fit, 1970),
        ("full", full_fit, 1970),
        ("abridged", abridged_fit, 1975),
    ):
        part = total.between(first, LAST_YEAR)
        errors = (goodness_of_fit(part, fit(part, model).fitted).mean_absolute_error for model in MODELS[:2])
        yield [f"Ours, {name}, {first}-{LAST_YEAR}", numbers(errors, 2)]


def _figure_2(czechia: Surface) -> str:
    known = czechia.between(last=2010)
    shifts = peak_shifts(normalize(known))
    return table(
        ["TFR in", "2010", "2012", "2014", "2016", "2018", "2020", "The limit, TFR†(2010)"],
        [
            ["Our momentum", *momentum(known, shifts, 10)[::2], tfr_dagger(known, shifts)[-1]],
            ["What happened", *czechia.between(2010, 2020).total()[::2], ""],
        ],
    )


def _sweden(total: Surface, by_order: dict[int, Surface]) -> str:
    years = np.arange(1986, 1995)
    tfr, dagger = (values[years - total.years[0]] for values in (total.total(), peak_tfr_dagger(total)))
    star, variance = (adjust(by_order)[years - by_order[1].years[0]] for adjust in (tfr_star, kohler_philipov_tfr))
    gaps = ["Mean distance from TFR†", *(np.abs(values - dagger).mean() for values in (tfr, star, variance)), ""]
    return table(
        ["Year", "TFR", "TFR*", "Kohler-Philipov", "TFR†"],
        [*zip(years, tfr, star, variance, dagger, strict=True), gaps],
    )


def section(sources: Sources) -> str:
    total, groups = sources.all_orders("NLD"), parity_groups(sources.by_order("NLD"))
    return f"""\
## Goldstein and Cassidy 2014, *A Cohort Model of Fertility Postponement*

### Table 1: the abridged fits to the Netherlands

Sums of squared errors, as period model / cohort model ([method](methods/shift-models.md)). We pick the paper's winner
wherever it has one. Most of our errors are a little larger than its own.

{table(["Years", "Birth orders", "Paper", "Ours", "Paper's winner", "Our winner"], _table_1(total, groups))}

### The full fits, which the paper leaves open

Sums of squared errors for all birth orders. The abridged `cohort` takes S by `iterated`, and `cohort_peak` by `peak`.

{table(["Years", "Model", "Paper, abridged", "Ours, abridged", "Ours, full"], _full_fits(total))}

### The mean error of a year

In children per woman. **Neither of our fits matches** for the years that the text names. Our abridged fit to 1975-2008
gives the printed values.

{table(["Fit", "Period model / cohort model"], _mean_errors(total))}

### Figure 2: momentum in Czechia

The paper prints no values, and says that the TFR rises for the ten years after 2010.

{_figure_2(sources.all_orders("CZE"))}

### Section 3.2: Sweden around 1990

The paper prints no values. It says that TFR* falls to the TFR there, while Kohler and Philipov's estimate is "nearly
identical" to TFR†. Ours agree in part: TFR* is near the TFR in 1988 and 1989, and our Kohler-Philipov, by birth order,
is half as far from TFR† as TFR* is, but still almost 0.1 below it in 1989 and 1990.

{_sweden(sources.all_orders("SWE"), sources.by_order("SWE"))}
"""
