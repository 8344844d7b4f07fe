"""The tables of each year's fertility by birth order."""

from dataclasses import replace

from warehouse.tables._grades import provisional
from warehouse.tables._schema import AGE, CHILDREN, POPULATION, RATE, YEAR, Column, Grading, Table, status
from warehouse.tables.shifts import DAGGER_REASONS

_RATES = ("rates.asfr", "rates_by_order.asfr")
_PARITIES = ("rates_by_order.asfr", "conditional_rates.conditional_rate", "parity_exposures.exposure")

_NO_RATES = {
    "no_birth_orders": "NULL: the year has no rates by birth order",
    "missing_rates": "NULL: a rate of the year is missing",
    "no_births": "NULL: the year has no births",
}
_INCOMPLETE = {"orders_incomplete": "NULL: the orders add up to a TFR more than 5% from that of all orders"}
_ADJUSTED = {
    "implausible": "NULL: the adjustment for tempo is too large to be believed",
    "noisy": "given, but the rates are as rough as those of fewer than about 3,500 women per age",
    "large_adjustment": "given, but outside 0.75 to 1.35 times the TFR",
    "order_unadjusted": provisional("given; an order with at most 2% of the births counts as it stands"),
}
_ERRATIC = {"erratic": "given, but the year's TFR* is over 0.2 children from what the five years around it suggest"}
_MIXED = {"orders_matter": "given for all births as one, but the mix of orders is changing, which it takes for tempo"}
_FAR = {"far_from_period": "given, but far from what the period's own change of timing suggests"}
_TOO_FEW = {"too_few_years": "NULL: the stretch has fewer than 3 years, or 10 for TFR†"}
_NO_NEIGHBOUR = {"no_neighbour": "NULL: the year before or after is absent, has no births or lies across a break"}
SMOOTHED_REASONS = {
    **_NO_RATES,
    **_INCOMPLETE,
    **_TOO_FEW,
    **_ADJUSTED,
    "one_sided": provisional("given, but within three years of an end, gap or break: R′ rests mostly on one side"),
}
"""From the gravest on."""
_STRAINED = {
    "few_childless": "given, but under 3% of some cohort are left childless, as when first births are overcounted",
    "open_order": provisional("given, but the orders end below 5+, and the last one stands for all later ones"),
}
_MIGRATION = {
    "much_migration": provisional(
        "given, but it assumes no migration, and that has changed the cohorts' sizes by a tenth or more"
    )
}
_TABLE = {
    **_NO_RATES,
    **_INCOMPLETE,
    "parities_unknown": "NULL: the women's parities are not loaded, and 30 unbroken years by order are needed for them",
    "impossible_shares": "NULL: a cohort has more first births than women, or more of an order than of the one before, "
    "as migration can cause",
    **_STRAINED,
    **_MIGRATION,
}
_P_STAR = {
    **_TABLE,
    **_NO_NEIGHBOUR,
    **_ADJUSTED,
    **_ERRATIC,
    "last_year": provisional("given from the smoothed R′, until the next year is known"),
}

_SOURCE = Column(
    "source",
    "VARCHAR",
    "Where the conditional rates come from.",
    values={
        "conditional_rates": "HFD's own (mi)",
        "exposures": "rates by order, over HFD's women by parity (exposRRpa)",
        "cumulated": "rates by order, over the parities that each cohort's earlier births imply",
        "none": "there are none",
    },
)
_BOUNDS = {
    f"smoothed_{end}_80": f"In the last three years: the {end} end of the 80% interval for what later years will make "
    "of `tfr_star_smoothed`."
    for end in ("lower", "upper")
}
_NESTED = (("smoothed_lower_80", "tfr_star_smoothed"), ("tfr_star_smoothed", "smoothed_upper_80"))


def _status_of(name: str, reasons: dict[str, str]) -> Column:
    return replace(status(**reasons), name=f"{name}_status", meaning=f"Why `{name}` is NULL or needs care.")


def _graded(*names: str) -> tuple[Grading, ...]:
    return tuple(Grading(f"{name}_grade", f"{name}_status", (name,)) for name in names)


FERTILITY_TABLES = Table(
    "fertility_tables",
    "The period fertility table: women who start childless and meet each age's conditional rates m of the year. With "
    "q = m/(1 + m/2), Lᵢ = lᵢ − lᵢ qᵢ₊₁/2 + lᵢ₋₁ qᵢ/2 and bᵢ₊₁ = Lᵢ mᵢ₊₁. `period_parity` says why a year has no rows.",
    key=(POPULATION, YEAR, AGE, Column("birth_order", "INTEGER", "Birth order; the last includes all later ones.")),
    values=(
        Column(
            "share_at_risk",
            "DOUBLE",
            "The real women of this age who have had one birth fewer, 0 to 1; NULL if only `mi` is loaded.",
            made_from=_PARITIES,
        ),
        Column("conditional_rate", "DOUBLE", "m: births of this order per such woman.", RATE, made_from=_PARITIES),
        Column(
            "table_women", "DOUBLE", "l: the table's women at risk on reaching the age, 0 to 1.", made_from=_PARITIES
        ),
        Column("table_births", "DOUBLE", "b: the table's births.", CHILDREN, made_from=_PARITIES),
        status(
            no_women="NULL: next to no woman of this age is known to be at risk; the table has no births",
            few_women="given, but it is 1 or more, as when hardly a woman of this age is known to be at risk",
            **_STRAINED,
        ),
    ),
    explained=("table_births", "conditional_rate"),
)

PERIOD_BY_ORDER = Table(
    "period_by_order",
    "Each birth order's TFR, and what it is without tempo by five measures. `tfr` = `tfr_star_smoothed` + "
    "`tempo_effect`, so the differences of those two between any years split the change of the TFR exactly. For the "
    "measures of tempo the orders are scaled to add up to the TFR of all orders.",
    key=(
        POPULATION,
        YEAR,
        Column(
            "birth_order",
            "INTEGER",
            "Birth order; the last includes all later ones. 0 is all births: the TFR* and TFR† of one schedule, which "
            "need no orders (that TFR* is never firm), and the sum over orders of PATFR and TFRp*.",
        ),
    ),
    values=(
        Column("tfr", "DOUBLE", "The order's part of the total fertility rate.", CHILDREN, made_from=_RATES),
        Column(
            "tfr_star_smoothed",
            "DOUBLE",
            "The quantum: TFR/(1 − R′), with R′ the slope of a local line through the mean ages.",
            CHILDREN,
            made_from=_RATES,
        ),
        *(Column(name, "DOUBLE", meaning, CHILDREN, made_from=_RATES) for name, meaning in _BOUNDS.items()),
        Column("tempo_effect", "DOUBLE", "`tfr` less `tfr_star_smoothed`.", CHILDREN, made_from=_RATES),
        Column("tfr_star", "DOUBLE", "Bongaarts-Feeney TFR*.", CHILDREN, made_from=_RATES),
        Column("tfr_dagger", "DOUBLE", "TFR†, by `peak`.", CHILDREN, made_from=(*_RATES, "tfr_dagger.tfr_dagger")),
        Column(
            "patfr",
            "DOUBLE",
            "The births of the fertility table.",
            CHILDREN,
            made_from=(*_PARITIES, "cohort_growth.growth"),
        ),
        Column("table_mean_age", "DOUBLE", "The mean age at those births.", "years", made_from=_PARITIES),
        Column("tfr_p_star", "DOUBLE", "Bongaarts-Sobotka TFRp*.", CHILDREN, made_from=_PARITIES),
        _SOURCE,
        replace(
            status(**SMOOTHED_REASONS, **_MIXED),
            meaning="Why `tfr_star_smoothed` and `tempo_effect` are NULL or need care.",
        ),
        _status_of("tfr_star", {**_NO_RATES, **_INCOMPLETE, **_NO_NEIGHBOUR, **_ADJUSTED, **_ERRATIC, **_MIXED}),
        _status_of("tfr_dagger", {**DAGGER_REASONS, **_NO_RATES, **_INCOMPLETE, **_TOO_FEW, **_FAR}),
        _status_of("patfr", _TABLE),
        _status_of("tfr_p_star", _P_STAR),
    ),
    ordered=_NESTED,
    explained=("tfr", "tempo_effect", "tfr_star_smoothed"),
    also_graded=_graded("tfr_star", "tfr_dagger", "patfr", "tfr_p_star"),
)


def _of_orders(name: str, meaning: str, unit: str = "", of: str = "") -> Column:
    return Column(name, "DOUBLE", meaning, unit, made_from=(f"period_by_order.{of or name}",))


PROGRESSIONS = ("ppr_0_1", "ppr_1_2", "ppr_2_3", "ppr_3_4")

PERIOD_PARITY = Table(
    "period_parity",
    "What each year's rates imply once the women's parities are taken into account, as summed from `period_by_order`. "
    "PATFR, childlessness and the progression ratios still hold tempo, and are no cohort's. The formula of TFRp* has "
    "not been checked against published figures.",
    key=(POPULATION, YEAR),
    values=(
        _of_orders("patfr", "The parity- and age-adjusted TFR.", CHILDREN),
        _of_orders("tfr_p_star", "TFRp*, adjusted for parity and tempo.", CHILDREN),
        _of_orders(
            "childless", "The table's women who never have a child, 0 to 1. It assumes no migration.", of="patfr"
        ),
        *(
            _of_orders(name, f"Of the table's women who reach parity {i}, the share who go on.", of="patfr")
            for i, name in enumerate(PROGRESSIONS)
        ),
        _of_orders("tfr_star_smoothed", "The smoothed TFR*, summed over birth orders.", CHILDREN),
        *(_of_orders(name, meaning, CHILDREN) for name, meaning in _BOUNDS.items()),
        _SOURCE,
        replace(status(**_TABLE), meaning="Why `patfr`, `childless` and the progression ratios are NULL or need care."),
        _status_of("tfr_p_star", _P_STAR),
        _status_of("tfr_star_smoothed", SMOOTHED_REASONS),
    ),
    ordered=_NESTED,
    explained=("childless", "patfr"),
    also_graded=_graded("tfr_p_star", "tfr_star_smoothed"),
)
