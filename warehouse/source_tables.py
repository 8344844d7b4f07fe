"""The tables that follow from the sources alone."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from warehouse.catalog import Catalog
from warehouse.frames import conform, stack
from warehouse.hfd.names import NAMES
from warehouse.releases import ORDERS, RATE_KINDS, Series, releases_of
from warehouse.schema import Table
from warehouse.tables.inputs import HFD_FIGURES, RATES_BY_ORDER
from warehouse.tables.provenance import POPULATIONS, RELEASES, REVISIONS

_FIGURE_RESTS_ON = {"tfr": "rates", "mean_age": "rates", "adj_tfr": "rates_by_order", "ccf": "cohort_rates"}


def rates_frame(table: Table, series: Sequence[Series]) -> pd.DataFrame:
    """Series of one kind as `rates`, `rates_by_order` or `cohort_rates`."""
    if not series:
        return conform(table, [])
    rows = pd.concat([each.rows for each in series], ignore_index=True)
    names = pd.Categorical([each.population for each in series])
    columns = {
        "population": np.repeat(names.codes, [len(each.rows) for each in series]),
        table.key_names[1]: rows["time"].to_numpy(),
        "age": rows["age"].to_numpy(),
        "asfr": rows["value"].to_numpy(),
    }
    if table is RATES_BY_ORDER:
        columns = {name: np.repeat(values, len(ORDERS)) for name, values in columns.items()}
        columns["all_orders_asfr"] = columns["asfr"]
        columns["asfr"] = rows[ORDERS].to_numpy().ravel()
        columns["birth_order"] = np.tile(np.arange(1, len(ORDERS) + 1), len(rows))
    return conform(table, columns | {"population": pd.Categorical.from_codes(columns["population"], names.categories)})


def populations_frame(catalog: Catalog) -> pd.DataFrame:
    rows = []
    for population, current in catalog.current.items():
        rates = current.series.get("rates")
        titled = [series.name for series in catalog.releases[population] if series.name]
        rows.append(
            {
                "population": population,
                "name": NAMES.get(population) or (titled[-1] if titled else population),
                "first_year": rates and rates.rows["time"].min(),
                "last_year": rates and rates.last_year,
                "release": current.release,
                "rates_from": rates and rates.kind,
                "has_birth_orders": "rates_by_order" in current.series,
                "has_cohort_rates": "cohort_rates" in current.series,
                "simulated": any(series.simulated for series in current.series.values()),
            }
        )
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
        for table in RATE_KINDS
        for found in [releases_of(table, own)]
        for position, series in enumerate(found, start=1)
    ]
    return conform(RELEASES, rows)


def hfd_figures_frame(catalog: Catalog) -> pd.DataFrame:
    frames = []
    for population, own in catalog.releases.items():
        used = catalog.current[population].series if population in catalog.current else {}
        for figure, table in _FIGURE_RESTS_ON.items():
            for series in releases_of(figure, own)[-1:]:
                same = table in used and series.dated is not None and series.dated == used[table].dated
                rows = series.rows.rename(columns={"time": "year", "value": "hfd_value"})
                frames.append(
                    rows.assign(population=population, figure=figure, release=series.release, same_release=same)
                )
    return stack(HFD_FIGURES, frames)


def _changed_cells(table: str, old: Series, new: Series) -> Iterable[pd.DataFrame]:
    both = old.rows.merge(new.rows, on=["time", "age"], suffixes=("_old", "_new"))
    columns = dict(enumerate(ORDERS, start=1)) if table == "rates_by_order" else {0: "value"}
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
            for table in RATE_KINDS
            for old, new in pairwise(releases_of(table, own))
            for cells in _changed_cells(table, old, new)
        ),
    )
