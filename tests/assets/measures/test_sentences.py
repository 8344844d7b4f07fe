"""The sentences that open a population's page: on constructed rows, on simulations, and on real data."""

import re

import numpy as np
import pandas as pd
import pytest

from assets.measures.registry import MEASURES
from benchmarks.sentences import score_sentences
from benchmarks.shifted_schedules import trials
from estimators.simulate import BASELINE
from warehouse.tables.registry import TABLES

CANT_TELL = "the data can't tell how much of that fall is due to the timing of births."


def frame(name, rows):
    """Rows of a table as a measure gets them. What is not given is NULL, with the status `ok` or the grade `none`."""

    def absent(column):
        return "none" if column.endswith("grade") else "ok" if column.endswith("status") else np.nan

    names = TABLES[name].column_names[1:]
    return pd.DataFrame({column: [row.get(column, absent(column)) for row in rows] for column in names})


def estimate(name, value, margin=0.0, grade="firm", prefix="", grade_column="grade"):
    return {name: value, f"{prefix}lower_80": value - margin, f"{prefix}upper_80": value + margin, grade_column: grade}


def adjusted(value, margin=0.01, grade="provisional", **more):
    return estimate("adjusted_tfr", value, margin, grade) | more


def sentences_for(tfrs, adjusted_tfrs=(), caveats=None, tfr_grade="firm", **tables):
    """The sentences by topic, for TFRs that end in 2024. Other tables' rows are given by year or cohort."""
    years = range(2025 - len(tfrs), 2025)
    given = {name: dict(tables.get(name, {})) for name in MEASURES["sentences"].parents}
    for year, tfr in zip(years, tfrs, strict=True):
        own = {} if tfr is None else estimate("tfr", tfr, 0.02, tfr_grade, "tfr_", "tfr_grade")
        given["period_fertility"][year] = own | given["period_fertility"].get(year, {})
        given["adjusted_fertility"][year] = {"status": "too_few_years"}
    given["adjusted_fertility"] |= dict(zip(reversed(years), reversed(adjusted_tfrs), strict=False))
    frames = {
        name: frame(name, [{TABLES[name].key_names[1]: time, **row} for time, row in sorted(rows.items())])
        for name, rows in given.items()
    }
    notes = [(code, year) for code, own in (caveats or {}).items() for year in own]
    frames["caveats"] = frame(
        "caveats", [{"table_name": "rates", "caveat": code, "year": year, "note": "A note."} for code, year in notes]
    )
    (rows,) = MEASURES["sentences"].compute(**frames)
    return pd.Series(rows["text"]).groupby(np.array(rows["topic"])).agg(" ".join).to_dict()


@pytest.mark.parametrize(
    ("tfrs", "opening", "notes"),
    [
        ([1.8, 2.0, 1.7, 1.5], "The TFR is down from 2.00 in 2022;", None),
        ([1.2, 1.3, 1.5], "The TFR is up from 1.20 in 2022;", None),
        ([1.2, 1.7, 1.5], "The TFR is down from 1.70 in 2023;", None),
        ([1.2, 1.58, 1.5], "The TFR is up from 1.20 in 2022;", "The TFR was higher in 2023, at 1.58."),
        (
            [4.0] * 5 + [2.0] + [1.9] * 19 + [1.5],
            "The TFR is down from 2.00 in 2004;",
            "The TFR of 2024 is the lowest in a series that starts in 1999.",
        ),
        ([2.0] * 10 + [1.51, 1.5], "The TFR is down from 2.00 in 2022;", None),
        (
            [1.0, None] + [1.2] * 9 + [1.5],
            "The TFR is up from 1.00 in 2013;",
            "The TFR of 2024 is the highest in a series that starts in 2013 and has gaps.",
        ),
        ([1.625, 1.6, None], "The TFR has stayed between 1.60 and 1.63 since 2022.", None),
        ([1.6, None, 1.601], "The TFR has stayed at 1.60 since 2022, in the years that have one.", None),
        ([0.0, 1.5], "The TFR is up from 0.00 in 2023;", None),
    ],
)
def test_the_move_of_the_tfr(tfrs, opening, notes):
    found = sentences_for(tfrs)
    assert found["timing"].startswith(opening)
    assert re.sub(r" ?The TFR leapt.*", "", found.get("note", "")) == (notes or "")


def test_a_leap_is_noted_unless_the_source_marks_it_as_a_break():
    tfrs = [1.2, 1.25, 1.5, 1.6, 1.8]
    assert sentences_for(tfrs)["note"] == "The TFR leapt by over 15% in 2022, which may be a change in the data."
    assert "leapt" not in sentences_for(tfrs, caveats={"break_in_series": [2022]})["note"]
    assert "note" not in sentences_for([1.2, 1.35, 1.5])


@pytest.mark.parametrize(
    ("caveats", "opening"),
    [
        ({}, "The"),
        ({"from_totals": [2023, 2024], "partial_year": [2024]}, "Going by the births of only part of the year, the"),
        ({"from_totals": [2024]}, "Going by preliminary counts of births, the"),
        ({"provisional": [2024]}, "By provisional figures, the"),
        ({"provisional": [2023]}, "The"),
        ({"modelled": [2023, 2024]}, "By a model's estimate, the"),
    ],
)
def test_the_first_sentence_says_what_its_year_rests_on(caveats, opening):
    assert sentences_for([1.7, 1.5], caveats=caveats, tfr_grade="provisional")["tfr"] == (
        f"{opening} total fertility rate (TFR) was 1.50 children per woman in 2024 (likely 1.48 to 1.52)."
    )


def test_no_sentence_rests_on_the_step_at_a_break():
    sound, broken = [adjusted(each) for each in (2.0, 1.9, 1.5, 1.5)], {"break_in_series": [2023]}
    mostly_step = sentences_for([2.0, 1.9, 1.5, 1.5], sound, broken)
    assert mostly_step["timing"] == "The TFR has stayed at 1.50 since 2023."
    partly_step = sentences_for([2.0, 1.8, 1.6, 1.5], sound, broken)
    assert partly_step["timing"] == f"The TFR is down from 2.00 in 2021; {CANT_TELL}"
    small_step = sentences_for([2.0, 1.6, 1.55, 1.5], sound, broken)
    assert "explains at most" in small_step["timing"]
    assert all("a break in 2023" in each["note"] for each in (mostly_step, partly_step, small_step))


@pytest.mark.parametrize(
    ("tfrs", "more", "words"),
    [
        ([], {}, "There is no TFR, because only cohort rates are loaded."),
        ([None], {}, "There is no TFR, because no year has all its rates."),
        (
            [1.7],
            {"tfr_grade": "doubtful", "caveats": {"late_births": [2024]}},
            "The TFR is doubtful, because the rates are material past age 50, as men's are.",
        ),
    ],
)
def test_without_a_usable_tfr_there_is_a_reason_and_no_number(tfrs, more, words):
    found = sentences_for(tfrs, **more)
    assert (found["tfr"], set(found)) == (words, {"tfr", "completed"})


@pytest.mark.parametrize(
    ("value", "opening"),
    [
        (1.7, "Without the postponement of births"),
        (1.3, "Without the shift of births to younger ages"),
        (1.58, "Without changes in the timing of births"),
    ],
)
def test_the_direction_of_the_shift_is_named_only_if_the_whole_range_agrees(value, opening):
    assert sentences_for([1.5], [adjusted(value, 0.1)])["adjusted_tfr"] == (
        f"{opening}, it would have been about {value:.2f} (likely {value - 0.1:.2f} to {value + 0.1:.2f})."
    )


def test_a_doubtful_adjusted_tfr_gives_its_reason_and_way_to_an_earlier_year():
    doubtful = adjusted(9.0, grade="doubtful", status="few_births")
    reason = f"is doubtful, because {TABLES['adjusted_fertility'].column('status').values['few_births']}."
    assert sentences_for([1.5], [doubtful])["adjusted_tfr"].endswith(reason)
    found = sentences_for([1.6, 1.5], [adjusted(1.8), doubtful])
    assert "the 1.60 of 2023 would have been about 1.80" in found["adjusted_tfr"]
    assert reason in found["note"]
    assert found["timing"].endswith(CANT_TELL)


@pytest.mark.parametrize(
    ("last", "words"),
    [
        (adjusted(1.8), "explains 25% to 55% of that fall."),
        (adjusted(1.4), "explains at most 10% of that fall."),
        (adjusted(1.69, 0.09), "explains at most 50% of that fall."),
        (adjusted(2.3), "explains at least 90% of that fall."),
        (adjusted(1.85, 0.08), CANT_TELL),
    ],
)
def test_timings_share_is_a_range_that_allows_for_uncertainty(last, words):
    assert sentences_for([2.0, 1.5], [adjusted(2.1), last])["timing"].endswith(words)


@pytest.mark.parametrize(("start", "words"), [(1.7, CANT_TELL), (2.0, "explains at most 15% of that fall.")])
def test_in_noisy_rates_only_a_large_move_gets_a_share(start, words):
    found = sentences_for([start, 1.5], [adjusted(start + 0.1), adjusted(1.55, 0.05, status="few_births")])
    assert found["timing"].endswith(words)
    assert "may be chance" in found["note"]


def test_the_forecast_is_stated_for_its_last_year_unless_it_is_doubtful():
    def stated(grade):
        forecast = {year: estimate("tfr", value, 0.2, grade) for year, value in ((2028, 1.45), (2029, 1.4))}
        return sentences_for([1.5], period_forecast=forecast).get("forecast")

    assert stated("provisional") == "The forecast of the TFR for 2029 is 1.40 (likely 1.20 to 1.60)."
    assert stated("doubtful") is None
    unfamiliar = {2029: estimate("tfr", 0.7, 0.2, "doubtful") | {"status": "unfamiliar"}}
    why = sentences_for([0.8], period_forecast=unfamiliar)["note"]
    assert why.startswith("The forecast of the TFR is doubtful, because")
    assert "unlike" in why


def pair(name, old, new, grade_column="grade", last_year=2024, grade="firm", **more):
    return {year: {name: value, grade_column: grade, **more} for year, value in ((2022, old), (last_year, new))}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({}, "explains 5% to 35%"),
        ({"period_parity": pair("tfr_p_star", 2.0, 1.69, "tfr_p_star_grade")}, "explains 15% to 40%"),
        ({"period_parity": pair("tfr_p_star", 2.0, 1.9, "tfr_p_star_grade")}, CANT_TELL),
        ({"period_parity": pair("tfr_p_star", 2.0, 2.1, "tfr_p_star_grade", last_year=2023)}, CANT_TELL),
        ({"period_parity": pair("tfr_p_star", 2.0, 1.9, "tfr_p_star_grade", grade="doubtful")}, "5% to 35%"),
        ({"period_parity": pair("tfr_star_smoothed", 2.0, 1.9, "tfr_star_smoothed_grade")}, CANT_TELL),
        ({"period_by_order": pair("tfr_star_smoothed", 2.0, 1.9, birth_order=0)}, CANT_TELL),
        ({"period_fertility": pair("tfr_dagger", 2.0, 1.9, "tfr_dagger_grade")}, CANT_TELL),
        ({"period_fertility": pair("tfr_star", 2.0, 1.9, "tfr_star_grade")}, CANT_TELL),
        ({"tfr_dagger_star": pair("tfr_dagger_star", 2.0, 1.9)}, CANT_TELL),
        ({"tfr_kohler_philipov": pair("tfr_kohler_philipov", 2.0, 1.9)}, CANT_TELL),
        ({"period_fertility": pair("acf", 2.0, 1.9, "acf_grade")}, "explains 5% to 35%"),
    ],
)
def test_the_range_spans_every_sound_measure_but_acf(tables, words):
    assert words in sentences_for([2.0, 1.8, 1.5], [adjusted(each) for each in (2.1, 1.9, 1.7)], **tables)["timing"]


def test_a_share_without_tfr_p_star_says_what_it_rests_on():
    given = [2.0, 1.8, 1.5], [adjusted(each) for each in (2.1, 1.9, 1.7)]
    without = sentences_for(*given)
    assert "going by mothers' ages alone, the timing of births explains" in without["timing"]
    assert "often gets a larger share" in without["note"]
    found = sentences_for(*given, period_parity=pair("tfr_p_star", 2.0, 1.69, "tfr_p_star_grade"))
    assert "2022; the timing of births explains" in found["timing"]
    assert "larger share" not in found["note"]


def test_a_year_whose_ages_are_assumed_tells_the_other_measures_nothing():
    years = [adjusted(2.1), adjusted(1.9), adjusted(1.7, status="ages_assumed")]
    other = pair("tfr_dagger_star", 2.0, 1.9)
    assert "explains 5% to 35%" in sentences_for([2.0, 1.8, 1.5], years, tfr_dagger_star=other)["timing"]


def test_the_women_now_35():
    found = sentences_for(
        [1.5],
        cohort_fertility={1989: estimate("completed", 1.806, 0.025) | {"last_age": 34}},
        cohort_parity={1989: estimate("childless", 0.152, 0.01, prefix="childless_") | {"last_age": 32}},
    )
    assert found["completed"] == (
        "Women born in 1989 are expected to end with 1.81 children on average (likely 1.78 to 1.83)."
    )
    assert found["childless"] == (
        "Of the women born in 1989, 15% are expected to stay childless (likely 14% to 16%). That assumes no migration."
    )


def test_a_doubtful_forecast_gives_its_reason_and_way_to_an_older_cohort():
    old = {1975: estimate("completed", 7.1) | {"last_age": 49, "status": "complete"}}
    young = {1989: estimate("completed", 6.5, grade="doubtful") | {"last_age": 34, "status": "unfamiliar"}}
    refusal = "How many children the women born in 1989 will end with is doubtful, because recent rates are unlike"
    found = sentences_for([6.0], cohort_fertility=old | young)
    assert found["completed"] == "Women born in 1975 ended with 7.10 children on average."
    assert found["note"].startswith(refusal)
    assert sentences_for([6.0], cohort_fertility=young)["completed"].startswith(refusal)


def test_no_doubtful_value_is_stated_and_every_move_has_its_direction():
    """Doubtful values are the only ones from 9 up."""
    random, moves = np.random.default_rng(1), 0

    def graded(name):
        grade = random.choice(["firm", "provisional", "doubtful", "none"])
        return estimate(name, np.nan if grade == "none" else random.uniform(1, 2) + 8 * (grade == "doubtful"), 0, grade)

    for _ in range(80):
        tfrs = [None if random.random() < 0.1 else random.uniform(1, 2) for _ in range(random.integers(1, 30))]
        cohorts = {born: graded("completed") | {"last_age": 2023 - born} for born in (1988, 1989)}
        text = " ".join(sentences_for(tfrs, [graded("adjusted_tfr") for _ in tfrs], cohort_fertility=cohorts).values())
        assert not re.search(r"\b(9|10)\.\d|None|nan|doubtful(?!, because)", text)
        for way, old in re.findall(r"is (up|down) from (\d\.\d\d)", text):
            assert way == ("up" if [tfr for tfr in tfrs if tfr][-1] > float(old) else "down")
            moves += 1
    assert moves > 60


def test_on_simulated_shifts_no_sentence_excludes_the_truth():
    scores = score_sentences(list(trials([BASELINE], 3, seed=1, courses=("building", "reversing"))))
    assert (scores["wrong_share"].sum(), scores["wrong_direction"].sum()) == (0, 0)
    assert scores["states_share"].any()
    assert scores.groupby("kind")["states_direction"].any().all()


def test_every_real_page_opens_with_three_or_four_short_sentences(main_job):
    opening = """select population, list(text order by position) from sentences
        where topic not in ('note', 'childless', 'forecast') group by all"""
    pages = dict(main_job.rows(opening))
    assert len(pages) == main_job.one("select count(*) from populations")
    for sentences in pages.values():
        assert len(sentences) in (3, 4)
        assert max(len(each.split()) for each in sentences) <= 28
        assert not re.search("[†*′_]|nowcast|quantum|disagree", " ".join(sentences))
    assert "was 1.43 children per woman in 2024" in pages["SWE"][0]
    assert pages["SWE"][2] == f"The TFR is down from 1.99 in 2010; {CANT_TELL}"
