"""Each kind of table that a source file can hold, declared once. The reader, archive, checks and assets follow it."""

from dataclasses import dataclass
from typing import Literal

from warehouse.tables import inputs
from warehouse.tables._schema import Table


@dataclass(frozen=True)
class InputKind:
    name: str
    what: str
    """Its name in a sentence."""
    quantity: Literal["rate", "conditional_rate", "count", "figure"]
    """A figure is a provider's own result, which is only compared with ours."""
    time: Literal["year", "cohort"] = "year"
    keys: tuple[str, ...] = ("age",)
    """The columns that tell its rows apart, after the population and the time."""
    by_order: bool = False
    table: Table | None = None
    """The table that is filled from it. A kind without one serves to derive other series."""
    compared_with: tuple[str, ...] = ()
    """For a figure: we compute ours from the first of these tables that the population has."""


def _figure(name: str, what: str, *compared_with: str, time: Literal["year", "cohort"] = "year") -> InputKind:
    return InputKind(name, what, "figure", time, keys=(), compared_with=compared_with)


_DECLARED = (
    InputKind("rates", "period rates", "rate", table=inputs.RATES),
    InputKind("rates_by_order", "period rates by birth order", "rate", by_order=True, table=inputs.RATES_BY_ORDER),
    InputKind("cohort_rates", "cohort rates", "rate", "cohort", table=inputs.COHORT_RATES),
    InputKind(
        "cohort_rates_by_order",
        "cohort rates by birth order",
        "rate",
        "cohort",
        by_order=True,
        table=inputs.COHORT_RATES_BY_ORDER,
    ),
    InputKind(
        "conditional_rates", "conditional rates", "conditional_rate", by_order=True, table=inputs.CONDITIONAL_RATES
    ),
    InputKind("births", "births", "count"),
    InputKind("exposures", "exposures", "count"),
    InputKind("births_by_order", "births by birth order", "count", by_order=True),
    InputKind("parity_exposures", "exposures by parity", "count", by_order=True, table=inputs.PARITY_EXPOSURES),
    InputKind("women_on_1_january", "women counted at the turn of the year", "count"),
    InputKind("girls_under_one", "girls under one year of age", "count", keys=()),
    InputKind("totals", "births and TFRs by month or year", "figure", keys=("month",)),
    _figure("tfr", "total fertility rates", "rates"),
    _figure("mean_age", "mean ages at birth", "rates"),
    _figure("adj_tfr", "tempo-adjusted total fertility rates", "rates_by_order"),
    _figure("ccf", "completed cohort fertility", "cohort_rates", time="cohort"),
    _figure("patfr", "parity- and age-adjusted total fertility rates", "conditional_rates", "rates_by_order"),
    _figure(
        "ccf1", "completed cohort fertility by birth order", "cohort_rates_by_order", "rates_by_order", time="cohort"
    ),
)

KINDS = {kind.name: kind for kind in _DECLARED}
RATE_KINDS = tuple(kind.name for kind in _DECLARED if kind.quantity == "rate")
COUNT_KINDS = tuple(kind.name for kind in _DECLARED if kind.quantity == "count")
COHORT_KINDS = tuple(kind.name for kind in _DECLARED if kind.time == "cohort")
COHORT_RATE_KINDS = tuple(name for name in COHORT_KINDS if name in RATE_KINDS)
COHORT_FIGURE_KINDS = tuple(name for name in COHORT_KINDS if name not in RATE_KINDS)
KINDS_WITH_TABLES = tuple(kind.name for kind in _DECLARED if kind.table)
HEADLINE_KINDS = tuple(kind.name for kind in _DECLARED if kind.table in inputs.RATE_TABLES)
"""The headline results rest on these."""
