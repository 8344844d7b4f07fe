"""PC-Axis files (.px), which PxWeb, PxStat and INEbase export."""

import re
from dataclasses import dataclass

import numpy as np

from warehouse.reading.files._data_table import (
    NIL,
    DataTable,
    Dimension,
    common_units,
    count_cells,
    cube_frame,
    distinct_lines,
    parse_date,
)
from warehouse.reading.files._encodings import decode_text

_ENTRY = re.compile(
    r"""\s*+(?P<keyword>[A-Za-z][\w-]*+)\s*+(?:\[(?P<language>[\w-]+)\])?\s*+
    (?:\((?P<about>(?:"[^"]*+"|[^")])*+)\))?\s*+=""",
    re.VERBOSE,
)
_ENTRY_VALUE = re.compile(r'((?:"[^"]*+"|[^";]++)*+);')
_LIST_ITEM = re.compile(r'((?:"[^"]*+"\s*+)++)|([^",\s]++)')
_CELL = re.compile(r'"[^"]*+"|[^\s,;"]++')
_MISSING = re.compile(r"\.+|…|:|")
_NOTES = ("NOTE", "NOTEX", "VALUENOTE", "VALUENOTEX", "SOURCE")


@dataclass(frozen=True)
class _Keywords:
    """The entries before the data, in one language, by keyword and the variable or value that they are about."""

    entries: dict[tuple[str, ...], list[str]]

    def items(self, *key: str) -> list[str]:
        return self.entries.get(key, [])

    def text(self, *key: str) -> str:
        return " ".join(self.items(*key))


def read_pc_axis(data: bytes) -> list[DataTable]:
    declared = re.search(rb'CODEPAGE\s*=\s*"([\w-]+)"', data[:65_536])
    keywords, body = _split_header(decode_text(data, declared[1].decode() if declared else None))
    dimensions = [_dimension(keywords, name) for name in keywords.items("STUB") + keywords.items("HEADING")]
    if not dimensions:
        raise ValueError("it has neither STUB nor HEADING")
    count_cells(dimensions)
    cells = _CELL.findall(body)
    if not (body.rstrip(" \t").endswith("\n") or ";" in body[-100:]):
        raise ValueError("its DATA does not end with a semicolon")
    keyed = [dimension for dimension in dimensions if keywords.items("KEYS", dimension.name)]
    if keyed:
        dimensions = keyed + [dimension for dimension in dimensions if dimension not in keyed]
    frame = cube_frame(dimensions, _keyed_values(cells, dimensions, len(keyed), keywords) if keyed else _numbers(cells))
    units = common_units(dimensions) if any(each.units for each in dimensions) else [keywords.text("UNITS")]
    periods = {" ".join(items) for key, items in keywords.entries.items() if key[0] == "REFPERIOD"}
    title = keywords.text("TITLE") or keywords.text("DESCRIPTION")
    contents = "" if keywords.text("CONTENTS") in title else keywords.text("CONTENTS")
    notes = [
        ": ".join([*key[1:][-1:], " ".join(items).replace("#", " ")])
        for key, items in keywords.entries.items()
        if key[0] in _NOTES
    ]
    days = [parse_date(items[0]) for key, items in keywords.entries.items() if key[0] == "LAST-UPDATED" and items]
    return [
        DataTable(
            frame,
            title=distinct_lines(title, contents, *units, *(periods if len(periods) == 1 else ())),
            notes=distinct_lines(*notes),
            last_modified=max(filter(None, days), default=None),
        )
    ]


def _split_header(text: str) -> tuple[_Keywords, str]:
    """The keywords, in English if the file has it, and the text of the data."""
    languages: dict[str, dict[tuple[str, ...], list[str]]] = {"": {}}
    at = 0
    while (entry := _ENTRY.match(text, at)) and entry["keyword"].upper() != "DATA":
        if not (value := _ENTRY_VALUE.match(text, entry.end())):
            raise ValueError(f"its {entry['keyword']} has no end")
        key = (entry["keyword"].upper(), *_list_items(entry["about"] or ""))
        languages.setdefault(entry["language"] or "", {})[key] = _list_items(value[1])
        at = value.end()
    if not entry:
        raise ValueError(f"a keyword or DATA should follow line {text.count(chr(10), 0, at) + 1}")
    return _Keywords(_in_english(languages[""], languages.get("en", {}))), text[entry.end() :]


def _in_english(
    default: dict[tuple[str, ...], list[str]], english: dict[tuple[str, ...], list[str]]
) -> dict[tuple[str, ...], list[str]]:
    """The English entries if they name every variable and value; what they lack comes from the default language."""
    own, translated = ([*each.get(("STUB",), []), *each.get(("HEADING",), [])] for each in (default, english))
    if len(own) != len(translated) or not all(("VALUES", name) in english for name in translated):
        return default
    names = dict(zip(own, translated, strict=True))
    replaced = {key[0] for key in english} - {"CODES"}
    kept = {key: items for key, items in default.items() if key[0] not in replaced}
    return {(key[0], *(names.get(part, part) for part in key[1:])): items for key, items in kept.items()} | english


def _list_items(text: str) -> list[str]:
    """Commas part the items. Quoted pieces without a comma between them are one long text."""
    return ["".join(quoted.split('"')[1::2]) if quoted else word for quoted, word in _LIST_ITEM.findall(text)]


def _dimension(keywords: _Keywords, name: str) -> Dimension:
    codes = keywords.items("CODES", name)
    if not (labels := keywords.items("VALUES", name) or codes):
        raise ValueError(f"it has no VALUES for '{name}'")
    units = [keywords.text("UNITS", label) for label in labels]
    is_contents = keywords.text("CONTVARIABLE") in (name, "") and any(units)
    return Dimension(name, labels, codes, [unit or keywords.text("UNITS") for unit in units] if is_contents else ())


def _keyed_values(cells: list[str], dimensions: list[Dimension], keys: int, keywords: _Keywords) -> np.ndarray:
    """With KEYS, each row begins with its labels or codes, and rows of zeros are left out."""
    shape = [len(dimension.labels) for dimension in dimensions[:keys]]
    width = count_cells(dimensions[keys:])
    if len(cells) % (keys + width):
        raise ValueError(f"its rows do not all have {keys} keys and {width} values")
    rows = np.array(cells, dtype=object).reshape(-1, keys + width)
    positions = []
    for dimension, column in zip(dimensions[:keys], rows.T, strict=False):
        by_code = keywords.text("KEYS", dimension.name).upper() == "CODES"
        known = {key: at for at, key in enumerate(dimension.codes if by_code else dimension.labels)}
        if unknown := {key.strip('"') for key in column} - set(known):
            raise ValueError(f"'{min(unknown)}' is no value of '{dimension.name}'")
        positions.append([known[key.strip('"')] for key in column])
    values = np.zeros((*shape, width))
    values[tuple(positions)] = _numbers(list(rows[:, keys:].ravel())).reshape(-1, width)
    return values.ravel()


def _numbers(cells: list[str]) -> np.ndarray:
    numbers = {cell: _number(cell.strip('" ')) for cell in set(cells)}
    return np.fromiter(map(numbers.__getitem__, cells), float, len(cells))


def _number(cell: str) -> float:
    if cell == NIL:
        return 0.0
    if _MISSING.fullmatch(cell):
        return np.nan
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", cell):
        raise ValueError(f"'{cell[:40]}' in its DATA is not a number")
    return float(cell)
