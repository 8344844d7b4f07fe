"""Schoen 2004: Table 1, and the figures that its text gives for the United States and the model populations."""

from collections.abc import Iterator

import numpy as np

from benchmarks.papers.markdown import at, number, numbers, printed, table
from benchmarks.papers.sources import Sources
from estimators.cohorts.acf import average_cohort_fertility
from estimators.cohorts.model_populations import STEP, continuing_shift, cycles, ending_shift, model_population
from estimators.shifts.period import tfr_star
from estimators.surface import Floats, Surface

LAST_YEAR = 2001
"""The paper's last year of data."""
TABLE_1_YEARS = np.arange(1954, 1998)
TABLE_1_ACF = """
2.9831 3.0042 3.0166 3.0176 3.0087 2.9882 2.9584 2.9182 2.8686 2.8131 2.7549 2.6894 2.6150 2.5453 2.4777
2.4148 2.3532 2.2995 2.2503 2.2061 2.1668 2.1367 2.1117 2.0890 2.0718 2.0573 2.0464 2.0394 2.0349 2.0323 2.0317 2.0326
2.0351 2.0389 2.0440 2.0506 2.0575 2.0643 2.0729 2.0797 2.0853 2.0902 2.0952 2.0996"""
TABLE_1_LAST_TFR = 2.079
"""The mean of 1997-2001, with which the paper completes its cohorts."""
LABELS_EARLY_BY = 2
"""The years by which the labels of these rows have slipped in our copy."""


def _united_states(usa: Surface, by_order: dict[int, Surface]) -> Iterator[list[object]]:
    years, tfr, acf = usa.years, usa.total(), average_cohort_fertility(usa).acf
    for year, paper in ((1933, "2.17"), (1957, "3.68"), (1976, "1.745")):
        yield [f"TFR in {year}", paper, at(tfr, years, year)]
    yield ["ACF in 1976", "2.111", at(acf, years, 1976)]
    yield ["TFR* by birth order in 1976", "1.956", at(tfr_star(by_order), by_order[1].years, 1976)]
    yield ["Timing effect in 1976, TFR − ACF", "−0.37", at(tfr - acf, years, 1976)]
    yield ["Lowest ACF of the 1970s", "2.06", acf[years // 10 == 197].min()]
    yield ["Largest timing effect of 1951-1964", "2/3", (tfr - acf)[(years >= 1951) & (years <= 1964)].max()]


def _table_1(usa: Surface) -> str:
    paper, acf = np.array(printed(TABLE_1_ACF)), average_cohort_fertility(usa).acf
    ours, as_labelled = (acf[TABLE_1_YEARS - usa.years[0] - early] for early in (0, LABELS_EARLY_BY))
    rows = ([year, *values] for year, *values in zip(TABLE_1_YEARS, paper, ours, ours - paper, strict=True))
    mean, most = (number(summary(np.abs(ours - paper))) for summary in (np.mean, np.max))
    unmoved, last_tfr = number(np.abs(as_labelled - paper).mean()), number(usa.total()[-5:].mean())
    return f"""\
In our copy the table's year labels have slipped: the TFR and ACF that the text gives for 1976 stand in the row of 1974.
We move the labels by two years, and start in 1954, before which the slip is uneven. Over these {paper.size} years our
ACF is on average {mean} from the paper's, and at most {most}; by the labels as they stand, {unmoved} on average.
Its last years are higher because it completes cohorts at a TFR of {TABLE_1_LAST_TFR}, where HFD has {last_tfr}.

{table(["Year", "Paper", "Ours", "Difference"], (row for row in rows if row[0] % 5 == 0))}"""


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

### Table 1: the ACF

{_table_1(usa)}

### Model populations

The standard schedule is HFD's for the United States in 1975. The printed values follow only if b counts five-year
steps, not years as the text says. **No match** in the long run: both measures fall to the TFR of 1, not to 0. The
paper gives no shape for the cycles, so ours can agree only in words.

{table(["Figure", "Paper", "Ours"], _model_populations(standard))}
"""
