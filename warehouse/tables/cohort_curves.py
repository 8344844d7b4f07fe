"""The tables of the curves fitted to cohorts."""

from warehouse.tables._cohort_columns import BASIS, GOMPERTZ, LAST_AGE, SEEN_RATES, UNFITTED
from warehouse.tables._schema import CHILDREN, COHORT, POPULATION, RATE, Column, Table, status

_RMSE = Column("rmse", "DOUBLE", "Root mean squared error over the ages seen.", RATE, made_from=SEEN_RATES)

GOMPERTZ_FITS = Table(
    "gompertz_fits",
    "Least-squares fits of f(x) = k·b·exp(−z − exp(−z))·g(x), z = b·(x − modal_age), to each cohort's rates at "
    "x = age + 0.5. The infertility factor g falls in a line from 1 to 0, or is always 1 (Goldstein 2010, Eq. *).",
    key=(POPULATION, COHORT, BASIS, Column("method", "VARCHAR", "The curve.", values=GOMPERTZ)),
    values=(
        LAST_AGE,
        Column("k", "DOUBLE", "The area under the curve without g; not a forecast.", CHILDREN, made_from=SEEN_RATES),
        Column("modal_age", "DOUBLE", "The peak of the curve without g.", "years", made_from=SEEN_RATES),
        Column("b", "DOUBLE", "The pace: the higher, the narrower the curve.", "per year", made_from=SEEN_RATES),
        Column("infertility_start", "DOUBLE", "The age at which g starts to fall; NULL without g.", "years"),
        Column("infertility_end", "DOUBLE", "The age at which g reaches 0; NULL without g.", "years"),
        _RMSE,
        status(**UNFITTED),
    ),
    explained=("k", "modal_age", "b", "rmse"),
)

HADWIGER_FITS = Table(
    "hadwiger_fits",
    "Least-squares fits of the Hadwiger curve f(x) = k·b/(c·√π)·(c/x)^1.5·exp(−b²·(c/x + x/c − 2)), c = mean_age, to "
    "each cohort's rates at x = age + 0.5 (the comparison in Goldstein 2010).",
    key=(POPULATION, COHORT, BASIS),
    values=(
        LAST_AGE,
        Column("k", "DOUBLE", "The area under the curve; not a forecast.", CHILDREN, made_from=SEEN_RATES),
        Column("mean_age", "DOUBLE", "The mean of the curve.", "years", made_from=SEEN_RATES),
        Column("b", "DOUBLE", "The shape: the higher, the narrower the curve.", made_from=SEEN_RATES),
        _RMSE,
        status(**UNFITTED),
    ),
    explained=("k", "mean_age", "b", "rmse"),
)
