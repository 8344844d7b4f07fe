"""How a table is declared. The DDL, comments, Dagster metadata, basic expectations and reference page follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from warehouse.tables._grades import GRADES, firm

SqlType = Literal["VARCHAR", "INTEGER", "DOUBLE", "BOOLEAN", "DATE", "TIMESTAMP"]


@dataclass(frozen=True)
class Column:
    name: str
    type: SqlType
    meaning: str
    unit: str = ""
    values: Mapping[str, str] = field(default_factory=dict)
    """For a column of codes: every code that may stand in it, with its meaning."""
    made_from: tuple[str, ...] = ()
    """The parents' columns that it is computed from, each as `table.column`."""

    @property
    def comment(self) -> str:
        unit = f" Unit: {self.unit}." if self.unit else ""
        return self.meaning + unit + "".join(f" `{code}`: {meaning}." for code, meaning in self.values.items())


@dataclass(frozen=True)
class Grading:
    """A column of grades, the column of statuses that it follows, and the values without which it is `none`."""

    grade: str
    status: str
    of: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    description: str
    """What a row is; for a measure, also its formula and source."""
    key: tuple[Column, ...]
    values: tuple[Column, ...]
    ordered: tuple[tuple[str, str], ...] = ()
    """Pairs of columns (low, high) such that low ≤ high wherever both are known."""
    explained: tuple[str, ...] = ()
    """Columns that may be NULL only in a row whose `status` is not `ok`."""
    query: str = ""
    """The SELECT that defines it, if it is a view."""

    also_graded: tuple[Grading, ...] = ()
    """Its grades besides `grade`, which a table with `explained` values has without saying."""
    added: tuple[Column, ...] = ()
    """Columns after the grades. A released column never changes its place, so a table grows here."""

    @cached_property
    def gradings(self) -> tuple[Grading, ...]:
        return (Grading("grade", "status", self.explained), *self.also_graded) if self.explained else ()

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        grades = (
            Column(each.grade, "VARCHAR", f"How far to trust `{'`, `'.join(each.of)}`.", values=GRADES)
            for each in self.gradings
        )
        return (*self.key, *self.values, *grades, *self.added)

    def column(self, name: str) -> Column:
        return self.columns[self.column_names.index(name)]

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def key_names(self) -> list[str]:
        return [column.name for column in self.key]

    @property
    def parents(self) -> tuple[str, ...]:
        """The tables that its columns are declared to come from; for a view, all that it reads."""
        return tuple(dict.fromkeys(origin.split(".")[0] for column in self.columns for origin in column.made_from))

    @property
    def comment(self) -> str:
        return f"{self.description} Key: {', '.join(self.key_names)}."


CHILDREN = "children per woman"
RATE = "births per woman and year"

POPULATION = Column("population", "VARCHAR", "HFD's code, your file's name for it, or a code like `eurostat:SE`.")
YEAR = Column("year", "INTEGER", "Calendar year.")
COHORT = Column("cohort", "INTEGER", "The women's year of birth.")
AGE = Column("age", "INTEGER", "Age in completed years; HFD's `12-` is 12 and its `55+` is 55.", "years")
RELEASE = Column(
    "release", "VARCHAR", "The source's date as YYYY-MM-DD; `undated-to-` and the last year if the file has none."
)


def status(**reasons: str) -> Column:
    """The `status` column of a table: `ok`, or one of `reasons` for a missing or doubtful value.

    Wrap a reason in `grades.firm` or `grades.provisional` if a value with it can be better than doubtful.
    """
    codes = {"ok": firm("estimated"), **reasons}
    return Column("status", "VARCHAR", "Why a value is NULL or needs care.", values=codes)
