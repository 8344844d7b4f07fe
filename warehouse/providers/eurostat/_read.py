"""Tell Eurostat's files by their content, and read the tables of rates by age and of births by order."""

import re
from dataclasses import replace

import pandas as pd

from warehouse.providers._schedules import UnusedError
from warehouse.providers.eurostat import _places as places
from warehouse.providers.eurostat._births import orders_in, read_births
from warehouse.providers.eurostat._credit import credit_of
from warehouse.providers.eurostat._cube import Cube
from warehouse.providers.eurostat._jsonstat import read_json
from warehouse.providers.eurostat._rates import read_rates
from warehouse.providers.eurostat._selection import ONLY_TFRS, FaultyError, check_cells, select_cells, select_places
from warehouse.providers.eurostat._stamp import stamp_in
from warehouse.providers.eurostat._text import layout_of, read_text
from warehouse.reading.files._containers import Member
from warehouse.reading.files._encodings import decoded
from warehouse.reading.model import Hints, Kind, Skipped, SourceTable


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
    elif not cube.dataset and "demo_fordager" in (member.name or member.file).lower():
        cube = replace(cube, dataset="demo_fordager")  # its TSV differs from demo_fordagec's in no other way
    try:
        return _tables(cube, member.name, hints)
    except UnusedError as unused:
        return [Skipped(member.name, str(unused), faulty=isinstance(unused, FaultyError))]


def _browser_sheet(member: str, top: str) -> list[SourceTable | Skipped] | None:
    """A sheet of a workbook from Eurostat's data browser. Those that only describe the others are skipped silently."""
    if re.match(r"\W*Data extracted on .* from \[ESTAT\]", top):
        if re.search(r"^Age class[^,\n]*,+Total\b", top, re.MULTILINE) and "Fertility rates" in top:
            return [Skipped(member, ONLY_TFRS)]
        return [Skipped(member, "a table of Eurostat's data browser, which must be downloaded as TSV or SDMX-CSV")]
    return [] if "Open in Data Browser" in top or re.match(r"\W*Structure,*\s+,*Dimension,+Position", top) else None


def _tables(cube: Cube, member: str, hints: Hints) -> list[SourceTable | Skipped]:
    cells, passed_over = select_places(check_cells(cube))
    cells, notes = select_cells(cells, cube.dataset, hints)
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
        found, usual = {"births_by_order": births}, "demo_fordagec"
    else:
        schedules, rates, tfr = read_rates(cells)
        found = {"rates": rates, "tfr": tfr}
        usual = "demo_r_frate2" if any(map(places.is_region, cells["geo"].unique())) else "demo_frate"
    if not schedules.kept.any():
        raise FaultyError(f"Eurostat's figures with no year that can be used{schedules.reasons}")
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
            credit=credit_of(cube.dataset.partition("__")[0] or usual),
            countries=countries,
        )
        for kind, rows in found.items()
        if len(rows)
    ]
    return [*tables, *(Skipped(member, what) for what in passed_over + schedules.losses)]
