"""The tables of the combined shift model, and of the shift models' fits."""

from dataclasses import replace

from warehouse.tables._grades import firm, provisional
from warehouse.tables._schema import AGE, CHILDREN, POPULATION, RATE, YEAR, Column, Table, status
from warehouse.tables.momentum import FERTILITY_MOMENTUM as FERTILITY_MOMENTUM
from warehouse.tables.shifts import DAGGER_REASONS

THIRD_AND_LATER = -3
FITTED_SEPARATELY = -1
"""The codes in `model_fits.birth_order` for the two rows of the paper's Table 1 that are no single order."""

_SOURCE = "Goldstein and Cassidy 2014"
_FACTOR_INPUTS = ("rates.asfr",)
_SHIFT_INPUTS = (
    "period_shifts.mean_age",
    "cohort_shifts.s_prime",
    "combined_factors.cohort_shift",
    "combined_factors.period_shift",
)
_BASELINE_INPUTS = ("rates.asfr", *_SHIFT_INPUTS)
_SPLINE_INPUTS = ("baseline_schedules.knot", "baseline_schedules.coefficient")
_ERROR_INPUTS = ("rates.asfr", "rates_by_order.asfr", "fitted_rates.fitted_asfr", "cohort_shifts.s_prime")

_UNUSABLE_YEAR = {reason: DAGGER_REASONS[reason] for reason in ("missing_rates", "no_births")}
_TOO_FEW = {"too_few_years": "NULL: fewer than 10 consecutive years have all their rates and some births"}
_NOT_CONVERGED = {"not_converged": "NULL: the fit of the combined model did not settle"}
_FIT_REASONS = {
    **_TOO_FEW,
    **_NOT_CONVERGED,
    "not_identified": "NULL: neither method gives the cohort shifts",
    "peak_shifts": provisional("given, but with S by `peak`, because the rounds of `iterated` ran away"),
}
_COMBINED_STATUS = status(
    **_UNUSABLE_YEAR,
    **_TOO_FEW,
    **_NOT_CONVERGED,
    no_neighbour="NULL: the first or last year of a stretch, where R′ is not known",
    implausible="NULL: TFR†* is outside 0.5 to 2 times the TFR, or 1 + S′ or 1 − R′ is not positive",
    noisy=str(DAGGER_REASONS["noisy"]),
    poor_fit="given, but the model's rates miss more than 15% of the year's births",
    large_adjustment=DAGGER_REASONS["large_adjustment"],
    short_series=DAGGER_REASONS["short_series"],
    far_from_both="given, but beyond both TFR† and the period-adjusted TFR, and over 0.17 children from their mean",
)
_MODEL = Column(
    "model",
    "VARCHAR",
    "The shift model.",
    values={
        "period": "f₀(a − R(t)) (1 − R′(t)) q(t), Eq. 1",
        "cohort": "f₀(a − S(t − a)) q(t), Eq. 2",
        "combined": "f₀(a − S(t − a) − R(t)) (1 − R′(t)) q(t), Eq. 3",
    },
)

COMBINED_FACTORS = Table(
    "combined_factors",
    f"The combined model's adjustment factor (1 + S′(t − a))/(1 − R′(t)) ({_SOURCE}, Eq. 13), from smooth S and R that "
    "are fitted to all rates of a stretch at once. Only the factor is identified: a linear trend can pass between S "
    "and R, and here R keeps that of the mean age.",
    key=(POPULATION, YEAR, AGE),
    values=(
        Column("factor", "DOUBLE", "What the rate is multiplied by in TFR†*.", "ratio", made_from=_FACTOR_INPUTS),
        Column("cohort_shift", "DOUBLE", "S(t − a), up to a linear trend.", "years", made_from=_FACTOR_INPUTS),
        Column("period_shift", "DOUBLE", "R(t), up to a linear trend.", "years", made_from=_FACTOR_INPUTS),
        _COMBINED_STATUS,
    ),
    explained=("factor", "cohort_shift", "period_shift"),
)

TFR_DAGGER_STAR = Table(
    "tfr_dagger_star",
    "The TFR adjusted for cohort and period shifts together: TFR†*(t) = Σ f(a, t)(1 + S′(t − a))/(1 − R′(t)) "
    f"({_SOURCE}, Section 2.3).",
    key=(POPULATION, YEAR),
    values=(
        Column(
            "tfr_dagger_star",
            "DOUBLE",
            "TFR†*: the period quantum of the combined model.",
            CHILDREN,
            made_from=("rates.asfr", "combined_factors.factor"),
        ),
        _COMBINED_STATUS,
    ),
    explained=("tfr_dagger_star",),
)

BASELINE_SCHEDULES = Table(
    "baseline_schedules",
    f"The baseline schedule f₀ of each shift model's abridged fit to all birth orders ({_SOURCE}, Section 3.3). "
    "A stretch without a fit has no rows; `fitted_rates.status` says why.",
    key=(
        POPULATION,
        _MODEL,
        Column("segment", "INTEGER", "First year of the stretch of years that the baseline is fitted to."),
        Column("unshifted_age", "INTEGER", "Age in completed years, less `fitted_rates.shift`.", "years"),
    ),
    values=(
        Column(
            "baseline",
            "DOUBLE",
            "f₀ at the middle of the age; a schedule sums to 1.",
            "share of births",
            made_from=_BASELINE_INPUTS,
        ),
        status(peak_shifts=_FIT_REASONS["peak_shifts"]),
    ),
    explained=("baseline",),
    added=(
        Column(
            "knot",
            "DOUBLE",
            "f₀ between the midpoints is a sum of cubic B-splines, one in each of a schedule's first rows and NULL in "
            "the rest. This is the exact unshifted age at which the row's B-spline peaks.",
            "years",
            made_from=_SHIFT_INPUTS,
        ),
        Column("coefficient", "DOUBLE", "The weight of that B-spline.", "share of births", made_from=_BASELINE_INPUTS),
    ),
)

FITTED_RATES = Table(
    "fitted_rates",
    f"The rates of each shift model's abridged fit to all birth orders ({_SOURCE}, Section 3.3 and Figure 4): the "
    "shifts and the quantum as usually estimated, and the baseline by least squares. Each stretch is fitted alone.",
    key=(POPULATION, _MODEL, YEAR, AGE),
    values=(
        Column("fitted_asfr", "DOUBLE", "The model's rate.", RATE, made_from=("rates.asfr", *_SPLINE_INPUTS)),
        Column("shift", "DOUBLE", "S(t − a) + R(t): how far the baseline is moved.", "years", made_from=_SHIFT_INPUTS),
        status(
            **_UNUSABLE_YEAR, **_FIT_REASONS, poor_fit="given, but the model misses over a quarter of the year's births"
        ),
    ),
    explained=("fitted_asfr", "shift"),
)

MODEL_FITS = Table(
    "model_fits",
    f"Goodness of fit of the shift models ({_SOURCE}, Table 1), over the whole series and each of the `fit_spans` "
    "setting. Compare models within one birth order and span: the smaller error is the better fit. `cohort_peak`, "
    "the combined model and the full fits are made for all orders together only.",
    key=(
        POPULATION,
        replace(
            _MODEL,
            values={
                **_MODEL.values,
                "cohort": f"{_MODEL.values['cohort']}, with S by `iterated`",
                "cohort_peak": "the same with S by `peak`, as in the headline TFR†",
            },
        ),
        Column(
            "fit",
            "VARCHAR",
            "What is optimised.",
            values={
                "abridged": "only the baseline, as in the paper",
                "full": "the baseline, the shifts and the quantum; added by `fertempo refresh --full-fits`",
            },
        ),
        Column(
            "birth_order",
            "INTEGER",
            f"0 is all orders together; 1 to 5 one order, 5 being fifth and later; {THIRD_AND_LATER} is third and "
            f"later; {FITTED_SEPARATELY} is all orders as the sum of separate fits to first, second and later births.",
        ),
        Column("first_year", "INTEGER", "First year of the span, or of the rates if they begin inside it."),
        Column("last_year", "INTEGER", "Last year of the span, or of the rates if they end inside it."),
    ),
    values=(
        Column("sse", "DOUBLE", "Σ (f − f̂)² over ages and years.", f"({RATE})²", made_from=_ERROR_INPUTS),
        Column(
            "mean_absolute_error",
            "DOUBLE",
            "Σ |f − f̂| over ages, averaged over the years.",
            CHILDREN,
            made_from=_ERROR_INPUTS,
        ),
        Column("years_fitted", "INTEGER", "How many years the errors cover.", made_from=_ERROR_INPUTS),
        status(
            **_FIT_REASONS,
            years_left_out=firm("given, but without the span's gaps and its stretches of under 10 years"),
        ),
    ),
    explained=("sse", "mean_absolute_error", "years_fitted"),
)
