"""The tables that give one answer: each population's sentences, and each country's headline figures."""

from dataclasses import replace

from warehouse.tables._grades import GRADES
from warehouse.tables._schema import POPULATION, Column, Table
from warehouse.tables._tfr import PERIOD_FORECAST
from warehouse.tables.cohort_parity import COHORT_PARITY
from warehouse.tables.headline import COHORT_FERTILITY, PERIOD_FERTILITY
from warehouse.tables.provenance import POPULATIONS

HEADLINE_AGE = 35
"""The headline's cohort is the women who turned this age in the last year."""

OPENING_TOPICS = {
    "tfr": "the TFR of the last year",
    "adjusted_tfr": "what it would have been without postponement",
    "timing": "its latest rise or fall, and timing's share of that",
    "completed": f"the children that the women now {HEADLINE_AGE} will end with",
}
TOPICS = OPENING_TOPICS | {
    "childless": "how many of them will stay childless",
    "forecast": "the TFR five years on",
    "note": "a caution or a reason",
}
"""In the order of the page."""

_MEASURES = (
    "adjusted_fertility.adjusted_tfr",
    "period_fertility.tfr_dagger",
    "period_fertility.tfr_star",
    "period_parity.tfr_p_star",
    "period_by_order.tfr_star_smoothed",
    "tfr_dagger_star.tfr_dagger_star",
    "tfr_kohler_philipov.tfr_kohler_philipov",
)
_FIGURES = (
    "period_fertility.tfr",
    "adjusted_fertility.adjusted_tfr",
    "cohort_fertility.completed",
    "cohort_parity.childless",
    "period_forecast.tfr",
)

SENTENCES = Table(
    "sentences",
    "The sentences that open a population's page, and the notes under them. A range that they call likely is an 80% "
    "interval. None states a doubtful value.",
    key=(POPULATION, Column("position", "INTEGER", "1 for the first sentence.")),
    values=(
        Column("topic", "VARCHAR", "What it speaks of.", values=TOPICS),
        Column("text", "VARCHAR", "The sentence.", made_from=_FIGURES),
        Column("grade", "VARCHAR", "How far to trust its figures; `none` for a note.", values=GRADES),
        Column("since", "INTEGER", "For `timing`: the year in which the TFR's latest rise or fall began."),
        *(
            Column(
                f"share_{end}",
                "DOUBLE",
                f"For `timing`: the {word} share of that change, 0 to 1, that any measure's range puts down to timing.",
                made_from=_MEASURES,
            )
            for end, word in (("lower", "least"), ("upper", "greatest"))
        ),
    ),
    ordered=(("share_lower", "share_upper"),),
)


def _taken(table: Table, name: str, called: str = "", meaning: str = "") -> Column:
    column = table.column(name)
    return replace(column, name=called or name, meaning=meaning or column.meaning, made_from=(f"{table.name}.{name}",))


def _figure(
    table: Table, value: str, bounds: str, grade: str, prefix: str, meaning: str, called: str = ""
) -> list[Column]:
    """A figure, its 80% interval and its grade. `bounds` and `prefix` begin the interval's names there and here."""
    name = called or value
    return [
        _taken(table, value, name, meaning),
        *(
            _taken(table, f"{bounds}{end}_80", f"{prefix}{end}_80", f"The {end} end of the 80% interval of `{name}`.")
            for end in ("lower", "upper")
        ),
        _taken(table, grade, f"{prefix}grade", f"How far to trust `{name}`."),
    ]


_HEADLINE = (
    _taken(POPULATIONS, "name"),
    _taken(POPULATIONS, "population", meaning="The population that answers for it."),
    _taken(PERIOD_FERTILITY, "year", "last_year", "The last year that has a TFR."),
    *_figure(PERIOD_FERTILITY, "tfr", "tfr_", "tfr_grade", "tfr_", "The TFR of that year."),
    _taken(PERIOD_FERTILITY, "tfr_status"),
    *_figure(PERIOD_FERTILITY, "adjusted_tfr", "adjusted_", "adjusted_grade", "adjusted_", "That TFR without timing."),
    _taken(SENTENCES, "since", meaning="The year in which the TFR's latest rise or fall began."),
    *(
        _taken(
            SENTENCES,
            f"share_{end}",
            f"timing_share_{end}",
            f"Timing's {end} share of it by the measures that exist, 0 to 1.",
        )
        for end in ("lower", "upper")
    ),
    _taken(COHORT_FERTILITY, "cohort", meaning=f"The women who turned {HEADLINE_AGE} in the last year."),
    *_figure(COHORT_FERTILITY, "completed", "", "grade", "completed_", "The children that they will end with."),
    *_figure(
        COHORT_PARITY,
        "childless",
        "childless_",
        "grade",
        "childless_",
        "The share of them that will stay childless, 0 to 1, assuming no migration.",
    ),
    _taken(PERIOD_FORECAST, "year", "forecast_year", "Five years after the last."),
    *_figure(PERIOD_FORECAST, "tfr", "", "grade", "forecast_", "The TFR forecast for that year.", "forecast_tfr"),
)

COUNTRIES = Table(
    "countries",
    "One answer for each country: the headline figures of the population that `populations.answers` marks. Parts of "
    "countries, regions and your own populations have a row each too.",
    key=(_taken(POPULATIONS, "territory", "country", "A country's ISO 3166 alpha-3 code; else a population's own."),),
    values=(
        *_HEADLINE,
        Column("tempo_effect", "DOUBLE", "`tfr` less `adjusted_tfr`: negative while births are being postponed."),
        Column(
            "kind",
            "VARCHAR",
            "What the row stands for.",
            values={"country": "a whole country", "part": "a part or region of one", "other": "any other population"},
        ),
    ),
)
