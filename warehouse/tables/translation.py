"""The tables that translate between period and cohort fertility (Schoen 2022)."""

from warehouse.tables._grades import provisional
from warehouse.tables._schema import AGE, CHILDREN, COHORT, POPULATION, RATE, YEAR, Column, Table, status

_ASFR = ("rates.asfr",)
_NO_SCHEDULE = {"missing_rates": "a rate that it needs is missing", "no_births": "there are no births"}

TRANSLATED_FERTILITY = Table(
    "translated_fertility",
    "The fertility of the cohort that is at the year's mean age μ, from period figures alone: "
    "CFR(t − μ) = TFR(t) + Var·(b + 3dt), where b and d are the second- and third-degree coefficients of a polynomial "
    "through the TFR of 30 years (Schoen 2022, Eq. 5-19).",
    key=(
        POPULATION,
        YEAR,
        Column(
            "trajectory",
            "VARCHAR",
            "The polynomial that the TFR is taken to follow.",
            values={
                "linear": "a line through two years 30 apart, so that CFR is the lagged TFR",
                "quadratic": "a parabola through three years 15 apart",
                "cubic": "a cubic through four years 10 apart",
            },
        ),
    ),
    values=(
        Column("birth_year", "DOUBLE", "When the cohort was born: the year less its mean age.", made_from=_ASFR),
        Column("cfr", "DOUBLE", "Translated completed cohort fertility.", CHILDREN, made_from=_ASFR),
        Column("cohort_mean_age", "DOUBLE", "Translated cohort mean age at birth (Eq. 16).", "years", made_from=_ASFR),
        Column("period_weighted_acf", "DOUBLE", "Translated period-weighted ACF (Eq. 19).", CHILDREN, made_from=_ASFR),
        Column(
            "observed_cfr",
            "DOUBLE",
            "That cohort's own total as in the paper's Table 3: seen to age 35 at least, the rest at frozen rates.",
            CHILDREN,
            made_from=("cohort_completions.completed",),
        ),
        status(
            forward_projection=provisional(
                "one of the last 15 years: the polynomial through the last 30 is carried on"
            ),
            back_projection=provisional(
                "one of the first 15 years: the polynomial through the first 30 is carried back"
            ),
            implausible="CFR would be over 25% from the TFR (10% in a projection), or the mean age over 5 years off",
            too_few_years="the year is not in an unbroken run of 31 years, so only linear totals are known",
            misses_observed="given, but over 15% from `observed_cfr`",
            timing_changes="given, but over 15% from the TFR adjusted for timing, so it will miss its cohort's total",
            **_NO_SCHEDULE,
        ),
    ),
    explained=("birth_year", "cfr", "cohort_mean_age", "period_weighted_acf"),
)

RYDER_TRANSLATION = Table(
    "ryder_translation",
    "Ryder's translation of a complete cohort into the TFR of the year in which it is at its mean age A: "
    "TFR(T + A) = CFR(T)·(1 − ΔA), with ΔA the centred difference over cohorts (Schoen 2022, Eq. 1).",
    key=(POPULATION, COHORT),
    values=(
        Column("cfr", "DOUBLE", "Completed fertility along the diagonal.", CHILDREN, made_from=_ASFR),
        Column("mean_age", "DOUBLE", "The cohort's mean age at birth.", "years", made_from=_ASFR),
        Column("mean_age_change", "DOUBLE", "ΔA.", "years per cohort", made_from=_ASFR),
        Column("translated_tfr", "DOUBLE", "CFR·(1 − ΔA).", CHILDREN, made_from=_ASFR),
        Column("observed_tfr", "DOUBLE", "The TFR at that time, between two years.", CHILDREN, made_from=_ASFR),
        status(
            incomplete="the cohort was not seen at every age from 15 to 49",
            no_births=_NO_SCHEDULE["no_births"],
            no_neighbour="the cohort before or after it has no mean age",
            implausible="the mean age moves by over half a year per cohort, as with the noise of a small population",
            misses_observed="given, but over 15% from `observed_tfr`",
        ),
    ),
    explained=("cfr", "mean_age", "mean_age_change", "translated_tfr"),
)

NORMAL_SCHEDULES = Table(
    "normal_schedules",
    "Each year's rates as a normal curve with the year's mean and variance of age at birth, scaled so that the ages "
    "sum to its TFR (Schoen 2022, Figure 4).",
    key=(POPULATION, YEAR, AGE),
    values=(
        Column("normal_asfr", "DOUBLE", "The rate on the normal curve.", RATE, made_from=_ASFR),
        status(
            **_NO_SCHEDULE,
            no_spread="nearly all the year's births are at one age",
            poor_fit="given, but the curve misses over a quarter of the year's births",
        ),
    ),
    explained=("normal_asfr",),
)
