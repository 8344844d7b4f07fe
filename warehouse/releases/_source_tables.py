"""The tables that follow from the sources alone."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from warehouse.providers._territories import is_modelled, territory_of
from warehouse.providers.hfd._names import NAMES
from warehouse.releases._catalog import Catalog
from warehouse.releases._joining import JoinedSeries
from warehouse.releases._series import Series
from warehouse.releases._vintages import Vintage, releases_of
from warehouse.tables._birth_totals import BIRTH_TOTALS, COHORT_GROWTH
from warehouse.tables._frames import conform, stack
from warehouse.tables._joined import MONTHLY_BIRTHS, SERIES_YEARS
from warehouse.tables._kinds import HEADLINE_KINDS, KINDS, KINDS_WITH_TABLES
from warehouse.tables._schema import Table
from warehouse.tables.inputs import CAVEATS, HFD_FIGURES
from warehouse.tables.provenance import POPULATIONS, RELEASES, REVISIONS


def _long_columns(table: Table, series: Series) -> dict[str, np.ndarray]:
    time, age, value = (series.rows[name].to_numpy() for name in ("time", "age", "value"))
    if len(table.key) == 3:
        return dict(zip(table.column_names[1:], (time, age, value), strict=True))
    count, first = len(series.orders), 0 if "parity" in table.key_names else 1
    columns = (
        np.repeat(time, count),
        np.repeat(age, count),
        np.tile(np.arange(first, first + count), time.size),
        series.rows[series.orders].to_numpy().ravel(),
        np.repeat(value, count),
    )
    return dict(zip(table.column_names[1:], columns, strict=False))


def rates_frame(table: Table, series: Sequence[Series]) -> pd.DataFrame:
    """Series of one kind as the table of their rates or exposures."""
    if not series:
        return conform(table, [])
    parts, names = [_long_columns(table, each) for each in series], pd.Categorical([each.population for each in series])
    codes = np.repeat(names.codes, [len(part["age"]) for part in parts])
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return conform(table, {"population": pd.Categorical.from_codes(codes, names.categories), **columns})


def caveats_frame(vintages: Mapping[str, Vintage]) -> pd.DataFrame:
    texts: dict[tuple[str, str, str, int], dict[str, None]] = {}
    for population, vintage in vintages.items():
        for table, series in vintage.series.items():
            for note in series.notes:
                for year in note.years or series.years.unique():
                    texts.setdefault((population, table, note.caveat, int(year)), {})[note.text] = None
    rows = [(*key, "; ".join(found)) for key, found in texts.items()]
    return conform(CAVEATS, pd.DataFrame(rows, columns=CAVEATS.column_names))


def _series_years_frame(vintages: Mapping[str, Vintage]) -> pd.DataFrame:
    rows = [
        (population, year, *origin)
        for population, vintage in vintages.items()
        if isinstance(rates := vintage.series.get("rates"), JoinedSeries)
        for year, origin in rates.origins.items()
    ]
    return conform(SERIES_YEARS, pd.DataFrame(rows, columns=SERIES_YEARS.column_names))


def _monthly_births_frame(catalog: Catalog) -> pd.DataFrame:
    own_first = sorted(catalog.joining.totals, key=lambda series: series.credit.provider != "own")
    frames = [each.rows.assign(population=each.population, provider=each.credit.provider) for each in own_first]
    if not frames:
        return conform(MONTHLY_BIRTHS, [])
    rows = pd.concat(frames).rename(columns={"time": "year", "value": "births"})
    return conform(MONTHLY_BIRTHS, rows[rows["month"] > 0].drop_duplicates(MONTHLY_BIRTHS.key_names, ignore_index=True))


def input_frame(table: Table, vintages: Mapping[str, Vintage]) -> pd.DataFrame:
    """A table that the measures start from, with each vintage as the population of its key."""
    if table is CAVEATS:
        return caveats_frame(vintages)
    if figures := {BIRTH_TOTALS: Vintage.births, COHORT_GROWTH: Vintage.cohort_growth}.get(table):
        rows = [(name, *row) for name, own in vintages.items() if own.counts for row in figures(own).items()]
        return conform(table, pd.DataFrame(rows, columns=table.column_names))
    if table is SERIES_YEARS:
        return _series_years_frame(vintages)
    found = {name: vintage.series[table.name] for name, vintage in vintages.items() if table.name in vintage.series}
    return rates_frame(table, [replace(series, population=name) for name, series in found.items()])


def _precedence(row: Mapping[str, Any]) -> tuple[object, ...]:
    """The first of a territory's populations in this order answers for it. Years with outdated ages don't count."""
    outdated = [year for note in row["notes"] if note.caveat == "ages_outdated" for year in note.years]
    last, first = min(outdated) - 1 if outdated else row["last_year"] or 0, row["first_year"] or 0
    return (
        row["simulated"],
        is_modelled(row["population"]),
        -last,
        row["provider"] != "latest",
        first,
        row["population"],
    )


def populations_frame(catalog: Catalog) -> pd.DataFrame:
    rows = []
    for population, current in catalog.current.items():
        rates = current.series.get("rates")
        titled = [series.name for series in catalog.releases[population] if series.name]
        used = list(current.series.values())
        notes = dict.fromkeys(note.text for series in used for note in series.notes)
        rows.append(
            {
                "population": population,
                "name": NAMES.get(population) or (titled[-1] if titled else population),
                "first_year": rates and rates.rows["time"].min(),
                "last_year": rates and rates.last_year,
                "release": current.release,
                "rates_from": rates and rates.kind.replace("births_by_order", "births"),
                "has_birth_orders": "rates_by_order" in current.series,
                "has_cohort_rates": "cohort_rates" in current.series,
                "simulated": any(series.simulated for series in used),
                "provider": used[0].credit.provider,
                "country": next((series.country for series in used if series.country), None),
                "conversions": "; ".join(notes) or None,
                "territory": territory_of(population),
                "notes": rates.notes if rates else (),
            }
        )
    answering = {row["territory"]: row["population"] for row in sorted(rows, key=_precedence, reverse=True)}
    rows = [row | {"answers": answering[row["territory"]] == row["population"]} for row in rows]
    return conform(POPULATIONS, rows)


def releases_frame(catalog: Catalog) -> pd.DataFrame:
    rows = [
        {
            "population": population,
            "table_name": table,
            "release": series.release,
            "position": position,
            "in_use": position == len(found),
            "first_year": series.rows["time"].min(),
            "last_year": series.rows["time"].max(),
            "checksums": " ".join(sorted(source.checksum for source in series.sources)),
        }
        for population, own in catalog.releases.items()
        for table in KINDS_WITH_TABLES
        for found in [releases_of(table, own)]
        for position, series in enumerate(found, start=1)
    ]
    return conform(RELEASES, rows)


def _same_release(figures: Series, rates: Series) -> bool:
    """By their dates, or else because they came in one file."""
    return figures.dated == rates.dated and bool(figures.dated or set(figures.sources) & set(rates.sources))


def hfd_figures_frame(catalog: Catalog) -> pd.DataFrame:
    frames, figures = [], {name: kind.compared_with for name, kind in KINDS.items() if kind.compared_with}
    for population, own in catalog.releases.items():
        used = catalog.current[population].series if population in catalog.current else {}
        for figure, tables in figures.items():
            ours = next((used[table] for table in tables if table in used), None)
            for series in releases_of(figure, own)[-1:]:
                same = ours is not None and _same_release(series, ours)
                rows = series.rows.rename(columns={"time": "year", "value": "hfd_value"})
                frames.append(
                    rows.assign(population=population, figure=figure, release=series.release, same_release=same)
                )
    return stack(HFD_FIGURES, frames)


def _changed_cells(table: str, old: Series, new: Series) -> Iterable[pd.DataFrame]:
    both = old.rows.merge(new.rows, on=["time", "age"], suffixes=("_old", "_new"))
    # A last order that includes the later ones is comparable only with the same.
    orders = old.orders if old.orders == new.orders else min(old.orders, new.orders)[:-1]
    columns = dict(enumerate(orders, start=1)) if table == "rates_by_order" else {0: "value"}
    for order, column in columns.items():
        before, after = both[f"{column}_old"], both[f"{column}_new"]
        changed = before.notna() & ~np.isclose(before, after, rtol=0, atol=1e-9)
        cells = {"year": both["time"], "age": both["age"], "old_asfr": before, "new_asfr": after}
        yield pd.DataFrame(cells)[changed].assign(
            population=old.population,
            table_name=table,
            birth_order=order,
            old_release=old.release,
            new_release=new.release,
        )


def revisions_frame(catalog: Catalog) -> pd.DataFrame:
    return stack(
        REVISIONS,
        (
            cells
            for own in catalog.releases.values()
            for table in HEADLINE_KINDS
            for old, new in pairwise(releases_of(table, own))
            for cells in _changed_cells(table, old, new)
        ),
    )


CATALOG_TABLES = {
    HFD_FIGURES: hfd_figures_frame,
    POPULATIONS: populations_frame,
    REVISIONS: revisions_frame,
    MONTHLY_BIRTHS: _monthly_births_frame,
}
"""The tables besides the measures' inputs that follow from a catalog, and how."""
