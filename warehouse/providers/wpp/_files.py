"""The UN's two layouts, as rates per 1,000 with a row for each variant, place and year."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import IO

import numpy as np
import pandas as pd

from warehouse.reading.model import CUT_OFF, RefusalError

_SHEET_COLUMNS = {
    "variant": "variant",
    "region, subregion, country or area *": "name",
    "location code": "place",
    "iso3 alpha-code": "country",
    "year": "year",
}
_LONG_COLUMNS = {
    "variant": "variant",
    "location": "name",
    "locid": "place",
    "iso3_code": "country",
    "time": "year",
    "agegrp": "ages",
    "agegrpstart": "start",
    "agegrpspan": "span",
    "asfr": "rate",
}
_MISSING = ["", "...", "…", "NA"]
_MOST_LINES = 50_000_000
_MOST_KEPT = 10_000_000
_COMMON_TO_VARIANTS = 2019
"""No revision since the single years began has projected this year or an earlier one."""


@dataclass(frozen=True)
class Header:
    line: int
    """The number of lines above it."""
    above: str
    separator: str
    columns: dict[int, str]
    """The role of each column that is used; in a sheet, the label of an age."""
    width: int
    is_sheet: bool

    @property
    def ages(self) -> list[str]:
        return [role for role in self.columns.values() if role[0].isdigit()]


def header_of(head: str) -> Header | None:
    """The header of a file of the World Population Prospects, of whatever figures."""
    lines = head.split("\n", 40)[:40]
    for number, line in enumerate(lines):
        if not re.search(r"LocID|Location code", line, re.IGNORECASE) or "variant" not in line.lower():
            continue
        separator = max(",;\t", key=line.count)
        names = [name.strip().lower() for name in next(csv.reader([line], delimiter=separator))]
        is_sheet = "location code" in names
        roles = _SHEET_COLUMNS if is_sheet else _LONG_COLUMNS
        columns = {at: roles[name] for at, name in enumerate(names) if name in roles}
        if is_sheet:
            columns |= {at: "name" for at, name in enumerate(names) if name.startswith("region, subregion")}
            columns |= {at: name for at, name in enumerate(names) if re.fullmatch(r"\d+(-\d+|\+)?", name)}
        if len(set(columns.values())) < len(columns):
            raise RefusalError("the header has a column twice", number + 1)
        if {"variant", "place", "name"} <= set(columns.values()):
            return Header(number, "\n".join(lines[:number]), separator, columns, len(names), is_sheet)
    return None


def read_rows(stream: IO[bytes], header: Header) -> pd.DataFrame:
    """The rows that may be estimates, or show where those end, by line. Columns are named by their roles.

    It goes by chunks and keeps little: all variants by single age are over ten million rows.
    """
    numbers = {"year", "start", "span", "rate", *header.ages}
    kept, count = [], 0
    for chunk in _chunks(stream, header):
        rows = chunk[list(header.columns)].rename(columns=header.columns)
        rows = rows[rows["year"] != ""]  # a sheet has rows that only name the next kind of place
        year = _numbers(rows["year"], header)
        wanted = is_main(rows["variant"]) | (year > _COMMON_TO_VARIANTS)
        rows = rows[wanted & (year <= date.today().year)]
        kept.append(rows.assign(**{name: _numbers(rows[name], header) for name in numbers & set(rows)}))
        count += len(rows)
        if count > _MOST_KEPT or chunk.index[-1] > _MOST_LINES:
            raise RefusalError(f"too large: the limit is {_MOST_LINES:,} lines, and {_MOST_KEPT:,} of past years")
    return pd.concat(kept) if kept else pd.DataFrame(columns=list(header.columns.values()))


def is_main(variants: pd.Series) -> np.ndarray:
    """Whether each is the variant that holds the estimates."""
    found = variants.unique()
    return variants.isin([each for each in found if re.fullmatch("(?i)Estimates|Medium( variant)?", each)]).to_numpy()


def _chunks(stream: IO[bytes], header: Header) -> Iterator[pd.DataFrame]:
    text, last = io.TextIOWrapper(stream, "latin-1"), header.width - 1
    ends: list[tuple[int, str]] = []
    try:
        for _ in range(header.line):
            text.readline()
        for chunk in pd.read_csv(
            text,
            sep=header.separator,
            header=0,
            index_col=False,
            names=range(header.width),
            usecols=sorted({0, *header.columns, last}),
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            chunksize=500_000,
        ):
            chunk = chunk.apply(lambda column: column.cat.rename_categories(str))  # pandas may take them for numbers
            chunk.index += header.line + 2
            tail = chunk[last][chunk[0] != ""].tail(2)
            ends = [*ends, *zip(tail.index, tail, strict=True)][-2:]
            if len(chunk):
                yield chunk
    except ValueError as error:
        raise RefusalError(f"the text is damaged ({str(error).strip()}); {CUT_OFF}") from None
    finally:
        text.detach()
    if len(ends) == 2 and ends[0][1] and not ends[1][1]:
        raise RefusalError(f"the last row is cut off; {CUT_OFF}", ends[1][0])


def _numbers(column: pd.Series, header: Header) -> np.ndarray:
    column = column.cat.remove_unused_categories()
    texts = column.cat.categories.astype("str").str.strip()
    plain = texts.str.replace(",", ".") if header.separator == ";" else texts
    numbers, codes = pd.to_numeric(plain.to_numpy(), errors="coerce").astype(float), column.cat.codes.to_numpy()
    if (wrong := (np.isnan(numbers) & ~texts.isin(_MISSING))[codes]).any():
        raise RefusalError(f"{column[wrong].iloc[0]!r} is not a number", int(column.index[wrong][0]))
    return numbers[codes]
