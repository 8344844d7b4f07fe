"""`fertempo.refresh` and `fertempo.sql`: a home and its warehouse."""

import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Any

from warehouse.errors import FertempoError
from warehouse.output._query import executed
from warehouse.storage._home import Home

if TYPE_CHECKING:
    import pandas as pd

_Path = str | os.PathLike[str]
_ERROR = "Error: "


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | set) else [value]


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        flag = "--column" if name == "columns" else f"--{name.replace('_', '-')}"
        if isinstance(value, bool):
            yield from [flag] * value
        elif isinstance(value, Mapping):
            yield from (f"{flag}={key}={each}" for key, given in value.items() for each in _as_list(given))
        elif name == "years" and isinstance(value, list | tuple):
            yield f"{flag}={':'.join(str(year or '') for year in value)}"
        elif value is not None:
            yield from (f"{flag}={each}" for each in _as_list(value))


def refresh(*paths: _Path, home: _Path | None = None, **options: Any) -> None:
    """Load files into a home, check them, compute every table and publish, as `fertempo refresh` does and prints.

    Parameters
    ----------
    paths : files, folders and zips. With none, the inbox.
    home : the folder with all state; else `FERTEMPO_HOME`, else `./fertempo-data`.
    options : those of the command, such as `population="SWE"`, `exclude=["CHL"]`, `years=(1960, 2020)`,
        `columns={"year": "Periode"}` or `full_fits=True`.

    Raises FertempoError if nothing could be published.

    >>> fertempo.refresh("HFD.zip")
    """
    # In a process of its own: Dagster cannot run inside a notebook's event loop, and the memory is given back.
    command = [
        sys.executable,
        "-P",
        "-m",
        "fertempo",
        "refresh",
        f"--home={Home.find(Path(home) if home else None).root}",
    ]
    command += [*_flags(options), "--", *(str(Path(path).expanduser()) for path in paths)]
    environment, error = {**os.environ, "PYTHONIOENCODING": "utf-8"}, ""
    with (
        TemporaryFile("w+", encoding="utf-8") as results,
        subprocess.Popen(command, stdout=results, stderr=subprocess.PIPE, encoding="utf-8", env=environment) as process,
    ):
        for line in process.stderr or ():
            if error or line.startswith(_ERROR):
                error += line
            else:
                print(line, end="", file=sys.stderr)
        if process.wait():
            raise FertempoError(error.removeprefix(_ERROR).strip() or f"The refresh ended with {process.returncode}.")
        results.seek(0)
        print(results.read(), end="")


def sql(query: str, *, home: _Path | None = None) -> "pd.DataFrame":
    """The answer to one read-only query on the published warehouse.

    Parameters
    ----------
    query : DuckDB's SQL, on the tables in docs/tables.md.
    home : as for `refresh`.

    >>> fertempo.sql("from cohort_fertility where population = 'SWE'")
    """
    with executed(Home.find(Path(home) if home else None), query) as result:
        return result.df()
