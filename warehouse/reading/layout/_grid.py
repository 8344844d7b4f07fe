"""The cells of a text or a DataFrame, each distinct spelling stored once."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from warehouse.reading.language._numbers import is_number
from warehouse.reading.model import CUT_OFF, RefusalError

if TYPE_CHECKING:
    from _csv import Reader

WHITE_SPACE = " "
_CHUNK = 200_000


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that hold anything."""

    texts: list[str]
    """Each distinct cell. The first is the empty one."""
    cells: np.ndarray
    """Positions in `texts`, row after row."""
    starts: np.ndarray
    """Where each row begins in `cells`, and where the last one ends."""
    lines: np.ndarray
    """The number of each row's line."""
    separator: str = ""
    """Empty for a frame."""
    open_end: bool = False
    """Whether the last row lacks a line end."""
    head: Sequence[str] = ()
    """The first lines as they stand, if white space separates the cells."""

    @property
    def widths(self) -> np.ndarray:
        return np.diff(self.starts)

    def row(self, at: int) -> list[str]:
        return [self.texts[code] for code in self.cells[self.starts[at] : self.starts[at + 1]].tolist()]

    def column(self, rows: np.ndarray, at: int) -> np.ndarray:
        """One column of these rows. A row that ends sooner has an empty cell."""
        places = self.starts[rows] + at
        return np.where(places < self.starts[rows + 1], self.cells.take(places, mode="clip"), 0)

    def count(self, marked: np.ndarray) -> np.ndarray:
        """For each row, how many of its cells have a text that is marked."""
        return np.add.reduceat(marked[self.cells], self.starts[:-1], dtype=np.int32)

    def prose(self, at: int) -> str:
        """A line outside the table as it read before a spreadsheet quoted it or split it into cells."""
        if 0 < self.lines[at] <= len(self.head) and not re.fullmatch('".*"', line := self.head[self.lines[at] - 1]):
            return line
        cells = [cell for cell in self.row(at) if cell]
        if self.separator == WHITE_SPACE or (len(cells) > 2 and not any(" " in cell for cell in cells)):
            return " ".join(cells)
        return re.sub(r"(?<=\d), (?=000\b)", ",", ", ".join(cell.rstrip(",") for cell in cells))


def split_lines(lines: Iterable[str], separator: str) -> "Reader":
    if separator == WHITE_SPACE:
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def find_separator(head: str) -> str:
    """The separator that sets the most numbers apart. Commas and spaces also stand inside labels and numbers."""
    lines = [line[:5000] for line in head.replace("\0", "").split("\n", 300)[:300] if re.search(r"\d", line)]

    def rows(separator: str) -> list[list[str]]:
        return [next(split_lines([line], separator), []) for line in lines]

    def numbers(separator: str) -> int:
        return sum(is_number(cell.strip()) for row in rows(separator) if len(row) > 1 for cell in row[:50])

    best = max("\t;|,", key=numbers)
    if best == "\t" and numbers(best):  # tabs that only line columns up
        shapes = [{len(row) for row in rows(each)[len(lines) // 2 : -1]} for each in ("\t", WHITE_SPACE)]
        return WHITE_SPACE if len(shapes[0]) > 1 == len(shapes[1]) and '"' not in head else best
    words_at_commas = sum(bool(re.search(r"[^\d\s],|,[^\d\s]", re.sub('".*?"', "0", line))) for line in lines)
    is_plain = numbers(best) and (best != "," or words_at_commas > len(lines) / 2)
    return best if is_plain or numbers(best) >= numbers(WHITE_SPACE) else WHITE_SPACE


def read_grid(data: bytes) -> Grid:
    """`data` is UTF-8 with plain line ends."""
    if (null := data.find(b"\0")) >= 0:
        raise RefusalError(f"the file is damaged: it holds zero bytes; {CUT_OFF}", data.count(b"\n", 0, null) + 1)
    beginning = data[:200_000].decode(errors="replace")
    separator = find_separator(beginning)
    head = [" ".join(line.split()) for line in beginning.split("\n", 50)[:-1]] if separator == WHITE_SPACE else []
    if head and head[0].count('"') % 2:  # a title may have a lone quotation mark
        data = data.replace(b'"', b"'", head[0].count('"'))
    reader = split_lines(io.TextIOWrapper(io.BytesIO(data), "utf-8", "replace", newline="\n"), separator)
    codes, line = {"": 0}, 1
    cells, widths, lines = [np.empty(0, np.int32)], [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    while True:
        texts, counts, starts = list[str](), list[int](), list[int]()
        try:
            for row in islice(reader, _CHUNK):  # rows that were kept would keep the garbage collector busy
                texts += row
                counts.append(len(row))
                starts.append(line)
                if reader.line_num > line:
                    _check_breaks(row, separator, line)
                line = reader.line_num + 1
        except csv.Error:
            raise _never_closed(line) from None
        if not counts:
            break
        own, distinct = pd.factorize(np.array(texts, object))
        known = [codes.setdefault(text.replace("\n", " ").strip(" \t"), len(codes)) for text in distinct]
        cells.append(np.array(known, np.int32)[own])
        widths.append(np.array(counts))
        lines.append(np.array(starts))
    flat, width = np.concatenate(cells), np.concatenate(widths)
    filled = np.diff(np.r_[0, np.cumsum(flat > 0, dtype=np.int32)][np.r_[0, np.cumsum(width)]]) > 0
    open_end = bool(len(filled) and filled[-1] and not data.endswith(b"\n"))
    bounds = np.r_[0, np.cumsum(width[filled])]
    return Grid(
        list(codes), flat[filled.repeat(width)], bounds, np.concatenate(lines)[filled], separator, open_end, head
    )


def _never_closed(line: int) -> RefusalError:
    return RefusalError("a quotation mark is never closed: the file is damaged or cut off", line)


def _check_breaks(row: list[str], separator: str, line: int) -> None:
    """A label may be broken over lines, but rows of numbers inside a cell were swallowed by a stray quotation mark."""
    for text in (text for cell in row for text in cell.split("\n")[1:]):
        cells = [cell for cell in text.replace('"', "").split(separator) if cell.strip()]
        if sum(map(is_number, cells)) >= max(2, len(cells) / 3):
            raise _never_closed(line)


def frame_grid(frame: pd.DataFrame, header: Sequence[Sequence[str]]) -> Grid:
    """Rows are counted from 1, below the header. A float is spelled so that it reads back exactly."""
    codes = {"": 0}
    cells = np.empty((len(header) + len(frame), frame.shape[1]), np.int32)
    for at in range(frame.shape[1]):
        own, distinct = pd.factorize(frame.iloc[:, at], use_na_sentinel=False)
        known = [codes.setdefault(text, len(codes)) for text in [*map(spell, distinct), *(row[at] for row in header)]]
        cells[:, at] = np.array(known)[np.r_[len(distinct) + np.arange(len(header)), own]]
    lines = np.arange(len(cells)) + 1 - len(header)
    return Grid(list(codes), cells.ravel(), np.arange(len(cells) + 1) * cells.shape[1], lines)


def spell(label: object) -> str:
    if isinstance(label, float | np.floating):
        return "" if np.isnan(label) else repr(float(label)).removesuffix(".0")
    return "" if label is None or label is pd.NA or label is pd.NaT else str(label).strip()
