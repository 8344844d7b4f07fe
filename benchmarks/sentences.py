"""`python -m benchmarks.sentences HFD_FOLDER`: how often the sentences exclude the truth of simulations, and TFRp*."""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import fertempo
from assets.measures.base import surface_of
from benchmarks.papers.sources import RATES_FILE
from benchmarks.shifted_schedules import Trial, real_schedules, trials


def score_sentences(simulated: Sequence[Trial]) -> pd.DataFrame:
    """A row for each trial: what its sentences claim, and whether the truth contradicts them."""
    named = {f"SIM{number}": trial for number, trial in enumerate(simulated)}
    sentences = fertempo.compute(pd.concat(trial.rates(name) for name, trial in named.items()), "sentences")
    by_topic = sentences[sentences["topic"] != "note"].set_index(["population", "topic"]).to_dict("index")
    return pd.DataFrame(
        _score(trial, by_topic[name, "adjusted_tfr"], by_topic[name, "timing"]) for name, trial in named.items()
    )


def _score(trial: Trial, level: dict, timing: dict) -> dict:
    tfr, hidden = trial.surface.total(), trial.quantum[-1] - trial.noiseless.total()[-1]
    later, earlier = "postponement of births" in level["text"], "younger ages" in level["text"]
    row = {
        "kind": trial.kind,
        "course": trial.course,
        "states_direction": later or earlier,
        "wrong_direction": (later and hidden <= 0) or (earlier and hidden >= 0),
        "has_move": pd.notna(timing["since"]),
        "states_share": "explains" in timing["text"],
        "wrong_share": False,
    }
    if row["states_share"]:
        start = int(timing["since"] - trial.surface.years[0])
        share = np.clip(1 - (trial.quantum[-1] - trial.quantum[start]) / (tfr[-1] - tfr[start]), 0, 1)
        row["wrong_share"] = not timing["share_lower"] <= share <= timing["share_upper"]
    return row


def against_tfr_p_star(rates: pd.DataFrame, parity: pd.DataFrame) -> pd.DataFrame:
    """Real series without birth orders, cut at each year from 1970: each range of timing's share, and TFRp*'s share."""
    sound = parity[parity["tfr_p_star_grade"].isin(["firm", "provisional"])].astype({"population": str})
    tfr = rates.astype({"population": str}).groupby(["population", "year"])["asfr"].sum().rename("tfr")
    both = sound[["population", "year", "tfr_p_star"]].join(tfr, on=["population", "year"]).dropna()
    known = {(row["population"], row["year"]): row for row in both.to_dict("records")}
    cuts = {f"CUT{number}": key for number, key in enumerate(known) if key[1] >= 1970}
    parts = (
        rates[(rates["population"] == population) & rates["year"].between(last - 45, last)].assign(population=name)
        for name, (population, last) in cuts.items()
    )
    timing = fertempo.compute(pd.concat(parts), "sentences").dropna(subset="share_upper")
    rows = []
    for row in timing.to_dict("records"):
        population, last = cuts[row["population"]]
        if start := known.get((population, row["since"])):
            end = known[population, last]
            share = np.clip(1 - (end["tfr_p_star"] - start["tfr_p_star"]) / (end["tfr"] - start["tfr"]), 0, 1)
            outside = {"above": share > row["share_upper"], "below": share < row["share_lower"]}
            rows.append({"states_share": "explains" in row["text"], "cases": 1, **outside})
    return pd.DataFrame(rows)


def main(folder: str, count: str = "20") -> None:
    files = [Path(folder, name) for name in (RATES_FILE, "by-parity", "nordic-2023")]
    rates = fertempo.read(files[0])
    real = against_tfr_p_star(rates, fertempo.compute(files, "period_parity"))
    print("TFRp*'s share against the range without birth orders")
    print(real.groupby("states_share").sum().to_string(), end="\n\n")
    schedules = real_schedules({str(name): surface_of(rows) for name, rows in rates.groupby("population")})
    for women in (60_000, 3000, 800, 200):
        scores = score_sentences(list(trials(schedules, int(count), seed=women, women=women)))
        print(f"{len(scores)} trials with {women:,} women per age")
        print(scores.drop(columns="course").groupby("kind").sum().to_string(), end="\n\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
