"""The cron expressions that `fertempo status` and Dagster's schedule read alike. Each has a parser of its own."""

import re
from datetime import UTC, datetime

from cronsim import CronSim

_NAMES = {
    name: str(number)
    for first, names in ((1, "jan feb mar apr may jun jul aug sep oct nov dec"), (0, "sun mon tue wed thu fri sat"))
    for number, name in enumerate(names.split(), first)
}
_STEPS_START_BELOW = (59, 23, 31, 12, 0)
"""By field. From there on, as for every weekday, Dagster wraps `5/2` around where we end it."""


def _is_plain(item: str, below: int) -> bool:
    match = re.fullmatch(r"(?:\*|([0-9]+)(?:-([0-9]+))?)(/[0-9]+)?", item)
    if not match:
        return False
    first, last, step = match.groups()
    if last:
        return int(first) < int(last)  # to Dagster, 5-5 is the whole cycle
    return not (first and step) or int(first) < below


def checked_cron(expression: str) -> str:
    """The expression, if it is safe. Raises ValueError, CronSimError or StopIteration if not."""
    fields = re.sub("[a-z]{3}", lambda name: _NAMES.get(name[0], name[0]), expression.lower()).split()
    minute, hour, day, month, weekday = fields
    nth_weekdays = day == "*" and re.fullmatch("[0-7]#[1-4]", weekday)
    for at, field in enumerate(fields[:4] if nth_weekdays else fields):
        if not all(_is_plain(item, _STEPS_START_BELOW[at]) or (at, item) == (2, "l") for item in field.split(",")):
            raise ValueError
    if "*" not in (day, weekday) and "*" in day + weekday:  # we would need both to hold, and Dagster either
        raise ValueError
    for checked in (expression, f"{minute} {hour} {day} {month} *"):
        next(CronSim(checked, datetime.now(UTC)))
    return " ".join(expression.split())
