"""What the reader makes of a file."""

from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any, Literal

from warehouse.tables._kinds import COHORT_KINDS as COHORT_KINDS
from warehouse.tables._kinds import COUNT_KINDS as COUNT_KINDS
from warehouse.tables._kinds import RATE_KINDS as RATE_KINDS

if TYPE_CHECKING:
    import pandas as pd

Kind = str
"""A key of `warehouse.tables._kinds.KINDS`."""
ORDERS = tuple(f"order_{order}" for order in range(1, 6))
COLUMN_ROLES = (
    *("population", "year", "cohort", "age", "order", "rate", "births", "women", "ignore"),
    *(f"{measure}{order}" for measure in ("rate", "births") for order in range(1, 6)),
)
"""What a user can say that a column is."""
CUT_OFF = "download or copy it again"
"""The remedy for a file that is cut off or damaged."""


@dataclass(frozen=True)
class Hints:
    """What the user says of a file that cannot say it itself."""

    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a role, such as `year`, `rate` or `ignore`, and the name of the column that has it."""
    per: int | None = None
    """The number of women that a rate is given for."""
    age: Literal["completed", "reached"] | None = None
    last_year: int | None = None
    """The last year that was observed; later ones are projections."""
    where: tuple[str, ...] = ()
    """Which rows count, each as `NAME=LABEL` or `NAME!=LABEL`."""
    header_rows: str | None = None
    """The line of the header, or its first and last as `3:5`; `0` if there is none."""
    sheet: tuple[str, ...] = ()
    """The only sheets of a workbook to read."""
    women_counted: str | None = None
    """`1-january`, `31-december` or `mean`."""
    decimal: str | None = None
    """The decimal mark: `point` or `comma`."""


@dataclass(frozen=True)
class Note:
    """A conversion, assumption or flag. It is printed at loading, kept in `caveats`, and may lower grades."""

    caveat: str
    """A key of `warehouse.tables._grades.CAVEATS`."""
    text: str
    """What was done or found, as a phrase that names neither the file nor the population."""
    population: str | None = None
    """None for all of the table's."""
    years: tuple[int, ...] = ()
    """With none, all of the population's."""


@dataclass(frozen=True)
class Credit:
    """Who published a table, and on what terms."""

    provider: str
    """`hfd`, `eurostat` or `wpp`; `own` for any other table."""
    citation: str | None = None
    licence: str | None = None


OWN = Credit("own")


@dataclass(frozen=True, eq=False)
class SourceTable:
    """One table of one file, per woman and by single completed age. `notes` says all that was done to make it so."""

    kind: Kind
    member: str
    """Where it lies inside a zip or workbook; empty for a plain file."""
    last_modified: date | None
    rows: "pd.DataFrame"
    """`population` (str), `time` (the year or cohort, int64), `age` (int64, in tables by age) and `value` (float64,
    NaN if missing). Tables by order add `order_1` to `order_5`; their `value` is the file's total, NaN without one.
    Where the orders end sooner, as at 4+, the columns do too. In `parity_exposures`, `order_1` is the women who can
    have a first birth, and so on."""
    names: dict[str, str] = field(default_factory=dict)
    """The name that a title or provider gives to each population."""
    named_by_caller: bool = False
    """Whether the population is the caller's, because the file has no code or known name for it."""
    simulated: bool = False
    """Whether the title says that the data is simulated."""
    notes: tuple[Note, ...] = ()
    credit: Credit = OWN
    countries: dict[str, str] = field(default_factory=dict)
    """The ISO 3166 alpha-3 code of each population that is a country or a part of one."""
    read_as: dict[str, Any] = field(default_factory=dict)
    """How it was read, as JSON: which labels are what, which rows count, and the unit. The archive keeps it."""


@dataclass(frozen=True)
class Skipped:
    """A member (or the file itself, as '') that holds a table that we do not use, or no table at all."""

    member: str
    what: str
    """What it holds, to follow "holds": "rates by Lexis triangle", "a PDF document"."""
    faulty: bool = False
    """Whether it is a table of a kind that we use, which could not be used."""
    misleading: bool = False
    """Whether its numbers are something else than they seem, such as men's rates or projections."""


@dataclass(frozen=True)
class Reading:
    tables: list[SourceTable]
    skipped: list[Skipped]


class RefusalError(Exception):
    """Why a table is refused. `read_source` puts the name of the file and member before it."""

    def __init__(self, cause: str, line: int | None = None, remedy: str = "") -> None:
        super().__init__(cause)
        self.line = line
        self.remedy = remedy
        """The options to try, as a shell would take them."""
        self.read_as: dict[str, Any] = {}
        """What had been made of the table so far."""


class UnsuitedError(RefusalError):
    """A table that is whole, but is not what we need or does not say what it is. It never stops others in its zip."""
