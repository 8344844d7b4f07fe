"""`fertempo show`: a country's sentences. It must answer at once, so it imports neither pandas nor Dagster."""

import difflib
import re
import unicodedata
from collections import defaultdict
from typing import NamedTuple

import duckdb

from warehouse.errors import FertempoError
from warehouse.output._query import published
from warehouse.providers._registry import PROVIDER_LABELS
from warehouse.providers._territories import other_names
from warehouse.storage._home import Home
from warehouse.storage._sql import literal
from warehouse.tables._countries import OPENING_TOPICS

_MOST_LISTED = 8
_FORMALITIES = re.compile(r"\s*\(.*\)|^(united )?(republic|state) of (the )?|^china,? (?=.* sar$)| sar$")
"""What people leave out of an official name."""
_COUNTRIES = """
    SELECT countries.country, countries.name, countries.population, list(populations.population),
        list(populations.name), bool_or(simulated AND answers), any_value(provider) FILTER (answers)
    FROM countries JOIN populations ON territory = countries.country GROUP BY ALL ORDER BY 1
"""


class _Country(NamedTuple):
    code: str
    name: str
    population: str
    populations: list[str]
    """All that cover its territory."""
    names: list[str]
    is_simulated: bool
    provider: str

    @property
    def label(self) -> str:
        return self.name if self.name == self.code else f"{self.name} ({self.code})"


def _fold(text: str) -> str:
    """Drop case, accents, spaces and punctuation; a name that is nothing else stays as it is."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("&", "and"))
    return "".join(filter(str.isalnum, letters)) or text


def _spellings(country: _Country) -> set[str]:
    codes = [code.partition(":")[2] or code for code in country.populations]
    known = other_names(country.code) if ":" not in country.code else ()
    short = [_FORMALITIES.sub("", name.lower()) for name in country.names]
    return set(map(_fold, [country.code, *country.populations, *codes, *country.names, *known, *short])) - {""}


def _listed(countries: list[_Country]) -> str:
    more = f", and {len(countries) - _MOST_LISTED} more" if len(countries) > _MOST_LISTED else ""
    return "; ".join(each.label for each in countries[:_MOST_LISTED]) + more


def _find(countries: list[_Country], wanted: str) -> tuple[_Country, list[_Country]]:
    """The country that is meant, and any others that go by that name. A code as it is written settles a tie."""
    by_spelling: dict[str, list[_Country]] = defaultdict(list)
    for country in countries:
        for spelling in _spellings(country):
            by_spelling[spelling].append(country)
    written = _fold(wanted)
    found = by_spelling.get(written, [])
    exact = [each for each in found if wanted in (each.code, *each.populations)]
    if len(meant := exact or found) == 1:
        return meant[0], [each for each in found if each is not meant[0]]
    if found:
        raise FertempoError(f"{wanted!r} could mean {_listed(found)}. Give the code of one.")
    close = [each for each in by_spelling if len(written) > 2 and written in each]
    close = close or difflib.get_close_matches(written, by_spelling, cutoff=0.75)
    if guesses := list({each.code: each for spelling in close for each in by_spelling[spelling]}.values()):
        raise FertempoError(f"No country or population is called {wanted!r}. Did you mean {_listed(guesses)}?")
    raise FertempoError(
        f"No country or population is called {wanted!r}. The warehouse has {_listed(countries)}. "
        '`fertempo sql "select country, name from countries"` lists all.'
    )


def _sources(connection: duckdb.DuckDBPyConnection, country: _Country) -> str:
    if country.is_simulated:
        return "simulated data"
    by_provider = f"""SELECT provider, min(year), max(year) FROM series_years
        WHERE population = {literal(country.population)} AND provider IS NOT NULL GROUP BY ALL ORDER BY 2"""
    spans = [
        f"{PROVIDER_LABELS.get(provider, provider)} {first}{f'-{last}' if last > first else ''}"
        for provider, first, last in connection.execute(by_provider).fetchall()
    ]
    return ", ".join(spans) or PROVIDER_LABELS.get(country.provider, country.provider)


def country_lines(home: Home, wanted: str) -> list[str]:
    """The sentences of the country that has this name or code, under a heading that names their source."""
    with published(home) as connection:
        if not connection.execute("FROM duckdb_tables() WHERE table_name = 'countries'").fetchall():
            raise FertempoError(
                f"An earlier release of fertempo wrote {home.published}, without sentences. Run `fertempo refresh`."
            )
        country, namesakes = _find([_Country(*row) for row in connection.execute(_COUNTRIES).fetchall()], wanted)
        own = f"SELECT topic, text FROM sentences WHERE population = {literal(country.population)} ORDER BY position"
        sentences = connection.execute(own).fetchall()
        sources = _sources(connection, country)
    notes = [text for topic, text in sentences if topic not in OPENING_TOPICS]
    if any("(likely " in text for _, text in sentences):
        notes.append("A likely range is an 80% interval.")
    notes.append(f"Source: {sources} (population {country.population}).")
    if namesakes:
        notes.append(f"The same name also fits {_listed(namesakes)}.")
    return [country.label, "", *(text for topic, text in sentences if topic in OPENING_TOPICS), "", *notes]
