"""One line of a text: its fields, and whether it is a row or prose."""

import csv
import re

WHITE_SPACE = " "
_NUMERIC = re.compile(r"[-+]?\d[\d.,]*([eE][-+]?\d+)?[-+]?|\.")


def fields(line: str, separator: str) -> list[str]:
    line = line[:20_000].replace("\0", "")
    if separator == WHITE_SPACE:
        line = line.replace("\t", " ").strip(" ")
    return [field.strip(" \t") for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"')


def looks_like_row(line: str) -> bool:
    words = re.findall(r'[^\s,;|"]+', line[:2000])
    return sum(bool(_NUMERIC.fullmatch(word)) for word in words) >= max(2, len(words) / 4)


def as_prose(line: str, separator: str) -> str:
    """A line outside the table as it read before a spreadsheet quoted it or split it into cells."""
    if separator == WHITE_SPACE and not re.fullmatch(r'\s*".*"\s*', line):
        return line.strip(" \t")
    cells = [cell for cell in fields(line, separator) if cell]
    word_by_word = len(cells) > 2 and not any(" " in cell for cell in cells)
    if word_by_word:
        return " ".join(cells)
    return ", ".join(cell.rstrip(",") for cell in cells)


def listed(names: list[str], most: int = 10) -> str:
    return ", ".join(name[:40] for name in names[:most] if name) + (", …" if len(names) > most else "")
