"""`fertempo.read`."""

from collections.abc import Mapping, Sequence
from typing import Literal

import pandas as pd

from fertempo._frames import period_frame, with_plain_text
from fertempo._loading import Data, InputError, load
from warehouse.errors import FertempoError
from warehouse.reading._hints import hints_from
from warehouse.releases._source_tables import input_frame
from warehouse.tables.inputs import INPUT_TABLES


def _as_texts(given: object) -> list[str]:
    return [str(each) for each in given] if isinstance(given, list | tuple | set) else [str(given)]


def read(
    source: Data | Sequence[Data],
    table: str | None = None,
    *,
    population: str | None = None,
    columns: Mapping[str, str] | None = None,
    per: int | None = None,
    age: Literal["completed", "reached"] | None = None,
    last_year: int | None = None,
    where: Mapping[str, object] | str | Sequence[str] = (),
    header_rows: int | str | None = None,
    sheet: str | Sequence[str] = (),
    women_counted: Literal["1-january", "31-december", "mean"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
) -> pd.DataFrame:
    """Read fertility rates, per woman and by single completed age, from any file that `fertempo refresh` reads.

    Parameters
    ----------
    source : a file, folder, zip or DataFrame, or a list of them. Of several releases, the newest counts.
    table : `cohort_rates`, or another input table, in its columns in the warehouse. By default the period rates:
        `population`, `year`, `age`, `asfr`; then `asfr1` to `asfr5p` if there are birth orders; and `caveats` if the
        rates were converted or flagged, which `compute` needs for its grades.
    population : the name for a file that has none; otherwise, read only this population.
    columns, per, age, last_year, where, header_rows, sheet, women_counted, decimal : what the file cannot say, as
        the options of `fertempo refresh`. `columns` gives a role its column, as in `{"year": "Periode"}`. `where`
        chooses rows, as `{"Sex": "Female"}` or `["Region!=Abroad"]`.

    Raises ValueError, with the place and the cause, for anything that could be misread.

    >>> rates = fertempo.read("asfrRR.txt", population="SWE")
    """
    tables = {each.name: each for each in INPUT_TABLES}
    if table is not None and table not in tables:
        raise InputError(f"There is no input table {table!r}. Choose from {', '.join(tables)}.")
    try:
        hints = hints_from(
            [f"{role}={name}" for role, name in (columns or {}).items()],
            per,
            age,
            last_year,
            where=[f"{name}={label}" for name, labels in where.items() for label in _as_texts(labels)]
            if isinstance(where, Mapping)
            else _as_texts(where),
            header_rows=None if header_rows is None else str(header_rows),
            sheet=_as_texts(sheet),
            women_counted=women_counted,
            decimal=decimal,
        )
    except FertempoError as error:
        raise InputError(str(error)) from None
    vintages = load(source, population, hints)
    found = {name for vintage in vintages.values() for name in vintage.series}
    if table is None and "rates" in found:
        return period_frame(vintages)
    return with_plain_text(input_frame(tables[table or next(name for name in tables if name in found)], vintages))
