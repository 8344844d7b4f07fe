"""The sentences that open a population's page, on constructed rows."""

import re
from collections import defaultdict

import numpy as np
import pytest

from assets.report._findings import findings


def row(**columns):
    return defaultdict(lambda: None, columns)


def years(tfrs, last=2024, **at):
    """Period rows with these TFRs. `y2024=dict(...)` sets more of a year's columns."""
    first = last - len(tfrs) + 1
    return [
        row(**{"year": year, "tfr": tfr, "tfr_grade": "firm", **at.get(f"y{year}", {})})
        for year, tfr in enumerate(tfrs, first)
    ]


def dagger(value, grade="firm", status="ok"):
    return {"tfr_dagger": value, "tfr_dagger_grade": grade, "tfr_dagger_status": status}


def nowcast(value, margin, grade="provisional"):
    bounds = {"nowcast_lower_80": value - margin, "nowcast_upper_80": value + margin}
    return {"tfr_dagger_nowcast": value, "nowcast_grade": grade, **bounds, **dagger(9.99, "doubtful")}


def star(value, grade="firm"):
    return {"tfr_star": value, "tfr_star_grade": grade}


def said(topic, period=(), cohort=(), parity=(), caveats=None, born=1989):
    found = findings({"period": period, "cohort": cohort, "parity": parity}, caveats or {}, born)
    return next(((each.text, each.grade) for each in found if each.topic == topic), None)


@pytest.mark.parametrize(
    ("tfrs", "words"),
    [
        ([1.8, 2.0, 1.7, 1.5], "The TFR fell by 25%, from a high of 2.00 in 2022 to 1.50 in 2024."),
        ([1.2, 1.3, 1.5], "The TFR rose by 25%, from 1.20 in 2022 to 1.50 in 2024."),
        (
            [1.2, 1.7, 1.5],
            "The TFR fell by 12%, from a high of 1.70 in 2023 to 1.50 in 2024. Before that it had risen from 1.20 in "
            "2022.",
        ),
        (
            [1.2, 1.58, 1.5],
            "The TFR rose by 25%, from 1.20 in 2022 to 1.50 in 2024, though it has fallen since 2023, "
            "when it was 1.58.",
        ),
        (
            [4.0] * 5 + [2.0] + [1.9] * 19 + [1.5],
            "The TFR fell by 25%, from 2.00 in 2004 to 1.50 in 2024, the lowest in a series that starts in 1999.",
        ),
        ([1.0] + [2.0] * 21 + [1.5], "The TFR fell by 25%, from a high of 2.00 in 2023 to 1.50 in 2024."),
        (
            [1.0, None] + [1.2] * 9 + [1.5],
            "The TFR rose by 50%, from 1.00 in 2013 to 1.50 in 2024, the highest in a series that starts in 2013 and "
            "has gaps.",
        ),
        ([1.625, 1.6, None], "The TFR was 1.60 in 2023, and has stayed between 1.60 and 1.63 since 2022."),
        ([1.6, None, 1.601], "The TFR was 1.60 in 2024, and has stayed at 1.60 since 2022 in the years that have one."),
        ([1.6], "The TFR was 1.60 in 2024; there is none in the 20 years before to compare it with."),
        ([0.0, 1.5], "The TFR rose from 0.00 in 2023 to 1.50 in 2024."),
    ],
)
def test_the_move_of_the_tfr(tfrs, words):
    assert said("The TFR", years(tfrs)) == (words, "firm")


@pytest.mark.parametrize(
    ("caveats", "words"),
    [
        ({"break_in_series": [2022, 2023]}, "a break in the series in 2023, so"),
        ({"provisional": [2023, 2024]}, "marks 2024 as provisional"),
        ({"modelled": [2022, 2023, 2024]}, "a model's estimates"),
        ({"not_understood": [2022, 2023, 2024]}, "were not understood"),
    ],
)
def test_a_caveat_on_the_years_compared_is_said(caveats, words):
    text, grade = said("The TFR", years([2.0, 1.7, 1.5]), caveats=caveats)
    assert words in text
    assert grade == "provisional"


@pytest.mark.parametrize(
    ("period", "grade"),
    [([], "none"), (years([None]), "none"), (years([1.7], y2024={"tfr_grade": "doubtful"}), "doubtful")],
)
def test_without_a_usable_tfr_there_is_no_number(period, grade):
    text, found = said("The TFR", period)
    assert (found, re.findall(r"\d\.\d", text), said("Timing", period)) == (grade, [], None)


@pytest.mark.parametrize(
    ("tfrs", "latest", "words"),
    [
        ((2.0, 1.5), nowcast(1.8, 0.05), "about 40% of the fall from 2023 to 2024 (its intervals allow 30% to 50%)"),
        ((2.0, 1.5), nowcast(1.4, 0.05), "timing explains none of the fall from 2023 to 2024: with"),
        ((2.0, 1.5), nowcast(2.3, 0.05), "all of the fall from 2023 to 2024: with timing removed, fertility rose from"),
        ((1.5, 2.0), nowcast(2.2, 0.05), "about 80% of the rise from 2023 to 2024 (its intervals allow 70% to 90%)"),
        ((2.0, 1.9), nowcast(2.05, 0.1), "it is open how much of the fall from 2023 to 2024 is timing"),
        ((2.0, 1.5), nowcast(1.8, 0.05), "from 2.10 to 1.80 (provisional; 80% interval 1.75 to 1.85)."),
        (
            (2.0, 1.5),
            nowcast(1.8, 0.05),
            "postponement held the TFR down by about 0.10 in 2023 and by about 0.30 in 2024.",
        ),
        ((2.0, 1.5), nowcast(1.4, 0.05), "in 2023 and earlier childbearing held the TFR up by about 0.10 in 2024."),
        ((1.5, 1.5), nowcast(1.8, 0.05), "fertility with timing removed was 1.80 (provisional; 80% interval"),
    ],
)
def test_the_share_of_timing(tfrs, latest, words):
    text, grade = said("Timing", years(tfrs, y2023=dagger(2.1), y2024=latest))
    assert words in text
    assert grade == "provisional"


def test_a_tempo_effect_within_the_interval_is_not_claimed():
    text, _ = said("Timing", years([2.0, 1.5], y2023=dagger(2.1), y2024=nowcast(1.58, 0.1)))
    assert text.endswith("down by about 0.10 in 2023; in 2024 timing had no clear effect.")


def test_a_doubtful_first_year_gives_way_to_a_later_one_with_most_of_the_move_ahead():
    ends = {"y2022": dagger(2.5, "doubtful"), "y2023": dagger(2.0), "y2024": dagger(1.8)}
    text, _ = said("Timing", years([2.0, 1.9, 1.5], **ends))
    assert "about 50% of the fall from 2023 to 2024" in text
    assert text.endswith("That is not the whole move, as TFR† for 2022 is doubtful.")
    assert "cannot be said: TFR† for 2022 is doubtful." in said("Timing", years([2.0, 1.6, 1.5], **ends))[0]


def test_a_doubtful_measure_gives_way_to_another_or_to_its_reason():
    large = dagger(1.8, "doubtful", "large_adjustment")
    text, grade = said("Timing", years([2.0, 1.5], y2023=dagger(2.1), y2024=large))
    assert "cannot be said: TFR† for 2024 is doubtful (outside " in text
    assert "1.8" not in text
    text, grade = said("Timing", years([2.0, 1.5], y2023=dagger(2.1) | star(2.0), y2024=large | star(1.75)))
    assert (text.split(":")[0], grade) == ("By TFR*, timing explains about 50% of the fall from 2023 to 2024", "firm")


@pytest.mark.parametrize(
    ("stars", "opening", "ending"),
    [
        ((2.1, 1.85), "The measures agree", "TFR* for 2024 is within 0.1 of a child of TFR†."),
        ((2.25, 1.95), "The measures disagree", "gives 1.95 (firm), and the nowcast of TFR† 1.80 (provisional)."),
        (
            (1.9, 1.85),
            "The measures disagree",
            "about 90% of the fall from 2023 to 2024 down to timing, the second about 40%.",
        ),
    ],
)
def test_measures_disagree_on_the_level_or_on_the_split(stars, opening, ending):
    period = years([2.0, 1.5], y2023=dagger(2.1) | star(stars[0]), y2024=nowcast(1.8, 0.05) | star(stars[1]))
    text, _ = said("Other measures", period)
    assert text.startswith(opening)
    assert text.endswith(ending)


def test_a_doubtful_measure_neither_agrees_nor_disagrees():
    text, grade = said("Other measures", years([2.0, 1.5], y2024=nowcast(1.8, 0.05) | star(2.5, "doubtful")))
    assert (text[:17], grade) == ("No second measure", "none")


def test_the_women_now_35():
    open_cohort = {"cohort": 1989, "last_age": 34, "status": "ok", "grade": "provisional"}
    assert said("Family size", cohort=[row(**open_cohort, completed=1.806, lower_80=1.78, upper_80=1.83)]) == (
        "The women born in 1989, who turned 35 in 2024, are expected to end with 1.81 children on average "
        "(provisional; 80% interval 1.78 to 1.83).",
        "provisional",
    )
    shares = {"childless": 0.152, "childless_lower_80": 0.148, "childless_upper_80": 0.154}
    assert said("Childlessness", parity=[row(**open_cohort | {"last_age": 32}, **shares)])[0] == (
        "Of the women born in 1989, who turned 35 in 2024, 15.2% are expected to stay childless "
        "(provisional; 80% interval 14.8% to 15.4%). Their births by order are known to age 32 only."
    )
    assert said("Childlessness")[1] == said("Family size")[1] == said("Family size", born=None)[1] == "none"


def test_a_doubtful_forecast_gives_way_to_an_older_cohort():
    old = row(cohort=1975, last_age=49, status="complete", grade="firm", completed=7.1, lower_80=7.1, upper_80=7.1)
    young = row(cohort=1989, last_age=34, status="ok", grade="doubtful", completed=6.5)
    assert said("Family size", cohort=[old, young])[0].endswith(
        "in 2024, is doubtful. The women born in 1975 ended with 7.10 children on average (firm)."
    )
    assert said("Family size", cohort=[young])[1] == "doubtful"


def test_no_doubtful_value_is_stated_and_every_move_has_its_direction():
    """Doubtful values are the only ones from 9 up."""
    random, moves = np.random.default_rng(1), 0

    def graded(*columns):
        grade = random.choice(["firm", "provisional", "doubtful", "none"])
        value = None if grade == "none" else random.uniform(1, 2) + 8 * (grade == "doubtful")
        return dict(zip(columns, (value, grade), strict=True))

    for _ in range(300):
        period = years([None if random.random() < 0.1 else random.uniform(1, 2) for _ in range(random.integers(1, 30))])
        for each in period:
            for name in ("tfr_dagger", "tfr_star", "tfr_star_smoothed", "acf"):
                each.update(graded(name, f"{name}_grade"))
            each.update(graded("tfr_dagger_nowcast", "nowcast_grade"))
        cohorts = [row(cohort=born, last_age=2023 - born, **graded("completed", "grade")) for born in (1988, 1989)]
        text = " ".join(each.text for each in findings({"period": period, "cohort": cohorts, "parity": []}, {}, 1989))
        assert not re.search(r"\b(9|10)\.\d|None|nan", text)
        for verb, old, new in re.findall(r"(rose|fell)[^.]*? (\d\.\d\d)[^.]*? to (\d\.\d\d)", text):
            assert verb == ("rose" if new > old else "fell")
            moves += 1
    assert moves > 300
