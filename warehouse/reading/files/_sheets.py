"""The sheets of a workbook as text, within the limit on cells."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator

from warehouse.reading.files import _limits as limits
from warehouse.reading.model import RefusalError

_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FAR = re.compile(rb"r=[\"'](?:[A-Z]{3}|[D-Z][A-Z]\d{5}|[A-Z]{0,2}\d{6})")
_FILLED = re.compile(rb"r=[\"']([A-Z]*)(\d{1,10})[\"'][^>/]*>")
_PADDED_COLUMNS = 600


def check_extent(workbook: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away could take all memory.

    The size that a sheet states may be absent or wrong. Cells are counted only if there is one far enough to matter.
    """
    for path in workbook.namelist():
        with workbook.open(path) as part:
            start = part.read(4096)
        if stated := _DIMENSION.search(start):
            check_cells(_column_number(stated[1]), int(stated[2]))
        if re.search(rb"<(\w+:)?worksheet\b", start) and any(map(_FAR.search, _chunks(workbook, path))):
            width = height = 1
            for chunk in _chunks(workbook, path):
                if cells := _FILLED.findall(chunk):
                    columns, rows = map(set, zip(*cells, strict=True))
                    width, height = max(width, *map(_column_number, columns)), max(height, *map(int, rows))
                    check_cells(width, height)


def _chunks(workbook: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """Pieces that overlap, so that every tag is whole in one of them."""
    with workbook.open(path) as part:
        chunk = b""
        while more := part.read(4 * limits.MEGABYTE):
            chunk = chunk[-200:] + more
            yield chunk


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters[:8])))


def check_cells(width: int, height: int) -> None:
    if width * height > limits.MAX_SHEET_CELLS:
        letters = ""
        while width:
            width, letter = divmod(width - 1, 26)
            letters = chr(65 + letter) + letters
        raise RefusalError(
            f"too large: a sheet reaches cell {letters}{height}; the limit is {limits.MAX_SHEET_CELLS:,} cells. "
            "Delete what lies far outside the table"
        )


def as_text(rows: Iterable[list], margin: int) -> bytes:
    """Rows as CSV with one line each or, if whole lines were pasted into one column, as those lines.

    `margin` is the number of empty columns to their left.
    """
    cells = [_filled(row, margin) for row in rows]
    if all(sum(map(bool, row)) <= 1 for row in cells if row):
        return "".join("".join(row) + "\n" for row in cells).encode()
    width = min(max(map(len, cells)), _PADDED_COLUMNS)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row and row + [""] * (width - len(row)) for row in cells)
    return text.getvalue().encode()


def _filled(row: list, margin: int) -> list[str]:
    """The cells up to the last that holds anything."""
    count, cells = len(row) - row.count(""), [""] * margin
    if not count:
        return []
    for cell in row:
        cells.append(repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).replace("\n", " "))
        if not (count := count - (cell != "")):
            break
    return cells
