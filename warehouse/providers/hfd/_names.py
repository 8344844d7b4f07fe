"""HFD's populations, and how HFD asks to be cited. Populations that are not listed here load all the same."""

import re

CITATION = (
    "Human Fertility Database. Max Planck Institute for Demographic Research (Germany) and Vienna Institute of "
    "Demography (Austria). Available at www.humanfertility.org."
)
LICENCE = "CC BY 4.0"

# The name that we show comes first; the others are spellings of file titles.
_SPELLINGS = {
    "AUT": ("Austria",),
    "BEL": ("Belgium",),
    "BGR": ("Bulgaria",),
    "BLR": ("Belarus",),
    "CAN": ("Canada",),
    "CHE": ("Switzerland",),
    "CHL": ("Chile",),
    "CZE": ("Czechia", "Czech Republic"),
    "DEUTE": ("East Germany", "Germany, East", "Eastern Germany"),
    "DEUTNP": ("Germany", "Germany, Total", "Total Germany"),
    "DEUTW": ("West Germany", "Germany, West", "Western Germany"),
    "DNK": ("Denmark",),
    "ESP": ("Spain",),
    "EST": ("Estonia",),
    "FIN": ("Finland",),
    "FRATNP": ("France", "France, Total"),
    "GBR_NIR": ("Northern Ireland", "United Kingdom, Northern Ireland", "UK, Northern Ireland"),
    "GBR_NP": ("United Kingdom", "UK", "United Kingdom, Total"),
    "GBR_SCO": ("Scotland", "United Kingdom, Scotland", "UK, Scotland"),
    "GBRTENW": ("England and Wales", "United Kingdom, England and Wales", "UK, England and Wales"),
    "GRC": ("Greece",),
    "HRV": ("Croatia",),
    "HUN": ("Hungary",),
    "IRL": ("Ireland", "Republic of Ireland"),
    "ISL": ("Iceland",),
    "ISR": ("Israel",),
    "ITA": ("Italy",),
    "JPN": ("Japan",),
    "KOR": ("Republic of Korea", "South Korea", "Korea", "Korea, Republic of"),
    "LTU": ("Lithuania",),
    "LUX": ("Luxembourg",),
    "LVA": ("Latvia",),
    "NLD": ("Netherlands",),
    "NOR": ("Norway",),
    "POL": ("Poland",),
    "PRT": ("Portugal",),
    "RUS": ("Russia", "Russian Federation"),
    "SVK": ("Slovakia", "Slovak Republic"),
    "SVN": ("Slovenia",),
    "SWE": ("Sweden",),
    "TWN": ("Taiwan",),
    "UKR": ("Ukraine",),
    "USA": ("United States", "United States of America", "U.S.A.", "U.S."),
}

NAMES = {code: spellings[0] for code, spellings in _SPELLINGS.items()}

PARTS = {"DEUTNP": ("DEUTW", "DEUTE"), "GBR_NP": ("GBRTENW", "GBR_SCO", "GBR_NIR")}
"""Populations that are the sum of others."""


def _plain(name: str) -> str:
    return re.sub(r"^the\s|\(?total population\)?$|[\W_]", "", name.strip().casefold().replace("&", "and"))


_CODES = {_plain(spelling): code for code, spellings in _SPELLINGS.items() for spelling in spellings}


def name_of(code: str) -> str:
    """The name of an HFD population; any other population is its own name."""
    return NAMES.get(code, code)


def spellings_of(code: str) -> tuple[str, ...]:
    return _SPELLINGS.get(code, ())


def code_of(name: str) -> str | None:
    """HFD's code for a name in a title, whatever its case and punctuation."""
    return name if name in NAMES else _CODES.get(_plain(name))


def country_of(code: str) -> str | None:
    """The ISO 3166 alpha-3 code of the country that an HFD population is, or lies in."""
    return code[:3] if code in NAMES else None


def find_country(label: str) -> str | None:
    """HFD's code for a name or code; an ISO code of one of its countries stays as it is."""
    return code_of(label) or (label if label in _COUNTRIES else None)


_COUNTRIES = {country_of(code) for code in NAMES}
