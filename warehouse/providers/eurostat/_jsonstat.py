"""Eurostat's tables as JSON-stat 2.0."""

import json
import math
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from warehouse.providers.eurostat._cube import Cube, code_in, flag_in, recoded, year_in
from warehouse.reading.model import CUT_OFF, RefusalError


def read_json(data: bytes) -> Cube | None:
    """None for JSON that is not a table of Eurostat's."""
    if not any(sign in data for sign in (b'"ESTAT"', b'"Eurostat"', b'"agedef"', b'"ord_brth"')):
        return None
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise RefusalError(f"its JSON is damaged or cut off ({error}); {CUT_OFF}") from None
    if not isinstance(document, dict) or "dimension" not in document:
        return None
    try:
        return _cube(document)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise RefusalError(f"its JSON-stat is malformed ({type(error).__name__}: {error}); {CUT_OFF}") from None


def _cube(document: dict[str, Any]) -> Cube:
    categories = {name.lower(): document["dimension"][name]["category"] for name in document["id"]}
    codes = {name: _codes(category) for name, category in categories.items()}
    shape = [len(each) for each in codes.values()]
    if shape != document["size"]:
        raise ValueError(f"its dimensions have the sizes {shape}, not {document['size']}")
    if isinstance(document["value"], list) and len(document["value"]) != math.prod(shape):
        raise ValueError(f"it has {len(document['value'])} values for {math.prod(shape)} cells")
    values, status = _by_position(document["value"]), document.get("status") or {}
    flags = dict.fromkeys(values, status) if isinstance(status, str) else _by_position(status)
    at = dict(zip(codes, np.unravel_index(np.fromiter(values, np.int64), shape), strict=True)) if values else {}
    none = np.zeros(0, np.int64)
    cells = pd.DataFrame(
        {
            name: pd.Categorical([code_in(name, code) for code in each])[at.get(name, none)]
            for name, each in codes.items()
            if name != "time"
        }
    ).assign(
        time=np.array([year_in(text) for text in codes["time"]], np.int64)[at.get("time", none)],
        value=np.array(list(values.values()), dtype=float),
        flag=recoded(np.array([flags.get(position, "") for position in values]), flag_in),
    )
    updated = date.fromisoformat(document["updated"][:10]) if document.get("updated") else None
    names = {code: str(label) for code, label in categories.get("geo", {}).get("label", {}).items()}
    return Cube(cells.dropna(), str(document.get("extension", {}).get("id", "")).lower(), updated, names)


def _codes(category: dict[str, Any]) -> list[str]:
    """In the order of their positions. A dimension of one category may have only a label."""
    index = category["index"] if "index" in category else list(category["label"])
    return sorted(index, key=index.__getitem__) if isinstance(index, dict) else list(index)


def _by_position(entries: dict[str, Any] | list[Any]) -> dict[int, Any]:
    pairs = entries.items() if isinstance(entries, dict) else enumerate(entries)
    return {int(position): entry for position, entry in pairs if entry is not None}
