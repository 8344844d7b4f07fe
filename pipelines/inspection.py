"""How a file would be read. Nothing is stored, and Dagster is not imported."""

from pathlib import Path

from warehouse.reading.model import Hints
from warehouse.reading.read import read_source


def inspection_lines(path: Path, population: str | None = None, hints: Hints | None = None) -> list[str]:
    """What `fertempo inspect` prints. Raises FertempoError for a file that would be refused."""
    reading = read_source(path, label=path.name, population=population, hints=hints)
    lines = [f"{table.member or path.name}: {table.kind}, {len(table.rows)} rows" for table in reading.tables]
    return lines + [f"{each.member or path.name}: skipped: {each.what}" for each in reading.skipped]
