"""Which populations a forecast learns from, and how a backtest learns it again at each origin."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Protocol, Self, TypeVar

from estimators.surface import Bools, Ints, Surface

MOST_POPULATIONS = 40


class _Examples(Protocol):
    @property
    def population(self) -> Ints: ...

    def rows(self, keep: Bools) -> Self: ...


_E = TypeVar("_E", bound=_Examples)
_Parameters = TypeVar("_Parameters")


def training_populations(surfaces: Mapping[str, Surface]) -> list[str]:
    """The populations to learn from: at most `MOST_POPULATIONS`, those that start first, so that cost is bounded."""
    return sorted(surfaces, key=lambda name: (surfaces[name].years[0], name))[:MOST_POPULATIONS]


def refit_at_origins(
    method: str,
    surfaces: Mapping[str, Surface],
    origins: Mapping[str, Sequence[int]],
    examples: Callable[[Iterable[Surface]], _E],
    learn: Callable[[_E, Sequence[int]], dict[int, _Parameters]],
) -> Iterator[dict[str, Mapping[int, _Parameters]]]:
    """For each population in turn, the parameters by origin: under `method`, and without it under `method_left_out`."""
    if not surfaces:
        return
    names = training_populations(surfaces)
    every = examples(surfaces[name] for name in names)
    from_all = learn(every, sorted(set().union(*origins.values())))
    for name in surfaces:
        with_it = without_it = {year: from_all[year] for year in origins[name]}
        if name in names:
            without_it = learn(every.rows(every.population != names.index(name)), origins[name])
        yield {method: with_it, f"{method}_left_out": without_it}
