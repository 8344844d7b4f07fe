"""Checking a request's choice of populations and years against what the files hold."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from warehouse.errors import FertempoError
from warehouse.loading._request import Request
from warehouse.providers.hfd._names import name_of
from warehouse.reading.model import SourceTable
from warehouse.releases._catalog import Reader
from warehouse.storage._archive import Source
from warehouse.wording import some, suggestion


def _check_renaming(tables: list[SourceTable]) -> None:
    """A name in a title that we do not know gives way to --population, but never so that two populations become one."""
    named = [table for table in tables if table.named_by_caller]
    for code in {code for table in named for code in table.names}:
        titles = sorted({table.names[code] for table in named if code in table.names})
        if len(titles) > 1 or any((each.rows["population"] == code).any() for each in tables if each not in named):
            raise FertempoError(
                f"--population {code} would also be given to the file titled {titles[-1]!r}. Load that file separately."
            )


def populations_in(sources: Sequence[Source], reader: Reader) -> dict[str, str]:
    """The code and name of each population in these files, whatever their options leave out."""
    return {
        code: table.names.get(code) or name_of(code)
        for source in sources
        for table in reader.read(source).tables
        for code in map(str, table.rows["population"].unique())
    }


def _list_found(absent: Sequence[str], found: dict[str, str]) -> str:
    return f"the files hold only {some(found, 60)}.{suggestion(absent, found)}"


def check_choice(
    request: Request, given: list[Source], sources: list[Source], reader: Reader, say: Callable[[str], None]
) -> list[Source]:
    """Return `sources`, of which the request has `given` some. `--exclude` codes that match nothing are dropped."""
    if not request.has_options:
        return sources
    if request.populations and given:
        _check_renaming([table for source in given for table in reader.read(source).tables])
        found = populations_in(given, reader)
        if absent := [code for code in request.populations if code not in found]:
            raise FertempoError(f"--population {', '.join(absent)}: {_list_found(absent, found)}")
    reached = given if request.paths else sources  # without a path, --exclude and --years apply to every file
    if reached and not any(reader.series(source) for source in reached):
        raise FertempoError("--population, --exclude and --years leave nothing of these files to load.")
    found = populations_in(reached, reader)
    if not request.paths and (left_out := [code for code in request.exclude if code in found]):
        say(f"Leaving {some(left_out)} out of every file, those loaded before included.")
    if not found or not (absent := [code for code in request.exclude if code not in found]):
        return sources
    say(f"Warning: --exclude {', '.join(absent)} leaves nothing out: {_list_found(absent, found)}")

    def without(source: Source) -> Source:
        exclude = tuple(code for code in source.options.exclude if code not in absent)
        return replace(source, options=replace(source.options, exclude=exclude))

    return [without(source) if source in reached else source for source in sources]
