"""Tables and numbers as the page shows them."""

from collections.abc import Iterable, Sequence

import numpy as np

from estimators.surface import Floats, Ints


def number(value: float, digits: int = 3) -> str:
    """Rounded, with a true minus sign and none before a zero."""
    return f"{value:z.{digits}f}".replace("-", "−")


def numbers(values: Iterable[float], digits: int = 3) -> str:
    return " / ".join(number(value, digits) for value in values)


def printed(text: str) -> list[float]:
    """A paper's column of figures, written with spaces between them."""
    return [float(word) for word in text.split()]


def at(values: Floats, labels: Ints, label: int) -> float:
    """The value of one year or cohort."""
    return float(values[np.flatnonzero(labels == label).item()])


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table, in which every number has three decimals."""
    lines = [
        " | ".join(number(cell) if isinstance(cell, float) else str(cell) for cell in row) for row in (header, *rows)
    ]
    return "\n".join(f"| {line} |" for line in [lines[0], " | ".join(["---"] * len(header)), *lines[1:]])
