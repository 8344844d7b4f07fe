"""Schoen 2004: the figures that its text gives for the United States and for the model populations."""

from collections.abc import Iterator

import numpy as np

from benchmarks.papers.markdown import at, number, numbers, table
from benchmarks.papers.sources import Sources
from estimators.acf import average_cohort_fertility
from estimators.model_populations import STEP, continuing_shift, cycles, ending_shift, model_population
from estimators.period_shifts import tfr_star
from estimators.surface import Floats, Surface

LAST_YEAR = 2001
"""The paper's last year of data."""


def _united_states(usa: Surface, by_order: dict[int, Surface]) -> Iterator[list[object]]:
    years, tfr, acf = usa.years, usa.total(), average_cohort_fertility(usa).acf
    for year, paper in ((1933, "2.17"), (1957, "3.68"), (1976, "1.745")):
        yield [f"TFR in {year}", paper, at(tfr, years, year)]
    yield ["ACF in 1976", "2.111", at(acf, years, 1976)]
    yield ["TFR* by birth order in 1976", "1.956", at(tfr_star(by_order), by_order[1].years, 1976)]
    yield ["Timing effect in 1976, TFR − ACF", "−0.37", at(tfr - acf, years, 1976)]
    yield ["Lowest ACF of the 1970s", "2.06", acf[years // 10 == 197].min()]
    yield ["Largest timing effect of 1951-1964", "2/3", (tfr - acf)[(years >= 1951) & (years <= 1964)].max()]


def _model_populations(standard: Floats) -> Iterator[list[object]]:
    ending = model_population(standard, ending_shift(20), 0.02)
    yield ["Mean age before the shift", "25.77", number(ending.mean_age[0], 2)]
    for name, values, year, paper in (
        ("ACF", ending.acf, 40, "1.02"),
        ("ACF", ending.acf, 60, "1.11"),
        ("TFR*", ending.tfr_star, 60, "1.17"),
    ):
        yield [
            f"A shift of 20 years, b = 0.02: {name} in year {year}",
            paper,
            number(at(values, ending.years, year), 2),
        ]

    for b, first_gap, closed_in in ((0.02, "0.04", 65), (0.04, "0.13", 90)):
        model = model_population(standard, continuing_shift, b, last_year=1000)
        gap, label = (model.tfr_star - model.acf).round(2), f"A shift that goes on, b = {b}"
        yield [f"{label}: TFR* − ACF in year 55", first_gap, number(at(gap, model.years, 55), 2)]
        yield [
            f"{label}: the year when that is down to 0.01",
            closed_in,
            model.years[(model.years >= 55) & (gap <= 0.01)][0],
        ]
    yield [f"{label}: TFR* / ACF in the long run", "0 / 0", numbers([model.tfr_star[-1], model.acf[-1]], 2)]

    for length, b in ((20, 0.02), (20, 0.04), (40, 0.02), (40, 0.04)):
        model = model_population(standard, cycles(length), b)
        ranges = (np.ptp(values[model.years >= 90]) for values in (model.tfr_star, model.acf))
        yield [f"Cycles of {length} years, b = {b}: range of TFR* / ACF", "ACF's is far smaller", numbers(ranges, 2)]


def section(sources: Sources) -> str:
    usa = sources.all_orders("USA").between(last=LAST_YEAR)
    standard = np.bincount((usa.ages.clip(15, 49) - 15) // STEP, usa.between(1975, 1975).rates[:, 0]).astype(float)
    return f"""\
## Schoen 2004, *Timing Effects and the Interpretation of Period Fertility*

### The United States

The figures are those of the paper's text. Ours use the rates up to {LAST_YEAR}, completed as in the paper
([method](methods/acf.md)). The paper's rates are those of the National Center for Health Statistics, from which
**HFD's differ in the early years**.

{table(["Figure", "Paper", "Ours"], _united_states(usa, sources.by_order("USA")))}

### Model populations

The standard schedule is HFD's for the United States in 1975. The printed values follow only if b counts five-year
steps, not years as the text says. **No match** in the long run: both measures fall to the TFR of 1, not to 0. The
paper gives no shape for the cycles, so ours can agree only in words.

{table(["Figure", "Paper", "Ours"], _model_populations(standard))}
"""
