"""The table of the adjusted TFR, the headline among the period measures."""

from warehouse.tables._grades import provisional
from warehouse.tables._schema import CHILDREN, POPULATION, YEAR, Column, Table, status

_RATES = ("rates.asfr", "rates_by_order.asfr")
_ERRORS = (*_RATES, "birth_totals.births", "tfr_intervals.standard_error")
_BOUNDS = {
    f"{end}_{level}": f"{end.capitalize()} end of the {level}% interval."
    for level in (80, 95)
    for end in ("lower", "upper")
}


def _children(name: str, meaning: str, made_from: tuple[str, ...] = _RATES) -> Column:
    return Column(name, "DOUBLE", meaning, CHILDREN, made_from=made_from)


ADJUSTED_FERTILITY = Table(
    "adjusted_fertility",
    "The TFR that each year would have had if births had not been moving to later or earlier ages, whether by period "
    "or by cohort. The intervals cover the choice of model, later data and sampling noise.",
    key=(POPULATION, YEAR),
    values=(
        _children("adjusted_tfr", "The TFR without the effect of changes in timing."),
        *(_children(name, meaning, _ERRORS) for name, meaning in _BOUNDS.items()),
        _children("tempo_effect", "`tfr` less `adjusted_tfr`: negative while births are being postponed."),
        _children("tfr", "Total fertility rate.", _RATES[:1]),
        _children("period_only", "The adjusted TFR if timing changes at all ages at once."),
        _children("cohort_only", "The adjusted TFR if timing changes from one cohort to the next."),
        status(
            missing_rates="NULL: a rate of the year is missing",
            no_births="NULL: the year has no births",
            too_few_years="NULL: fewer than five years have rates, too few to see a change in timing",
            few_births=provisional("chance moves the rates a lot, as it does when births are few"),
            large_families=provisional("families are large, and a change in their size looks like one in timing"),
            abrupt_change=provisional("the ages at birth changed abruptly, through a shock or a change in the data"),
            models_differ=provisional("it depends on whether births were postponed by period or by cohort"),
            ages_assumed=provisional("the mothers' ages in this year are not known, so the timing is carried on"),
            short_series=provisional("the data cover fewer than 15 years"),
            series_edge=provisional("timing is harder to see within four years of a gap or an end of the data"),
        ),
    ),
    ordered=(
        ("lower_95", "lower_80"),
        ("lower_80", "adjusted_tfr"),
        ("adjusted_tfr", "upper_80"),
        ("upper_80", "upper_95"),
    ),
    explained=("adjusted_tfr", *_BOUNDS, "tempo_effect"),
)
