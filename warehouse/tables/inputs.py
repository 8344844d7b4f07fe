"""The tables that are taken from the source files."""

from warehouse.schema import AGE, COHORT, POPULATION, RATE, RELEASE, YEAR, Column, Table

_ASFR = Column("asfr", "DOUBLE", "Age-specific fertility rate; NULL where the source has none.", RATE)

RATES = Table(
    "rates",
    "Period fertility rates of all birth orders (HFD's asfrRR), from each population's newest release.",
    key=(POPULATION, YEAR, AGE),
    values=(_ASFR,),
)

RATES_BY_ORDER = Table(
    "rates_by_order",
    "Period fertility rates by birth order (HFD's asfrRRbo), from each population's newest release.",
    key=(POPULATION, YEAR, AGE, Column("birth_order", "INTEGER", "Birth order, 1 to 5; 5 is fifth and later.")),
    values=(_ASFR, Column("all_orders_asfr", "DOUBLE", "The rate of all orders in the same file, if given.", RATE)),
)

COHORT_RATES = Table(
    "cohort_rates",
    "Cohort fertility rates (HFD's asfrVH), from each population's newest release.",
    key=(POPULATION, COHORT, AGE),
    values=(_ASFR,),
)

RATE_TABLES = (RATES, RATES_BY_ORDER, COHORT_RATES)

FIGURE = Column(
    "figure",
    "VARCHAR",
    "Which of HFD's summary figures.",
    values={
        "tfr": "total fertility rate",
        "mean_age": "mean age at birth",
        "adj_tfr": "Bongaarts-Feeney TFR*",
        "ccf": "completed cohort fertility",
    },
)
FIGURE_YEAR = Column("year", "INTEGER", "Calendar year; for `ccf`, the year of birth.")
HFD_VALUE = Column("hfd_value", "DOUBLE", "HFD's figure: children per woman, or years for the mean age.")

HFD_FIGURES = Table(
    "hfd_figures",
    "HFD's own TFR, mean age, adjTFR and CCF, from each population's newest release. No result is computed from them.",
    key=(POPULATION, FIGURE, FIGURE_YEAR),
    values=(
        HFD_VALUE,
        RELEASE,
        Column("same_release", "BOOLEAN", "Whether the rates from which we compute this figure are of this release."),
    ),
)
