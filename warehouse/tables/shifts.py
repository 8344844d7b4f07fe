"""The tables of period and cohort shifts, and of the TFRs that are adjusted for them."""

from dataclasses import replace

from warehouse.tables._grades import firm, provisional
from warehouse.tables._schema import AGE, CHILDREN, COHORT, POPULATION, YEAR, Column, Grading, Table, status

_SOURCE = "Goldstein and Cassidy 2014"
_RATES = ("rates.asfr", "rates_by_order.asfr")
_COHORT_INPUTS = ("normalized_rates.normalized_asfr", "rates.asfr")
_DAGGER_INPUTS = ("rates.asfr", "cohort_shifts.s_prime")

_UNUSABLE_YEAR = {"missing_rates": "NULL: a rate of the year is missing", "no_births": "NULL: the year has no births"}
_NO_NEIGHBOUR = {"no_neighbour": "NULL: the year before or after is absent, has no births or lies across a break"}
_ROUGH = "given, but the rates are as rough as those of fewer than about 3,500 women per age"
_NOISY = {"noisy": _ROUGH}
_NOISY_POOLED = {"noisy": provisional(_ROUGH)}
"""A cohort's shift pools decades of rates, and so bears more noise than a difference between two years."""
_LARGE = {"large_adjustment": "given, but outside 0.75 to 1.35 times the TFR"}
_UNUSABLE_STRETCH = {
    "too_few_years": "NULL: the stretch has fewer than 10 years",
    "not_identified": "NULL: Eq. 12 gives a usable S′ for fewer than three cohorts of the stretch",
    "diverged": "NULL: the rounds of `iterated` ran away",
}
_UNSOLVED = {
    "too_few_years": "NULL: the stretch has fewer than 5 years",
    "not_converged": "NULL: the equations have no stable solution in or within two years of this year",
}
DAGGER_REASONS = {
    **_UNUSABLE_YEAR,
    **_UNUSABLE_STRETCH,
    "implausible": "NULL: outside 0.6 to 1.6 times the TFR",
    "weak_cohorts": "given, but over a quarter of the year's births are to cohorts without an S′ of their own",
    **_NOISY_POOLED,
    **_LARGE,
    "short_series": provisional("given, but from fewer than 30 consecutive years"),
    "stretch_edge": provisional("given, but in the first 12 years of a stretch, or the last 12 before a gap or break"),
    "unlike_learned": "given, but a late year of rates unlike those that the nowcast learned, as with a TFR over 3",
    "outside_nowcast": "given, but in the last 12 years and outside the 80% interval of its own nowcast",
    "sudden_onset": "given, but postponement set in suddenly near this year, which cohort shifts cannot describe",
    "far_from_period": "given, but over 0.23 children from what the period's own change of timing suggests",
}

_METHOD = Column(
    "method",
    "VARCHAR",
    "How period quantum is removed before S′ is estimated.",
    values={
        "peak": "rates are divided by the year's highest rate, as in the paper; the headline",
        "iterated": "rates are divided by TFR† of the round before, five rounds, as in the first author's R code",
    },
)
_BIRTH_ORDER = Column("birth_order", "INTEGER", "Birth order: 0 is all orders together, 5 is fifth and later.")
_TFR = Column("tfr", "DOUBLE", "Total fertility rate: the sum of the year's rates.", CHILDREN, made_from=_RATES)


def _sum_over_orders(name: str, label: str, made_from: tuple[str, ...], **more_reasons: str) -> tuple[Column, ...]:
    """An adjusted TFR summed over orders, the same without orders, and a status for each."""
    reasons = {
        **_UNUSABLE_YEAR,
        **_NO_NEIGHBOUR,
        **more_reasons,
        "implausible": "NULL: a mean age rises by 0.8 or more a year, or the result is outside 0.5 to 2 times the TFR",
        **_NOISY,
        **_LARGE,
        "erratic": "given, but over 0.2 children from what the adjustment of the five years around it would give",
    }
    mix = "given, but the mix of birth orders is changing, which this measure takes for a change of timing"
    by_order = status(
        no_birth_orders="NULL: the year has no rates by birth order",
        orders_incomplete="NULL: the orders add up to a TFR more than 5% from that of all orders",
        **reasons | {code: provisional(meaning) for code, meaning in _LARGE.items()},
        order_unadjusted=firm("given; an order with at most 2% of the births has no usable shift and is not adjusted"),
    )
    without_orders = f"{label} from all orders together: a cruder measure, and no stand-in for `{name}`."
    return (
        Column(name, "DOUBLE", f"{label}, summed over birth orders.", CHILDREN, made_from=made_from),
        Column(f"{name}_no_order", "DOUBLE", without_orders, CHILDREN, made_from=made_from),
        replace(by_order, meaning=f"Why `{name}` is NULL or needs care."),
        replace(
            status(**reasons, orders_matter=mix),
            name="status_no_order",
            meaning=f"Why `{name}_no_order` is NULL or needs care.",
        ),
    )


NORMALIZED_RATES = Table(
    "normalized_rates",
    f"Rates with period quantum removed: f(a, t)/m(t), where m(t) is the year's highest rate ({_SOURCE}, Eq. 7).",
    key=(POPULATION, YEAR, AGE),
    values=(
        Column("normalized_asfr", "DOUBLE", "The rate over the year's highest.", "ratio", made_from=("rates.asfr",)),
        status(**_UNUSABLE_YEAR),
    ),
    explained=("normalized_asfr",),
)

COHORT_SHIFTS = Table(
    "cohort_shifts",
    "How much later each cohort has its children than the one before: S′ = μ′/(1 + v(h)(μ − h) + v(l)(l − μ)), from "
    f"its mean age μ between the ages l and h at which it is seen ({_SOURCE}, Eq. 9-12). Each stretch of years between "
    "gaps and break years is estimated alone, so a cohort that crosses one has a row for either side.",
    key=(
        POPULATION,
        COHORT,
        _METHOD,
        Column("segment", "INTEGER", "The first year of the stretch that the estimate is made from."),
    ),
    values=(
        Column("s_prime", "DOUBLE", "S′(c); above 0 is postponement.", "years per cohort", made_from=_COHORT_INPUTS),
        Column(
            "shift",
            "DOUBLE",
            "S(c), the integral of S′; 0 for the stretch's oldest cohort that has an S′ of its own.",
            "years",
            made_from=_COHORT_INPUTS,
        ),
        status(
            **_UNUSABLE_STRETCH,
            small_denominator="given, but the denominator of Eq. 12 is under 0.5: little of the cohort is seen",
            borrowed="`peak`: Eq. 12 is unusable for this cohort, which takes S′ from the nearest ones",
            set_to_zero="`iterated`: too little of the cohort is seen, and the method takes S′ to be 0",
            implausible="`iterated`: given as the method has it, but |S′| is 1 or more",
            **_NOISY_POOLED,
        ),
    ),
    explained=("s_prime", "shift"),
)

PERIOD_SHIFTS = Table(
    "period_shifts",
    "Each year's TFR and mean age at birth m, and the rate of period postponement R′ = (m(t + 1) − m(t − 1))/2, for "
    f"all births and by order (Bongaarts and Feeney 1998; {_SOURCE}, Eq. 1).",
    key=(POPULATION, YEAR, _BIRTH_ORDER),
    values=(
        _TFR,
        Column("mean_age", "DOUBLE", "Mean age at birth, with age x taken as x + 0.5.", "years", made_from=_RATES),
        Column("r_prime", "DOUBLE", "R′(t); above 0 is postponement.", "years per year", made_from=_RATES),
        Column(
            "shift",
            "DOUBLE",
            "R(t), the integral of R′; 0 in the first year with an R′, and again after each gap or break.",
            "years",
            made_from=_RATES,
        ),
        status(**_UNUSABLE_YEAR, **_NO_NEIGHBOUR, **_NOISY, large_shift="given, but |R′| is above 0.5"),
    ),
    explained=("tfr", "mean_age", "r_prime", "shift"),
)

TFR_DAGGER = Table(
    "tfr_dagger",
    f"The TFR without cohort shifts: TFR†(t) = Σ f(a, t)(1 + S′(t − a)) ({_SOURCE}, Eq. 4).",
    key=(POPULATION, YEAR, _METHOD),
    values=(
        Column("tfr_dagger", "DOUBLE", "TFR†, the TFR adjusted for cohort shifts.", CHILDREN, made_from=_DAGGER_INPUTS),
        Column(
            "provisional",
            "BOOLEAN",
            "True in the last 12 years, which later data move by more than 0.05 children on average.",
            made_from=("rates.year",),
        ),
        status(**DAGGER_REASONS),
    ),
    explained=("tfr_dagger",),
)

TFR_DAGGER_MOMENTS = Table(
    "tfr_dagger_moments",
    "TFR† from the mean μ and variance σ² of the year's schedule alone: TFR (1 + S′(t − μ) + S‴(t − μ) σ²/2) "
    "(Goldstein and Cassidy 2010, Section 2.3).",
    key=(POPULATION, YEAR, _METHOD),
    values=(
        Column("tfr_dagger_moments", "DOUBLE", "The moment approximation of TFR†.", CHILDREN, made_from=_DAGGER_INPUTS),
        TFR_DAGGER.values[1],
        status(**DAGGER_REASONS, far_from_exact="given, but over 0.1 children from TFR† itself, or without one"),
    ),
    explained=("tfr_dagger_moments",),
)

TFR_STAR = Table(
    "tfr_star",
    f"The TFR without period shifts: TFR* = Σ TFR/(1 − R′) over birth orders (Bongaarts and Feeney 1998; {_SOURCE}, "
    "Eq. 5).",
    key=(POPULATION, YEAR),
    values=_sum_over_orders("tfr_star", "TFR*", ("period_shifts.tfr", "period_shifts.r_prime")),
    explained=("tfr_star",),
    also_graded=(Grading("grade_no_order", "status_no_order", ("tfr_star_no_order",)),),
)

VARIANCE_SHIFTS = Table(
    "variance_shifts",
    "Period postponement that differs by age: δ = ln(V(t + 1)/V(t − 1))/4 from the schedule's variance V, and γ, the "
    "rise of the mean age once the effect of δ is removed, both from smoothed moments (Kohler and Philipov 2001).",
    key=(POPULATION, YEAR, _BIRTH_ORDER),
    values=(
        _TFR,
        Column("gamma", "DOUBLE", "γ(t), the rise of the adjusted mean age.", "years per year", made_from=_RATES),
        Column("delta", "DOUBLE", "δ(t), the growth rate of the standard deviation.", "per year", made_from=_RATES),
        status(**_UNUSABLE_YEAR, **_NO_NEIGHBOUR, **_UNSOLVED, **_NOISY, large_shift="given, but |γ| is above 0.5"),
    ),
    explained=("tfr", "gamma", "delta"),
)

TFR_KOHLER_PHILIPOV = Table(
    "tfr_kohler_philipov",
    "The TFR without changes in the mean and variance of the schedule: Σ TFR/(1 − γ) over birth orders (Kohler and "
    "Philipov 2001; Goldstein and Cassidy 2010, Section 2.4).",
    key=(POPULATION, YEAR),
    values=_sum_over_orders(
        "tfr_kohler_philipov", "The Kohler-Philipov TFR", ("variance_shifts.tfr", "variance_shifts.gamma"), **_UNSOLVED
    ),
    explained=("tfr_kohler_philipov",),
    also_graded=(Grading("grade_no_order", "status_no_order", ("tfr_kohler_philipov_no_order",)),),
)
