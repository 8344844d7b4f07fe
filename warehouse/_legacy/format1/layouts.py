"""The kinds of table that the release read."""

from typing import NamedTuple

from warehouse.reading.model import Kind

ORDERS = tuple(f"order_{order}" for order in range(1, 6))
RATE_KINDS: tuple[Kind, ...] = ("rates", "rates_by_order", "cohort_rates")
COUNT_KINDS: tuple[Kind, ...] = ("births", "exposures")


class Layout(NamedTuple):
    what: str
    time: str
    by_age: bool
    value: str


LAYOUTS: dict[Kind, Layout] = {
    "rates": Layout("period rates", "Year", True, "ASFR"),
    "rates_by_order": Layout("period rates by birth order", "Year", True, "ASFR"),
    "cohort_rates": Layout("cohort rates", "Cohort", True, "ASFR"),
    "births": Layout("births", "Year", True, "Total"),
    "exposures": Layout("exposures", "Year", True, "Exposure"),
    "tfr": Layout("total fertility rates", "Year", False, "TFR"),
    "mean_age": Layout("mean ages at birth", "Year", False, "MAB"),
    "ccf": Layout("completed cohort fertility", "Cohort", False, "CCF"),
    "adj_tfr": Layout("tempo-adjusted total fertility rates", "Year", False, "adjTFR"),
}
