"""How a file would be read. Nothing is stored, and Dagster is not imported."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.reading._errors import full_paths_in_advice, option
from warehouse.reading._log import UNUSED, listed, quoted, span_of
from warehouse.reading.conversions._orders import all_orders, value_columns
from warehouse.reading.files._containers import place
from warehouse.reading.model import COHORT_KINDS, RATE_KINDS, Hints, RefusalError, SourceTable
from warehouse.tables._kinds import KINDS

_MOST = 40


def inspection_lines(
    path: Path, population: str | None = None, hints: Hints | None = None, *, explain: bool = False
) -> list[str]:
    """What `fertempo inspect` prints. Raises FertempoError for a file that would be refused.

    With `explain`, also what each set of labels was taken for, and the options that would change that.
    """
    if path.is_dir():
        raise FertempoError(f"{path} is a folder; inspect one of its files.")
    try:
        with full_paths_in_advice([path]):
            reading = read_source(path, label=path.name, population=population, hints=hints)
    except FertempoError as error:
        if explain and isinstance(error.__cause__, RefusalError) and error.__cause__.read_as:
            raise FertempoError("\n".join([str(error), *_explain(error.__cause__.read_as)])) from error
        raise
    lines: list[str] = []
    for table in reading.tables:
        lines += _describe(table, place(path.name, table.member), reading.tables)
        lines += _explain(table.read_as) if explain else []
    return lines + [f"{place(path.name, each.member)}: skipped: it holds {each.what}" for each in reading.skipped]


def _describe(table: SourceTable, where: str, tables: list[SourceTable]) -> Iterator[str]:
    rows, orders = table.rows, len(value_columns(table.rows)) - 1
    about = [KINDS[table.kind].what, *([f"orders 1 to {orders}+"] if orders else []), f"{len(rows):,} rows"]
    about.append(f"release of {table.last_modified}" if table.last_modified else "undated")
    if table.simulated or table.credit.citation:
        about.append("simulated" if table.simulated else f"provider {table.credit.provider}")
    yield f"{where}: {', '.join(about)}"
    populations = rows.groupby("population", sort=False)
    women = [each.rows for each in tables if each.kind == "exposures" and table.kind.startswith("births")]
    for _, (name, own) in zip(range(_MOST), populations, strict=False):
        line = f"  {name}: {'cohorts' if table.kind in COHORT_KINDS else 'years'} {span_of(own['time'])}"
        line += f", ages {span_of(own['age'])}" if "age" in own else ""
        if table.kind in RATE_KINDS and table.kind not in COHORT_KINDS:
            line += _first_and_last(all_orders(own), own, "TFR {:.3f}")
        elif table.kind.startswith("births"):
            line += _first_and_last(all_orders(own), own, "{:,.0f} births")
        if women:
            both = own.merge(women[0].rename(columns={"value": "women"}), on=["population", "time", "age"])
            line += _first_and_last(all_orders(both) / both["women"].clip(lower=1e-9), both, "TFR {:.3f}")
        missing = int(all_orders(own).isna().sum()) if table.kind not in COHORT_KINDS else 0
        yield line + (f", {missing:,} missing" if missing else "")
    if len(populations) > _MOST:
        yield f"  and {len(populations) - _MOST:,} more populations"
    yield from _notes(table)


def _first_and_last(values: pd.Series, rows: pd.DataFrame, pattern: str) -> str:
    """The sum over the ages in the first and the last year that has one."""
    sums = values.groupby(rows["time"].to_numpy()).sum(skipna=False).dropna()
    ends = sums.iloc[sorted({0, len(sums) - 1})] if len(sums) else sums
    return "".join(f", {pattern.format(value)} in {year}" for year, value in ends.items())


def _notes(table: SourceTable) -> Iterator[str]:
    places: dict[str, list[str]] = {}
    for note in table.notes:
        years = f"{min(note.years)}-{max(note.years)}" if len(note.years) > 1 else "".join(map(str, note.years))
        places.setdefault(note.text, []).append(f"{note.population or ''} {years}".strip())
    for text, own in places.items():
        yield f"  Note: {text}" + (f" ({listed(own, 4)})" if any(own) else "")


def _explain(read_as: dict[str, Any]) -> Iterator[str]:
    """Nothing for a provider's own format, in which there is nothing to choose."""
    if not (sets := read_as.get("labels")):
        return
    if lines := read_as["header_lines"]:
        yield f"  Header: line{'s' * (len(lines) > 1)} {span_of(pd.Series(lines))}"
    for name, labels in sets.items():
        if labels["as"] != UNUSED:
            yield f"  Labels '{name}' ({quoted(labels['such_as'][:3])}): {labels['as']}"
    if unused := [name for name, labels in sets.items() if labels["as"] == UNUSED]:
        yield f"  Labels not used: {quoted(unused, 30)}"
    if read_as["rows"]:
        yield f"  Rows: {listed(read_as['rows'], 6)}"
    if "per" in read_as:
        yield f"  Unit: per {read_as['per']:,} {'women' if read_as['per'] > 1 else 'woman'}"
    if "proof" in read_as:
        yield f"  Check: {read_as['proof']}"
    choices = [name for name, labels in sets.items() if labels["as"] not in ("year", "age") and labels["such_as"][1:]]
    where = option("where", f"{choices[0]}={sets[choices[0]]['such_as'][0]}" if choices else "NAME=LABEL")
    yield f"  To change this: --column ROLE=NAME, {where}, --header-rows A:B, --per N, --sheet NAME"
