"""How HFD lays out the tables that we use."""

from dataclasses import dataclass

from warehouse.reading.model import COUNT_KINDS, ORDERS, RATE_KINDS, Kind

__all__ = ["AGE_LABELS", "COUNT_KINDS", "LAYOUTS", "ORDERS", "ORDER_HEADINGS", "RATE_KINDS", "SPELLINGS", "Layout"]

ORDER_HEADINGS = ("ASFR1", "ASFR2", "ASFR3", "ASFR4", "ASFR5p")


@dataclass(frozen=True)
class Layout:
    what: str
    title: str
    time: str
    by_age: bool
    value: str
    decimals: int
    orders: tuple[str, ...] = ()
    """The columns of the birth orders, which follow `value` if there is one."""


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
        ORDER_HEADINGS,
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
    "cohort_rates_by_order": Layout(
        "cohort rates by birth order",
        f"Cohort fertility rates by birth cohort, age and birth order {_PARALLELOGRAMS}",
        "Cohort",
        True,
        "ASFR",
        5,
        ORDER_HEADINGS,
    ),
    "conditional_rates": Layout(
        "conditional rates",
        "Conditional fertility rates by calendar year, age and birth order",
        "Year",
        True,
        "",
        5,
        ("m1x", "m2x", "m3x", "m4x", "m5px"),
    ),
    "births_by_order": Layout(
        "births by birth order",
        f"Live births by calendar year, age and birth order {_SQUARES}",
        "Year",
        True,
        "Total",
        2,
        ("B1", "B2", "B3", "B4", "B5p"),
    ),
    "parity_exposures": Layout(
        "exposures by parity",
        "Female exposure to risk by calendar year, age and parity",
        "Year",
        True,
        "",
        2,
        ("E0x", "E1x", "E2x", "E3x", "E4px"),
    ),
    "patfr": Layout(
        "parity- and age-adjusted total fertility rates",
        "Parity- and age-adjusted total fertility rate",
        "Year",
        False,
        "PATFR",
        3,
    ),
    "ccf1": Layout(
        "completed cohort fertility by birth order",
        "Completed cohort fertility by birth order",
        "Cohort",
        False,
        "CCF1",
        3,
    ),
}

_INNER_AGES = frozenset(map(str, range(13, 55)))
AGE_LABELS: tuple[frozenset[str], ...] = (_INNER_AGES | {"12-", "55+"}, _INNER_AGES | {"12", "55"}, frozenset())
"""The ages of rates and births, of exposures, and of tables without any."""

SPELLINGS = {
    "ardy": "ardy",
    **{role: f"asfr{order}p?" for order, role in enumerate(ORDERS, 1)},
    **{f"births_{order}": f"b{order}p?" for order in range(1, 6)},
    **{f"conditional_{order}": f"m{order}p?x" for order in range(1, 6)},
    **{f"women_{order}": f"e{order - 1}p?x" for order in range(1, 6)},
    **{figure: figure for figure in ("tfr", "mab", "ccf", "adjtfr", "patfr", "ccf1")},
    "cumulative": r"c[pc]fr(\dp?)?|cumulative\w*|cumasfr",
    "other_table": r"(tfr|mab|ccf|adjtfr|patfr|ppr\d)[1-5]p?|(tfr|mab|ccf)40(\dp?)?|[meq]\dp?x|"
    "(sd)?cmab|sdmab|cbr|tmab",
    # The Human Fertility Collection's:
    "year2": "year2",
    "age_width": "ageint",
    "age_definition": "agedef",
    "source": "refcode|collection|sourcetype|source",
}
"""The roles of the column names that are HFD's own, in lower case and without punctuation."""
