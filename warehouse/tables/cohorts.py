"""The tables of cohort fertility: completed totals, and their average over the cohorts of a year."""

from dataclasses import replace

from warehouse.tables._cohort_columns import (
    ANY_BASIS,
    BASIS,
    BOUNDS,
    DOUBTFUL_RESTS,
    DOUBTS,
    GOMPERTZ,
    LAST_AGE,
    SEEN_RATES,
    UNFITTED,
    nested,
)
from warehouse.tables._grades import firm, provisional
from warehouse.tables._schema import CHILDREN, COHORT, POPULATION, YEAR, Column, Table, status
from warehouse.tables.cohort_curves import GOMPERTZ_FITS, HADWIGER_FITS
from warehouse.tables.forecasts import POOLED_RATES

__all__ = [
    "ACF",
    "COHORT_COMPLETIONS",
    "GOMPERTZ_FITS",
    "HADWIGER_FITS",
    "HEADLINE_METHOD",
    "POOLED_RATES",
    "UNMET_NEED",
]

HEADLINE_METHOD = "tempered"
_LEARNED = {
    "pooled": "a forecast learned across populations, which expects postponed births to be made up",
    "tempered": "a more cautious one, with wider intervals; the headline",
}


def _interval(of: str, *made_from: str) -> tuple[Column, ...]:
    return tuple(
        Column(
            name,
            "DOUBLE",
            f"For `pooled` and `tempered`: {end} of `{of}`.",
            CHILDREN,
            made_from=(*made_from, "tfr_intervals.standard_error", *(f"{method}_rates.{name}" for method in _LEARNED)),
        )
        for name, end in BOUNDS.items()
    )


_FORECAST = (
    *SEEN_RATES,
    *(f"gompertz_fits.{name}" for name in ("k", "modal_age", "b", "infertility_start", "infertility_end")),
    *(f"hadwiger_fits.{name}" for name in ("k", "mean_age", "b")),
    "pooled_rates.asfr",
    "tempered_rates.asfr",
)

COHORT_COMPLETIONS = Table(
    "cohort_completions",
    "Completed cohort fertility: the sum of the rates seen plus each method's forecast of the remaining ages "
    "(Goldstein 2010). A cohort seen at every age from 15 to 49 is complete, and nothing is added. The "
    "intervals also allow for revisions of the rates seen.",
    key=(
        POPULATION,
        COHORT,
        ANY_BASIS,
        Column(
            "method",
            "VARCHAR",
            "How the remaining ages are forecast.",
            values={
                **GOMPERTZ,
                "hadwiger": "the Hadwiger curve",
                "frozen": "the last year's rates",
                "five_year": "each age's five-year trend, for five more years",
                **_LEARNED,
            },
        ),
    ),
    values=(
        LAST_AGE,
        Column(
            "observed", "DOUBLE", "Fertility to `last_age`; NULL if part is unknown.", CHILDREN, made_from=SEEN_RATES
        ),
        Column("remaining", "DOUBLE", "Forecast fertility after `last_age`.", CHILDREN, made_from=_FORECAST),
        Column("completed", "DOUBLE", "`observed` plus `remaining`.", CHILDREN, made_from=_FORECAST),
        *_interval("completed", *SEEN_RATES),
        status(
            complete=firm("seen at every age from 15 to 49, so `completed` is `observed`"),
            **UNFITTED,
            no_forecast="the period rates of the last years are too few or too noisy, have no births, or end too early",
            implausible="the five-year trend would move the total by over half of its value at frozen rates",
            too_young="the cohort has not been seen to age 20, as `tempered` asks, or at any whole age",
            **DOUBTFUL_RESTS,
            **DOUBTS,
        ),
    ),
    ordered=(("observed", "completed"), *nested("completed")),
    explained=("observed", "remaining", "completed"),
    added=(Column("headline", "BOOLEAN", "Whether this is the cohort's row of `cohort_fertility`."),),
)

_COMPLETED = ("cohort_completions.completed",)

UNMET_NEED = Table(
    "unmet_need",
    "The children that a cohort forgoes by having them late: its Gompertz completion less its completion with "
    "infertility (Goldstein 2010, Figure 4). Both add only the ages not yet seen.",
    key=(POPULATION, COHORT, BASIS),
    values=(
        replace(LAST_AGE, made_from=("cohort_completions.last_age",)),
        Column("unmet_need", "DOUBLE", "The gap between the two completions.", CHILDREN, made_from=_COMPLETED),
        status(complete="no age is left to forecast, so the gap says nothing", **UNFITTED, **DOUBTFUL_RESTS),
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
                **GOMPERTZ,
                **_LEARNED,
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
            partly_imputed=provisional("more than a fifth of it rests on filled-in rates"),
            mostly_imputed="more than half of it rests on filled-in rates",
            no_forecast="the forecast failed for some cohorts: they have Schoen's fill, and there is no interval",
            **dict.fromkeys(
                (*DOUBTFUL_RESTS, "unfamiliar"),
                "over a tenth of its births are to cohorts whose completion has this status",
            ),
            too_few_years="fewer than ten years have all their rates",
            missing_rates="a rate of the year is missing",
            no_births="the year has no births",
        ),
    ),
    ordered=(*nested("acf"), ("share_fallback", "share_imputed")),
    explained=("acf", "timing_index", "period_weighted_acf", "share_imputed"),
)
