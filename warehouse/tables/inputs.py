"""The tables that are taken from the source files."""

from warehouse.tables._birth_totals import BIRTH_TOTALS, COHORT_GROWTH
from warehouse.tables._grades import CAVEATS as _CAVEATS
from warehouse.tables._joined import SERIES_YEARS
from warehouse.tables._schema import AGE, COHORT, POPULATION, RATE, RELEASE, YEAR, Column, Table

_ASFR = Column("asfr", "DOUBLE", "Age-specific fertility rate; NULL where the source has none.", RATE)
_ALL_ORDERS = Column("all_orders_asfr", "DOUBLE", "The rate of all orders in the same file, if given.", RATE)
_BIRTH_ORDER = Column("birth_order", "INTEGER", "Birth order, 1 to 5; a population's last includes all later ones.")

RATES = Table(
    "rates",
    "Period fertility rates of all birth orders (HFD's asfrRR), from each population's newest release.",
    key=(POPULATION, YEAR, AGE),
    values=(_ASFR,),
)

RATES_BY_ORDER = Table(
    "rates_by_order",
    "Period fertility rates by birth order (HFD's asfrRRbo), from each population's newest release.",
    key=(POPULATION, YEAR, AGE, _BIRTH_ORDER),
    values=(_ASFR, _ALL_ORDERS),
)

COHORT_RATES = Table(
    "cohort_rates",
    "Cohort fertility rates (HFD's asfrVH), from each population's newest release.",
    key=(POPULATION, COHORT, AGE),
    values=(_ASFR,),
)

RATE_TABLES = (RATES, RATES_BY_ORDER, COHORT_RATES)

COHORT_RATES_BY_ORDER = Table(
    "cohort_rates_by_order",
    "Cohort fertility rates by birth order (HFD's asfrVHbo), from each population's newest release.",
    key=(POPULATION, COHORT, AGE, _BIRTH_ORDER),
    values=(_ASFR, _ALL_ORDERS),
)

CONDITIONAL_RATES = Table(
    "conditional_rates",
    "HFD's births of each order per woman who has had one fewer (mi), from each population's newest release.",
    key=(POPULATION, YEAR, AGE, _BIRTH_ORDER),
    values=(Column("conditional_rate", "DOUBLE", "The rate; NULL where there are no such women.", RATE),),
)

PARITY_EXPOSURES = Table(
    "parity_exposures",
    "HFD's women by the number of children they have had (exposRRpa), from each population's newest release.",
    key=(POPULATION, YEAR, AGE, Column("parity", "INTEGER", "Children so far, 0 to 4; 4 is four or more.")),
    values=(Column("exposure", "DOUBLE", "The years lived at this age and parity.", "woman-years"),),
)

PARITY_TABLES = (COHORT_RATES_BY_ORDER, CONDITIONAL_RATES, PARITY_EXPOSURES)

CAVEATS = Table(
    "caveats",
    "What was converted, assumed or flagged in the rates in use, year by year. Some lower the grade of results.",
    key=(
        POPULATION,
        Column("table_name", "VARCHAR", "The table of rates."),
        Column("caveat", "VARCHAR", "Its kind.", values={code: each.meaning for code, each in _CAVEATS.items()}),
        YEAR,
    ),
    values=(Column("note", "VARCHAR", "What was done or found."),),
)

INPUT_TABLES = (*RATE_TABLES, *PARITY_TABLES, CAVEATS, BIRTH_TOTALS, COHORT_GROWTH, SERIES_YEARS)
"""All that the measures start from."""

FIGURE = Column(
    "figure",
    "VARCHAR",
    "Which of HFD's summary figures.",
    values={
        "tfr": "total fertility rate",
        "mean_age": "mean age at birth",
        "adj_tfr": "Bongaarts-Feeney TFR*",
        "ccf": "completed cohort fertility",
        "patfr": "parity- and age-adjusted TFR",
        "ccf1": "completed cohort fertility of first births: one less the share childless",
    },
)
FIGURE_YEAR = Column("year", "INTEGER", "Calendar year; for `ccf` and `ccf1`, the year of birth.")
HFD_VALUE = Column("hfd_value", "DOUBLE", "HFD's figure: children per woman, or years for the mean age.")

HFD_FIGURES = Table(
    "hfd_figures",
    "The provider's own figures, such as HFD's TFR, from each population's newest release. No result rests on them.",
    key=(POPULATION, FIGURE, FIGURE_YEAR),
    values=(
        HFD_VALUE,
        RELEASE,
        Column("same_release", "BOOLEAN", "Whether the rates from which we compute this figure are of this release."),
    ),
)
