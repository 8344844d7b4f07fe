"""What the reader makes of a file."""

from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["rates", "rates_by_order", "cohort_rates", "births", "exposures", "tfr", "mean_age", "ccf", "adj_tfr"]
CUT_OFF = "download or copy it again"
"""The remedy for a file that is cut off or damaged."""


@dataclass(frozen=True, eq=False)
class SourceTable:
    """One table of one file, as the file has it: nothing is filled in, dropped or rescaled."""

    kind: Kind
    member: str
    """Where it lies inside a zip or workbook; empty for a plain file."""
    last_modified: date | None
    rows: "pd.DataFrame"
    """`population` (str), `time` (the year or cohort, int64), `age` (int64, in tables by age) and `value` (float64,
    NaN if missing). Rates by order add `order_1` to `order_5`; their `value` is the file's total, NaN without one."""
    names: dict[str, str] = field(default_factory=dict)
    """The name in the title of a per-country file, by population."""
    named_by_caller: bool = False
    """Whether the population is the caller's, because the file has no code or known name for it."""
    simulated: bool = False
    """Whether the title says that the data is simulated."""


@dataclass(frozen=True)
class Skipped:
    """A member (or the file itself, as '') that holds another HFD table or no table at all."""

    member: str
    what: str
    """What it holds, to follow "holds": "rates by Lexis triangle", "a PDF document"."""


@dataclass(frozen=True)
class Reading:
    tables: list[SourceTable]
    skipped: list[Skipped]


class RefusalError(Exception):
    """Why a table is refused. `read_source` puts the name of the file and member before it."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line
