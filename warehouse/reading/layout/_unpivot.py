"""Give each number its labels: the header above it, the cells beside it, and the headings over its row."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from warehouse.reading.language._names import parse_name
from warehouse.reading.language._words import parse_label
from warehouse.reading.layout._columns import Columns, header_levels, sort_columns
from warehouse.reading.layout._damage import find_damage
from warehouse.reading.layout._grid import WHITE_SPACE, Grid
from warehouse.reading.layout._long_table import LabelSet, LongTable
from warehouse.reading.layout._rows import Block, Contents, find_blocks
from warehouse.reading.model import Hints, RefusalError

_MOST_COLUMNS = 20_000
_MOST_TABLES = 50


@dataclass(frozen=True)
class _Panel:
    """The blocks under one header."""

    blocks: list[Block]
    rows: np.ndarray
    columns: Columns
    levels: list[list[str]]
    fault: RefusalError | None


def unpivot(grid: Grid, hints: Hints, header_lines: range | None = None) -> list[LongTable]:
    """One table for the blocks that have the same columns of labels, and one more for each other shape."""
    if not len(grid.lines):
        return []
    if hints.header_rows is not None and header_lines is None:
        first, _, last = hints.header_rows.partition(":")
        header_lines = range(int(first), int(last or first) + 1)
    contents = Contents(grid.texts)
    page = find_blocks(grid, contents, header_lines)
    by_header: dict[tuple[int, ...], list[Block]] = {}
    for block in page.blocks:
        by_header.setdefault(tuple(block.header), []).append(block)
    shapes: dict[tuple, list[_Panel]] = {}
    for blocks in by_header.values():
        panel = _panel(grid, contents, blocks, hints)
        if panel.columns.values:
            stub = tuple(at for at in panel.columns.labels if at < panel.columns.values[0])
            roles = tuple(parse_name(panel.columns.names[at]) for at in stub)
            shapes.setdefault((stub, roles, len(panel.levels)), []).append(panel)
    notes = [grid.prose(at) for at in page.notes[:300]]
    return [_long_table(grid, contents, panels, notes) for panels in list(shapes.values())[:_MOST_TABLES]]


def _panel(grid: Grid, contents: Contents, blocks: list[Block], hints: Hints) -> _Panel:
    rows, header = np.concatenate([block.rows for block in blocks]), [grid.row(at) for at in blocks[0].header]
    usual = int(np.bincount(grid.widths[rows]).argmax())
    if len(header) == 1 and len(header[0]) == usual - 1 and all(grid.row(at)[-1] for at in rows[:5]):
        names = grid.column(rows[:500], 0)  # R's write.table has no name above its row names
        header = [["", *header[0]]] if len(set(names.tolist())) == len(names) > 1 else header
    header_width = max(map(len, header), default=usual)
    above = grid.row(max(blocks[0].header[0] - 1, 0)) if header else []
    if grid.separator != WHITE_SPACE and (len(header) != 1 or (len(above) == usual and above[-1] and not above[0])):
        header_width = max(header_width, usual)
    width = min(max(header_width, usual), _MOST_COLUMNS)
    header = [(row + [""] * width)[:width] for row in header or [[]]]
    columns = sort_columns(grid, contents, rows, header, hints.columns)
    return _Panel(blocks, rows, columns, header_levels(columns), find_damage(grid, rows, columns, header_width))


def _long_table(grid: Grid, contents: Contents, panels: list[_Panel], notes: list[str]) -> LongTable:
    first = panels[0]
    sizes = [len(panel.rows) * len(panel.columns.values) for panel in panels]
    ends = np.cumsum(sizes)
    found: dict[tuple[str, int], list[tuple[slice, list[str], np.ndarray]]] = {}
    for panel, size, end in zip(panels, sizes, ends, strict=True):
        for key, labels, codes in (*_beside(grid, contents, panel), *_above(panel)):
            shape = len(panel.rows), len(panel.columns.values)
            found.setdefault(key, []).append((slice(end - size, end), labels, np.broadcast_to(codes, shape).ravel()))
    sets, titles = list[LabelSet](), list[str]()
    for (place, at), parts in found.items():
        known: dict[str, int] = {} if len(parts) == len(panels) else {"": 0}
        codes = np.zeros(ends[-1], np.int32)
        for cells, labels, own in parts:
            codes[cells] = np.array([known.setdefault(label, len(known)) for label in labels], np.int32)[own]
        if place == "column":
            name = first.columns.names[at] if at < len(first.columns.names) else ""
            role, after = first.columns.roles.get(at, ""), at > first.columns.values[0]
            sets.append(LabelSet(name, "column", list(known), codes, role, after))
        elif place == "flags":
            sets.append(LabelSet("flags", "column", list(known), codes, after_values=True))
        elif place == "header":
            sets.append(LabelSet("", "header", list(known), codes))
        elif len(known) > 1:
            sets.append(LabelSet("", "heading", list(known), codes))
        else:
            titles += known
    return LongTable(
        grid.texts,
        np.concatenate([np.c_[tuple(grid.column(p.rows, at) for at in p.columns.values)].ravel() for p in panels]),
        np.concatenate([grid.lines[p.rows].astype(np.int32).repeat(len(p.columns.values)) for p in panels]),
        np.concatenate([np.tile(np.array(p.columns.values, np.int16), len(p.rows)) for p in panels]),
        sets,
        first.columns.names,
        {at: role for at, role in first.columns.roles.items() if at in first.columns.values},
        titles,
        notes,
        tuple(grid.lines[first.blocks[0].header].tolist()),
        grid.separator,
        next((panel.fault for panel in panels if panel.fault), None),
    )


_Labels = tuple[tuple[str, int], list[str], np.ndarray]
"""Where a set stands, its labels, and their positions by row, by column of values, or by both."""


def _beside(grid: Grid, contents: Contents, panel: _Panel) -> Iterator[_Labels]:
    """The columns of labels. Between columns of values, one is the labels of a table beside the first, or flags."""
    columns = panel.columns
    cells = {at: grid.column(panel.rows, at) for at in columns.labels}
    sources = {at: np.full(len(columns.values), at) for at in columns.labels if at < columns.values[0]}
    flags = np.full(len(columns.values), -1)
    is_key = {at: contents.age[codes] | contents.number[codes] for at, codes in cells.items()}
    for at in (at for at in columns.labels if at not in sources):
        twin = next(
            (
                left
                for left in sources
                if min(is_key[left].mean(), is_key[at].mean()) > 0.5
                and left < columns.values[0]
                and np.isin(cells[at], cells[left]).mean() > 0.5
            ),
            None,
        )
        if twin is not None and not columns.roles.get(at) and len(columns.values) > 1:
            sources[twin][np.array(columns.values) > at] = at
        elif at - 1 in columns.values and sum(other - 1 in columns.values for other in columns.labels) > 2:
            flags[columns.values.index(at - 1)] = at
        else:
            sources[at] = np.full(len(columns.values), at)
    cells = {at: _fill_down(codes) if at < columns.values[0] else codes for at, codes in cells.items()}
    cells[-1] = np.zeros(len(panel.rows), np.int32)
    for key, own in [(("column", at), own) for at, own in sources.items()] + [(("flags", 0), flags)] * int(
        flags.max() > 0
    ):
        yield key, *_factorize(grid, np.c_[tuple(cells[at] for at in (own if len(set(own)) > 1 else own[:1]))])
    stub = [at for at in sources if at < columns.values[0]]
    if len(stub) == 1 and (parents := _find_parents(grid, contents, cells[stub[0]])) is not None:
        yield ("parents", 0), *_factorize(grid, parents[:, None])


def _factorize(grid: Grid, codes: np.ndarray) -> tuple[list[str], np.ndarray]:
    own, distinct = pd.factorize(codes.ravel())
    return [grid.texts[code] for code in distinct], own.astype(np.int32).reshape(codes.shape)


def _carry(codes: np.ndarray, holds: np.ndarray) -> np.ndarray:
    """For each row, the code of the last row that holds."""
    return np.r_[0, codes][np.maximum.accumulate(np.where(holds, np.arange(1, len(codes) + 1), 0))]


def _fill_down(codes: np.ndarray) -> np.ndarray:
    """A label that stands only in the first row of its group, as merged cells do, holds for the whole group."""
    empty = codes == 0
    is_merged = not empty[0] and empty.mean() >= 0.4 and (empty[:-1] | empty[1:]).mean() > 0.9
    return _carry(codes, ~empty) if is_merged else codes


def _find_parents(grid: Grid, contents: Contents, codes: np.ndarray) -> np.ndarray | None:
    """In one column of labels whose ages come again and again, a place or year heads the ages below it."""
    is_age = contents.age[codes] | ((contents.whole[codes] >= 0) & (contents.whole[codes] <= 120))
    if not is_age.any() or np.median(np.unique(codes[is_age], return_counts=True)[1]) < 2:
        return None
    others = np.unique(codes[~is_age])
    names = [code for code in others if not parse_label(grid.texts[code]).has("total", "tfr", "unknown", "harmless")]
    once = np.isin(codes, names) & (np.bincount(codes)[codes] == 1) & np.r_[is_age[1:], False]
    return _carry(codes, once) if once.sum() > 1 else None


def _above(panel: _Panel) -> Iterator[_Labels]:
    """The headings, level by level from the farthest, and the rows of the header."""
    sizes = [len(block.rows) for block in panel.blocks]
    for place in ("above", "under"):
        lines = [getattr(block, place) for block in panel.blocks]
        for level in range(max(map(len, lines)), 0, -1):
            labels = [own[-level] if len(own) >= level else "" for own in lines]
            yield (place, level), labels, np.arange(len(labels), dtype=np.int32).repeat(sizes)[:, None]
    for level, labels in enumerate(panel.levels):
        yield ("header", level), labels, np.arange(len(labels), dtype=np.int32)[None, :]
