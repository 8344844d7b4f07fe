"""What the command line prints: results on standard output, everything else on standard error."""

import io
import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from warehouse.output._export import write_csv

_CONTROL = {code: f"\\x{code:02x}" for code in (*range(32), *range(127, 160)) if chr(code) != "\n"}


def inert(text: str) -> str:
    """Text from a user's file must not steer the terminal."""
    return text.translate(_CONTROL)


def say(message: str) -> None:
    print(inert(message), file=sys.stderr, flush=True)


def show(lines: Iterable[str]) -> None:
    for line in lines:
        print(inert(line))


@contextmanager
def progress(total: int) -> Iterator[Callable[[str], None]]:
    """A function to call as each step starts. It draws a bar on a terminal, and prints a line elsewhere."""
    if not sys.stderr.isatty():
        steps = iter(range(1, sys.maxsize))
        yield lambda step: say(f"[{next(steps)}/{total}] {step}")
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=total)
        yield lambda step: bar.update(task, advance=1, description=step)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".") if abs(value) >= 1e-4 or value == 0 else f"{value:.3g}"
    return "NULL" if value is None else inert(str(value)).replace("\n", "\\n")


def table_lines(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[str]:
    """Aligned columns, never cut to the terminal's width. Numbers have at most six decimals."""
    values = list(rows)
    cells = [list(names), *([_cell(value) for value in row] for row in values)]
    widths = [max(len(row[at]) for row in cells) for at in range(len(names))]
    sides = [str.ljust if any(isinstance(row[at], str) for row in values) else str.rjust for at in range(len(names))]
    cells.insert(1, ["-" * width for width in widths])
    return [
        "  ".join(pad(cell, width) for cell, width, pad in zip(row, widths, sides, strict=True)).rstrip()
        for row in cells
    ]


def _json_value(value: Any) -> Any:
    """JSON has no NaN or infinity, at any depth, and only text as keys."""
    if isinstance(value, dict):
        return {str(key): _json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_value(item) for item in value]
    if isinstance(value, Decimal):
        return float(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _distinct(names: Sequence[str]) -> list[str]:
    keys: list[str] = []
    for at, name in enumerate(names):
        key = name
        while key in keys or (key != name and key in names):
            key += f"_{at + 1}"
        keys.append(key)
    return keys


def print_rows(form: str, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    if form == "csv":
        if isinstance(sys.stdout, io.TextIOWrapper):  # the same bytes whatever the console's code page
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        write_csv(sys.stdout, names, rows)
    elif form == "json":
        keys = _distinct(names)
        objects = (json.dumps(dict(zip(keys, map(_json_value, row), strict=True)), default=str) for row in rows)
        print("[" + ",\n ".join(objects) + "]")
    else:
        show(table_lines(names, rows))
