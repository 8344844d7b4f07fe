"""`python -m benchmarks.grades HFD_FOLDER` measures whether the grades mean what they say. See docs/grades.md."""

import argparse
from collections.abc import Hashable, Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from assets.measures.registry import MEASURES
from benchmarks.papers.markdown import table
from benchmarks.papers.sources import ORDERS_FILE, RATES_FILE, orders_in, rows_of, surface_in
from estimators.surface import Surface
from warehouse.storage._settings import MethodSettings

TFR_STAR_FILE = "2020-06/adjtfrRR.txt"
ORDER_FILES = (ORDERS_FILE, "nordic-2023/FIN_ASFR_BO.txt", "germany-2019/DEUTEasfrRRbo.txt")
CUTS = (2005, 2015)

VALUES = {
    "tfr_dagger.tfr_dagger": 0.05,
    "tfr_dagger_moments.tfr_dagger_moments": 0.05,
    "tfr_dagger_nowcast.estimate": 0.05,
    "tfr_dagger_star.tfr_dagger_star": 0.05,
    "tfr_star.tfr_star": 0.05,
    "tfr_star.tfr_star_no_order": 0.05,
    "tfr_kohler_philipov.tfr_kohler_philipov": 0.05,
    "tfr_kohler_philipov.tfr_kohler_philipov_no_order": 0.05,
    "fertility_momentum.tfr": 0.05,
    "translated_fertility.cfr": 0.05,
    "ryder_translation.translated_tfr": 0.05,
    "cohort_shifts.s_prime": 0.05,
    "period_shifts.r_prime": 0.025,
    "variance_shifts.gamma": 0.025,
    "combined_factors.factor": 0.025,
    "normalized_rates.normalized_asfr": 0.025,
    "fitted_rates.fitted_asfr": 0.005,
    "normal_schedules.normal_asfr": 0.005,
    "baseline_schedules.baseline": 0.0025,
    "model_fits.sse": 0.005,
}
"""Each table's main value, and what counts as a move: 0.05 children, or about as much in the value's own unit."""
_SETTINGS = MethodSettings(fit_spans=((1975, 2000),))

Population = Mapping[int, Surface]
"""Rates by birth order; 0 is all orders together."""


def _long(surface: Surface, order: int) -> pd.DataFrame:
    year, age = np.meshgrid(surface.years, surface.ages, indexing="ij")
    return pd.DataFrame(
        {"year": year.ravel(), "age": age.ravel(), "birth_order": order, "asfr": surface.rates.T.ravel()}
    )


def tables_of(population: Population, names: Iterable[str], settings: MethodSettings) -> dict[str, pd.DataFrame]:
    """The named tables of one population, and those that they are made from."""
    by_order = [_long(surface, order) for order, surface in population.items() if order]
    tables = {"rates": _long(population[0], 0), **({"rates_by_order": pd.concat(by_order)} if by_order else {})}

    def make(name: str) -> None:
        if name in MEASURES and name not in tables:
            measure = MEASURES[name]
            for parent in measure.parents:
                make(parent)
            rows = pd.DataFrame(measure.rows(tables, settings))
            tables[name] = rows.sort_values(measure.table.key_names[1:], ignore_index=True)

    for name in names:
        make(name)
    return tables


def results(
    populations: Mapping[str, Population], values: Iterable[str], cut: int | None = None
) -> dict[str, pd.DataFrame]:
    """For each of `values`, the columns `value` and `grade` by its table's key, from the rates up to `cut`."""
    columns = {value: value.split(".") for value in values}
    parts: dict[str, list[pd.DataFrame]] = {value: [] for value in columns}
    for code, orders in populations.items():
        if cut is None or orders[0].years[0] <= cut < orders[0].years[-1]:
            known = {
                order: rates.between(last=cut) for order, rates in orders.items() if rates.years[0] <= (cut or 9999)
            }
            tables = tables_of(known, (name for name, _ in columns.values()), _SETTINGS)
            for value, (name, column) in columns.items():
                rows, grade = tables[name], "grade_no_order" if column.endswith("_no_order") else "grade"
                key = rows[MEASURES[name].table.key_names[1:]]
                parts[value].append(key.assign(population=code, value=rows[column], grade=rows[grade]))
    joined = {value: pd.concat(frames) for value, frames in parts.items()}
    return {value: rows.set_index(list(rows.columns[:-2])) for value, rows in joined.items()}


def moved(then: pd.DataFrame, now: pd.DataFrame, tolerance: float) -> pd.DataFrame:
    """By grade at the time: the `size` of the values that are still given, and the `mean` of having moved."""
    change = (then["value"] - now["value"].reindex(then.index)).abs().dropna()
    return (change >= tolerance).groupby(then["grade"].reindex(change.index)).agg(["size", "mean"])


def far_from_tfr_star(dagger: pd.DataFrame, tfr_star: pd.DataFrame) -> pd.DataFrame:
    """By method and grade: the `size` of the TFR† with a five-year mean of HFD's TFR*, and the `mean` over 0.3 off."""
    by_year = tfr_star.pivot_table("value", "time", "population")
    mean = by_year.reindex(np.arange(by_year.index.min(), by_year.index.max() + 1)).rolling(5, center=True).mean()
    theirs = mean.melt(value_name="theirs", ignore_index=False).rename_axis("year").reset_index()
    both = dagger.reset_index().merge(theirs).dropna()
    return ((both["value"] - both["theirs"]).abs() > 0.3).groupby([both["method"], both["grade"]]).agg(["size", "mean"])


def read_populations(folder: Path) -> dict[str, Population]:
    rates = rows_of(folder / RATES_FILE, "rates")
    found = {str(code): {0: surface_in(rates, code, "value")} for code in rates["population"].unique()}
    for rows in (rows_of(folder / name, "rates_by_order") for name in ORDER_FILES):
        for code in rows["population"].unique():
            found[code] |= orders_in(rows, code)
    return dict(found)


def _cell(shares: pd.DataFrame, key: Hashable) -> str:
    found = shares.to_dict("index").get(key)
    return f"{found['mean']:.1%} of {found['size']:,}" if found else ""


def report(folder: Path, cuts: Iterable[int] = CUTS) -> Iterator[str]:
    populations = read_populations(folder)
    now = results(populations, VALUES)
    for cut in cuts:
        then = results(populations, VALUES, cut)
        rows = []
        for value, tolerance in VALUES.items():
            shares = moved(then[value], now[value], tolerance)
            cells = (_cell(shares, grade) for grade in ("firm", "provisional", "doubtful"))
            rows.append([f"`{value}`", f"{tolerance}", *cells])
        yield table([f"Cut at {cut}", "A move", "`firm`", "`provisional`", "`doubtful`"], rows)
    dagger = now["tfr_dagger.tfr_dagger"]
    far = far_from_tfr_star(dagger, read_tfr_star(folder))
    of_all = dagger.groupby("method")["grade"].value_counts(normalize=True)
    yield table(
        ["Method", "Grade", "Share of all TFR†", "Over 0.3 from HFD's five-year mean TFR*"],
        (
            [f"`{method}`", f"`{grade}`", f"{of_all[method, grade]:.1%}", _cell(far, (method, grade))]
            for method, grade in far.index
        ),
    )


def read_tfr_star(folder: Path) -> pd.DataFrame:
    return rows_of(folder / TFR_STAR_FILE, "adj_tfr")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.grades", description="Measure what the grades mean.")
    parser.add_argument("folder", type=Path, help=f"holds {', '.join((RATES_FILE, TFR_STAR_FILE, *ORDER_FILES))}")
    parser.add_argument("--cuts", type=int, nargs="+", default=CUTS, help="the years at which the data are cut")
    arguments = parser.parse_args()
    print(*report(arguments.folder, arguments.cuts), sep="\n\n")
