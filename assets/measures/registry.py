"""Every measure, by the name of its table, each after its parents."""

from assets.measures.base import Measure, _declared_measures

MEASURES: dict[str, Measure] = _declared_measures()
