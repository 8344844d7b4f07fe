"""One quantity of a table on its way to single completed ages and to rates per woman."""

from dataclasses import dataclass

import pandas as pd

from warehouse.reading._errors import OtherTableError
from warehouse.reading._log import Log
from warehouse.reading.model import Kind


@dataclass(frozen=True)
class Quantity:
    measure: str
    """`rate`, `births` or `women`; or the kind itself, for any other."""
    rows: pd.DataFrame
    """`population_index`, `time` and the values, indexed by line; `first`, `last`, `reached`; later `age`."""
    log: Log
    totals: pd.DataFrame | None = None
    """What the file gives for all ages: `population_index`, `time`, `value` and `is_tfr`."""
    per: int | None = None
    unnamed: bool = False
    """Whether nothing says what the numbers are."""
    called_tfr: bool = False
    """Whether rates by age stand under the name of the TFR, as its parts may."""

    @property
    def kind(self) -> Kind:
        by_cohort = self.log.by_cohort
        if self.measure not in ("rate", "births", "women"):
            return self.measure
        if by_cohort and self.measure != "rate":
            raise OtherTableError(f"{self.measure} by cohort")
        kind = {"rate": "cohort_rates" if by_cohort else "rates", "births": "births", "women": "exposures"}[
            self.measure
        ]
        return f"{kind}_by_order" if "order_1" in self.rows else kind
