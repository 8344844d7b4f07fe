"""A sentence, and the words for numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal


@dataclass(frozen=True)
class Sentence:
    """A row of the table `sentences`."""

    topic: str
    text: str
    grade: str = "none"
    since: int | None = None
    share_lower: float | None = None
    share_upper: float | None = None


def note(text: str) -> Sentence:
    return Sentence("note", text)


def number(value: float, digits: int = 2) -> str:
    """Round as the report's tables do."""
    return str(Decimal(value).quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP))


def percent(share: float) -> str:
    return f"{number(100 * share, 0)}%"


def listed(items: Sequence[object]) -> str:
    """Join as `a, b and c`."""
    return " and ".join(filter(None, [", ".join(map(str, items[:-1])), str(items[-1])]))
