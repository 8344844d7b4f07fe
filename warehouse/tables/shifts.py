"""The tables of period and cohort shifts, and of the TFRs that are adjusted for them."""

from warehouse.schema import AGE, CHILDREN, COHORT, POPULATION, YEAR, Column, Table, status

_SOURCE = "Goldstein and Cassidy 2014"
_UNUSABLE_YEAR = {"missing_rates": "a rate of the year is missing", "no_births": "the year has no births"}
_METHOD = Column(
    "method",
    "VARCHAR",
    "How period quantum is removed before S′ is estimated.",
    values={
        "peak": "rates are divided by the year's highest rate, as in the paper; the headline",
        "iterated": "rates are divided by TFR† of the round before, five rounds, as in the first author's R code",
    },
)

NORMALIZED_RATES = Table(
    "normalized_rates",
    f"Rates with period quantum removed: f(a, t)/m(t), where m(t) is the year's highest rate ({_SOURCE}, Eq. 7).",
    key=(POPULATION, YEAR, AGE),
    values=(
        Column(
            "normalized_asfr", "DOUBLE", "The rate over the year's highest rate.", "ratio", made_from=("rates.asfr",)
        ),
        status(**_UNUSABLE_YEAR),
    ),
    explained=("normalized_asfr",),
)

COHORT_SHIFTS = Table(
    "cohort_shifts",
    f"Cohort shifts ({_SOURCE}, Eq. 12).",
    key=(
        POPULATION,
        COHORT,
        _METHOD,
        Column("segment", "INTEGER", "First year of the stretch of years that the estimate is made from."),
    ),
    values=(
        Column(
            "s_prime",
            "DOUBLE",
            "S′(c).",
            "years per cohort",
            made_from=("normalized_rates.normalized_asfr", "rates.asfr"),
        ),
        Column("shift", "DOUBLE", "S(c).", "years", made_from=("normalized_rates.normalized_asfr", "rates.asfr")),
        status(
            small_denominator="taken from the nearest cohorts", set_to_zero="set to 0", too_few_years="too few years"
        ),
    ),
    explained=("s_prime", "shift"),
)

PERIOD_SHIFTS = Table(
    "period_shifts",
    f"Period shifts ({_SOURCE}, Eq. 1).",
    key=(POPULATION, YEAR, Column("birth_order", "INTEGER", "Birth order: 0 is all orders, 5 is fifth and later.")),
    values=(
        Column("tfr", "DOUBLE", "TFR.", CHILDREN, made_from=("rates.asfr", "rates_by_order.asfr")),
        Column("mean_age", "DOUBLE", "Mean age.", "years", made_from=("rates.asfr", "rates_by_order.asfr")),
        Column("r_prime", "DOUBLE", "R′.", "years per year", made_from=("rates.asfr", "rates_by_order.asfr")),
        Column("shift", "DOUBLE", "R.", "years", made_from=("rates.asfr", "rates_by_order.asfr")),
        status(**_UNUSABLE_YEAR, no_neighbour="a neighbouring year is absent"),
    ),
    explained=("tfr", "mean_age", "r_prime", "shift"),
)

TFR_DAGGER = Table(
    "tfr_dagger",
    f"TFR† ({_SOURCE}, Eq. 4).",
    key=(POPULATION, YEAR, _METHOD),
    values=(
        Column("tfr_dagger", "DOUBLE", "TFR†.", CHILDREN, made_from=("rates.asfr", "cohort_shifts.s_prime")),
        Column("provisional", "BOOLEAN", "Whether later data will move it."),
        status(**_UNUSABLE_YEAR, too_few_years="too few years"),
    ),
    explained=("tfr_dagger",),
)

TFR_STAR = Table(
    "tfr_star",
    f"TFR* ({_SOURCE}, Eq. 5).",
    key=(POPULATION, YEAR),
    values=(
        Column("tfr_star", "DOUBLE", "TFR*.", CHILDREN, made_from=("period_shifts.tfr", "period_shifts.r_prime")),
        Column(
            "tfr_star_no_order", "DOUBLE", "TFR*.", CHILDREN, made_from=("period_shifts.tfr", "period_shifts.r_prime")
        ),
        status(no_birth_orders="no rates by order"),
    ),
    explained=("tfr_star", "tfr_star_no_order"),
)
