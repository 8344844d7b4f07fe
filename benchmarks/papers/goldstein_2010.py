"""Goldstein 2010: the completed fertility and the unmet need of the cohort of 1965."""

from collections.abc import Iterator

from benchmarks.papers.markdown import at, number, table
from benchmarks.papers.sources import Sources
from estimators.cohorts._totals import observe
from estimators.curves.fits import fit_curve
from estimators.curves.gompertz import INFERTILITY_AGES, Gompertz

COHORT = 1965
PRINTED = (("France", "FRATNP", 38, 2.0), ("Italy", "ITA", 39, 1.6), ("Japan", "JPN", 35, 1.6))
"""The population, its code, the last age that the paper saw, and its completed fertility with infertility."""


def _rows(sources: Sources) -> Iterator[list[object]]:
    for name, code, last_age, paper in PRINTED:
        surface = sources.all_orders(code)
        known = surface.between(last=COHORT + last_age).by_cohort()
        infertile, plain = (
            at(fit_curve(curve, known).completed, known.years, COHORT)
            for curve in (Gompertz(INFERTILITY_AGES), Gompertz())
        )
        happened = at(observe(surface.by_cohort()).total, surface.cohorts, COHORT)
        yield [name, last_age, number(paper, 1), infertile, happened, plain, plain - infertile]


def section(sources: Sources) -> str:
    header = ["Population", "Last age seen", "Paper", "Ours", "What happened", "Ours, no infertility", "Our unmet need"]
    return f"""\
## Goldstein 2010, *A Behavioral Gompertz Model for Cohort Fertility Schedules*

Completed fertility of the cohort of 1965, by the Gompertz curve with infertility ([method](methods/cohort-curves.md)).
France matches. Italy and Japan round to 1.5 and 1.7, **not the paper's 1.6**, but lie close to what happened. The paper
puts the unmet need at about 0.1 in all three; **ours is larger**.

{table(header, _rows(sources))}
"""
