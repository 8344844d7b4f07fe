"""Rows of all populations, held by column, and their compact form in the page."""

import base64
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import duckdb
import numpy as np
import pandas as pd

Row = dict[str, Any]


@dataclass(frozen=True)
class Part:
    """The rows of population number `at` run from `starts[at]` to `starts[at + 1]`. NULL is masked."""

    starts: list[int]
    columns: dict[str, np.ndarray]

    @classmethod
    def read(cls, connection: duckdb.DuckDBPyConnection, query: str, populations: int) -> Self:
        """From a query that is sorted by its column `place`, the population's number."""
        columns: dict[str, Any] = connection.execute(query).fetchnumpy()
        return cls(np.searchsorted(columns.pop("place"), np.arange(populations + 1)).tolist(), columns)

    @cached_property
    def _lists(self) -> dict[str, list[Any]]:
        return {name: values.tolist() for name, values in self.columns.items()}

    def lists(self, at: int) -> dict[str, list[Any]]:
        first, end = self.starts[at : at + 2]
        return {name: values[first:end] for name, values in self._lists.items() if end > first}

    def packed(self) -> dict[str, Any]:
        """What `unpacked` in data.js reads: every column as 32-bit floats, deflated, with NaN for NULL.

        A column of text holds positions in its `labels`. The floats' first bytes come first, then their second
        bytes, and so on, which halves the size.
        """
        labels: dict[str, list[Any] | None] = {}
        floats = np.empty((len(self.columns), self.starts[-1]), dtype="<f4")
        for target, (name, values) in zip(floats, self.columns.items(), strict=True):
            numbers, labels[name] = np.ma.filled(values, 0), None
            if values.dtype.kind not in "fiu":
                numbers, found = pd.factorize(numbers)
                labels[name] = found.tolist()
            target[:] = np.where(np.ma.getmaskarray(values), np.nan, numbers)
        planes = floats.reshape(-1, 1).view(np.uint8).T.tobytes()
        return {"starts": self.starts, "labels": labels, "bytes": base64.b64encode(zlib.compress(planes, 1)).decode()}
