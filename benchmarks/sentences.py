"""`python -m benchmarks.sentences RATES`: how often the sentences exclude the truth, on real schedules under shifts."""

import sys
from collections.abc import Sequence

import numpy as np
import pandas as pd

import fertempo
from assets.measures.base import surface_of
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


def main(path: str, count: str = "20") -> None:
    rates = fertempo.read(path)
    schedules = real_schedules({str(name): surface_of(rows) for name, rows in rates.groupby("population")})
    for women in (60_000, 3000, 800, 200):
        scores = score_sentences(list(trials(schedules, int(count), seed=women, women=women)))
        print(f"{len(scores)} trials with {women:,} women per age")
        print(scores.drop(columns="course").groupby("kind").sum().to_string(), end="\n\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
