"""The tables that say where a fall comes from."""

from warehouse.tables._cohort_columns import BOUNDS, nested
from warehouse.tables._grades import provisional
from warehouse.tables._schema import AGE, CHILDREN, COHORT, POPULATION, YEAR, Column, Table, status
from warehouse.tables.period_parity import FERTILITY_TABLES, PERIOD_PARITY

WEAK_TABLES = {
    code: PERIOD_PARITY.column("status").values[code] for code in ("few_childless", "much_migration", "open_order")
}
"""The statuses that a year's parts take from its fertility table or the year before's, from the gravest on."""

PARITY_DECOMPOSITION = Table(
    "parity_decomposition",
    "Each year's change of the PATFR, by birth order and age: the conditional rates of the year before are replaced "
    "cell by cell (Andreev, Shkolnikov and Begun 2002). A first birth is credited with the later ones that follow from "
    "it. The parts add up over ages, orders and years. A year needs its fertility table and the one before.",
    key=(POPULATION, YEAR, FERTILITY_TABLES.column("birth_order"), AGE),
    values=(
        Column(
            "contribution",
            "DOUBLE",
            "This cell's part of the PATFR less that of the year before.",
            CHILDREN,
            made_from=("fertility_tables.conditional_rate", "period_parity.patfr"),
        ),
        status(
            **WEAK_TABLES,
            source_changes=provisional("given, but the two years' conditional rates come from different sources"),
        ),
    ),
    explained=("contribution",),
)

_PATHS = ("cohort_paths.cumulative",)

COHORT_RECUPERATION = Table(
    "cohort_recuperation",
    "How far each cohort fell behind a benchmark cohort, and how much of that it has made up or is forecast to "
    "(Sobotka, Zeman, Lesthaeghe and Frejka 2011). It has the cohorts after the benchmark that have a completed "
    "fertility, and no rows where the mean age has not begun to rise.",
    key=(POPULATION, COHORT),
    values=(
        Column("benchmark", "INTEGER", "The last cohort before the mean age began its lasting rise.", made_from=_PATHS),
        Column("last_age", "INTEGER", "The highest age at which the cohort was seen.", "years", made_from=_PATHS),
        Column("trough_age", "INTEGER", "The age at whose end it was furthest behind.", "years", made_from=_PATHS),
        Column("postponed", "DOUBLE", "How far behind it then was, as a positive number.", CHILDREN, made_from=_PATHS),
        Column("recuperated", "DOUBLE", "What it makes up after `trough_age`.", CHILDREN, made_from=_PATHS),
        Column(
            "recuperation_index",
            "DOUBLE",
            "`recuperated` over `postponed`: 1 if the cohort ends level with the benchmark, and more if above it.",
            made_from=_PATHS,
        ),
        *(
            Column(name, "DOUBLE", f"{end.capitalize()} of the index.", made_from=(f"cohort_paths.{name}",))
            for name, end in BOUNDS.items()
        ),
        status(
            little_postponed="NULL: the cohort was never as much as 0.05 children behind",
            trough_unseen="given, but the cohort has not yet been seen at the age at which it is furthest behind",
            rise_began_earlier=provisional("given, but the mean age was already rising when the data begin"),
        ),
    ),
    ordered=nested("recuperation_index"),
    explained=("postponed", "recuperation_index"),
)
