"""Rates per woman, from the unit that is stated or from the only one that gives a possible TFR."""

import numpy as np
import pandas as pd

from warehouse._legacy.format2.account import Account
from warehouse._legacy.format2.orders import value_columns
from warehouse.providers._schedules import HIGHEST_TFR, LOWEST_TFR, UnusedError
from warehouse.reading.model import UnsuitedError

_USUAL = (0.5, 10.0)
"""The TFRs that are reason enough to divide by 1,000."""
_LATE_SHARE = 0.003
"""Twice the highest share of a year's TFR from age 50 on in HFD's populations."""


def all_orders(rows: pd.DataFrame) -> pd.Series:
    orders, total = value_columns(rows)[1:], rows["value"]
    return total.fillna(rows[orders].sum(axis=1, skipna=False)) if orders and total.hasnans else total


def _sums(rows: pd.DataFrame) -> np.ndarray:
    schedule = pd.factorize(rows["whose"].to_numpy() * 10_000 + rows["time"].to_numpy())[0]
    sums = np.bincount(schedule, all_orders(rows).fillna(0))
    return sums[sums > 0]


def per_woman(rows: pd.DataFrame, stated: int | None, account: Account, *, unnamed: bool) -> pd.DataFrame:
    """`unnamed` numbers are called rates nowhere, and must look like them."""
    sums, hinted = _sums(rows), account.hints.per
    if not sums.size:
        return rows
    tfr = sums.max() if account.by_cohort else float(np.median(sums))
    if unnamed and not hinted:
        check_shape(rows)
    if (stated == 100 or tfr > HIGHEST_TFR or unnamed) and not hinted and _are_shares(sums):
        raise UnsuitedError(
            "each year's numbers sum to the same round figure: they are shares of its births, not rates"
        )
    per, why = hinted or stated or 1, "as --per says" if hinted else "as the table says"
    if not hinted and per > 1 and tfr / per < LOWEST_TFR / 4 and tfr <= HIGHEST_TFR:
        account.note(
            "assumed", f"the rates are said to be per {per:,} women, but sum to {tfr:.2f}, and so were not divided"
        )
        return rows
    if not hinted and not stated and _USUAL[0] <= tfr / 1000 <= _USUAL[1]:
        per, why = 1000, "since only that gives a possible TFR"
    if (per > 1 or unnamed or hinted) and (
        tfr / per > HIGHEST_TFR or (tfr / per < LOWEST_TFR and not account.by_cohort)
    ):
        raise UnsuitedError(
            f"as rates per {per:,} {'women' if per > 1 else 'woman'} its numbers give a TFR of {tfr / per:.4g}; "
            "say the unit with --per 1 or --per 1000, or what else they are with "
            "--column births=NAME or --column women=NAME"
        )
    if unnamed:
        account.note("assumed", "the numbers are not named, and were taken as fertility rates, which they look like")
    if per == 1:
        return rows
    account.note("per_1000", f"the rates were taken as per {per:,} women, {why}")
    return rows.assign(**{name: rows[name] / per for name in value_columns(rows)})


def _are_shares(sums: np.ndarray) -> bool:
    return any(np.allclose(sums, whole, rtol=0.004) for whole in (1, 5, 100, 500, 1000, 5000)) and sums.size > 1


def check_shape(rows: pd.DataFrame) -> None:
    by_age = all_orders(rows).groupby(rows["age"].to_numpy()).mean().dropna()
    late = by_age[by_age.index >= 45]
    if not 17 <= by_age.index[int(by_age.argmax())] <= 42 or (len(late) and late.mean() > by_age.max() / 2):
        raise UnusedError("numbers by age that are not named, and do not rise and fall as fertility rates do")


def check_flat(rows: pd.DataFrame) -> None:
    """A column that is only called `Female` may be of deaths or of rates. Women are about as many at each age."""
    by_age = rows.groupby("age")["value"].mean().loc[15:49]
    young = by_age.index[int(by_age.argmax())] < 25  # a growing population thins out with age; deaths do the opposite
    if not by_age.min() >= max(1, by_age.max() / (8 if young else 4)):
        raise UnusedError(
            "numbers by age and sex that do not look like counts of women; --column women=NAME, "
            "births=NAME or rate=NAME says what they are"
        )


def check_total(rows: pd.DataFrame, stated: np.ndarray) -> None:
    """The TFRs that stand beside the rates, per woman, per 100 or per 1,000, must be their sums."""
    stated, sums = stated[stated > 0], _sums(rows)
    if stated.size and sums.size:
        theirs, ours = np.median(stated), np.median(sums)
        if not any(abs(theirs / per / ours - 1) < 0.1 for per in (1, 100, 1000)):
            raise UnsuitedError(
                f"its rates sum to about {ours:.3g}, but it gives the TFR as about {theirs:.4g}; the rates must be of "
                "all births, and an age group's must be the mean of its ages, not their sum"
            )


def note_late_births(rows: pd.DataFrame, account: Account) -> None:
    if account.by_cohort:
        return
    rates, whose = np.fmax(all_orders(rows).to_numpy(), 0), rows["whose"].to_numpy()
    late, sums = np.flatnonzero(rows["age"].to_numpy() >= 50), np.bincount(whose, rates)
    shares = np.bincount(whose[late], rates[late], sums.size) / np.maximum(sums, 1e-300)
    for code in np.flatnonzero(shares > _LATE_SHARE):
        text = f"{shares[code]:.1%} of the rates lie at age 50 or over, as in men's rates; check that these are women's"
        account.note("late_births", text, rows[whose == code])
