"""Every table and view of the warehouse, in the order in which they can be created."""

from warehouse.schema import Table
from warehouse.tables import backtest, cohorts, headline, inputs, models, nowcast, provenance, shifts, translation

TABLES: dict[str, Table] = {
    table.name: table
    for family in (inputs, shifts, nowcast, cohorts, headline, models, translation, backtest, provenance)
    for table in vars(family).values()
    if isinstance(table, Table)
}
