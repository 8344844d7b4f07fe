"""The DataFrames that users get, and reading them back with all that they carry."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_frame
from warehouse.reading.model import Hints, Note, SourceTable
from warehouse.releases._series import ORDERS, Series
from warehouse.releases._source_tables import caveats_frame
from warehouse.releases._vintages import Vintage
from warehouse.tables._grades import CAVEATS

_KEYS = ["population", "year", "age"]
_ORDER_COLUMNS = ["asfr1", "asfr2", "asfr3", "asfr3p", "asfr4", "asfr4p", "asfr5p"]


def with_plain_text(frame: pd.DataFrame) -> pd.DataFrame:
    """A table with its text as text, not as categories."""
    return frame.astype({name: "str" for name, kind in frame.dtypes.items() if kind == "category"})


def _order_columns(series: Series) -> pd.DataFrame:
    names = {order: f"asfr{ORDERS.index(order) + 1}{'p' * (order == series.orders[-1])}" for order in series.orders}
    return series.rows[["time", "age", *series.orders]].rename(columns=names)


def period_frame(vintages: Mapping[str, Vintage]) -> pd.DataFrame:
    """Period rates with a column for each birth order, as in HFD's files.

    The column `caveats` is there if a year has any, or if the rates by order are of another file than those of all
    orders, which they then need not sum to.
    """
    parts, joined = [], False
    for population, vintage in vintages.items():
        if rates := vintage.series.get("rates"):
            rows = rates.rows[["time", "age", "value"]]
            if by_order := vintage.series.get("rates_by_order"):
                rows = rows.merge(_order_columns(by_order), how="outer", on=["time", "age"])
                joined |= rates.kind != by_order.kind or len(by_order.orders) < len(ORDERS)
            parts.append(rows.rename(columns={"time": "year", "value": "asfr"}).assign(population=population))
    frame = pd.concat(parts).sort_values(_KEYS, ignore_index=True)
    frame = frame[[*_KEYS, "asfr", *(name for name in _ORDER_COLUMNS if name in frame)]]
    caveats = with_plain_text(caveats_frame(vintages)).drop_duplicates(["population", "year", "caveat"])
    if not len(caveats):
        return frame.assign(caveats="") if joined else frame
    codes = caveats.groupby(["population", "year"])["caveat"].agg(" ".join).rename("caveats")
    return frame.join(codes, on=["population", "year"]).fillna({"caveats": ""})


def _notes(frame: pd.DataFrame, label: str) -> tuple[Note, ...]:
    """The caveats that a frame carries. Their texts were logged when the file was read."""
    rows = frame.reindex(columns=["population", "year", "caveats"]).drop_duplicates().dropna(subset="caveats")
    years: dict[tuple[str, str | None], list[int]] = {}
    for population, year, codes in rows.itertuples(index=False):
        for code in str(codes).split():
            if code not in CAVEATS:
                raise FertempoError(f"{label}: the column caveats holds {code!r}, which is none of fertempo's.")
            years.setdefault((code, None if pd.isna(population) else str(population)), []).append(int(year))
    return tuple(Note(code, "", population, tuple(found)) for (code, population), found in years.items())


def _parts(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The rates of all orders, and those by order for each last order, each in the years that have them."""
    orders = [name for name in _ORDER_COLUMNS if name in frame]
    rest, years = frame.drop(columns=orders), [frame[key] for key in _KEYS[:2] if key in frame]

    def having(*columns: str) -> "pd.Series[bool]":
        return frame[list(columns)].notna().any(axis="columns").groupby(years).transform("any")

    yield rest[having("asfr") | ~having(*orders)]
    for last in (name for name in orders if name.endswith("p")):
        own = [f"asfr{order}" for order in range(1, int(last[4])) if f"asfr{order}" in frame]
        if (rows := having(last)).any():
            yield frame.loc[rows, [*rest.columns.drop("asfr"), *own, last]]


def frame_tables(frame: pd.DataFrame, label: str, population: str, hints: Hints) -> list[SourceTable]:
    is_ours = {"caveats", "year", "asfr"} <= set(frame.columns)
    parts = _parts(frame.drop(columns="caveats")) if is_ours else [frame]
    readings = [read_frame(part, label=label, population=population, hints=hints) for part in parts]
    tables = [table for reading in readings for table in reading.tables]
    if not tables:
        raise FertempoError(f"{label} has no fertility rates by age. It holds {readings[0].skipped[0].what}.")
    if not is_ours:
        return tables
    notes = _notes(frame, label)
    return [replace(table, notes=notes if table.kind == "rates" else ()) for table in tables]
