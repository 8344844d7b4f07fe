"""`python -m benchmarks.adjusted HFD_FOLDER` prints the figures of docs/methods/adjusted-tfr.md."""

import argparse
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.grades import Population, read_populations, read_tfr_star, tables_of
from benchmarks.shifted_schedules import KINDS, Trial, real_schedules, simulate_by_order, trials
from estimators.simulate import Curve, with_poisson_noise
from estimators.surface import Surface
from warehouse.storage._settings import MethodSettings

Surfaces = Mapping[str, Surface]


def rows_of(population: Population | Surface, name: str = "adjusted_fertility") -> pd.DataFrame:
    by_order = {0: population} if isinstance(population, Surface) else population
    rows = tables_of(by_order, [name], MethodSettings())[name]
    return rows.set_index(rows["year"].astype(int))


def scored(rows: pd.DataFrame, truth: pd.Series | np.ndarray) -> pd.DataFrame:
    """By year: the distance from `truth`, whether each interval holds it, and the width of the 80% interval."""
    both = rows.assign(truth=truth).dropna(subset=["truth", "adjusted_tfr"])
    holds = {
        f"holds_{level}": both["truth"].between(both[f"lower_{level}"], both[f"upper_{level}"]) for level in (80, 95)
    }
    error, width = (both["adjusted_tfr"] - both["truth"]).abs(), both["upper_80"] - both["lower_80"]
    return pd.DataFrame({"error": error, **holds, "width": width, "provisional": both["grade"] == "provisional"})


def on_simulations(populations: Iterable[Trial]) -> pd.DataFrame:
    """For each population: the error of the last 15 years and of the last, and the last five years' intervals."""
    rows = []
    for trial in populations:
        score = scored(rows_of(trial.surface), trial.quantum)
        errors = {"error": score["error"].iloc[-15:].mean(), "last_error": score["error"].iloc[-1]}
        intervals = score[["holds_80", "width"]].iloc[-5:].mean()
        rows.append({"kind": trial.kind, "course": trial.course, **errors, **intervals})
    return pd.DataFrame(rows)


def from_acf(surfaces: Surfaces) -> pd.Series:
    """The mean distance from ACF in 1970-2005."""
    rows = []
    for surface in surfaces.values():
        tables = tables_of({0: surface}, ["adjusted_fertility", "tfr_dagger", "acf"], MethodSettings())
        acf = tables["acf"].query("completion == 'tempered'").set_index("year")["acf"]
        dagger = tables["tfr_dagger"].query("method == 'peak'").set_index("year")["tfr_dagger"]
        values = tables["adjusted_fertility"].set_index("year")[["adjusted_tfr", "tfr"]].assign(tfr_dagger=dagger)
        rows.append(values.sub(acf, axis=0).abs().loc[1970:2005].dropna())
    return pd.concat(rows).mean()


def cut_at_past_years(surfaces: Surfaces, every: int = 2) -> pd.DataFrame:
    """The last year's value, with the data cut at years from 1975, against what five or more further years give."""
    rows = []
    for surface in surfaces.values():
        today = rows_of(surface)["adjusted_tfr"]
        for last in range(max(1975, surface.years[0] + 10), surface.years[-1] - 4, every):
            rows.append(scored(rows_of(surface.between(last - 50, last)).tail(1), today))
    return pd.concat(rows)


def with_few_women(surfaces: Surfaces, women: float, seed: int = 0) -> pd.DataFrame:
    """Real rates from 1970 with sampling noise added, against the result without it."""
    rng, parts = np.random.default_rng(seed), [surface.between(1970) for surface in surfaces.values()]
    return pd.concat(
        scored(rows_of(with_poisson_noise(part, women, rng)), rows_of(part)["adjusted_tfr"]) for part in parts
    )


def with_and_without_orders(schedules: list[Curve], count: int, seed: int = 0) -> pd.Series:
    """The mean error of the last 15 years, in simulations in which the mix of birth orders changes."""
    rng, rows = np.random.default_rng(seed), []
    for kind in list(KINDS) * count:
        population, quantum = simulate_by_order(schedules, kind, rng)
        given = {"by_order": population, "all_orders": {0: population[0]}}
        rows.append({name: scored(rows_of(each), quantum)["error"].iloc[-15:].mean() for name, each in given.items()})
    return pd.DataFrame(rows).mean()


def from_tfr_star(populations: Mapping[str, Population], tfr_star: pd.DataFrame) -> pd.DataFrame:
    """Years from 1970 against the TFR times the five-year mean of HFD's own TFR* over the TFR."""
    rows = []
    for code in sorted(set(populations) & set(tfr_star)):
        own = rows_of(populations[code])
        ratio = (tfr_star[code] / own["tfr"]).rolling(5, center=True).mean()
        rows.append(scored(own, ratio * own["tfr"]).loc[1970:])
    return pd.concat(rows)


def firm_far_from_tfr_star(surfaces: Surfaces, tfr_star: pd.DataFrame) -> pd.Series:
    """For the adjusted TFR and TFR†: the share of firm values over 0.1 from the five-year mean of HFD's TFR*."""
    rows, mean = [], tfr_star.rolling(5, center=True).mean()
    for code in sorted(set(surfaces) & set(tfr_star)):
        own = {"adjusted_tfr": rows_of(surfaces[code])}
        own["tfr_dagger"] = rows_of(surfaces[code], "tfr_dagger").query("method == 'peak'")
        firm = pd.DataFrame({name: each.query("grade == 'firm'")[name] for name, each in own.items()})
        rows.append(firm.sub(mean[code], axis=0).abs())
    distances = pd.concat(rows)
    return (distances > 0.1).sum() / distances.count()


def report(folder: Path) -> str:
    populations = read_populations(folder)
    tfr_star = read_tfr_star(folder).pivot_table("value", "time", "population")
    surfaces = {code: each[0] for code, each in populations.items()}
    by_order = {code: each for code, each in populations.items() if len(each) > 1}
    plain = {code: {0: surface} for code, surface in surfaces.items()}
    simulated = on_simulations(trials(real_schedules(surfaces), 20))
    swedish = real_schedules({str(order): each for order, each in by_order["SWE"].items() if order}, (1990,))
    past = cut_at_past_years(surfaces)
    parts: dict[str, pd.Series | pd.DataFrame] = {
        "Simulated shifts": simulated.drop(columns="course").groupby("kind").mean(),
        "By course": simulated.groupby(["kind", "course"]).mean(),
        "Simulated changes in the mix of birth orders": with_and_without_orders(swedish, 20),
        "From ACF": from_acf(surfaces),
        "From HFD's TFR*": from_tfr_star(plain, tfr_star).mean(),
        "The same, by birth order": from_tfr_star(by_order, tfr_star).mean(),
        "Those populations without": from_tfr_star({code: plain[code] for code in by_order}, tfr_star).mean(),
        "Firm values far from HFD's TFR*": firm_far_from_tfr_star(surfaces, tfr_star),
        "Cut at past years": past.mean(),
        "By decade": past.groupby(past.index // 10 * 10).mean(),
        "With 800 women per age": with_few_women(surfaces, 800).mean(),
    }
    return "\n\n".join(f"{title}\n{figures.round(3).to_string()}" for title, figures in parts.items())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.adjusted", description="Test the adjusted TFR.")
    parser.add_argument("folder", type=Path, help="holds the HFD files that benchmarks.grades reads")
    print(report(parser.parse_args().folder))
