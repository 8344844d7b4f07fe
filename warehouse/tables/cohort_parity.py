"""The tables of each cohort's births by order, and of its women by number of children."""

from warehouse.tables._cohort_columns import BOUNDS, nested
from warehouse.tables._grades import firm, provisional
from warehouse.tables._schema import CHILDREN, COHORT, POPULATION, Column, Table, status
from warehouse.tables.period_parity import PERIOD_PARITY, PROGRESSIONS

_SEEN = ("rates_by_order.asfr", "cohort_rates_by_order.asfr")
_FORECAST = (*_SEEN, "cohort_paths.cumulative")
_ERRORS = ("tfr_intervals.standard_error", "cohort_growth.growth")
_ENDS = {name: end.capitalize() for name, end in BOUNDS.items()}

SHARES = {
    "childless": "no child",
    "one_child": "one child",
    "two_children": "two children",
    "three_children": "three children",
    "four_or_more": "four or more children",
}

_STATUS = status(
    complete=firm("seen by order at every age from 15 to 49"),
    early_ages_missing="NULL: the rates by order start after the cohort was 15, so its parities are unknown",
    missing_rates="NULL: a rate by order of the cohort is missing, as in a gap of the series",
    orders_incomplete="NULL: the orders seen add up to a total more than 5% from that of all orders",
    impossible_shares="NULL: the cohort has more first births than women, or more of an order than of the one before, "
    "as migration can cause",
    too_young="NULL: the cohort has not yet been seen to age 20",
    no_forecast="NULL: `cohort_fertility` has no forecast to share out among the orders",
    few_childless="given, but under 3% are left childless, as when first births are overcounted",
    much_migration=PERIOD_PARITY.column("status").values["much_migration"],
    orders_end_early=provisional("given, but the rates by order end over five years before those of all orders"),
    open_order=firm("the orders end below 5+, so the shares and ratios that need the later ones are NULL"),
)
_BASIS = Column(
    "basis",
    "VARCHAR",
    "The rates by order that the cohort is followed through.",
    values={
        "vh": "HFD's cohort rates",
        "paired": "the mean of two diagonals of the period rates, at all ages or at those that the cohort rates lack",
    },
)
_LAST_AGE = Column("last_age", "INTEGER", "The highest age at which the cohort was seen by order.", "years")


COHORT_BY_ORDER = Table(
    "cohort_by_order",
    "Each cohort's completed fertility by birth order. The orders add up to `cohort_fertility.completed`: the ages "
    "seen are scaled to it, and its forecast is shared out age by age, by each order's trend and the women at risk.",
    key=(POPULATION, COHORT, Column("birth_order", "INTEGER", "Birth order; the last includes all later ones.")),
    values=(
        _BASIS,
        _LAST_AGE,
        Column("observed", "DOUBLE", "Births of this order to `last_age`.", CHILDREN, made_from=_FORECAST),
        Column("completed", "DOUBLE", "Births of this order at all ages.", CHILDREN, made_from=_FORECAST),
        *(
            Column(name, "DOUBLE", f"{end} of `completed`.", CHILDREN, made_from=(*_FORECAST, *_ERRORS))
            for name, end in _ENDS.items()
        ),
        Column("mean_age", "DOUBLE", "The mean age at these births, forecast ones too.", "years", made_from=_FORECAST),
        _STATUS,
    ),
    ordered=(("observed", "completed"), *nested("completed")),
    explained=("observed", "completed"),
)

_BY_ORDER = ("cohort_by_order.completed",)


def _share(name: str, meaning: str) -> list[Column]:
    bounds = (
        Column(
            f"{name}_{bound}",
            "DOUBLE",
            f"{end} of `{name}`.",
            made_from=tuple(f"cohort_by_order.{each}" for each in _ENDS),
        )
        for bound, end in _ENDS.items()
    )
    return [
        Column(
            name, "DOUBLE", f"The women who end with {meaning}, 0 to 1. It assumes no migration.", made_from=_BY_ORDER
        ),
        *bounds,
    ]


COHORT_PARITY = Table(
    "cohort_parity",
    "How many children the women of each cohort end with. With Cᵢ its completed fertility of order i, 1 − C₁ stay "
    "childless and Cᵢ − Cᵢ₊₁ have i children. The five shares add up to 1. "
    "They assume no migration: the bounds allow for it only where `cohort_growth` has the cohort.",
    key=(POPULATION, COHORT),
    values=(
        _BASIS,
        _LAST_AGE,
        Column("completed", "DOUBLE", "Completed fertility: the sum over orders.", CHILDREN, made_from=_BY_ORDER),
        Column(
            "childless_so_far",
            "DOUBLE",
            "The women childless at the end of `last_age`, 0 to 1. It assumes no migration.",
            made_from=("cohort_by_order.observed",),
        ),
        *(column for name, meaning in SHARES.items() for column in _share(name, meaning)),
        *(
            Column(name, "DOUBLE", f"Of the women who reach parity {i}, the share who go on.", made_from=_BY_ORDER)
            for i, name in enumerate(PROGRESSIONS)
        ),
        Column(
            "mean_age_first", "DOUBLE", "Mean age at first birth.", "years", made_from=("cohort_by_order.mean_age",)
        ),
        Column("mean_age", "DOUBLE", "Mean age at all births.", "years", made_from=("cohort_by_order.mean_age",)),
        _STATUS,
    ),
    ordered=tuple(
        (f"{name}_{low}".rstrip("_"), f"{name}_{high}".rstrip("_")) for name in SHARES for low, high in nested("")
    ),
    explained=("completed", "childless"),
)
