"""The table of the adjusted TFR, the headline among the period measures."""

from warehouse.tables._grades import provisional
from warehouse.tables._schema import CHILDREN, POPULATION, YEAR, Column, Table, status

_RATES = ("rates.asfr",)
_BOUNDS = {
    f"{end}_{level}": f"{end.capitalize()} end of the {level}% interval."
    for level in (80, 95)
    for end in ("lower", "upper")
}


def _children(name: str, meaning: str) -> Column:
    return Column(name, "DOUBLE", meaning, CHILDREN, made_from=_RATES)


ADJUSTED_FERTILITY = Table(
    "adjusted_fertility",
    "The TFR that each year would have had if births had not been moving to later or earlier ages, whether by period "
    "or by cohort. The intervals cover the choice of model, later data and sampling noise.",
    key=(POPULATION, YEAR),
    values=(
        _children("adjusted_tfr", "The TFR without the effect of changes in timing."),
        *(_children(name, meaning) for name, meaning in _BOUNDS.items()),
        _children("tempo_effect", "`tfr` less `adjusted_tfr`: negative while births are being postponed."),
        _children("tfr", "Total fertility rate."),
        _children("period_only", "The adjusted TFR if timing changes at all ages at once."),
        _children("cohort_only", "The adjusted TFR if timing changes from one cohort to the next."),
        status(
            missing_rates="NULL: a rate of the year is missing",
            no_births="NULL: the year has no births",
            too_few_years="NULL: there are too few consecutive years to see a change in timing",
            few_births="there are so few births that chance hides the effect of timing",
            high_fertility="families are large or shrinking fast, which moves the age at birth as timing does",
            abrupt_change="the ages at birth changed too abruptly to tell timing from the number of children",
            totals_only=provisional("only the year's total is known, so the effect of timing is carried on"),
            noisy=provisional("there are few births, so chance moves the value"),
            short_series=provisional("there are few consecutive years"),
            series_edge=provisional("the year is near an end of the series, where a change in timing is hard to see"),
            models_differ=provisional("the value depends on whether births were postponed by period or by cohort"),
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
