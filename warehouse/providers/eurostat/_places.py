"""Eurostat's places: countries, their regions, and sums of countries."""

import re

# Eurostat's code, then ISO 3166 alpha-3 (XKX is the usual stand-in for Kosovo) and the name.
_COUNTRIES = {
    "AD": ("AND", "Andorra"),
    "AL": ("ALB", "Albania"),
    "AM": ("ARM", "Armenia"),
    "AT": ("AUT", "Austria"),
    "AZ": ("AZE", "Azerbaijan"),
    "BA": ("BIH", "Bosnia and Herzegovina"),
    "BE": ("BEL", "Belgium"),
    "BG": ("BGR", "Bulgaria"),
    "BY": ("BLR", "Belarus"),
    "CH": ("CHE", "Switzerland"),
    "CY": ("CYP", "Cyprus"),
    "CZ": ("CZE", "Czechia"),
    "DE": ("DEU", "Germany"),
    "DE_TOT": ("DEU", "Germany including former GDR"),
    "DK": ("DNK", "Denmark"),
    "EE": ("EST", "Estonia"),
    "EL": ("GRC", "Greece"),
    "ES": ("ESP", "Spain"),
    "FI": ("FIN", "Finland"),
    "FR": ("FRA", "France"),
    "FX": ("FRA", "Metropolitan France"),
    "GE": ("GEO", "Georgia"),
    "HR": ("HRV", "Croatia"),
    "HU": ("HUN", "Hungary"),
    "IE": ("IRL", "Ireland"),
    "IS": ("ISL", "Iceland"),
    "IT": ("ITA", "Italy"),
    "LI": ("LIE", "Liechtenstein"),
    "LT": ("LTU", "Lithuania"),
    "LU": ("LUX", "Luxembourg"),
    "LV": ("LVA", "Latvia"),
    "MC": ("MCO", "Monaco"),
    "MD": ("MDA", "Moldova"),
    "ME": ("MNE", "Montenegro"),
    "MK": ("MKD", "North Macedonia"),
    "MT": ("MLT", "Malta"),
    "NL": ("NLD", "Netherlands"),
    "NO": ("NOR", "Norway"),
    "PL": ("POL", "Poland"),
    "PT": ("PRT", "Portugal"),
    "RO": ("ROU", "Romania"),
    "RS": ("SRB", "Serbia"),
    "RU": ("RUS", "Russia"),
    "SE": ("SWE", "Sweden"),
    "SI": ("SVN", "Slovenia"),
    "SK": ("SVK", "Slovakia"),
    "SM": ("SMR", "San Marino"),
    "TR": ("TUR", "Türkiye"),
    "UA": ("UKR", "Ukraine"),
    "UK": ("GBR", "United Kingdom"),
    "XK": ("XKX", "Kosovo"),
}
_CODES = {name: code for code, (_, name) in _COUNTRIES.items()} | {
    "Czech Republic": "CZ",
    "France (metropolitan)": "FX",
    "Germany (until 1990 former territory of the FRG)": "DE",
    "Kosovo (under United Nations Security Council Resolution 1244/99)": "XK",
    "Kosovo*": "XK",
    "Turkey": "TR",
}


def code_of(label: str) -> str:
    """The code of a country that a file gives only by its name. Any other label stays as it is."""
    return _CODES.get(label, label)


def spellings_of(country: str) -> list[str]:
    """Eurostat's names and codes for an ISO alpha-3 code."""
    codes = [code for code, (alpha_3, _) in _COUNTRIES.items() if alpha_3 == country]
    names = [name for name, code in _CODES.items() if code in codes]
    return [*names, *codes]


def is_code(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]{2}[A-Z0-9_-]*", text))


def is_sum(place: str) -> bool:
    return bool(re.fullmatch(r"(EU|EA|EEA)([\d_].*)?|EFTA|(Euro area|European (Union|Economic|Free)).*", place))


def is_region(code: str) -> bool:
    """A NUTS code is that of its country, and a character for each level."""
    return bool(re.fullmatch(r"[A-Z]{2}[A-Z0-9]{1,3}", code)) and code[:2] in _COUNTRIES and not is_sum(code)


def country_of(code: str) -> str | None:
    """The alpha-3 code of a country, or of the country of a region."""
    found = _COUNTRIES.get(code[:2] if is_region(code) else code)
    return found[0] if found else None


def name_of(code: str) -> str:
    """For files without labels."""
    if is_region(code):
        return f"{_COUNTRIES[code[:2]][1]}, region {code}"
    return _COUNTRIES[code][1] if code in _COUNTRIES else code
