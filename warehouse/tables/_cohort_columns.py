"""The columns and statuses that the tables of cohort fertility share."""

from dataclasses import replace

from warehouse.tables._schema import Column

SEEN_RATES = ("rates.asfr", "cohort_rates.asfr")
BASIS = Column(
    "basis",
    "VARCHAR",
    "The rates that the cohort is followed through.",
    values={"rr": "the diagonals of the period rates", "vh": "HFD's cohort rates"},
)
ANY_BASIS = replace(
    BASIS, values={**BASIS.values, "paired": "the mean of two diagonals, which gives the women born in that year"}
)
GOMPERTZ = {
    "gompertz": "the Gompertz curve",
    "gompertz_infertility": "the Gompertz curve times the infertility factor",
}
LAST_AGE = Column("last_age", "INTEGER", "The highest age at which the cohort was seen.", "years", made_from=SEEN_RATES)
_UNSEEN = {
    "early_ages_missing": "the series starts after the cohort was 15",
    "missing_rates": "a rate of the cohort between ages 15 and 49 is missing",
}
UNFITTED = {
    **_UNSEEN,
    "no_births": "the cohort has no births so far",
    "before_peak": "the cohort has not clearly passed its peak, so the curve is not identified",
    "not_converged": "the least-squares search did not settle",
    "poor_fit": "the curve misses much of the rates, as with the noise of a very small population",
    "not_identified": "the rates leave the curve's parameters or its tail too uncertain",
}
DOUBTS = {
    "mostly_forecast": "more than two-thirds of it is forecast",
    "unfamiliar": "the last years' rates are unlike any that the forecast was learned on",
}
DOUBTFUL_RESTS = {
    "heavy_tail": "the curve adds more births after age 44 than such a population has",
    "outside_interval": "the total lies over 0.05 outside the 95% interval of the headline forecast",
}
BOUNDS = {
    f"{end}_{level}": f"the {end} end of the {level}% interval" for level in (80, 95) for end in ("lower", "upper")
}


def nested(of: str) -> tuple[tuple[str, str], ...]:
    return ("lower_95", "lower_80"), ("lower_80", of), (of, "upper_80"), ("upper_80", "upper_95")
