"""`python -m benchmarks.caveats HFD_FOLDER` measures how far each conversion or break moves the adjusted TFRs."""

import argparse
from collections.abc import Callable, Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.grades import Population, read_populations, results
from benchmarks.papers.markdown import numbers, table
from estimators.shifts.fits import summed
from estimators.surface import Floats, Surface
from warehouse.reading.conversions._ages import completed_from_reached, split_groups

MEASURED = {
    "TFR†": "tfr_dagger.tfr_dagger",
    "TFR†\\*": "tfr_dagger_star.tfr_dagger_star",
    "TFR\\*": "tfr_star.tfr_star",
    "Kohler-Philipov": "tfr_kohler_philipov.tfr_kohler_philipov",
}
BREAK = 1995
_EDGES = (12, *range(15, 51, 5), 56)

Change = Callable[[Population], Population]


def _each_order(change: Callable[[Surface], Floats]) -> Change:
    return lambda population: {order: rates.with_rates(change(rates)) for order, rates in population.items()}


def _regrouped(surface: Surface) -> Floats:
    groups = [
        surface.rates[(surface.ages >= low) & (surface.ages < high)].mean(axis=0) for low, high in pairwise(_EDGES)
    ]
    return split_groups(np.transpose(groups), _EDGES).T


def _through_age_reached(surface: Surface) -> Floats:
    """Half of each completed age's births fall at the age reached that is one higher."""
    padded = np.pad(surface.rates.T, ((0, 0), (1, 1)))
    return completed_from_reached((padded[:, 1:] + padded[:, :-1]) / 2).T[1:-1]


def _recounted(surface: Surface) -> Floats:
    """A census finds a tenth fewer women around 25. The TFR is kept, so that only the adjustment moves."""
    rates = surface.rates * (1 + 0.1 * np.exp(-(((surface.ages[:, None] - 25) / 6) ** 2)) * (surface.years >= BREAK))
    return rates * surface.total() / np.maximum(rates.sum(axis=0), 1e-12)


def _three_orders(population: Population) -> Population:
    later = [rates for order, rates in population.items() if order >= 3]
    return {order: rates for order, rates in population.items() if order < 3} | ({3: summed(later)} if later else {})


def changes(
    populations: Mapping[str, Population], change: Change, before: Mapping[str, pd.DataFrame]
) -> list[pd.Series]:
    """For each of `MEASURED`, how far the values that were not doubtful move."""
    after = results({code: change(population) for code, population in populations.items()}, before)
    return [
        (after[name]["value"] - rows["value"][rows["grade"] != "doubtful"]).abs().dropna()
        for name, rows in before.items()
    ]


def report(folder: Path) -> str:
    populations = read_populations(folder)
    before = results(populations, MEASURED.values())
    rows = {
        "Five-year groups": changes(populations, _each_order(_regrouped), before),
        "Age reached": changes(populations, _each_order(_through_age_reached), before),
        "Orders end at 3+": changes(populations, _three_orders, before),
    }
    broken = changes(populations, _each_order(_recounted), before)
    for label, near, far in (
        ("the two years beside it", 0, 1),
        ("the next five either way", 1, 6),
        ("up to 12", 6, 12),
    ):
        distances = (np.abs(each.index.get_level_values("year") - (BREAK - 0.5)) for each in broken)
        rows[f"A break: {label}"] = [each[(near < to) & (to < far)] for each, to in zip(broken, distances, strict=True)]
    return table(
        ["Median / 95% point", *MEASURED],
        ([label, *(numbers(each.quantile([0.5, 0.95])) for each in moves)] for label, moves in rows.items()),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.caveats", description="Measure what caveats do.")
    parser.add_argument("folder", type=Path, help="holds the files that benchmarks.grades reads")
    print(report(parser.parse_args().folder))
