"""The tables of cohort fertility: fitted curves, completed totals and the average over the cohorts of a year."""

from dataclasses import replace

from warehouse.grades import firm
from warehouse.schema import AGE, CHILDREN, COHORT, POPULATION, RATE, YEAR, Column, Table, status

_RATES = ("rates.asfr", "cohort_rates.asfr")
_BASIS = Column(
    "basis",
    "VARCHAR",
    "The rates that the cohort is followed through.",
    values={"rr": "the diagonals of the period rates", "vh": "HFD's cohort rates"},
)
_GOMPERTZ = {
    "gompertz": "the Gompertz curve",
    "gompertz_infertility": "the Gompertz curve times the infertility factor",
}
_LAST_AGE = Column("last_age", "INTEGER", "The highest age at which the cohort was seen.", "years", made_from=_RATES)
_RMSE = Column("rmse", "DOUBLE", "Root mean squared error over the ages seen.", RATE, made_from=_RATES)
_UNSEEN = {
    "early_ages_missing": "the series starts after the cohort was 15",
    "missing_rates": "a rate of the cohort between ages 15 and 49 is missing",
}
_UNFITTED = {
    **_UNSEEN,
    "no_births": "the cohort has no births so far",
    "before_peak": "the cohort has not clearly passed its peak, so the curve is not identified",
    "not_converged": "the least-squares search did not settle",
    "poor_fit": "the curve misses much of the rates, as with the noise of a very small population",
    "not_identified": "the rates leave the curve's parameters or its tail too uncertain",
}
_BOUNDS = {
    f"{end}_{level}": f"the {end} end of the {level}% interval" for level in (80, 95) for end in ("lower", "upper")
}


def _interval(of: str, *made_from: str) -> tuple[Column, ...]:
    return tuple(
        Column(
            name, "DOUBLE", f"For `pooled`: {end} of `{of}`.", CHILDREN, made_from=(*made_from, f"pooled_rates.{name}")
        )
        for name, end in _BOUNDS.items()
    )


def _nested(of: str) -> tuple[tuple[str, str], ...]:
    return ("lower_95", "lower_80"), ("lower_80", of), (of, "upper_80"), ("upper_80", "upper_95")


GOMPERTZ_FITS = Table(
    "gompertz_fits",
    "Least-squares fits of f(x) = k·b·exp(−z − exp(−z))·g(x), z = b·(x − modal_age), to each cohort's rates at "
    "x = age + 0.5. The infertility factor g falls in a line from 1 to 0, or is always 1 (Goldstein 2010, Eq. *).",
    key=(POPULATION, COHORT, _BASIS, Column("method", "VARCHAR", "The curve.", values=_GOMPERTZ)),
    values=(
        _LAST_AGE,
        Column("k", "DOUBLE", "The area under the curve without g; not a forecast.", CHILDREN, made_from=_RATES),
        Column("modal_age", "DOUBLE", "The peak of the curve without g.", "years", made_from=_RATES),
        Column("b", "DOUBLE", "The pace: the higher, the narrower the curve.", "per year", made_from=_RATES),
        Column("infertility_start", "DOUBLE", "The age at which g starts to fall; NULL without g.", "years"),
        Column("infertility_end", "DOUBLE", "The age at which g reaches 0; NULL without g.", "years"),
        _RMSE,
        status(**_UNFITTED),
    ),
    explained=("k", "modal_age", "b", "rmse"),
)

HADWIGER_FITS = Table(
    "hadwiger_fits",
    "Least-squares fits of the Hadwiger curve f(x) = k·b/(c·√π)·(c/x)^1.5·exp(−b²·(c/x + x/c − 2)), c = mean_age, to "
    "each cohort's rates at x = age + 0.5 (the comparison in Goldstein 2010).",
    key=(POPULATION, COHORT, _BASIS),
    values=(
        _LAST_AGE,
        Column("k", "DOUBLE", "The area under the curve; not a forecast.", CHILDREN, made_from=_RATES),
        Column("mean_age", "DOUBLE", "The mean of the curve.", "years", made_from=_RATES),
        Column("b", "DOUBLE", "The shape: the higher, the narrower the curve.", made_from=_RATES),
        _RMSE,
        status(**_UNFITTED),
    ),
    explained=("k", "mean_age", "b", "rmse"),
)

POOLED_RATES = Table(
    "pooled_rates",
    "The pooled forecast of each remaining age of each cohort, in the years after the last one observed. A bound is "
    "the path on which the cohort ends at that bound of its total, not an interval for the single rate. There are no "
    "rows if the last years are too few or too noisy, or have no births.",
    key=(POPULATION, YEAR, AGE),
    values=(
        Column("asfr", "DOUBLE", "Forecast age-specific fertility rate.", RATE, made_from=("rates.asfr",)),
        *(
            Column(name, "DOUBLE", f"The rate on the cohort's path to {end}.", RATE, made_from=("rates.asfr",))
            for name, end in _BOUNDS.items()
        ),
    ),
    ordered=_nested("asfr"),
)

_FORECAST = (
    *_RATES,
    *(f"gompertz_fits.{name}" for name in ("k", "modal_age", "b", "infertility_start", "infertility_end")),
    *(f"hadwiger_fits.{name}" for name in ("k", "mean_age", "b")),
    "pooled_rates.asfr",
)

COHORT_COMPLETIONS = Table(
    "cohort_completions",
    "Completed cohort fertility: the sum of the rates seen plus each method's forecast of the remaining ages "
    "(Goldstein 2010). A cohort seen at every age from 15 to 49 is complete, and nothing is added.",
    key=(
        POPULATION,
        COHORT,
        _BASIS,
        Column(
            "method",
            "VARCHAR",
            "How the remaining ages are forecast.",
            values={
                **_GOMPERTZ,
                "hadwiger": "the Hadwiger curve",
                "frozen": "the last year's rates",
                "five_year": "each age's five-year trend, for five more years",
                "pooled": "the forecast learned across populations; the headline",
            },
        ),
    ),
    values=(
        _LAST_AGE,
        Column("observed", "DOUBLE", "Fertility to `last_age`; NULL if part is unknown.", CHILDREN, made_from=_RATES),
        Column("remaining", "DOUBLE", "Forecast fertility after `last_age`.", CHILDREN, made_from=_FORECAST),
        Column("completed", "DOUBLE", "`observed` plus `remaining`.", CHILDREN, made_from=_FORECAST),
        *_interval("completed", *_RATES),
        status(
            complete=firm("seen at every age from 15 to 49, so `completed` is `observed`"),
            **_UNFITTED,
            no_forecast="the period rates of the last years are too few or too noisy, have no births, or end too early",
            implausible="the five-year trend would move the total by over half of its value at frozen rates",
        ),
    ),
    ordered=(("observed", "completed"), ("observed", "lower_95"), *_nested("completed")),
    explained=("observed", "remaining", "completed"),
)

_COMPLETED = ("cohort_completions.completed",)

UNMET_NEED = Table(
    "unmet_need",
    "The children that a cohort forgoes by having them late: its Gompertz completion less its completion with "
    "infertility (Goldstein 2010, Figure 4). Both add only the ages not yet seen.",
    key=(POPULATION, COHORT, _BASIS),
    values=(
        replace(_LAST_AGE, made_from=("cohort_completions.last_age",)),
        Column("unmet_need", "DOUBLE", "The gap between the two completions.", CHILDREN, made_from=_COMPLETED),
        status(complete="no age is left to forecast, so the gap says nothing", **_UNFITTED),
    ),
    explained=("unmet_need",),
)

_COHORT_TOTALS = ("rates.asfr", "cohort_completions.remaining")

ACF = Table(
    "acf",
    "Average cohort fertility, ACF(t) = TFR(t)/TI(t), with the timing index TI(t) = Σ f(x, t)/CFR(t − x) over ages x "
    "(Schoen 2004, Eq. 5-8). Rates before the series are those of its first year; gaps are bridged in a line.",
    key=(
        POPULATION,
        YEAR,
        Column(
            "completion",
            "VARCHAR",
            "How unfinished cohorts are completed. A cohort that a method cannot complete falls back on `schoen`.",
            values={
                "schoen": "the mean rates of the last five years, as in the paper",
                **_GOMPERTZ,
                "pooled": "the forecast learned across populations; the headline",
            },
        ),
    ),
    values=(
        Column("acf", "DOUBLE", "Average cohort fertility.", CHILDREN, made_from=_COHORT_TOTALS),
        Column("timing_index", "DOUBLE", "TFR/ACF: below 1 where timing lowers the TFR.", made_from=_COHORT_TOTALS),
        Column(
            "period_weighted_acf",
            "DOUBLE",
            "The mean of CFR(t − x) weighted by the year's own rates (Schoen 2022, Eq. 17).",
            CHILDREN,
            made_from=_COHORT_TOTALS,
        ),
        Column("share_imputed", "DOUBLE", "The part of `acf` that is filled in, 0 to 1.", made_from=_COHORT_TOTALS),
        Column("share_fallback", "DOUBLE", "The part of `acf` from the fallback, 0 to 1.", made_from=_COHORT_TOTALS),
        *_interval("acf", "rates.asfr"),
        status(
            partly_imputed="more than a fifth of it rests on filled-in rates",
            mostly_imputed="more than half of it rests on filled-in rates",
            no_forecast="`pooled` could not complete some cohorts: they have Schoen's fill, and there is no interval",
            too_few_years="fewer than ten years have all their rates",
            missing_rates="a rate of the year is missing",
            no_births="the year has no births",
        ),
    ),
    ordered=(*_nested("acf"), ("share_fallback", "share_imputed")),
    explained=("acf", "timing_index", "period_weighted_acf", "share_imputed"),
)
