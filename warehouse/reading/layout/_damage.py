"""Rows that have lost or gained a field, and files that are cut off."""

import re

import numpy as np

from warehouse.reading.layout._columns import Columns
from warehouse.reading.layout._grid import WHITE_SPACE, Grid
from warehouse.reading.model import CUT_OFF, RefusalError


def find_damage(grid: Grid, rows: np.ndarray, columns: Columns, header_width: int) -> RefusalError | None:
    """Where many rows leave their last empty cells out, a short row is no sign of damage."""
    if not grid.separator or not columns.values:
        return None
    widths, needed = grid.widths[rows], columns.values[-1] + 1
    if grid.open_end and (fault := _check_end(grid, rows, needed)):
        return fault
    short = widths < (header_width if grid.separator == WHITE_SPACE else needed)
    if grid.separator != WHITE_SPACE and short.mean() > 0.2:
        short[:] = False
    for at in np.flatnonzero(short | (widths > header_width))[:100_000].tolist():
        cells = grid.row(rows[at])
        if short[at] or any(cells[header_width:]):
            cause = f"the row has {len(cells)} fields, but there are {header_width} columns: '{' '.join(cells)[:80]}'"
            if not short[at] and grid.separator in " ,":
                cause += "; if a label holds the separator, or a number a decimal comma, it needs quotes"
            return RefusalError(cause, int(grid.lines[rows[at]]))
    return None


def _check_end(grid: Grid, rows: np.ndarray, needed: int) -> RefusalError | None:
    """A last line without a line end may be whole, as in some of HFD's files, or cut off."""
    last = len(grid.lines) - 1
    cells, line = grid.row(last), int(grid.lines[last])
    if rows[-1] < last:
        begins_row = rows[-1] == last - 1 and line == grid.lines[last - 1] + 1 and len(cells) < needed
        is_start = begins_row and any(grid.row(row)[0].startswith(cells[0]) for row in rows[-3:])
        return RefusalError(f"the file is cut off in the middle of a row; {CUT_OFF}", line) if is_start else None
    if len(cells) < min(needed, grid.widths[rows[-60:-1]].min(initial=needed)):
        return RefusalError(f"the file is cut off in the middle of a row; {CUT_OFF}", line)
    above = [grid.texts[code] for code in grid.column(rows[-60:-1], needed - 1)]
    if len(cells) == needed and _is_cut_number(cells[-1], above):
        return RefusalError(f"the file is cut off in the middle of a number ('{cells[-1]}'); {CUT_OFF}", line)
    return None


def _is_cut_number(cell: str, above: list[str]) -> bool:
    numeric = [number for number in above if number[:1].isdigit()]
    if not numeric or cell == "." or not re.fullmatch(r"[\d.,]*([eE][-+]?\d?)?", cell):
        return False
    if not cell:
        return "" not in above
    places = {_decimals(number) for number in numeric}
    padded = len(places) == 1 and (len(numeric) > 50 or any(number.endswith("0") for number in numeric))
    if cell[-1] in ".,eE-+" or (padded and _decimals(cell) < places.pop()):
        return True
    below_one = all(re.match(r"0|.*[eE]-", number) for number in numeric) and set(numeric) != {"0"}
    return below_one and bool(re.fullmatch(r"[1-9]([.,]\d*)?([eE]-0)?", cell))  # what is left of 2e-05


def _decimals(number: str) -> int:
    found = re.search(r"[.,](\d*)$", number)
    return len(found[1]) if found else 0
