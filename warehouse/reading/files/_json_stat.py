"""JSON-stat 1 and 2: a dataset, a bundle or collection of them, or an API's answer that holds one."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from warehouse.reading.files._data_table import (
    NIL,
    DataTable,
    Dimension,
    check_cell_count,
    common_units,
    count_cells,
    cube_frame,
    distinct_lines,
    parse_date,
)
from warehouse.reading.files._encodings import decode_text


def read_json_stat(data: bytes) -> list[DataTable] | None:
    """None for other JSON. Links to further datasets are never followed."""
    if b'"dimension"' not in data:
        return None
    datasets = list(_find_datasets(json.loads(decode_text(data)), "", depth=4))
    dimensions = [_dimensions(dataset) for _, dataset in datasets]
    check_cell_count(sum(count_cells(list(each.values())) for each in dimensions))
    return [
        _table(dataset, each, name if len(datasets) > 1 else "")
        for (name, dataset), each in zip(datasets, dimensions, strict=True)
    ] or None


def _find_datasets(node: object, name: str, depth: int) -> Iterator[tuple[str, dict[str, Any]]]:
    if isinstance(node, dict) and "dimension" in node and "value" in node:
        yield name, node
    elif depth and isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node, 1):
            yield from _find_datasets(child, str(key), depth - 1)


def _dimensions(dataset: dict[str, Any]) -> dict[str, Dimension]:
    """By their ids. Version 1 keeps `id` and `size` among the dimensions."""
    layout = dataset if "size" in dataset else dataset["dimension"]
    dimensions = {}
    for key, size in zip(layout["id"], layout["size"], strict=True):
        category = dataset["dimension"][key]["category"]
        labels, units = category.get("label") or {}, category.get("unit") or {}
        index = category["index"] if "index" in category else list(labels)
        codes = [str(code) for code in (sorted(index, key=index.__getitem__) if isinstance(index, dict) else index)]
        if len(codes) != size:
            raise ValueError(f"its dimension '{key}' has {len(codes)} categories, not {size}")
        dimensions[key] = Dimension(
            str(dataset["dimension"][key].get("label") or key),
            [str(labels.get(code) or code) for code in codes],
            codes,
            [_unit(units.get(code) or {}) for code in codes] if units else (),
        )
    return dimensions


def _unit(unit: dict[str, Any]) -> str:
    name = str(unit.get("label") or unit.get("base") or unit.get("symbol") or "")
    scale = {3: "thousands", 6: "millions"}.get(unit.get("multiplier", 0), "")
    return name if scale[:-1] in name.lower() else f"{name}, {scale}"


def _table(dataset: dict[str, Any], by_id: dict[str, Dimension], name: str) -> DataTable:
    dimensions = list(by_id.values())
    size = count_cells(dimensions)
    cells = pd.Series(_by_cell(dataset["value"], size))
    status = dataset.get("status") or [None]
    status = [status] if isinstance(status, str) else status
    flags = pd.Series(_by_cell(status * size if isinstance(status, list) and len(status) == 1 else status, size))
    is_nil = (cells == NIL) | (cells.isna() & (flags == NIL))
    values = pd.to_numeric(cells, errors="coerce").to_numpy(float)
    if words := [cell for cell in cells[np.isnan(values)].dropna().unique() if str(cell).strip(".…:- ")]:
        raise ValueError(f"its value '{str(words[0])[:40]}' is not a number")
    frame = cube_frame(dimensions, np.where(is_nil, 0.0, values))
    meanings = ((dataset.get("extension") or {}).get("status") or {}).get("label") or {}
    flags = flags.where(~is_nil & ~np.isnan(values)).map(lambda flag: str(meanings.get(flag, flag)), na_action="ignore")
    if flags.notna().any():
        frame["status"] = flags.fillna("").astype("str").astype("category")
    return DataTable(
        frame,
        title=distinct_lines(dataset.get("label"), *common_units(dimensions)),
        notes=distinct_lines(*_notes(dataset, by_id), dataset.get("source")),
        last_modified=parse_date(dataset.get("updated")),
        name=name,
    )


def _by_cell(entries: list[Any] | dict[str, Any], size: int) -> np.ndarray:
    """From a list of all cells, or from some cells by their position."""
    cells = np.full(size, None, dtype=object)
    if isinstance(entries, dict):
        if outside := [position for position in entries if not 0 <= int(position) < size]:
            raise ValueError(f"it has a value at position {outside[0]} of {size:,} cells")
        cells[[int(position) for position in entries]] = list(entries.values())
    elif len(entries) == size:
        cells[:] = entries
    else:
        raise ValueError(f"it has {len(entries):,} values for {size:,} cells")
    return cells


def _notes(dataset: dict[str, Any], by_id: dict[str, Dimension]) -> Iterator[str]:
    yield from _as_list(dataset.get("note"))
    for key, dimension in by_id.items():
        yield from _as_list(dataset["dimension"][key].get("note"))
        notes = dataset["dimension"][key]["category"].get("note") or {}
        for code, label in zip(dimension.codes, dimension.labels, strict=True):
            yield from (f"{label}: {note}" for note in _as_list(notes.get(code)))


def _as_list(notes: list[str] | str | None) -> list[str]:
    return [notes] if isinstance(notes, str) else notes or []
