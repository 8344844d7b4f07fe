"""One of Eurostat's tables, whatever form its file had."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from warehouse.providers._schedules import Schedules
from warehouse.providers.eurostat import _places as places
from warehouse.reading.model import RefusalError

_LABELS = {
    "total": "TOTAL",
    "unknown": "UNK",
    "annual": "A",
    "number": "NR",
    "first": "1",
    "second": "2",
    "third": "3",
    "fourth": "4",
    "fourth and following": "GE4",
    "fifth and following": "GE5",
    "50 years or over": "Y_GE50",
    "less than 15 years": "Y10-14",
    "y_lt15": "Y10-14",
    "age in completed years": "COMPLET",
    "age reached during the year": "REACH",
}
_FLAGS = {
    "b": ("break_in_series", "Eurostat flags a break in the series (b)"),
    "e": ("estimated", "Eurostat flags the year as estimated (e)"),
    "p": ("provisional", "Eurostat flags the year as provisional (p)"),
    "d": ("flagged", "Eurostat flags that the definition differs (d)"),
    "u": ("flagged", "Eurostat flags the year as of low reliability (u)"),
}


@dataclass(frozen=True)
class Cube:
    cells: pd.DataFrame
    """A categorical column for each dimension, then `time`, `value` and `flag` (categorical), for each known cell."""
    dataset: str = ""
    """Its online data code, in lower case, if the file states it."""
    updated: date | None = None
    names: dict[str, str] = field(default_factory=dict)
    """By the code of each place."""


def recoded(column: "pd.Series | np.ndarray", change: Callable[[str], str]) -> pd.Categorical:
    """A column without missing values, changed once for each distinct text."""
    codes, texts = pd.factorize(column)
    merged, distinct = pd.factorize(np.array([change(str(text)) for text in texts], dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(distinct, dtype="str"))


def code_in(dimension: str, text: str) -> str:
    """The code of a category that is given as a code, a label, or `code:label`."""
    text = text.strip()
    if both := re.match(r"([A-Z0-9_-]+):", text):
        text = both[1]
    if dimension == "geo":
        return places.code_of(text)
    if age := re.fullmatch(r"(?:From (\d+) to )?(\d+) years", text):
        return f"Y{age[1]}-{age[2]}" if age[1] else f"Y{age[2]}"
    return _LABELS.get(text.lower(), text)


def year_in(text: str, line: int | None = None) -> int:
    """R gives a year as its first day, or as a column X2020."""
    if not (found := re.fullmatch(r"X?([12]\d{3})(-01-01(T00:00:00Z?)?|\.0)?", text.strip())):
        raise RefusalError(f"Eurostat's time must be a year, but is {text!r}", line)
    return int(found[1])


def schedules_of(cells: pd.DataFrame) -> tuple[Schedules, np.ndarray]:
    """The places and years of these cells, and the position of each cell among them."""
    places_at, codes = pd.factorize(cells["geo"])
    keys, positions = np.unique(places_at * 10_000 + cells["time"].to_numpy(), return_inverse=True)
    populations = np.array([f"eurostat:{code}" for code in codes], dtype=object)
    return Schedules(populations[keys // 10_000], keys % 10_000), positions


def by_age(cells: pd.DataFrame, positions: np.ndarray, count: int, ages: Sequence[str]) -> np.ndarray:
    """The cells' values in `count` rows, with a column for each of these codes of age; NaN where there is no cell."""
    column = pd.Index(ages).get_indexer(cells["age"].cat.categories)[cells["age"].cat.codes]
    values = np.full((count, len(ages) + 1), np.nan)  # the last column takes all other codes
    values[positions, column] = cells["value"]
    return values[:, :-1]


def note_flags(cells: pd.DataFrame, schedules: Schedules, positions: np.ndarray) -> None:
    """A flag on any of a year's cells is the year's: a break is often marked on the total alone."""
    flags = cells["flag"].cat.remove_unused_categories()
    for letter in sorted(set("".join(flags.cat.categories))):
        flagged = np.zeros(len(schedules.years), dtype=bool)
        flagged[positions[flags.isin([each for each in flags.cat.categories if letter in each]).to_numpy()]] = True
        if letter == "f":
            schedules.leave_out("that Eurostat flags as forecasts (f)", flagged)
        else:
            schedules.note(*_FLAGS.get(letter, ("flagged", f"Eurostat flags the year with '{letter}'")), flagged)


def flag_in(text: str) -> str:
    """The letters of a flag, without the mark of confidentiality that follows @ or |."""
    return "" if text == "NA" else "".join(re.findall("[a-z]", re.split("[@|]", text)[0].lower()))
