"""Which of Eurostat's tables, places and cells are used. Whatever is not is named."""

import pandas as pd

from warehouse.providers._schedules import UnusedError
from warehouse.providers.eurostat import _places as places
from warehouse.providers.eurostat._cube import Cube
from warehouse.providers.eurostat._rates import GROUPS, SINGLES
from warehouse.reading.model import Hints, Note, RefusalError
from warehouse.wording import some

_DATASETS = ("demo_frate", "demo_r_frate", "demo_fordage")
_DIMENSIONS = ("geo", "age", "agedef", "ord_brth", "freq", "unit")
_AGES = {*SINGLES, *GROUPS, "TOTAL", "UNK"}
ONLY_TFRS = "only Eurostat's TFRs, no rates by age"


class FaultyError(UnusedError):
    """What is wrong with a table of a kind that we use."""


def check_cells(cube: Cube) -> pd.DataFrame:
    """The cells of a table that we use, each once."""
    cells = cube.cells
    dimensions = [name for name in cells.columns if name not in ("time", "value", "flag")]
    ages = set(cells["age"].unique()) if "age" in cells else set()
    if not len(cells):
        raise FaultyError("a table of Eurostat's without any value")
    if "indic_de" in cells and not ages:
        only_tfrs = set(cells["indic_de"]) <= {"TOTFERRT", "Total fertility rate"}
        raise UnusedError(ONLY_TFRS if only_tfrs else "Eurostat's summary indicators, no rates by age")
    if cube.dataset and not cube.dataset.startswith(_DATASETS):
        raise UnusedError(f"Eurostat's table {cube.dataset}, not its fertility rates by age or births by order")
    if others := [name for name in dimensions if name not in _DIMENSIONS]:
        error = FaultyError if cube.dataset or {"agedef", "ord_brth"} & set(cells) else UnusedError
        raise error(f"a table of Eurostat's by {some(others, 6)}, not its fertility rates or births by order")
    if "geo" not in cells or not ages & {*SINGLES, *GROUPS}:
        only_tfrs = "ord_brth" not in cells and cells["value"].median() < 10
        raise UnusedError(ONLY_TFRS if only_tfrs else "Eurostat's totals, nothing by age")
    if others := sorted(ages - _AGES):
        raise FaultyError(f"a table of Eurostat's with the ages {some(others, 6)}, which its fertility tables lack")
    for name, allowed in (("freq", {"A"}), ("unit", {"NR"}), ("agedef", {"COMPLET", "REACH"})):
        if name in cells and (others := sorted(set(cells[name].unique()) - allowed)):
            raise FaultyError(
                f"a table of Eurostat's with the {name} {some(others, 6)}, which its fertility tables lack"
            )
    if not cube.dataset and not {"ord_brth", "agedef"} & set(cells) and cells["value"].quantile(0.75) >= 5:
        raise UnusedError("Eurostat's counts by age, not rates")
    if (huge := cells["value"].abs() > 1e9).any():
        raise RefusalError(f"it has the value {cells['value'][huge].iloc[0]:g}, which is no rate or number of births")
    cells = cells.drop_duplicates([*dimensions, "time", "value"])
    if (twice := cells.duplicated([*dimensions, "time"])).any():
        cell = ", ".join(str(each) for each in cells[twice].iloc[0][[*dimensions, "time"]])
        raise RefusalError(f"it has two different values for {cell}")
    return cells


def select_places(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Without the places that repeat others, and what those are."""
    found = sorted(cells["geo"].unique())
    sums = [place for place in found if places.is_sum(place)]
    left = {
        "sums of countries": sums if len(sums) < len(found) else [],
        "places by a label in place of Eurostat's code": [
            place for place in found if not places.is_code(place) and (place not in sums or sums == found)
        ],
    }
    if any(map(places.is_region, found)):  # they are shorter series than the national table's, and would replace them
        whole = [place for place in found if places.is_code(place) and not places.is_region(place)]
        left["whole countries, which are taken from the national table"] = [each for each in whole if each not in sums]
    elif {"DE", "DE_TOT"} <= set(found):
        germany = cells[cells["geo"].isin(["DE", "DE_TOT"])]
        repeated = germany.duplicated([name for name in cells if name not in ("geo", "flag")], keep=False)
        left["a copy of DE"] = ["DE_TOT"] if repeated[(germany["geo"] == "DE_TOT").to_numpy()].all() else []
    passed_over = [f"{what}: {some(which, 6)}" for what, which in left.items() if which]
    cells = cells[~cells["geo"].isin([place for which in left.values() for place in which])]
    if not len(cells):
        raise UnusedError("; ".join(passed_over))
    return cells, passed_over


def select_cells(cells: pd.DataFrame, dataset: str, hints: Hints) -> tuple[pd.DataFrame, list[Note]]:
    """Up to the user's last year, with a column `reached`. A year that has both kinds of age keeps the completed."""
    notes = []
    if hints.last_year and (later := cells["time"] > hints.last_year).any():
        if later.all():
            raise UnusedError(f"no year up to {hints.last_year}")
        notes.append(Note("years_left_out", f"the years after {hints.last_year} were left out, as asked"))
        cells = cells[~later]
    if "agedef" not in cells:
        reached = dataset.startswith("demo_fordager") or (not dataset and hints.age == "reached")
        return cells.assign(reached=reached), notes
    cells = cells.assign(reached=cells["agedef"] == "REACH")
    if cells["reached"].any():
        detail = cells["age"].isin(SINGLES) * 100 + cells["age"].isin(GROUPS)
        # The completed ages count if they are not far fewer.
        weight = (detail * cells["reached"].map({True: -1, False: 2})).groupby([cells["geo"], cells["time"]])
        cells = cells[cells["reached"] == (weight.transform("sum") < 0)]
    return cells, notes
