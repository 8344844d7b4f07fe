"""SDMX-CSV 1 and 2, with codes, with `code: label` in each cell, or with a column of labels after each of codes."""

import io
import itertools
import re

import numpy as np
import pandas as pd

from warehouse.reading.files._data_table import NIL, DataTable, distinct_lines
from warehouse.reading.files._encodings import decode_text

_ABOUT_THE_FILE = ("DATAFLOW", "STRUCTURE", "STRUCTURE_ID", "STRUCTURE_NAME", "ACTION", "LAST UPDATE")
_ID = re.compile(r"[A-Z][A-Z\d_]*")
_UNITS = ("UNIT_MEASURE", "UNIT_MEAS", "UNIT")
_STATUSES = {"A": "", "B": "break", "E": "estimated", "F": "forecast", "I": "imputed", "P": "provisional"}
"""From SDMX's list of codes for OBS_STATUS."""
_PER_THOUSAND = r"(?i)‰|\b(?:per|pour|por|je) (?:1[ ,.]?000|thousand|mille?)"


def read_sdmx_csv(data: bytes) -> list[DataTable]:
    """Attributes other than the unit, its multiplier and the status are left out, unless they tell rows apart."""
    text = re.sub(r'^("?STRUCTURE)\[.\]', r"\1", decode_text(data), count=1)
    separator = re.findall("[,;\t]", text[:100])[0]
    cells = pd.read_csv(io.StringIO(text), sep=separator, dtype="category", na_filter=False, header=None)
    cells = cells.iloc[1:].set_axis(_column_names(text, separator), axis=1).reset_index(drop=True)
    if cells.empty:
        raise ValueError("it has no rows")
    if "ACTION" in cells:
        cells = cells[cells["ACTION"] != "D"].reset_index(drop=True)
    components = _components(cells)
    ids = list(components)
    keys = [key for key in ids[: ids.index("OBS_VALUE")] if key not in _ABOUT_THE_FILE]
    if pd.DataFrame({key: components[key].iloc[:, 0] for key in keys}).duplicated().any():
        keys = [key for key in ids if key not in (*_ABOUT_THE_FILE, "OBS_VALUE")]
    keys = [key for key in keys if key not in (*_UNITS, "UNIT_MULT", "OBS_STATUS", "DECIMALS")]
    frame = pd.concat([_label_columns(components[key]) for key in keys], axis=1)
    frame["value"] = _numbers(components["OBS_VALUE"].iloc[:, 0], decimal_comma=separator != ",")
    for key in set(_UNITS) & set(ids):
        frame["unit"] = components[key].iloc[:, -1]
    if "UNIT_MULT" in ids:
        frame["value"] *= 10 ** _exponents(components["UNIT_MULT"].iloc[:, 0], frame.drop(columns="value"))
    if "OBS_STATUS" in ids:
        codes, labels = components["OBS_STATUS"].iloc[:, 0], components["OBS_STATUS"].iloc[:, -1]
        status = codes.astype("str").map(_STATUSES).fillna(labels.astype("str")).where(frame["value"].notna(), "")
        frame["status"] = status.astype("category")
    title = cells["STRUCTURE_NAME"].unique() if "STRUCTURE_NAME" in cells else ()
    blank = [name for name in frame.columns if name != "value" and (frame[name] == "").all()]
    for name in frame.select_dtypes("category"):
        frame[name] = frame[name].cat.remove_unused_categories()
    return [DataTable(frame.drop(columns=blank), title=distinct_lines(*title))]


def _column_names(text: str, separator: str) -> pd.Index:
    """Read apart from the rows, because pandas takes the first cells of rows that are too long for an index."""
    return pd.read_csv(io.StringIO(text.partition("\n")[0]), sep=separator).columns


def _components(cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By its id, each component's column of codes and, if the file has them, that of its labels."""
    names = [name for name in cells.columns if name not in _ABOUT_THE_FILE]
    components: dict[str, pd.DataFrame] = {}
    for before, name in itertools.pairwise(["", *names]):
        if "STRUCTURE_NAME" in cells and _ID.fullmatch(before) and not _ID.fullmatch(name):
            components[before] = cells[[before, name] if (cells[name] != "").any() else [before]]
            continue
        key, _, label = name.partition(": ")
        parts = {cell: cell.partition(": ") for cell in cells[name].unique()}
        components[key] = cells[name].map({cell: part[0] for cell, part in parts.items()}).to_frame(key)
        if any(part[2] for part in parts.values()):
            labels = cells[name].map({cell: part[2] or cell for cell, part in parts.items()})
            components[key][label if label and label != key else f"{key} label"] = labels
    return components


def _label_columns(component: pd.DataFrame) -> pd.DataFrame:
    """Beside labels, codes that are mere numbers are left out, because they could be taken for ages or years."""
    codes = component.iloc[:, 0]
    if codes.name == "TIME_PERIOD" or component.shape[1] == 1:
        return component.iloc[:, :1].astype("category")
    are_numbers = np.mean([code.isdecimal() for code in codes.unique()]) >= 0.5
    is_needed = not are_numbers or component.iloc[:, 1].nunique() < codes.nunique()
    return component.iloc[:, 0 if is_needed else 1 :].astype("category")


def _numbers(cells: pd.Series, *, decimal_comma: bool) -> pd.Series:
    texts = cells.astype("str").str.strip().replace(NIL, "0")
    numbers = pd.to_numeric(texts.str.replace(",", ".") if decimal_comma else texts, errors="coerce").astype(float)
    if len(words := texts[numbers.isna() & ~texts.str.fullmatch(r"[.:…]*|NaN|NA|#N/A")]):
        raise ValueError(f"'{words.iloc[0][:40]}' in line {words.index[0] + 2} is not a number")
    return numbers


def _exponents(multipliers: pd.Series, labels: pd.DataFrame) -> pd.Series:
    """Some offices write the multiplier 3 for "per 1,000", which the labels then say too."""
    exponents = multipliers.astype("str").replace("", "0").astype(float)
    for name in labels.columns:
        exponents = exponents.mask((exponents == 3) & labels[name].str.contains(_PER_THOUSAND), 0.0)
    return exponents
