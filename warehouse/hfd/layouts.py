"""How HFD lays out the tables that we use."""

from dataclasses import dataclass

from warehouse.reading.model import Kind

ORDERS = tuple(f"order_{order}" for order in range(1, 6))
ORDER_HEADINGS = ("ASFR1", "ASFR2", "ASFR3", "ASFR4", "ASFR5p")
RATE_KINDS: tuple[Kind, ...] = ("rates", "rates_by_order", "cohort_rates")
COUNT_KINDS: tuple[Kind, ...] = ("births", "exposures")


@dataclass(frozen=True)
class Layout:
    what: str
    title: str
    time: str
    by_age: bool
    value: str
    decimals: int


_SQUARES = "(Lexis squares, age in completed years (ACY))"
_PARALLELOGRAMS = "(horizontal parallelograms, age in completed years (ACY))"

LAYOUTS: dict[Kind, Layout] = {
    "rates": Layout(
        "period rates", f"Period fertility rates by calendar year and age {_SQUARES}", "Year", True, "ASFR", 5
    ),
    "rates_by_order": Layout(
        "period rates by birth order",
        f"Period fertility rates by calendar year, age and birth order {_SQUARES}",
        "Year",
        True,
        "ASFR",
        5,
    ),
    "cohort_rates": Layout(
        "cohort rates", f"Cohort fertility rates by birth cohort and age {_PARALLELOGRAMS}", "Cohort", True, "ASFR", 5
    ),
    "births": Layout("births", f"Live births by calendar year and age {_SQUARES}", "Year", True, "Total", 2),
    "exposures": Layout(
        "exposures", f"Female population exposure by calendar year and age {_SQUARES}", "Year", True, "Exposure", 2
    ),
    "tfr": Layout("total fertility rates", "Period total fertility rates", "Year", False, "TFR", 3),
    "mean_age": Layout("mean ages at birth", "Period mean ages at birth", "Year", False, "MAB", 2),
    "ccf": Layout("completed cohort fertility", "Completed cohort fertility", "Cohort", False, "CCF", 3),
    "adj_tfr": Layout(
        "tempo-adjusted total fertility rates",
        "Tempo-adjusted total fertility rates, Bongaarts-Feeney method",
        "Year",
        False,
        "adjTFR",
        3,
    ),
}
