"""How a file would be read. Nothing is stored, and Dagster is not imported."""

from collections.abc import Iterator
from pathlib import Path

from warehouse._legacy.format2.account import spanned
from warehouse._legacy.format2.lines import listed
from warehouse._legacy.format2.orders import value_columns
from warehouse._legacy.format2.units import all_orders
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.providers.hfd._layouts import LAYOUTS
from warehouse.reading.files._containers import place
from warehouse.reading.model import COHORT_KINDS, RATE_KINDS, Hints, SourceTable

_MOST = 40


def inspection_lines(path: Path, population: str | None = None, hints: Hints | None = None) -> list[str]:
    """What `fertempo inspect` prints. Raises FertempoError for a file that would be refused."""
    if path.is_dir():
        raise FertempoError(f"{path} is a folder; inspect one of its files.")
    reading = read_source(path, label=path.name, population=population, hints=hints)
    lines = [line for table in reading.tables for line in _described(table, place(path.name, table.member))]
    return lines + [f"{place(path.name, each.member)}: skipped: it holds {each.what}" for each in reading.skipped]


def _described(table: SourceTable, where: str) -> Iterator[str]:
    rows, orders = table.rows, len(value_columns(table.rows)) - 1
    about = [LAYOUTS[table.kind].what, *([f"orders 1 to {orders}+"] if orders else []), f"{len(rows):,} rows"]
    about.append(f"release of {table.last_modified}" if table.last_modified else "undated")
    if table.simulated or table.credit.citation:
        about.append("simulated" if table.simulated else f"provider {table.credit.provider}")
    yield f"{where}: {', '.join(about)}"
    populations = rows.groupby("population", sort=False)
    for _, (name, own) in zip(range(_MOST), populations, strict=False):
        line = f"  {name}: {'cohorts' if table.kind in COHORT_KINDS else 'years'} {spanned(own['time'])}"
        line += f", ages {spanned(own['age'])}" if "age" in own else ""
        if table.kind in RATE_KINDS and table.kind not in COHORT_KINDS:
            tfr = all_orders(own).groupby(own["time"]).sum(skipna=False).dropna()
            ends = tfr.iloc[sorted({0, len(tfr) - 1})] if len(tfr) else tfr
            line += "".join(f", TFR {value:.3f} in {year}" for year, value in ends.items())
        missing = int(all_orders(own).isna().sum()) if table.kind not in COHORT_KINDS else 0
        yield line + (f", {missing:,} missing" if missing else "")
    if len(populations) > _MOST:
        yield f"  and {len(populations) - _MOST:,} more populations"
    yield from _notes(table)


def _notes(table: SourceTable) -> Iterator[str]:
    places: dict[str, list[str]] = {}
    for note in table.notes:
        years = f"{min(note.years)}-{max(note.years)}" if len(note.years) > 1 else "".join(map(str, note.years))
        places.setdefault(note.text, []).append(f"{note.population or ''} {years}".strip())
    for text, own in places.items():
        yield f"  Note: {text}" + (f" ({listed(own, 4)})" if any(own) else "")
