"""Every measure, by the name of its table."""

from assets.measures import cohorts, models, nowcast, shifts, translation
from assets.measures.base import Measure

MEASURES: dict[str, Measure] = {
    measure.table.name: measure
    for family in (shifts, nowcast, cohorts, models, translation)
    for measure in vars(family).values()
    if isinstance(measure, Measure)
}
