"""Tell Eurostat's files by their content, and read the tables of rates by age and of births by order."""

import re
from dataclasses import replace

import pandas as pd

from warehouse.eurostat import CREDIT, places
from warehouse.eurostat.births import orders_in, read_births
from warehouse.eurostat.cube import Cube
from warehouse.eurostat.jsonstat import read_json
from warehouse.eurostat.rates import GROUPS, SINGLES, read_rates
from warehouse.eurostat.stamp import stamp_in
from warehouse.eurostat.text import layout_of, read_text
from warehouse.reading.containers import Member
from warehouse.reading.encodings import decoded
from warehouse.reading.model import Hints, Kind, Note, RefusalError, Skipped, SourceTable
from warehouse.reading.provided import UnusedError
from warehouse.wording import some

_DATASETS = ("demo_frate", "demo_r_frate", "demo_fordage")
_DIMENSIONS = ("geo", "age", "agedef", "ord_brth", "freq", "unit")
_AGES = {*SINGLES, *GROUPS, "TOTAL", "UNK"}
_ONLY_TFRS = "only Eurostat's TFRs, no rates by age"


def read(member: Member, hints: Hints) -> list[SourceTable | Skipped] | None:
    head = decoded(member.head, whole=False).data.decode(errors="replace")
    if head.lstrip().startswith("{"):
        cube = read_json(decoded(member.read(), whole=True).data)
    elif layout := layout_of(head):
        cube = read_text(decoded(member.read(), whole=True).data.decode(), layout)
    else:
        return _browser_sheet(member.name, head[:2000])
    if cube is None:
        return None
    if stamp := stamp_in(member.gzip_head):
        cube = replace(cube, dataset=stamp.table, updated=stamp.day)
    elif not cube.dataset and "demo_fordager" in (member.name or getattr(member, "file", "")).lower():
        cube = replace(cube, dataset="demo_fordager")  # its TSV differs from demo_fordagec's in no other way
    try:
        return _tables(cube, member.name, hints)
    except UnusedError as unused:
        return [Skipped(member.name, str(unused))]


def _browser_sheet(member: str, top: str) -> list[SourceTable | Skipped] | None:
    """A sheet of a workbook from Eurostat's data browser. Those that only describe the others need no word."""
    if re.match(r"\W*Data extracted on .* from \[ESTAT\]", top):
        if re.search(r"^Age class[^,\n]*,+Total\b", top, re.MULTILINE) and "Fertility rates" in top:
            return [Skipped(member, _ONLY_TFRS)]
        return [Skipped(member, "a table of Eurostat's data browser, which must be downloaded as TSV or SDMX-CSV")]
    return [] if "Open in Data Browser" in top or re.match(r"\W*Structure,*\s+,*Dimension,+Position", top) else None


def _tables(cube: Cube, member: str, hints: Hints) -> list[SourceTable | Skipped]:
    cells, passed_over = _chosen_places(_checked(cube))
    cells, notes = _chosen_cells(cells, cube.dataset, hints)
    found: dict[Kind, pd.DataFrame]
    if "ord_brth" in cells:
        if not (orders := orders_in(cells)):
            together = set(cells["ord_brth"]) == {"TOTAL"}
            raise UnusedError(
                "Eurostat's births by age with all orders together, which give neither rates nor shares by order"
                if together
                else "Eurostat's births of only some orders, where all up to 'fourth and following' are needed"
            )
        schedules, births = read_births(cells, orders)
        found = {"births_by_order": births}
    else:
        schedules, rates, tfr = read_rates(cells)
        found = {"rates": rates, "tfr": tfr}
    if not schedules.kept.any():
        raise UnusedError(f"Eurostat's figures with no year that can be used{schedules.reasons}")
    codes = {each: each.removeprefix("eurostat:") for each in set(schedules.populations[schedules.kept])}
    names = {each: cube.names.get(code) or places.name_of(code) for each, code in codes.items()}
    countries = {each: country for each, code in codes.items() if (country := places.country_of(code))}
    notes += schedules.kept_notes
    tables = [
        SourceTable(
            kind,
            member,
            cube.updated,
            rows,
            names,
            notes=() if kind == "tfr" else tuple(notes),
            credit=CREDIT,
            countries=countries,
        )
        for kind, rows in found.items()
        if len(rows)
    ]
    return [*tables, *(Skipped(member, what) for what in passed_over + schedules.losses)]


def _checked(cube: Cube) -> pd.DataFrame:
    """The cells of a table that we use, each once."""
    cells = cube.cells
    dimensions = [name for name in cells if name not in ("time", "value", "flag")]
    ages = set(cells["age"].unique()) if "age" in cells else set()
    if not len(cells):
        raise UnusedError("a table of Eurostat's without any value")
    if "indic_de" in cells and not ages:
        only_tfrs = set(cells["indic_de"]) <= {"TOTFERRT", "Total fertility rate"}
        raise UnusedError(_ONLY_TFRS if only_tfrs else "Eurostat's summary indicators, no rates by age")
    if cube.dataset and not cube.dataset.startswith(_DATASETS):
        raise UnusedError(f"Eurostat's table {cube.dataset}, not its fertility rates by age or births by order")
    if others := [str(name) for name in dimensions if name not in _DIMENSIONS]:
        raise UnusedError(f"a table of Eurostat's by {some(others, 6)}, not its fertility rates or births by order")
    if "geo" not in cells or not ages & {*SINGLES, *GROUPS}:
        only_tfrs = "ord_brth" not in cells and cells["value"].median() < 10
        raise UnusedError(_ONLY_TFRS if only_tfrs else "Eurostat's totals, nothing by age")
    if others := sorted(ages - _AGES):
        raise UnusedError(f"a table of Eurostat's with the ages {some(others, 6)}, which its fertility tables lack")
    for name, allowed in (("freq", {"A"}), ("unit", {"NR"}), ("agedef", {"COMPLET", "REACH"})):
        if name in cells and (others := sorted(set(cells[name].unique()) - allowed)):
            raise UnusedError(
                f"a table of Eurostat's with the {name} {some(others, 6)}, which its fertility tables lack"
            )
    if not cube.dataset and not {"ord_brth", "agedef"} & set(cells) and cells["value"].quantile(0.75) >= 5:
        raise UnusedError("Eurostat's counts by age, not rates")
    cells = cells.drop_duplicates([*dimensions, "time", "value"])
    if (twice := cells.duplicated([*dimensions, "time"])).any():
        cell = ", ".join(str(each) for each in cells[twice].iloc[0][[*dimensions, "time"]])
        raise RefusalError(f"it has two different values for {cell}")
    return cells


def _chosen_places(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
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


def _chosen_cells(cells: pd.DataFrame, dataset: str, hints: Hints) -> tuple[pd.DataFrame, list[Note]]:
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
