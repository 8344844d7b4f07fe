"""The command line. Each command imports what it needs, so that the light ones start at once."""

import atexit
import gc
import os
import sys
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines._options import (
    AgeOption,
    ColumnOption,
    DecimalOption,
    HeaderRowsOption,
    HomeOption,
    LastYearOption,
    PerOption,
    SchedulerOption,
    SheetOption,
    WhereOption,
    WomenCountedOption,
    hints_given,
    span_given,
)
from pipelines._watchdog import OWNS_PROCESS
from warehouse.errors import FertempoError
from warehouse.storage._home import HOME_VARIABLE, Home

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"fertempo {version('fertempo')}")
        raise typer.Exit


@app.callback()
def fertempo(
    home: HomeOption = None,
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Tempo-adjusted fertility measures from tables of the HFD, Eurostat, the UN or your own. Try `fertempo demo`."""
    if home:
        os.environ[HOME_VARIABLE] = str(home)


@app.command()
def demo(home: HomeOption = None) -> None:
    """Run the pipeline on simulated populations, into ./fertempo-demo."""
    from pipelines.console import show
    from pipelines.demo import run_demo

    show(run_demo(Home.find(home, default="fertempo-demo")))


@app.command()
def refresh(
    paths: Annotated[list[Path] | None, typer.Argument(help="Files, folders and zips. With none, the inbox.")] = None,
    population: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE", help="The population of a file that names none; otherwise, load only this one."),
    ] = None,
    exclude: Annotated[list[str] | None, typer.Option(metavar="CODE", help="Leave this population out.")] = None,
    years: Annotated[str | None, typer.Option(metavar="A:B", help="Load only these years.")] = None,
    release: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The date of files that have none.")
    ] = None,
    full_fits: Annotated[bool, typer.Option("--full-fits", help="Add the slow, fully optimised model fits.")] = False,
    scheduler: SchedulerOption = None,
    home: HomeOption = None,
    column: ColumnOption = None,
    per: PerOption = None,
    age: AgeOption = None,
    last_year: LastYearOption = None,
    reset_options: Annotated[
        bool, typer.Option("--reset-options", help="Drop the options that these files were loaded with before.")
    ] = False,
    where: WhereOption = None,
    header_rows: HeaderRowsOption = None,
    sheet: SheetOption = None,
    women_counted: WomenCountedOption = None,
    decimal: DecimalOption = None,
    reread: Annotated[
        bool, typer.Option("--reread", help="Read these files anew, in place of the readings that the archive keeps.")
    ] = False,
) -> None:
    """Load tables, check them, compute every measure and publish."""
    from pipelines import refresh as job
    from pipelines.console import show
    from warehouse.loading._request import Request

    if (reset_options or reread) and not paths:
        raise typer.BadParameter(
            "name the files that it is for", param_hint="--reread" if reread else "--reset-options"
        )
    request = Request(
        tuple(paths or ()),
        tuple(sorted(set(population or ()))),
        tuple(sorted(set(exclude or ()))),
        span_given(years),
        release.date().isoformat() if release else None,
        hints=hints_given(
            column,
            per,
            age,
            last_year,
            where=where,
            header_rows=header_rows,
            sheet=sheet,
            women_counted=women_counted,
            decimal=decimal,
        ),
        reset_options=reset_options,
        reread=reread,
    )
    show(job.refresh(Home.find(home), request, full_fits=full_fits, scheduler=scheduler))


@app.command()
def inspect(
    file: Path,
    population: Annotated[
        str | None, typer.Option(metavar="CODE", help="The population of a file that names none.")
    ] = None,
    column: ColumnOption = None,
    per: PerOption = None,
    age: AgeOption = None,
    last_year: LastYearOption = None,
    _: Annotated[Path | None, typer.Option("--home", hidden=True)] = None,  # unused, but every command takes it
    where: WhereOption = None,
    header_rows: HeaderRowsOption = None,
    sheet: SheetOption = None,
    women_counted: WomenCountedOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Show how a file would be read. It needs no home and changes nothing."""
    from pipelines.console import show
    from pipelines.inspection import inspection_lines

    show(
        inspection_lines(
            file,
            population,
            hints_given(
                column,
                per,
                age,
                last_year,
                where=where,
                header_rows=header_rows,
                sheet=sheet,
                women_counted=women_counted,
                decimal=decimal,
            ),
            explain=True,
        )
    )


@app.command("show")
def _show(
    country: Annotated[str, typer.Argument(help="Its name or any of its codes.")], home: HomeOption = None
) -> None:
    """Say in a few sentences where a country's fertility stands."""
    from pipelines._show import country_lines
    from pipelines.console import show

    show(country_lines(Home.find(home), country))


@app.command()
def sql(
    query: str,
    form: Annotated[Literal["table", "csv", "json"], typer.Option("--format")] = "table",
    home: HomeOption = None,
) -> None:
    """Answer a read-only query."""
    from pipelines.console import print_rows
    from warehouse.output._query import answer

    with answer(Home.find(home), query) as (names, rows):
        print_rows(form, names, rows)


@app.command()
def ui(port: Annotated[int, typer.Option(min=1, max=65535)] = 3000, home: HomeOption = None) -> None:
    """Serve Dagster's UI, and run the schedule and the sensors."""
    from pipelines.ui import serve

    serve(Home.find(home), port)


@app.command()
def download(
    home: HomeOption = None,
    providers: Annotated[
        list[str] | None,
        typer.Argument(help="hfd, eurostat, eurostat-regions or stff. With none, hfd.", metavar="PROVIDER"),
    ] = None,
) -> None:
    """Fetch providers' tables into the inbox. The HFD needs HFD_EMAIL and HFD_PASSWORD; Eurostat needs no account."""
    from pipelines.console import say, show
    from warehouse.loading._downloads import download_all
    from warehouse.providers._registry import DOWNLOADS, PROVIDERS
    from warehouse.providers.hfd._account import account_from_environment

    found, names = Home.find(home), list(dict.fromkeys(name.lower() for name in providers or ["hfd"]))
    for name in (name for name in names if name not in DOWNLOADS):
        by_hand = " Fetch its file with a browser, and give that to `fertempo refresh`." if name in PROVIDERS else ""
        raise typer.BadParameter(f"{name} is not among {', '.join(DOWNLOADS)}.{by_hand}", param_hint="PROVIDER")
    if names == ["hfd"] and not found.root.exists() and account_from_environment() is None:
        DOWNLOADS["hfd"](found.inbox, say)  # it says what to set, and no home is made for that
    with found.writing(say):
        done = download_all(found, names, say)
    show(map(str, done.paths))
    if done.paths:
        say(f"`fertempo refresh` loads {'it' if len(done.paths) == 1 else 'them'}.")
    if done.failures:
        raise FertempoError("\n".join(done.failures))


@app.command()
def status(home: HomeOption = None) -> None:
    """Say whether the warehouse is whole and current. Exits 1 if it is not."""
    from pipelines.console import show
    from pipelines.status import status_lines

    well, lines = status_lines(Home.find(home))
    show(lines)
    raise typer.Exit(0 if well else 1)


@app.command()
def forget(
    sources: Annotated[list[str], typer.Argument(help="A source's path, its file name, or the start of its checksum.")],
    home: HomeOption = None,
) -> None:
    """Withdraw sources, and publish without them."""
    from pipelines import refresh as job
    from pipelines.console import show

    show(job.forget(Home.find(home), sources))


@app.command()
def dismiss(home: HomeOption = None) -> None:
    """Accept refused files and failed downloads. `status` then no longer fails for them."""
    from pipelines.console import say, show
    from warehouse.loading import _unloaded as unloaded

    found, names = Home.find(home), []
    if found.root.exists():
        with found.writing(say):
            names = unloaded.dismiss(found)
    show([f"Dismissed: {name}." for name in names] or ["Nothing to dismiss."])


@app.command()
def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    form: Annotated[Literal["csv", "parquet", "xlsx"], typer.Option("--format")] = "csv",
    table: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this table; may be repeated.")] = None,
    population: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Only this one; may be repeated.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Write tables, a data dictionary and the citation into a folder."""
    from pipelines.console import show
    from warehouse.output._export import export as write

    show(map(str, write(Home.find(home), folder, form, table or (), population or ())))


@app.command()
def report(
    output: Annotated[Path | None, typer.Option(help="Where to write it; else report.html in the home.")] = None,
    home: HomeOption = None,
) -> None:
    """Write the report of the published warehouse."""
    from assets.report.page import write_report
    from pipelines.console import say, show
    from warehouse.storage._integrity import record_output

    found = Home.find(home)
    is_own = not output or output.resolve() == found.report
    # A run that is under way is about to write the home's own report.
    with found.writing(say) if found.published.exists() and is_own else nullcontext():
        write_report(found, output or found.report)
        if is_own:
            record_output(found, found.report)
    show([str(output or found.report)])


@app.command()
def backtest(scheduler: SchedulerOption = None, home: HomeOption = None) -> None:
    """Score every forecast on the loaded data, cut at each past year."""
    from pipelines.backtest import run_backtest
    from pipelines.console import show

    show(run_backtest(Home.find(home), scheduler))


@app.command()
def refit(folder: Annotated[Path, typer.Argument(metavar="DIR")], home: HomeOption = None) -> None:
    """Fit the learned methods to the loaded data, and write their parameters."""
    from pipelines.backtest import write_parameters
    from pipelines.console import show

    show(map(str, write_parameters(Home.find(home), folder)))


def main() -> None:
    OWNS_PROCESS.set()
    # Importing makes a million objects that all stay: searching them for garbage, now or at exit, costs seconds.
    gc.set_threshold(1_500_000, 50, 50)
    atexit.register(gc.freeze)
    # A run lets go of the interpreter at every small write, and should not wait long for its own background threads.
    sys.setswitchinterval(0.0005)
    # The matrices are small: threads only get in each other's way, and in that of the checking process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        app()
    except Exception as error:
        from pipelines.console import say
        from warehouse.errors import explain

        if not isinstance(explained := explain(error), FertempoError):
            raise
        say(f"Error: {explained}")
        sys.exit(1)
