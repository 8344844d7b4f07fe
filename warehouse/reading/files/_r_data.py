"""R's data frames, and arrays with dimnames, from .rds and .RData files. rdata parses them; no R code is run."""

import re
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from rdata.parser import DEFAULT_ALTREP_MAP, CharFlags, RObject, RObjectType, parse_data

from warehouse.reading.files._data_table import (
    DataTable,
    Dimension,
    apply_value_labels,
    check_cell_count,
    cube_frame,
    distinct_lines,
)
from warehouse.reading.files._encodings import decode_text
from warehouse.reading.model import UnsuitedError

_NUMBERS = (RObjectType.INT, RObjectType.REAL, RObjectType.LGL)


def read_r_data(data: bytes) -> list[DataTable]:
    lengths: list[int] = []
    constructors = {
        name: partial(_expand_sequence, expand, lengths) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }
    with warnings.catch_warnings(action="ignore"):
        try:
            top = parse_data(data, altrep_constructor_dict=constructors).object
        except NotImplementedError as error:
            raise UnsuitedError(f"it has an R object that cannot be read ({error}); save the table alone") from None
    objects = _pairs(top) if top.info.type is RObjectType.LIST else {"": top}
    tables = [table for name, each in objects.items() for table in _find_tables(each, name, depth=2)]
    if not tables:
        raise UnsuitedError("it has no R data frame, and no matrix or array with dimnames")
    return tables


def _expand_sequence(expand: Any, lengths: list[int], state: RObject) -> Any:
    """R stores `1:n` as three numbers, however large n is."""
    lengths.append(abs(int(state.value[0])))
    check_cell_count(sum(lengths))
    return expand(state)


def _find_tables(item: RObject, name: str, depth: int) -> Iterator[DataTable]:
    attributes = _pairs(item.attributes)
    title = distinct_lines(re.sub(r"[._$]", " ", name), *_texts(attributes.get("label")))
    if item.info.type is RObjectType.VEC:
        names = _texts(attributes.get("names")) or [""] * len(item.value)
        if "data.frame" in _texts(attributes.get("class")):
            labels = {
                key: _texts(_pairs(each.attributes).get("label")) for key, each in zip(names, item.value, strict=True)
            }
            descriptions = {key: label[0] for key, label in labels.items() if label}
            yield DataTable(_data_frame(item, names, attributes), title, name=name, descriptions=descriptions)
        elif depth:
            for at, (key, each) in enumerate(zip(names, item.value, strict=True), 1):
                yield from _find_tables(each, f"{name}${key or at}".removeprefix("$"), depth - 1)
    elif item.info.type in _NUMBERS and "dimnames" in attributes:
        yield DataTable(_array_frame(item, attributes["dimnames"]), title, name=name)


def _data_frame(item: RObject, names: list[str], attributes: dict[str, RObject]) -> pd.DataFrame:
    """Row names that are text become the index."""
    check_cell_count(sum(len(column.value) for column in item.value))
    for name, column in zip(names, item.value, strict=True):
        if column.info.type not in (*_NUMBERS, RObjectType.STR) or len(column.value) != len(item.value[0].value):
            raise UnsuitedError(f"the column '{name}' of its R data frame is a list or a matrix; unnest it first")
    frame = pd.DataFrame(dict(enumerate(map(_column, item.value)))).set_axis(names, axis=1)
    row_names = _texts(attributes.get("row.names"))
    return frame.set_axis(row_names) if row_names else frame


def _column(item: RObject) -> pd.Series:
    if item.info.type is RObjectType.STR:
        return pd.Series([_text(each) for each in item.value], dtype="str")
    attributes = _pairs(item.attributes)
    column, classes = pd.Series(_numbers(item)), _texts(attributes.get("class"))
    if "factor" in classes:
        return apply_value_labels(column, dict(enumerate(_texts(attributes["levels"]), 1)))
    if "labels" in attributes:  # as haven brings them from Stata and SPSS
        texts = _texts(_pairs(attributes["labels"].attributes).get("names"))
        return apply_value_labels(column, dict(zip(_numbers(attributes["labels"]), texts, strict=True)))
    if item.info.type is RObjectType.LGL:
        return apply_value_labels(column, {0: "FALSE", 1: "TRUE"})
    if "integer64" in classes:  # bit64 keeps integers in the bits of doubles
        integers = pd.Series(item.value.view(np.int64))
        return integers.where(integers != np.iinfo(np.int64).min).astype(float)
    if "Date" in classes or "POSIXct" in classes:
        return pd.to_datetime(column, unit="D" if "Date" in classes else "s").dt.strftime("%Y-%m-%d")
    return column


def _array_frame(item: RObject, dimnames: RObject) -> pd.DataFrame:
    """In R the first dimension changes fastest. One without dimnames gets labels that cannot be taken for ages."""
    shape = [int(size) for size in _pairs(item.attributes)["dim"].value]
    names = _texts(_pairs(dimnames.attributes).get("names")) or [""] * len(shape)
    values = _numbers(item).reshape(shape, order="F").ravel()
    check_cell_count(max(len(values), *shape))
    dimensions = [
        Dimension(
            name or f"dimension {'abcdefghijklmnopqrstuvwxyz'[at % 26]}",
            _texts(labels) or [f"[{each + 1}]" for each in range(size)],
        )
        for at, (name, labels, size) in enumerate(zip(names, dimnames.value, shape, strict=True))
    ]
    return cube_frame(dimensions, values)


def _pairs(node: RObject | None) -> dict[str, RObject]:
    """A pairlist by its tags: the attributes of an object, or the objects of an .RData file."""
    pairs = {}
    while node is not None and node.info.type is RObjectType.LIST:
        if node.tag is not None:
            pairs[_text((node.tag.referenced_object or node.tag).value) or ""] = node.value[0]
        node = node.value[1]
    return pairs


def _numbers(item: RObject) -> np.ndarray:
    with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
        numbers = np.ma.filled(item.value.astype(float), np.nan)
        return np.where(np.isnan(numbers), np.nan, numbers)


def _texts(item: RObject | None) -> list[str]:
    """The texts of a character vector; none for anything else."""
    return [_text(each) or "" for each in item.value] if item is not None and item.info.type is RObjectType.STR else []


def _text(item: RObject) -> str | None:
    if item.value is None:
        return None
    if item.value.isascii():
        return item.value.decode()
    return item.value.decode("cp1252", "replace") if item.info.gp & CharFlags.LATIN1 else decode_text(item.value)
