"""The options that several commands share, and the reading of their values."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from warehouse.errors import FertempoError
from warehouse.reading.model import COLUMN_ROLES, Hints

HomeOption = Annotated[
    Path | None, typer.Option("--home", help="The folder with all state; else $FERTEMPO_HOME, else ./fertempo-data.")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send the per-population work to this Dask scheduler.")
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=NAME", help=f"Which column is which; may be repeated. The roles: {', '.join(COLUMN_ROLES)}."
    ),
]
PerOption = Annotated[int | None, typer.Option(metavar="N", help="The number of women that a rate is given for.")]
AgeOption = Annotated[
    Literal["completed", "reached"] | None, typer.Option(help="Age at the birth, or age reached during the year.")
]
LastYearOption = Annotated[
    int | None, typer.Option(metavar="YYYY", help="The last year that was observed; later ones are projections.")
]
WhereOption = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=LABEL", help="Read only the rows with this label, or with != without; may be repeated."),
]
HeaderRowsOption = Annotated[
    str | None, typer.Option(metavar="A:B", help="The line or lines of the header; 0 if there is none.")
]
SheetOption = Annotated[list[str] | None, typer.Option(metavar="NAME", help="Read only this sheet; may be repeated.")]
WomenCountedOption = Annotated[
    Literal["1-january", "31-december", "mean"] | None, typer.Option(help="When in the year the women were counted.")
]
DecimalOption = Annotated[Literal["point", "comma"] | None, typer.Option(help="The decimal mark.")]


def span_given(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{4})?:(\d{4})?", text.strip())
    if not match or int(match[1] or 0) > int(match[2] or 9999):
        raise typer.BadParameter("give the first and the last year, such as 1960:2008 or 1960:", param_hint="--years")
    return int(match[1] or 0), int(match[2] or 9999)


def hints_given(
    columns: list[str] | None, per: int | None, age: str | None, last_year: int | None, **more: Any
) -> Hints:
    from warehouse.reading._hints import hints_from

    try:
        return hints_from(columns or (), per, age, last_year, **{key: given for key, given in more.items() if given})
    except FertempoError as error:
        raise typer.BadParameter(str(error)) from None
