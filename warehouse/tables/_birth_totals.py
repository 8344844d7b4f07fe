"""The number of births behind the rates."""

from warehouse.tables._schema import POPULATION, YEAR, Column, Table

BIRTH_TOTALS = Table(
    "birth_totals",
    "The births of each year that has rates, where births or exposures are loaded. They give the sampling noise.",
    key=(POPULATION, YEAR),
    values=(Column("births", "DOUBLE", "Live births as counted, or else the rates times the exposures.", "births"),),
)
