"""The views with the headline choice of each measure, their history, and the comparison with HFD's own figures."""

from dataclasses import replace

from warehouse.tables._adjusted import ADJUSTED_FERTILITY
from warehouse.tables._schema import COHORT, POPULATION, RELEASE, YEAR, Column, Table
from warehouse.tables._tfr import TFR_INTERVALS
from warehouse.tables.cohorts import ACF, COHORT_COMPLETIONS, HEADLINE_METHOD
from warehouse.tables.inputs import FIGURE, FIGURE_YEAR, HFD_VALUE
from warehouse.tables.nowcast import TFR_DAGGER_NOWCAST
from warehouse.tables.provenance import CHECKSUMS
from warehouse.tables.shifts import PERIOD_SHIFTS, TFR_DAGGER, TFR_STAR

_INTERVALS = ("lower_80", "upper_80", "lower_95", "upper_95")


def _taken(table: Table, name: str, *, called: str = "", meaning: str = "") -> Column:
    """A column that a view takes unchanged from a table."""
    column = table.column(name)
    return replace(column, name=called or name, meaning=meaning or column.meaning, made_from=(f"{table.name}.{name}",))


def _selected(columns: tuple[Column, ...], absent: dict[str, str] | None = None) -> str:
    """`absent` gives the code of a column whose table has no such row."""
    origins = {column.name: column.made_from[0] for column in columns}
    origins |= {name: f"coalesce({origins[name]}, '{code}')" for name, code in (absent or {}).items()}
    return ", ".join(f"{origin} AS {name}" for name, origin in origins.items())


_PERIOD = (
    _taken(PERIOD_SHIFTS, "tfr", meaning="Total fertility rate."),
    _taken(PERIOD_SHIFTS, "mean_age", meaning="Mean age at birth."),
    _taken(TFR_STAR, "tfr_star", meaning="Bongaarts-Feeney TFR*, by birth order; NULL without rates by order."),
    _taken(TFR_DAGGER, "tfr_dagger", meaning="Goldstein-Cassidy TFR†, by the `peak` method."),
    _taken(ACF, "acf", meaning=f"Schoen's average cohort fertility, with the `{HEADLINE_METHOD}` completion."),
    _taken(TFR_DAGGER, "provisional", meaning="Whether later data will materially move `tfr_dagger`."),
    _taken(ACF, "share_imputed"),
    *(_taken(ACF, end, called=f"acf_{end}") for end in _INTERVALS),
    _taken(TFR_DAGGER_NOWCAST, "estimate", called="tfr_dagger_nowcast"),
    *(_taken(TFR_DAGGER_NOWCAST, end, called=f"nowcast_{end}") for end in _INTERVALS[:2]),
    *(
        _taken(table, "status", called=f"{table.name}_status", meaning=f"Why `{table.name}` is NULL or needs care.")
        for table in (TFR_STAR, TFR_DAGGER, ACF)
    ),
    *(
        _taken(table, "grade", called=f"{table.name}_grade", meaning=f"How far `{table.name}` can be trusted.")
        for table in (TFR_STAR, TFR_DAGGER, ACF)
    ),
    _taken(TFR_DAGGER_NOWCAST, "grade", called="nowcast_grade", meaning="How far the nowcast can be trusted."),
    _taken(TFR_INTERVALS, "grade", called="tfr_grade", meaning="How far `tfr` can be trusted."),
    *(_taken(TFR_INTERVALS, end, called=f"tfr_{end}") for end in _INTERVALS),
    _taken(TFR_INTERVALS, "status", called="tfr_status", meaning="Why `tfr` is NULL or needs care."),
    _taken(ADJUSTED_FERTILITY, "adjusted_tfr"),
    *(_taken(ADJUSTED_FERTILITY, end, called=f"adjusted_{end}") for end in _INTERVALS),
    _taken(ADJUSTED_FERTILITY, "status", called="adjusted_status", meaning="Why `adjusted_tfr` is NULL or needs care."),
    _taken(ADJUSTED_FERTILITY, "grade", called="adjusted_grade", meaning="How far `adjusted_tfr` can be trusted."),
)

PERIOD_FERTILITY = Table(
    "period_fertility",
    "The headline period measures side by side: the TFR, the adjusted TFR, and the papers' three measures.",
    key=(POPULATION, YEAR),
    values=_PERIOD,
    query=f"""
        SELECT population, year, {_selected(_PERIOD, absent={"nowcast_grade": "none"})}
        FROM period_shifts
        LEFT JOIN tfr_star USING (population, year)
        LEFT JOIN (FROM tfr_dagger WHERE method = 'peak') AS tfr_dagger USING (population, year)
        LEFT JOIN (FROM acf WHERE completion = '{HEADLINE_METHOD}') AS acf USING (population, year)
        LEFT JOIN tfr_dagger_nowcast USING (population, year)
        LEFT JOIN tfr_intervals USING (population, year)
        LEFT JOIN adjusted_fertility USING (population, year)
        WHERE birth_order = 0
        ORDER BY population, year
    """,
)

_COHORT = tuple(
    _taken(COHORT_COMPLETIONS, name)
    for name in ("observed", "completed", "method", *_INTERVALS, "basis", "last_age", "status", "grade")
)

COHORT_FERTILITY = Table(
    "cohort_fertility",
    f"The headline completed fertility of each cohort, by the `{HEADLINE_METHOD}` method. It rests on HFD's cohort "
    "rates where they are loaded and complete or as recent as the period rates, and otherwise on two diagonals of the "
    "period rates; on one only where the other has a gap. A cohort not yet seen to age 20 has none.",
    key=(POPULATION, COHORT),
    values=_COHORT,
    ordered=(("observed", "completed"),),
    query=f"""
        SELECT population, cohort, {_selected(_COHORT)} FROM cohort_completions WHERE headline
        ORDER BY population, cohort
    """,
)

HFD_COMPARISON = Table(
    "hfd_comparison",
    "Our TFR, mean age, TFR*, PATFR, CCF and CCF of first births beside HFD's own of the same release.",
    key=(POPULATION, FIGURE, FIGURE_YEAR),
    values=(
        replace(HFD_VALUE, made_from=("hfd_figures.hfd_value",)),
        Column(
            "our_value",
            "DOUBLE",
            "Our figure, in the same unit.",
            made_from=(
                "period_shifts.tfr",
                "period_shifts.mean_age",
                "tfr_star.tfr_star",
                "cohort_completions.completed",
                "period_parity.patfr",
                "cohort_by_order.completed",
            ),
        ),
        Column("difference", "DOUBLE", "Ours less HFD's."),
    ),
    query="""
        SELECT population, figure, year, hfd_value, our_value, our_value - hfd_value AS difference
        FROM hfd_figures
        JOIN (
            SELECT population, 'tfr' AS figure, year, tfr AS our_value FROM period_shifts WHERE birth_order = 0
            UNION ALL SELECT population, 'mean_age', year, mean_age FROM period_shifts WHERE birth_order = 0
            UNION ALL SELECT population, 'adj_tfr', year, tfr_star FROM tfr_star
            UNION ALL SELECT population, 'ccf', cohort, completed FROM cohort_completions
                WHERE basis = 'vh' AND method = 'pooled' AND status = 'complete'
            UNION ALL SELECT population, 'patfr', year, patfr FROM period_parity
            UNION ALL SELECT population, 'ccf1', cohort, completed FROM cohort_by_order
                WHERE birth_order = 1 AND last_age >= 49
        ) AS ours USING (population, figure, year)
        WHERE same_release AND hfd_value IS NOT NULL AND our_value IS NOT NULL
        ORDER BY population, figure, year
    """,
)


def _history(view: Table, first_added: str) -> Table:
    """The view's columns from `first_added` on stand last, and are NULL in editions from before they existed."""
    # Kept rows may hold codes that later code no longer uses.
    taken = tuple(replace(_taken(view, column.name), values={}) for column in view.values)
    split = [column.name for column in taken].index(first_added)
    return Table(
        f"{view.name}_history",
        f"`{view.name}` as it stood at each release, kept unchanged so that a published figure can be found again. "
        "A release gets a further edition when new code, new settings or another file change its results.",
        key=(POPULATION, RELEASE, Column("edition", "INTEGER", "1 for a release's first results."), view.key[1]),
        values=(
            *taken[:split],
            Column("latest", "BOOLEAN", "Whether this is the release's latest edition."),
            Column("kept_at", "TIMESTAMP", "When this edition was computed, in UTC."),
            CHECKSUMS,
        ),
        added=taken[split:],
    )


PERIOD_FERTILITY_HISTORY = _history(PERIOD_FERTILITY, "tfr_star_grade")
COHORT_FERTILITY_HISTORY = _history(COHORT_FERTILITY, "grade")
