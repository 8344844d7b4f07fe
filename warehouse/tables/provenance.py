"""The tables that say where the numbers come from and how they were checked."""

from dataclasses import replace

from warehouse.tables._schema import AGE, POPULATION, RATE, RELEASE, Column, Table

_RATE_TABLE = Column("table_name", "VARCHAR", "`rates`, `rates_by_order` or `cohort_rates`.")
_OR_COHORT = "for `cohort_rates`, of birth."
_PROVIDER = Column("provider", "VARCHAR", "`hfd`, `eurostat`, `wpp` or `stff`; `latest` if joined; else `own`.")
CHECKSUMS = Column("checksums", "VARCHAR", "The checksums of its sources, separated by spaces.")

SOURCES = Table(
    "sources",
    "The files in use, a row for each table read from them. Each is archived under its checksum.",
    key=(
        Column("checksum", "VARCHAR", "SHA-256 of the file as it was given."),
        Column("member", "VARCHAR", "The table's place in a zip or workbook; empty for a plain file."),
        Column("content", "VARCHAR", "The kind of table."),
    ),
    values=(
        Column("file", "VARCHAR", "The file's name when it was first loaded."),
        Column("last_modified", "DATE", "The date in the file; NULL if it has none."),
        Column("loaded_at", "TIMESTAMP", "When it was first loaded, in UTC."),
        Column("options", "VARCHAR", "The options that it is read with, as JSON."),
        Column("simulated", "BOOLEAN", "Whether the file says that its data is simulated."),
        Column("citation", "VARCHAR", "How its provider asks to be cited."),
        Column("licence", "VARCHAR", "Its provider's terms."),
        _PROVIDER,
        Column("read_as", "VARCHAR", "How it was read, as JSON: which labels are what, which rows count, the unit."),
    ),
)

POPULATIONS = Table(
    "populations",
    "The populations that have rates.",
    key=(POPULATION,),
    values=(
        Column("name", "VARCHAR", "The country's or region's name."),
        Column("first_year", "INTEGER", "The first year of its period rates."),
        Column("last_year", "INTEGER", "The last year of its period rates."),
        replace(RELEASE, meaning=f"The newest release among its rates in use. {RELEASE.meaning}"),
        Column(
            "rates_from",
            "VARCHAR",
            "The kind of file that gives its `rates`; NULL if it has only cohort rates.",
            values={
                "rates": "rates of all orders",
                "rates_by_order": "the total of the rates by order",
                "births": "births divided by exposures",
            },
        ),
        Column("has_birth_orders", "BOOLEAN", "Whether rates by birth order are loaded."),
        Column("has_cohort_rates", "BOOLEAN", "Whether HFD's cohort rates are loaded."),
        Column("simulated", "BOOLEAN", "Whether its data is simulated."),
        _PROVIDER,
        Column("country", "VARCHAR", "ISO 3166 alpha-3 code of the country that it is or lies in, to join providers."),
        Column("conversions", "VARCHAR", "What was converted, assumed or flagged; `caveats` has it by year."),
        Column("territory", "VARCHAR", "The ISO code of a whole country, whatever the provider; else its own code."),
        Column("answers", "BOOLEAN", "Whether it is the one population that answers for its territory."),
    ),
)

RELEASES = Table(
    "releases",
    "Every loaded release of each population's rates. The newest is in use, whatever the order of loading.",
    key=(POPULATION, _RATE_TABLE, RELEASE),
    values=(
        Column("position", "INTEGER", "1 for the oldest release of this table and population."),
        Column("in_use", "BOOLEAN", "Whether the results rest on it."),
        Column("first_year", "INTEGER", f"Its first year; {_OR_COHORT}"),
        Column("last_year", "INTEGER", f"Its last year; {_OR_COHORT}"),
        CHECKSUMS,
    ),
)

REVISIONS = Table(
    "revisions",
    "Each rate that changed from one loaded release to the next. Cells that only one of the two has are no revisions.",
    key=(
        POPULATION,
        _RATE_TABLE,
        Column("year", "INTEGER", f"The year; {_OR_COHORT}"),
        AGE,
        Column("birth_order", "INTEGER", "Birth order; 0 is all orders."),
        replace(RELEASE, name="old_release", meaning="The earlier release."),
        replace(RELEASE, name="new_release", meaning="The next loaded release."),
    ),
    values=(
        Column("old_asfr", "DOUBLE", "The rate in the earlier release.", RATE),
        Column("new_asfr", "DOUBLE", "The rate in the later release; NULL if it is marked missing there.", RATE),
    ),
)

STATUSES = Table(
    "statuses",
    "What each status of each table means.",
    key=(Column("table_name", "VARCHAR", "The table."), Column("status", "VARCHAR", "The status.")),
    values=(
        Column("meaning", "VARCHAR", "What it says of the row."),
        Column("grade", "VARCHAR", "The best grade of a value with this status; a NULL is always `none`."),
    ),
)

QUALITY_RESULTS = Table(
    "quality_results",
    "The outcome of every check: one row if it passed, else a row for each finding (at most 200 for one expectation).",
    key=(
        Column("table_name", "VARCHAR", "The table that was checked."),
        Column("check_name", "VARCHAR", "The check, as Dagster's UI names it."),
        Column("finding", "INTEGER", "The finding's number; 0 if the check passed."),
    ),
    values=(
        Column("blocking", "BOOLEAN", "Whether a failure stops publishing; if not, it is a warning."),
        Column("passed", "BOOLEAN", "Whether the check passed."),
        Column("rows_checked", "INTEGER", "The rows that it looked at; 0 if it had nothing to check."),
        Column("failures", "INTEGER", "The findings of this check in all."),
        replace(POPULATION, meaning="The finding's population."),
        Column("year", "INTEGER", "The finding's year or cohort."),
        replace(AGE, meaning="The finding's age."),
        Column("observed_value", "VARCHAR", "The value at fault."),
        Column("message", "VARCHAR", "The finding in words, or what a passed check asks."),
    ),
)

WAREHOUSE_INFO = Table(
    "warehouse_info",
    "One row on this file itself.",
    key=(Column("format_version", "INTEGER", "The version of the stored format."),),
    values=(
        Column("fertempo_version", "VARCHAR", "The release of fertempo that wrote it."),
        Column("code_version", "VARCHAR", "A hash of the code that computed it."),
        Column("settings", "VARCHAR", "The settings of the methods, as JSON."),
        Column("published_at", "TIMESTAMP", "When it was written, in UTC."),
    ),
)
