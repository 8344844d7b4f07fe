"""The values of a long table that still count, with what has been found out about each."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from warehouse.reading._log import UNUSED, Log, quoted
from warehouse.reading.language._labels import OPEN_ABOVE, OPEN_BELOW
from warehouse.reading.language._names import find_named, parse_name
from warehouse.reading.layout._long_table import LabelSet, LongTable

MOST_LABELS = 2_000
"""A set with more is no classification, unless it names places."""
_KEYS = ("measure", "population_index", "time", "first", "last", "order")


class Cells:
    """`frame` has a row for each value, indexed by its line. `sets` are those that are neither the year nor the age."""

    def __init__(self, table: LongTable, log: Log) -> None:
        self.table, self.log = table, log
        self.frame = pd.DataFrame({"cell": np.arange(len(table.values), dtype=np.int32)}, index=table.lines)
        self.sets = [self._with_name(each) for each in table.sets]
        self.used: set[str] = set()
        log.read_as = {"header_lines": [*filter(None, table.header_lines)], "labels": {}, "rows": []}
        for each in self.sets:
            if each.labels != [""]:
                log.read_as["labels"][each.name] = {"as": UNUSED, "such_as": [*filter(None, each.labels[:4])]}

    def _with_name(self, labels: LabelSet) -> LabelSet:
        """A set without a name in the file is called by its place, so that options can refer to it."""
        alike = [each for each in self.table.sets if each.place == labels.place]
        name = labels.name or f"{labels.place} {alike.index(labels) + 1}"
        name = name if labels.name or len(alike) > 1 or labels.place == "column" else labels.place
        hinted = [role for role, given in self.log.hints.columns if not given.isdigit() and find_named([name], given)]
        role = labels.role or (hinted[0] if hinted and not labels.name else "")
        return replace(labels, name=name, role=role, is_named=bool(labels.name))

    @staticmethod
    def role(labels: LabelSet) -> str | None:
        """What the user or its name says that a set is."""
        return labels.role or (parse_name(labels.name) if labels.is_named else None)

    def having(self, *roles: str | None) -> list[LabelSet]:
        return [each for each in self.sets if self.role(each) in roles]

    def codes(self, labels: LabelSet) -> np.ndarray:
        return labels.codes[self.frame["cell"].to_numpy()]

    def present(self, labels: LabelSet, among: np.ndarray | None = None) -> list[str]:
        """The labels that these values have."""
        codes = self.codes(labels) if among is None else self.codes(labels)[among]
        return [labels.labels[at] for at in np.flatnonzero(np.bincount(codes))]

    def map(self, labels: LabelSet, of_label: Callable[[str], object]) -> np.ndarray:
        """What `of_label` makes of each value's label."""
        return np.array([of_label(label) for label in labels.labels])[self.codes(labels)]

    def among(self, labels: LabelSet, wanted: Iterable[str]) -> np.ndarray:
        return self.map(labels, set(wanted).__contains__)

    def first_line(self, marked: np.ndarray) -> int:
        return int(self.frame.index[int(marked.argmax())])

    @property
    def by_age(self) -> np.ndarray:
        """The values of single ages and groups, as opposed to totals."""
        if "first" not in self.frame:
            return np.ones(len(self.frame), bool)
        return (self.frame["first"].to_numpy() != OPEN_BELOW) | (self.frame["last"].to_numpy() != OPEN_ABOVE)

    def keep(self, marked: np.ndarray) -> None:
        self.frame = self.frame if marked.all() else self.frame[marked]

    def leave_out(self, labels: LabelSet, marked: np.ndarray, text: str = "") -> None:
        """Drop these values, and say by which labels."""
        if left := self.present(labels, marked & self.by_age):
            self.log.note("assumed", text or f"the rows with {quoted(left)} in {describe(labels)} were left out")
            self.log.read_as["rows"] += [f"{labels.name}!={label}" for label in left[:50]]
        self.keep(~marked)

    def take_as(self, labels: LabelSet, meaning: str) -> None:
        self.used.add(labels.name)
        if (entry := self.log.read_as["labels"].get(labels.name)) and meaning not in entry["as"]:
            entry["as"] = meaning if entry["as"] == UNUSED else f"{entry['as']} and {meaning}"

    def key(self, *sets: LabelSet) -> np.ndarray:
        """One number for each combination of what is known so far and of the labels of these sets."""
        key = np.zeros(len(self.frame), np.int64)
        for part in [*(self.frame[name].to_numpy() for name in _KEYS if name in self.frame), *map(self.codes, sets)]:
            key = pd.factorize(key)[0] if key.max(initial=0) > 2**40 else key
            key = key * (int(part.max(initial=0)) + 2) + part + 1
        return key

    def count_duplicates(self, *sets: LabelSet) -> int:
        key = self.key(*sets)[self.by_age]
        return len(key) - len(pd.unique(key))

    def follows(self, labels: LabelSet, other: np.ndarray) -> bool:
        """Whether each of the other codes always comes with the same label."""
        pairs = other.astype(np.int64) * len(labels.labels) + self.codes(labels)
        return len(pd.unique(pairs)) == len(pd.unique(other))


def describe(labels: LabelSet) -> str:
    return f"the column '{labels.name}'" if labels.place == "column" and labels.is_named else f"the {labels.name}"


def relabel(labels: LabelSet, texts: list[str], **changes: str) -> LabelSet:
    """The set with another text for each label. Those that become the same are one."""
    merged, distinct = pd.factorize(np.array(texts, dtype=object))
    return replace(labels, labels=list(distinct), codes=merged.astype(np.int32)[labels.codes], **changes)  # type: ignore[arg-type]
