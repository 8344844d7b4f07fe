"""The options of a refresh, as Dagster's launchpad takes them."""

from datetime import date
from pathlib import Path

import dagster as dg
from pydantic import Field

from warehouse.errors import FertempoError
from warehouse.loading._request import Request
from warehouse.reading._hints import hints_from


def _day(text: str) -> str:
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError as error:
        raise FertempoError(f"release must be a date such as 2025-07-24, but is {text!r}.") from error


class SourcesConfig(dg.Config):
    paths: list[str] = Field([], description="Files, folders and zips. With none, the inbox.")
    populations: list[str] = Field([], description="As `fertempo refresh --population`.")
    exclude: list[str] = Field([], description="Populations to leave out.")
    years: list[int] = Field([], description="The first and the last year to load.")
    release: str = Field("", description="The date of files that have none, as YYYY-MM-DD.")
    forget: list[str] = Field([], description="Checksums of sources to withdraw.")
    inbox: bool = Field(True, description="Take the inbox if there are no paths.")
    unattended: bool = Field(False, description="Wait for files in the inbox to finish copying.")
    download: bool = Field(False, description="Download first from the providers that the settings name.")
    columns: list[str] = Field([], description="Which column is which, each as ROLE=NAME.")
    per: int = Field(0, description="The number of women that a rate is given for.")
    age: str = Field("", description="The kind of age: completed or reached.")
    last_year: int = Field(0, description="The last year that was observed; later ones are projections.")
    reset_options: bool = Field(False, description="Drop the options that the files were loaded with before.")
    where: list[str] = Field([], description="Which rows count, each as NAME=LABEL or NAME!=LABEL.")
    header_rows: str = Field("", description="The line or lines of the header, such as 3:5; 0 if there is none.")
    sheet: list[str] = Field([], description="The only sheets to read.")
    women_counted: str = Field("", description="When the women were counted: 1-january, 31-december or mean.")
    decimal: str = Field("", description="The decimal mark: point or comma.")
    reread: bool = Field(False, description="Read the files anew, in place of the readings that the archive keeps.")

    def request(self) -> Request:
        return Request(
            tuple(Path(path) for path in self.paths),
            tuple(self.populations),
            tuple(self.exclude),
            (self.years[0], self.years[-1]) if self.years else None,
            _day(self.release) if self.release else None,
            tuple(self.forget),
            self.inbox,
            hints_from(
                self.columns,
                self.per or None,
                self.age or None,
                self.last_year or None,
                where=self.where,
                header_rows=self.header_rows or None,
                sheet=self.sheet,
                women_counted=self.women_counted or None,
                decimal=self.decimal or None,
            ),
            self.reset_options,
            reread=self.reread,
        )
