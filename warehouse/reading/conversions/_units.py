"""Rates per woman, from the unit that is stated or from the only one that gives a possible TFR."""

import numpy as np
import pandas as pd

from warehouse.reading._errors import OtherTableError
from warehouse.reading._log import Log
from warehouse.reading.conversions._lookalikes import check_not_cumulative
from warehouse.reading.conversions._orders import all_orders, value_columns
from warehouse.reading.conversions._schedules import drop_subtotals
from warehouse.reading.language._labels import OPEN_ABOVE
from warehouse.reading.model import UnsuitedError

HIGHEST_TFR = 12.0
"""Above any population on record; rates per 100 or per 1,000 women are far above it."""
LOWEST_TFR = 0.2
"""Below any population on record."""
_USUAL = {1000: (0.5, 10.0), 10_000: (1.0, 4.0), 100: (0.7, 4.0)}
"""The TFRs that are reason enough to divide by each unit."""


def sum_by_year(rows: pd.DataFrame, *, rates: bool = True) -> pd.Series:
    """By population and year, over the ages. A group's rate counts once for each of its ages."""
    values = all_orders(rows).fillna(0)
    if "age" not in rows:
        values = values * (group_widths(rows) if rates else 1)
    return values.groupby([rows["population_index"].to_numpy(), rows["time"].to_numpy()]).sum()


def group_widths(rows: pd.DataFrame) -> np.ndarray:
    """Offices relate the births of an open group to the women of five ages."""
    widths = (rows["last"] - rows["first"] + 1).to_numpy()
    closed = (rows["first"] >= 0) & (rows["last"] < OPEN_ABOVE)
    return np.where(closed, widths, 5 if np.median(widths[closed] if closed.any() else [1]) > 1 else 1)


def _find_unit(tfr: float) -> int | None:
    return next((per for per, (low, high) in _USUAL.items() if low <= tfr / per <= high), None)


def guess_measure(rows: pd.DataFrame, log: Log, *, is_total: bool, beside_women: bool) -> str:
    """Whether numbers without a name are rates or births. `is_total` says that they stand under `Total` or `Number`."""
    if log.hints.per:
        return "rate"
    rows = rows[
        (rows["first"] < OPEN_ABOVE) & (rows.get("order", 0) == (rows["order"].min() if "order" in rows else 0))
    ]
    by_age = rows["value"].groupby(rows["last"].clip(upper=np.maximum(rows["first"], 0) + 4).to_numpy()).mean().dropna()
    late = by_age[by_age.index >= 45]
    if (
        by_age.empty
        or not 17 <= by_age.index[int(by_age.argmax())] <= 42
        or (len(late) and late.mean() > by_age.max() / 2)
    ):
        raise OtherTableError(
            "numbers by age that are not named, and do not rise and fall as fertility rates do; "
            "--column rate=values, births=values or women=values says what they are"
        )
    tfr = float(np.median([*filter(None, sum_by_year(rows))] or [0]))
    if np.nansum(rows["value"] % 1) or rows["value"].max() <= 1:
        has_open_ends = (rows["last"] == 12).any() and (rows["first"] == 55).any()  # as HFD's births, with decimals
        return "births" if is_total and tfr > HIGHEST_TFR and (has_open_ends or _find_unit(tfr) != 1000) else "rate"
    if is_total or beside_women:
        return "births"
    if (per := _find_unit(tfr)) and tfr / per <= 4 and _is_smoother_than_counts(rows):
        log.note("assumed", "the whole numbers vary too little to be counts of births")
        return "rate"
    raise UnsuitedError(
        "nothing says whether its whole numbers are births or rates per 1,000 women; say --per 1000, or "
        "--column births=values and give the women too",
        remedy="--per 1000",
    )


def sum_to_totals(rows: pd.DataFrame, totals: np.ndarray) -> bool:
    """Whether whole numbers simply add up to their totals, which are no TFR in any unit: so counts do."""
    sums = sum_by_year(drop_subtotals(rows), rates=False).to_numpy()
    units = (1000,) if np.median(group_widths(rows)) > 1 else _USUAL
    adds_up = len(totals) and not np.nansum(rows["value"] % 1) and np.isclose(sums.max(), totals, rtol=0.002).any()
    return bool(adds_up) and _find_unit(np.median(sums)) not in units


def _is_smoother_than_counts(rows: pd.DataFrame) -> bool:
    """Counts scatter by at least their square root. Rates of a large population, rounded to whole numbers, do not."""
    rows = rows[rows["population_index"] == rows["population_index"].iloc[0]].drop_duplicates(["time", "first"])
    grid = rows.pivot(index="time", columns="first", values="value").to_numpy()
    if min(grid.shape) < 3:
        return False
    # For Poisson counts, this difference has a variance of 12 times the count, and its median size is 0.67 deviations.
    scatter = np.abs(np.diff(np.diff(grid, 2, axis=0), axis=1)) / np.sqrt(12 * np.fmax(grid[1:-1, 1:], 1))
    scatter = scatter[grid[1:-1, 1:] >= 20]
    return bool(scatter.size >= 5 and np.nanmedian(scatter) < 0.3)


def find_per(rows: pd.DataFrame, stated: int | None, log: Log, *, unnamed: bool) -> int:
    """The number of women that the rates are given for."""
    sums, hinted = sum_by_year(rows).to_numpy(), log.hints.per
    if not (sums := sums[sums > 0]).size:
        return hinted or 1
    tfr = sums.max() if log.by_cohort else float(np.median(sums))
    if tfr > HIGHEST_TFR:  # or it would pass for another unit
        check_not_cumulative(rows, log.labels)
    if (stated == 100 or tfr > HIGHEST_TFR or unnamed) and not hinted and _are_shares(sums):
        raise UnsuitedError(
            "each year's numbers sum to the same round figure: they are shares of its births, not rates"
        )
    per, why = hinted or stated or 1, "as --per says" if hinted else "as the table says"
    if not hinted and per > 1 and tfr / per < LOWEST_TFR / 4 and tfr <= HIGHEST_TFR:
        log.note(
            "assumed", f"the rates are said to be per {per:,} women, but sum to {tfr:.2f}, and so were not divided"
        )
        return 1
    if not hinted and per == 1 and (found := _find_unit(tfr)) and (found != 100 or not stated):
        per, why = found, "since only that gives a possible TFR"
    if tfr / per > HIGHEST_TFR or (tfr / per < LOWEST_TFR and (per > 1 or unnamed or hinted) and not log.by_cohort):
        result = f"a TFR of {tfr / per:.2g}" if 0.01 < tfr / per < 99 else "an impossible TFR"
        likely = f"--per {10 ** max(0, round(np.log10(tfr / 2)))}"
        raise UnsuitedError(
            f"as rates per {per:,} {'women' if per > 1 else 'woman'} its numbers give {result}; say the unit, "
            f"as in {likely}, or what else they are with --column births=NAME or --column women=NAME",
            remedy=likely,
        )
    if unnamed:
        log.note("assumed", "the numbers are not named, and were taken as fertility rates, which they look like")
    if per > 1:
        log.note("per_1000", f"the rates were taken as per {per:,} women, {why}")
    return per


def divide(rows: pd.DataFrame, divisor: float | np.ndarray) -> pd.DataFrame:
    return rows.assign(**{name: rows[name] / divisor for name in value_columns(rows)})


def _are_shares(sums: np.ndarray) -> bool:
    return any(np.allclose(sums, whole, rtol=0.004) for whole in (1, 5, 100, 500, 1000, 5000)) and sums.size > 1
