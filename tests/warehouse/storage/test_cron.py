"""Whatever `cron` accepts falls due at the same times for us and for Dagster."""

import random
from datetime import UTC, datetime
from itertools import islice

import pytest
from cronsim import CronSim
from dagster._utils.schedules import cron_string_iterator, is_valid_cron_string

from warehouse.errors import FertempoError
from warehouse.storage._settings import settings_from

FIELDS = (
    "0 */15 5/20 59/2 5-5 10-50/15 1,2 *",
    "6 */7 5/6 23/2 3-3 1-5,22 *",
    "* * * 1 31 1-7 */2 1-31 5/10 31/2 L LW 1,L 1,*/10 5-5 30",
    "* 9 2 4,6 */7 12/2 sep jan-mar JAN/3 3-3",
    "* * * 0 7 1-5 0-6 1-7 5-7 */7 */2 1/2 5L 1#2 7#1 0#5 1#2,3 MON-FRI mon-mon sat,sun mon#1 1,*",
)


@pytest.mark.parametrize("cron", ["0 6 * 9 5L", "0 6 1-7 9 */7", "0 6 5-5 9 *", "0 6 31 4 1", "@yearly", "0 0 6 1 9 *"])
def test_what_they_read_differently_is_refused(cron):
    with pytest.raises(FertempoError, match="cron must be"):
        settings_from({"cron": cron}, "here")


@pytest.mark.parametrize("cron", ["0 6 1 9 *", "30 5 L */3 *", "0 6 * SEP MON#1", "0 6 1,15 * mon-fri"])
def test_the_usual_forms_are_taken(cron):
    assert settings_from({"cron": cron}, "here").cron == cron


def test_what_is_taken_means_the_same_to_dagster():
    rng, start, taken = random.Random(1), datetime(2026, 1, 1, 0, 0, 30, tzinfo=UTC), 0
    for _ in range(1200):
        try:
            cron = settings_from({"cron": " ".join(rng.choice(field.split()) for field in FIELDS)}, "here").cron
        except FertempoError:
            continue
        taken += 1
        assert is_valid_cron_string(cron), cron
        theirs = cron_string_iterator(start.timestamp(), cron, "UTC")
        assert list(islice(CronSim(cron, start), 25)) == list(islice(theirs, 25)), cron
    assert taken > 100
