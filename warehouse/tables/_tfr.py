"""The tables of the TFR's own interval and of its forecast."""

from dataclasses import replace

from warehouse.tables._cohort_columns import BOUNDS, DOUBTS, nested
from warehouse.tables._grades import provisional
from warehouse.tables._schema import CHILDREN, POPULATION, YEAR, Column, Table, status

_RATES = ("rates.asfr",)
_BOUNDS = tuple(
    Column(name, "DOUBLE", f"{end.capitalize()}.", CHILDREN, made_from=_RATES) for name, end in BOUNDS.items()
)

TFR_INTERVALS = Table(
    "tfr_intervals",
    "Each year's TFR, and where it may lie once it is final. The interval covers revisions by the source, the error "
    "of modelled rates, and that of linking sources and of years made from totals. The other intervals include it.",
    key=(POPULATION, YEAR),
    values=(
        Column("tfr", "DOUBLE", "Total fertility rate.", CHILDREN, made_from=_RATES),
        Column(
            "standard_error",
            "DOUBLE",
            "The standard error of `tfr`.",
            CHILDREN,
            made_from=(*_RATES, "series_years.level_error"),
        ),
        *_BOUNDS,
        status(
            from_totals=provisional("the year is made from a total, and has no rates by age of its own"),
            partial_year=provisional("the year is made from the total of its first months"),
            modelled=provisional("the rates are a model's estimates"),
            preliminary=provisional("the source marks the year as provisional or estimated"),
            bridged=provisional("no source has the year, so it is the mean of its neighbours"),
            linked=provisional("the year is linked from another source"),
            revisable=provisional("a census may still revise the number of women"),
            missing_rates="NULL: the rate of an age is missing",
            no_births="the year has no births",
        ),
    ),
    ordered=nested("tfr"),
    explained=("tfr",),
)

PERIOD_FORECAST = Table(
    "period_forecast",
    "The TFR of the five years after the last one that has a TFR, be it from a total or a part of the year.",
    key=(POPULATION, YEAR),
    values=(
        Column("tfr", "DOUBLE", "Forecast total fertility rate.", CHILDREN, made_from=_RATES),
        *_BOUNDS,
        replace(
            status(),
            values={
                "ok": provisional("forecast"),
                "unfamiliar": DOUBTS["unfamiliar"],
                "too_few_years": "NULL: fewer than five of the last ten years have rates",
                "too_noisy": "NULL: the rates are as rough as those of under four women per age",
                "no_births": "NULL: no year has births",
                "missing_rates": "NULL: the rates do not cover ages 15-49",
            },
        ),
    ),
    ordered=nested("tfr"),
    explained=("tfr",),
)
