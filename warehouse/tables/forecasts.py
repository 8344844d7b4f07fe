"""The tables of forecast rates, and of each cohort's children by age."""

from dataclasses import replace

from warehouse.tables._cohort_columns import ANY_BASIS, BOUNDS, DOUBTS, SEEN_RATES, nested
from warehouse.tables._grades import firm, provisional
from warehouse.tables._schema import AGE, CHILDREN, COHORT, POPULATION, RATE, YEAR, Column, Table, status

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
            for name, end in BOUNDS.items()
        ),
    ),
    ordered=nested("asfr"),
)

TEMPERED_RATES = Table(
    "tempered_rates",
    "The headline forecast of each remaining age of each cohort, in the years after the last one observed. Summed "
    "along a cohort to any age, a bound gives that bound of its children by then, but for revisions; it is not an "
    "interval for the single rate. There are no rows if the last years are too few or too noisy, or have no "
    "births.",
    key=POOLED_RATES.key,
    values=(
        *POOLED_RATES.values,
        replace(
            status(),
            values={
                "ok": provisional("forecast"),
                "too_young": "the cohort is not yet 20; its rates serve only to complete ACF",
                "unfamiliar": DOUBTS["unfamiliar"],
            },
        ),
    ),
    ordered=POOLED_RATES.ordered,
    explained=("asfr",),
)

COHORT_PATHS = Table(
    "cohort_paths",
    "Each cohort's children by the end of each age, on the basis and by the method of `cohort_fertility`: as seen, and "
    "then as forecast up to its `completed`. A cohort without `completed` has only the ages seen, and one without "
    "`observed` has no rows. At an age that was seen, the bounds allow only for revisions of the rates.",
    key=(POPULATION, COHORT, AGE),
    values=(
        *(
            Column(name, "DOUBLE", meaning, CHILDREN, made_from=(*SEEN_RATES, f"tempered_rates.{rate}"))
            for name, rate, meaning in (
                ("cumulative", "asfr", "Children by the end of that age."),
                *((name, name, f"{end.capitalize()} of `cumulative`.") for name, end in BOUNDS.items()),
            )
        ),
        replace(ANY_BASIS, made_from=("cohort_completions.basis",)),
        replace(
            status(),
            meaning="Whether the age was seen. Every status but `observed` is a forecast.",
            values={"observed": firm("the cohort was seen to this age"), "forecast": firm("forecast"), **DOUBTS},
        ),
    ),
    ordered=nested("cumulative"),
    explained=("cumulative",),
)
