"""The tables of the nowcast of TFR† and of its backtest."""

from warehouse.tables._schema import CHILDREN, POPULATION, YEAR, Column, Table, status
from warehouse.tables.shifts import DAGGER_REASONS

_RATES = ("rates.asfr",)
_BOUNDS = (*_RATES, "tfr_intervals.standard_error")

TFR_DAGGER_NOWCAST = Table(
    "tfr_dagger_nowcast",
    "For each of the last 15 years, what `peak` TFR† is expected to be once 15 more years are known: TFR† on the rates "
    "extended by a damped trend in each age's share, plus a learned correction for the trends in TFR and skewness.",
    key=(POPULATION, YEAR),
    values=(
        Column("estimate", "DOUBLE", "The TFR† that is expected in 15 years' time.", CHILDREN, made_from=_RATES),
        Column("lower_80", "DOUBLE", "Lower end of the 80% interval.", CHILDREN, made_from=_BOUNDS),
        Column("upper_80", "DOUBLE", "Upper end of the 80% interval.", CHILDREN, made_from=_BOUNDS),
        Column(
            "expected_revision",
            "DOUBLE",
            "The estimate less today's `peak` TFR†.",
            CHILDREN,
            made_from=(*_RATES, "tfr_dagger.tfr_dagger"),
        ),
        status(
            **{code: meaning for code, meaning in DAGGER_REASONS.items() if code != "outside_nowcast"},
            before_break="NULL: a later gap or break keeps new data from revising this year",
        ),
    ),
    ordered=(("lower_80", "estimate"), ("estimate", "upper_80")),
    explained=("estimate", "lower_80", "upper_80", "expected_revision"),
)

NOWCAST_BACKTEST = Table(
    "nowcast_backtest",
    "How far estimates of TFR†, made with the data cut at each past year (the origin), lay from what `peak` gave 15 "
    "years later. A population is left out if a part of it is loaded too. Weight rows by `cases`.",
    key=(
        POPULATION,
        Column(
            "method",
            "VARCHAR",
            "The estimate that is tested.",
            values={
                "plain": "`peak` TFR† as it stood at the origin",
                "nowcast": "the nowcast, refitted at each origin on the other populations' outcomes known by then",
                "nowcast_left_out": "the nowcast, fitted on the other populations' outcomes of all years",
                "iterated": "`iterated` TFR† as it stood at the origin",
                "smoothed_period": "TFR/(1 − R′) of all orders, with R′ the slope of the nearest five mean ages",
            },
        ),
        Column("lag", "INTEGER", "How long before the origin the estimated year lies; 0 is the origin.", "years"),
        Column("decade", "INTEGER", "First year of the origins' decade."),
    ),
    values=(
        Column("cases", "INTEGER", "The number of origins."),
        Column("mean_absolute_error", "DOUBLE", "Mean of |estimate − outcome|.", CHILDREN, made_from=_RATES),
        Column("bias", "DOUBLE", "Mean of estimate − outcome.", CHILDREN, made_from=_RATES),
        Column("intervals", "INTEGER", "The number of those origins that have an interval: only nowcasts do."),
        Column("coverage_80", "DOUBLE", "How often the 80% interval held the outcome.", "share", made_from=_RATES),
        status(
            too_few_years="NULL: the population lacks 25 consecutive usable years",
            not_learned="other populations gave under 50 cases for some origins: the extension alone, with no interval",
        ),
    ),
    explained=("mean_absolute_error", "bias"),
)
