"""The tables on joining a territory's sources into one `latest:` population."""

from warehouse.tables._schema import CHILDREN, POPULATION, YEAR, Column, Table

BASES_FROM_TOTALS = ("tfrs", "births", "partial_year")

SERIES_YEARS = Table(
    "series_years",
    "Where each year of a `latest:` population comes from. Other populations have no rows.",
    key=(POPULATION, YEAR),
    values=(
        Column("source", "VARCHAR", "The population whose rates it has; for totals, their provider; or `bridged`."),
        Column("provider", "VARCHAR", "`hfd`, `eurostat`, `stff` or `own`; NULL for a bridged year."),
        Column(
            "basis",
            "VARCHAR",
            "What the source gives for this year.",
            values={
                "rates": "rates by age",
                "bridged": "nothing: the year is the mean of its neighbours",
                "tfrs": "the TFR of each month, or of the year",
                "births": "the number of births",
                "partial_year": "the births or TFRs of 6 to 11 months",
            },
        ),
        Column("factor", "DOUBLE", "What the source's TFR was multiplied by to link it; 1 where none was linked."),
        Column("months", "INTEGER", "The months that were counted: 12, 6 to 11 in a partial year, 0 if bridged."),
        Column("years_without_ages", "INTEGER", "The years since the last rates by age; 0 if this year has them."),
        Column("level_error", "DOUBLE", "The standard error that joining adds to the TFR, as a share of it."),
    ),
)

MONTHLY_BIRTHS = Table(
    "monthly_births",
    "Births and TFRs by month, from the newest copy of HFD's monthly births (STFF) or from your own table.",
    key=(POPULATION, YEAR, Column("month", "INTEGER", "1 to 12.")),
    values=(
        Column("births", "DOUBLE", "Live births; NULL if only the TFR is given.", "births"),
        Column("tfr", "DOUBLE", "The month's TFR at a yearly rate, not adjusted for season, if given.", CHILDREN),
        Column("provider", "VARCHAR", "`stff`, or `own`, which comes first where both have the month."),
    ),
)
