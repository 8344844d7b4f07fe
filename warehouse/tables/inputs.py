"""The tables that are taken from the source files."""

from warehouse.schema import AGE, COHORT, POPULATION, RATE, YEAR, Column, Table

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
