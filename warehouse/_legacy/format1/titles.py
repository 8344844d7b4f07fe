"""The lines above a table: HFD's title, and the date of the release."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from warehouse._legacy.format1.names import code_of
from warehouse.reading.model import Kind, RefusalError

# How each of HFD's titles begins: what the table holds, and its kind if it is by Lexis square or cohort, all orders.
_SUBJECTS: dict[str, tuple[str, Kind | None]] = {
    "period fertility rates": ("rates", "rates"),
    "cohort fertility rates": ("cohort rates", "cohort_rates"),
    "live births": ("births", "births"),
    "female population exposure": ("exposures", "exposures"),
    "period total fertility rates": ("total fertility rates", "tfr"),
    "period mean ages at birth": ("mean ages at birth", "mean_age"),
    "completed cohort fertility": ("completed cohort fertility", "ccf"),
    "tempo-adjusted total fertility rates": ("tempo-adjusted total fertility rates", "adj_tfr"),
    "cumulative period fertility rates": ("cumulative rates", None),
    "cumulative cohort fertility rates": ("cumulative cohort rates", None),
    "cohort mean ages at birth": ("cohort mean ages at birth", None),
    "cohort fertility table": ("cohort fertility tables", None),
    "period fertility table": ("period fertility tables", None),
    "period table mean ages": ("table mean ages at birth", None),
    "conditional fertility rates": ("conditional rates", None),
    "female exposure to risk": ("exposures by parity", None),
    "parity- and age-adjusted": ("parity- and age-adjusted total fertility rates", None),
    "cohort parity progression": ("parity progression ratios", None),
    "crude birth rate": ("crude birth rates", None),
    "total live births": ("total births", None),
    "standard deviation in": ("standard deviations of the age at birth", None),
}
_SUBJECT = re.compile("|".join(subject.replace(" ", r"[\s,]+") for subject in _SUBJECTS), re.IGNORECASE)
_DATED = re.compile(r"last[\s,]+(?:modified|updated)[\s,:]*(.*)", re.IGNORECASE)
_NAMED_MONTHS = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


@dataclass(frozen=True)
class Title:
    kind: Kind | None
    """None for a table that we don't use."""
    what: str
    name: str
    """The population of a per-country file, else empty."""
    simulated: bool


def title_in(line: str) -> Title | None:
    """The HFD title that `line` is, if any."""
    line = re.sub(r"^\s*#+(?!\d)", "", line)
    subject = _SUBJECT.search(line)
    if not subject:
        return None
    before, rest = line[: subject.start()].strip(), line[subject.end() :].casefold().replace(",", " ")
    if before and not before.endswith(",") and not code_of(before):
        return None
    what, kind = _SUBJECTS[re.sub(r"[\s,]+", " ", subject[0].lower())]
    if kind and not re.match(r"\s*(by\b|and (period|completed)|bongaarts|[(\[.]|$)", rest):
        return None  # a user's sentence that begins with the same words
    if shape := other_shape(rest):
        what, kind = f"{what} {shape}", None
    elif kind in ("births", "exposures") and re.search("cohort|month|parity", rest):
        what, kind = f"{what} by {re.findall('cohort|month|parity', rest)[0]}", None
    if re.search(r"birth\s+order\b", rest):
        what += " and birth order" if " by " in what else " by birth order"
        kind = "rates_by_order" if kind == "rates" else None
    return Title(kind, what, before.rstrip(", "), bool(re.search(r"\bsimulated\b", line, re.IGNORECASE)))


def other_shape(text: str) -> str | None:
    """The Lexis shape that `text` names, if it is one that we don't use."""
    if re.search(r"lexis\s+triangle|\btriangles\b", text, re.IGNORECASE):
        return "by Lexis triangle"
    if re.search(r"vertical\s+parallelogram|\bardy\b", text, re.IGNORECASE):
        return "by year and cohort (vertical parallelograms)"
    return None


def is_date_line(line: str) -> bool:
    return bool(_DATED.match(line.lstrip("# ")))


def release_date(lines: list[str]) -> date | None:
    """The date after "Last modified", as HFD or a spreadsheet spells it."""
    dated = [index for index, line in enumerate(lines) if is_date_line(line)]
    if not dated:
        return None
    index = next((index for index in dated if index and title_in(lines[index - 1])), dated[0])
    text = _DATED.findall(lines[index])[0]
    dates = sorted(_readings(text))
    if len(dates) != 1:
        doubt = f"is ambiguous: {dates[0]} or {dates[1]}" if dates else "cannot be read"
        raise RefusalError(f"the date '{text}' {doubt}; write 'Last modified: YYYY-MM-DD' in one cell", index + 1)
    return dates[0]


def _readings(text: str) -> set[date]:
    if iso := re.match(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)", text):
        return _dates(int(iso[1]), int(iso[2]), int(iso[3]))
    if local := re.match(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)", text):
        first, second, year = int(local[1]), int(local[3]), int(local[4])
        year += 2000 if year < 100 else 0
        day_first = _dates(year, second, first)
        # HFD's own DD/MM/YYYY and dates with points put the day first; any other form is a spreadsheet's.
        if day_first and (local[2] == "." or re.fullmatch(r"\d\d/\d\d/\d{4}", local[0])):
            return day_first
        return day_first | _dates(year, first, second)
    if re.fullmatch(r"[45]\d{4}", text):  # a spreadsheet's count of days
        return {date(1899, 12, 30) + timedelta(int(text))}
    words = " ".join(re.findall(r"\w+", text)[:3])
    for form in _NAMED_MONTHS:
        with suppress(ValueError):
            return {datetime.strptime(words, form).date()}
    return set()


def _dates(year: int, month: int, day: int) -> set[date]:
    try:
        return {date(year, month, day)}
    except ValueError:
        return set()
