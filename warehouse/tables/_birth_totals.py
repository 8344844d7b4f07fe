"""The numbers of births and women behind the rates."""

from warehouse.tables._schema import COHORT, POPULATION, YEAR, Column, Table

BIRTH_TOTALS = Table(
    "birth_totals",
    "The births of each year that has rates, where births or exposures are loaded. They give the sampling noise.",
    key=(POPULATION, YEAR),
    values=(Column("births", "DOUBLE", "Live births as counted, or else the rates times the exposures.", "births"),),
)

COHORT_GROWTH = Table(
    "cohort_growth",
    "How migration, and deaths, changed the size of each cohort, where exposures or births by age are loaded.",
    key=(POPULATION, COHORT),
    values=(Column("growth", "DOUBLE", "The change in its women from age 18 to 40, as far as seen: 0.1 is a tenth."),),
)
