"""Columns of text as whole numbers, which are many times quicker to broadcast, join and look up."""

from typing import Any

import numpy as np

Labels = dict[str, dict[Any, int]]
"""For each column of text, the code of each label so far. Codes count up from 0."""


def encode(values: Any, known: dict[Any, int]) -> np.ndarray:
    """The code of each value, in its shape. New labels are added to `known`."""
    if values is None or isinstance(values, str):
        return np.array(known.setdefault(values, len(known)))
    labels = values if isinstance(values, np.ndarray) else np.asarray(values, dtype=object)
    flat, starts = labels.ravel(), np.ones(labels.size, dtype=bool)
    starts[1:] = flat[1:] != flat[:-1]  # neighbours mostly share a label, and comparing is cheaper than hashing
    codes = np.array([known.setdefault(label, len(known)) for label in flat[starts].tolist()], dtype=np.int32)
    return codes[starts.cumsum() - 1].reshape(labels.shape)


def decode(codes: np.ndarray, known: dict[Any, int]) -> np.ndarray:
    return np.array(list(known), dtype=object)[codes]
