"""What Dagster's UI shows of a table: its columns, their lineage, its first rows and, for a headline, a chart."""

import base64
from collections.abc import Sequence
from typing import Any

import dagster as dg
import pandas as pd

from assets.report.sketch import sketch
from warehouse.storage._store import Built
from warehouse.tables._frames import slices
from warehouse.tables._schema import Column, Table
from warehouse.tables.registry import TABLES

_PREVIEW_ROWS = 8
_CHARTS = {
    "period_fertility": ("tfr", "tfr_star", "tfr_dagger", "acf"),
    "cohort_fertility": ("observed", "completed"),
}


def _column_lineage(table: Table, parents: Sequence[str]) -> dg.TableColumnLineage:
    """A column comes from where it is declared to; one that declares nothing, from its parents' keys of its name."""
    lineage = {
        column.name: column.made_from
        or [f"{parent}.{column.name}" for parent in parents if column.name in TABLES[parent].key_names]
        for column in table.columns
    }
    return dg.TableColumnLineage(
        {
            name: [dg.TableColumnDep(dg.AssetKey(origin.split(".")[0]), origin.split(".")[1]) for origin in origins]
            for name, origins in lineage.items()
            if origins
        }
    )


def _column_description(column: Column) -> str:
    """The open-source UI stores column lineage but does not draw it, so the description says it too."""
    origins = ", ".join(f"`{origin}`" for origin in column.made_from)
    return column.comment.replace("*", r"\*") + (f" From {origins}." if origins else "")


def declared_metadata(table: Table, parents: Sequence[str]) -> dict[str, Any]:
    columns = [dg.TableColumn(column.name, column.type, _column_description(column)) for column in table.columns]
    return {
        "dagster/table_name": table.name,
        "dagster/column_schema": dg.TableSchema(columns),
        "dagster/column_lineage": _column_lineage(table, parents),
    }


def _cell(value: Any) -> str | float | None:
    if pd.isna(value):
        return None
    return f"{value:.6g}" if isinstance(value, float) else value if isinstance(value, int) else str(value)


def built_metadata(built: Built, parents: Sequence[str]) -> dict[str, Any]:
    table, frame = built.table, built.frame
    start = max(len(frame) // 2 - _PREVIEW_ROWS, 0)  # the first rows are mostly zeros and NULLs
    rows, names = frame.iloc[start : start + _PREVIEW_ROWS].to_numpy(dtype=object), table.column_names
    records = [dg.TableRecord(dict(zip(names, map(_cell, row), strict=True))) for row in rows]
    schema = dg.TableSchema([dg.TableColumn(column.name, column.type) for column in table.columns])
    metadata = {
        "dagster/row_count": built.size,
        "dagster/column_lineage": _column_lineage(table, parents),
        "preview": dg.MetadataValue.table(records, schema),
    }
    if table.name in _CHARTS and len(frame):
        population, own = max(slices(frame).items(), key=lambda item: item[1].stop - item[1].start)
        picture = sketch(population, frame.iloc[own], table.key_names[1], _CHARTS[table.name])
        address = f"data:image/svg+xml;base64,{base64.b64encode(picture.encode()).decode()}"
        metadata["chart"] = dg.MetadataValue.md(f"![The longest series]({address})")
    return metadata
