"""Whether the intervals of earlier releases hold today's values: `python -m benchmarks.revisions HFD_FOLDER SOURCES`.

HFD_FOLDER has a folder with asfrRR.txt for each release, named YYYY-MM. SOURCES has the folder `wpp` and Eurostat's
`eurostat/estat_demo_frate.tsv`. Only populations that have gained years since a release count for it.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from assets.runtime._tabulate import Tabulation
from fertempo._loading import load
from warehouse.providers._territories import OTHER_BORDERS, territory_of
from warehouse.reading.model import Hints
from warehouse.storage._settings import MethodSettings

CASES = {
    "TFR, last 2 years": ("tfr_intervals", "tfr", "last_year - year < 2"),
    "TFR, 2 to 9 years back": ("tfr_intervals", "tfr", "2 <= last_year - year < 10"),
    "TFR, earlier": ("tfr_intervals", "tfr", "last_year - year >= 10"),
    "TFR, forecast": ("period_forecast", "tfr", "year > last_year"),
    "Cohorts aged 20-34": ("cohort_fertility", "completed", "last_age < 35"),
    "Cohorts aged 35-48": ("cohort_fertility", "completed", "35 <= last_age < 49"),
    "Finished cohorts": ("cohort_fertility", "completed", "last_age >= 49"),
    "Children so far, at 20-39": ("cohort_paths", "cumulative", "20 <= age < 40 and cohort + age + 1 == last_year"),
    "Children by today, forecast": ("cohort_paths", "cumulative", "status != 'observed' and cohort + age + 1 == now"),
    "The same, firm": (
        "cohort_paths",
        "cumulative",
        "status != 'observed' and cohort + age + 1 == now and grade == 'firm'",
    ),
    "ACF, last 10 years": ("acf", "acf", "completion == 'tempered' and last_year - year < 10"),
    "ACF, 10 to 29 years back": ("acf", "acf", "completion == 'tempered' and 10 <= last_year - year < 30"),
}
"""The table, its value, and which of its rows."""
_KEYS = ("population", "year", "cohort", "age", "completion")


def tables_of(path: Path) -> Tabulation:
    with warnings.catch_warnings(action="ignore"):
        vintages = load(path, None, Hints())
    return Tabulation(vintages, dict.fromkeys(vintages, MethodSettings()))


def _held(rows: pd.DataFrame) -> dict[str, float]:
    inside = {level: rows["truth"].between(rows[f"lower_{level}"], rows[f"upper_{level}"]) for level in (80, 95)}
    return {"cases": len(rows), **{f"{level}% held": 100 * held.mean() for level, held in inside.items()}}


def _last_years(tables: Tabulation) -> pd.Series:
    return tables["rates"].astype({"population": str}).groupby("population")["year"].max()


def coverage(then: Tabulation, today: Tabulation, case: str) -> dict[str, float]:
    """How often the intervals of one of `CASES` hold today's value, which for a forecast TFR is the observed one."""
    table, value, chosen = CASES[case]
    old, new = then[table], today["tfr_intervals" if table == "period_forecast" else table]
    keys = [name for name in _KEYS if name in old]
    rows = old.merge(new[[*keys, value]].rename(columns={value: "truth"}), on=keys).astype({"population": str})
    rows = rows.assign(
        last_year=rows["population"].map(_last_years(then)), now=rows["population"].map(_last_years(today))
    )
    return _held(rows.dropna(subset=["lower_80", "truth"]).query(f"now > last_year and {chosen}", engine="python"))


def model_errors(modelled: Tabulation, *registers: Tabulation) -> pd.DataFrame:
    """The UN's TFR against that of the first register that has the country and year, by years before its last."""

    def by_territory(tables: Tabulation) -> pd.DataFrame:
        rows = tables["tfr_intervals"].astype({"population": str}).dropna(subset="tfr")
        rows = rows[~rows["population"].isin(OTHER_BORDERS)]
        return rows.assign(territory=rows["population"].map(territory_of)).set_index(["territory", "year"])

    truth = pd.concat([by_territory(each)["tfr"] for each in registers]).groupby(level=[0, 1]).first()
    rows = by_territory(modelled).join(truth.rename("truth"), how="inner").reset_index()
    groups = rows.groupby(pd.cut(rows["year"].max() - rows["year"], [-1, 1, 9, 200]), observed=True)
    return pd.DataFrame(
        {
            back: {**_held(part), "error, %": 100 * np.sqrt((np.log(part["truth"] / part["tfr"]) ** 2).mean())}
            for back, part in groups
        }
    ).T


def main(hfd: Path, sources: Path) -> None:
    releases = {path.parent.name: tables_of(path) for path in sorted(hfd.glob("????-??/asfrRR.txt"))}
    _, today = releases.popitem()
    scores = {
        name: pd.DataFrame({case: coverage(then, today, case) for case in CASES}).T for name, then in releases.items()
    }
    print(pd.concat(scores, axis="columns").round().to_string(), end="\n\n")
    eurostat = tables_of(sources / "eurostat" / "estat_demo_frate.tsv")
    print(model_errors(tables_of(sources / "wpp"), today, eurostat).round(1).to_string())


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
