"""The tables of fertility momentum: the TFR of the coming years if postponement stopped."""

from dataclasses import replace

from warehouse.tables._schema import CHILDREN, POPULATION, YEAR, Column, Table, status
from warehouse.tables.shifts import DAGGER_REASONS

_SOURCE = "Goldstein and Cassidy 2014"

FERTILITY_MOMENTUM = Table(
    "fertility_momentum",
    "The TFR of the next 50 years if postponement stopped now and the quantum stayed: Σ f₀(a − S(t − a)) q(t₀), with "
    f"S by `peak` and frozen after the youngest cohort with an S′ of its own ({_SOURCE}, Section 2.4). It starts at "
    "the last observed TFR and ends at that year's TFR†, whose status it shares, and is provisional at best. It is a "
    "scenario, not a forecast.",
    key=(POPULATION, YEAR),
    values=(
        Column(
            "years_ahead", "INTEGER", "Years since t₀, the last year with rates.", "years", made_from=("rates.year",)
        ),
        Column(
            "tfr",
            "DOUBLE",
            "The projected TFR; the observed one at t₀.",
            CHILDREN,
            made_from=("rates.asfr", "cohort_shifts.s_prime"),
        ),
        Column(
            "tfr_dagger",
            "DOUBLE",
            "TFR†(t₀), to which it converges. Later data will revise it.",
            CHILDREN,
            made_from=("tfr_dagger.tfr_dagger",),
        ),
        status(**DAGGER_REASONS),
    ),
    explained=("tfr", "tfr_dagger"),
)

MOMENTUM_SCENARIOS = Table(
    "momentum_scenarios",
    "The TFR of the next 50 years if postponement stopped now and the quantum followed the `quantum_path` setting: "
    f"Σ f₀(a − S(t − a)) q(t) ({_SOURCE}, Section 2.4). Only populations with such a path have rows.",
    key=(POPULATION, YEAR),
    values=(
        replace(FERTILITY_MOMENTUM.column("years_ahead"), made_from=("fertility_momentum.years_ahead",)),
        Column(
            "quantum",
            "DOUBLE",
            "q(t): in straight lines from TFR†(t₀) through the path's later years, and constant after the last.",
            CHILDREN,
            made_from=("fertility_momentum.tfr_dagger",),
        ),
        replace(FERTILITY_MOMENTUM.column("tfr"), made_from=("fertility_momentum.tfr",)),
        status(**DAGGER_REASONS, path_outdated="NULL: no year of the path lies after the last year with rates"),
    ),
    explained=("quantum", "tfr"),
)
