"""Which populations of different providers cover the same territory, and what else a territory is called."""

from collections.abc import Collection
from functools import cache

from warehouse.providers._registry import JOINED, PROVIDERS
from warehouse.providers.eurostat import _places as eurostat
from warehouse.providers.hfd import _names as hfd

_EUROSTAT = PROVIDERS["eurostat"].prefix
_TERRITORIES = {
    "DEUTNP": "DEU",
    "FRATNP": "FRA",
    "GBR_NP": "GBR",
    "eurostat:UKM": "GBR_SCO",
    "eurostat:UKN": "GBR_NIR",
}
"""The codes that are not their territory's own."""
_ALPHA_2 = {
    "CAN": "CA",
    "CHL": "CL",
    "GBR": "GB",
    "GRC": "GR",
    "ISR": "IL",
    "JPN": "JP",
    "KOR": "KR",
    "TWN": "TW",
    "USA": "US",
}
"""The ISO codes of two letters that Eurostat does not have."""
OTHER_BORDERS = frozenset({"eurostat:FR"})
"""These count for their country, but are never joined: all others' France is without the overseas departments."""
AREAS = {"FRA": "the figures are for metropolitan France, without the overseas departments"}
"""What a reader of a joined series must know of its area."""
BORDERS_CHANGED = {"UKR": 2014}
"""The first year in which a country's births are those of a smaller area, though no source says so."""


def provider_of(population: str) -> str | None:
    """The provider that a population's prefix names. HFD's populations and users' own have no prefix."""
    return next((name for name, each in PROVIDERS.items() if each.prefix and population.startswith(each.prefix)), None)


def is_modelled(population: str) -> bool:
    provider = provider_of(population)
    return provider is not None and PROVIDERS[provider].modelled


def territory_of(population: str) -> str:
    """The ISO 3166 alpha-3 code of a whole country; for a part of one, or a user's own population, its own code."""
    population = population.removeprefix(JOINED)
    if population in _TERRITORIES:
        return _TERRITORIES[population]
    provider, code = provider_of(population), population.partition(":")[2]
    if provider == "eurostat":
        return (not eurostat.is_region(code) and eurostat.country_of(code)) or population
    return code if provider and len(code) == 3 and code.isalpha() else population


@cache
def other_names(population: str) -> tuple[str, ...]:
    """The codes and spellings that the providers have for a population's territory, the usual name first."""
    territory = territory_of(population)
    found = [name for code in hfd.NAMES if territory_of(code) == territory for name in (*hfd.spellings_of(code), code)]
    return tuple(
        dict.fromkeys([*found, *eurostat.spellings_of(territory), _ALPHA_2.get(territory, territory), territory])
    )


def find_territory(name: str, territories: Collection[str]) -> str:
    """The one of these territories that a code or name stands for; failing that, its own."""
    if (own := territory_of(name)) in territories:
        return own
    named = (each for each in territories if name.casefold() in map(str.casefold, other_names(each)))
    return next(named, own) if len(name) > 2 else own  # two letters may as well be a state or a county


def independent_populations(populations: Collection[str]) -> list[str]:
    """Those that share no births, so that none counts twice in a backtest or learns from itself.

    Parts come before their whole and HFD before Eurostat. Joined populations never count, and modelled rates count
    only if they are all there is.
    """
    single = [name for name in populations if not name.startswith(JOINED)]
    registers = [name for name in single if not is_modelled(name)] or single
    kept = [name for name in registers if not name.startswith(_EUROSTAT)]
    kept = [name for name in kept if not any(part in single for part in hfd.PARTS.get(name, ()))]
    taken = {hfd.country_of(name) for name in kept} - {None}
    codes = sorted(name.removeprefix(_EUROSTAT) for name in registers if name.startswith(_EUROSTAT))
    for code in codes:
        country = eurostat.country_of(code[:2])
        if country not in taken and not any(other != code and other.startswith(code) for other in codes):
            kept.append(_EUROSTAT + code)
            if country and not eurostat.is_region(code):
                taken.add(country)
    return kept
