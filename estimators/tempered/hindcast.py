"""What `tempered` would have forecast at past origins, from what was known then."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from estimators.pooled._training import refit_at_origins
from estimators.pooled.model import HORIZONS, KNOTS, design
from estimators.pooled.smoothing import MOST_NOISE, history
from estimators.surface import Floats, Ints, Surface
from estimators.tempered.fit import examples, forecasts, learn_from
from estimators.tempered.model import Parameters, bound_rates, situation

Learned = Mapping[int, Parameters | None]
"""By origin: the parameters from the data up to it."""


class Hindcast(NamedTuple):
    """The births since the origin by origin, last age in `KNOTS` and horizon; NaN where there is no forecast."""

    pooled: Floats
    tempered: Floats
    """With a first axis for the fields of `Estimate`."""


def refits(surfaces: Mapping[str, Surface], origins: Mapping[str, Sequence[int]]) -> Iterator[dict[str, Learned]]:
    """For each population in turn: the parameters at its origins, learned with it and without it."""
    return refit_at_origins("tempered", surfaces, origins, examples, learn_from)


def hindcast(surface: Surface, origins: Ints, learned: Learned) -> Hindcast:
    """`origins` are years of the surface, in rising order."""
    births = np.full((6, origins.size, KNOTS.size, HORIZONS.size), np.nan)
    known = history(surface, origins)
    usable = (known.noise <= MOST_NOISE) & np.isin(known.origins, [year for year, each in learned.items() if each])
    if usable.any():
        parameters = filter(None, (learned[origin] for origin in known.origins[usable]))
        coefficients, records, spread = map(np.array, zip(*parameters, strict=True))
        now = situation(known).rows(usable)
        pooled, rates = forecasts(design(known, KNOTS).rows(usable), now, coefficients, records)
        every = np.stack([pooled, rates, *bound_rates(rates, KNOTS, now, spread)]).cumsum(axis=-1)
        births[:, np.isin(origins, known.origins[usable])] = np.where(np.isnan(every[-1]), np.nan, every)
    return Hindcast(births[0], births[1:])
