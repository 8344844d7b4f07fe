"""Hold what was read against the file's own totals, and against what fertility can be."""

import numpy as np
import pandas as pd

from warehouse.reading._errors import OtherNumbersError
from warehouse.reading._log import Log
from warehouse.reading.conversions._orders import all_orders
from warehouse.reading.conversions._quantity import Quantity
from warehouse.reading.conversions._units import HIGHEST_TFR, LOWEST_TFR, group_widths, sum_by_year

_UNITS = (1, 100, 1000, 10_000)
_LATE_SHARE = 0.003
"""Twice the highest share of a year's TFR from age 50 on in HFD's populations."""


def _compare(sums: pd.Series, totals: pd.DataFrame, units: tuple[int, ...]) -> pd.DataFrame:
    """Each year's sum as `ours`, and as `theirs` the nearest of its totals in any of these units."""
    both = totals.assign(ours=sums.reindex(pd.MultiIndex.from_frame(totals[["population_index", "time"]])).to_numpy())
    both = both[(both["ours"] > 0) & (both["value"] > 0)]
    both = pd.concat([both.assign(theirs=both["value"] / unit) for unit in units])
    both = both.assign(gap=np.abs(np.log(both["theirs"] / both["ours"])))
    return both.sort_values("gap", kind="stable").drop_duplicates(["population_index", "time"])


def _is_complete(rows: pd.DataFrame) -> pd.Series:
    return all_orders(rows).notna().groupby([rows["population_index"].to_numpy(), rows["time"].to_numpy()]).all()


def _is_unusual(rows: pd.DataFrame, ages: np.ndarray, widths: np.ndarray | int) -> pd.Series:
    """By population and year. High fertility takes many years of life: no narrow schedule has ever summed to much."""
    rates, keys = (
        all_orders(rows).fillna(0).clip(lower=0),
        [rows["population_index"].to_numpy(), rows["time"].to_numpy()],
    )
    tfr, first, second = ((rates * widths * ages**power).groupby(keys).sum() for power in range(3))
    mean = first / tfr
    spread = np.sqrt((second / tfr - mean**2).clip(lower=0))
    return (
        (rates.groupby(keys).max() > 0.45)
        | ((tfr > 4.6) & (spread < 5.7))
        | ((tfr > 3.2) & (spread < 5.3) & (mean > 30.5))
    )


def are_group_sums(quantity: Quantity, rows: pd.DataFrame) -> bool:
    """Whether each age group holds the sum of its ages' rates, where most hold their mean. `rows` are per woman."""
    widths, log = group_widths(rows), quantity.log
    if np.median(widths) < 2 or log.hints.per or log.by_cohort:
        return False
    means, sums = sum_by_year(rows), sum_by_year(rows, rates=False)
    if not LOWEST_TFR * 2.5 <= sums.median() <= HIGHEST_TFR:
        return False
    middles = np.where(rows["first"] < 0, rows["last"] - 2, rows["first"] + np.minimum(widths, 10) // 2).clip(10, 60)
    is_unusual = _is_unusual(rows, middles, widths).mean() > 0.5
    if quantity.totals is not None and len(quantity.totals):
        as_means, as_sums = (_compare(each, quantity.totals, _UNITS) for each in (means, sums))
        if as_means["gap"].median() < 0.1:
            return False
        if as_sums["gap"].median() < 0.03 and (is_unusual or as_sums["is_tfr"].all() or quantity.called_tfr):
            log.note(
                "assumed", "each age group was taken as the sum of its ages' rates, as the table's own total shows"
            )
            return True
    if is_unusual and quantity.called_tfr:
        log.note(
            "assumed", "each age group was taken as the sum of its ages' rates, since the table calls them the TFR"
        )
    elif is_unusual:
        per = log.read_as.get("per", 1)
        raise OtherNumbersError(
            f"its age groups give a TFR of {means.median():.3g}, which no population has had at such ages. If each "
            f"holds the sum of its ages' rates, for a TFR of {sums.median():.3g}, say --per {5 * per}; if they are "
            f"right, --per {per}",
            remedy=f"--per {5 * per}",
        )
    return bool(is_unusual)


def check_totals(quantity: Quantity, rows: pd.DataFrame) -> pd.DataFrame:
    """A total or TFR of the file must agree with the sum of the ages. Where a few years differ, they are questioned.

    Gives what the agreeing totals hold beyond the ages, as `value` by population and year.
    """
    totals, log, is_rate = quantity.totals, quantity.log, quantity.measure == "rate"
    if totals is None or totals.empty or quantity.measure not in ("rate", "births"):
        return rows[:0]
    sums = sum_by_year(rows)[_is_complete(rows)]
    if is_rate:  # `Total` before `Fertility rate` may be the rate of all women, who live about 35 fertile years
        general = _compare(sums * log.read_as.get("per", 1) / 35, totals[totals["is_tfr"]], (1,))
        totals = totals.assign(is_tfr=False) if general["gap"].median() < 0.4 else totals
    if is_rate and not totals["is_tfr"].any():  # a total of rates may also be the rate of all women
        both = _compare(sums, totals, (log.read_as.get("per", 1), 1))
        both = both if both["gap"].median() < np.log(2) else both[:0]
    else:
        both = _compare(sums, totals[totals["is_tfr"]] if is_rate else totals, _UNITS if is_rate else (1,))
    if both.empty:
        return both
    # A TFR is rounded, and may come from single ages or all ages; small counts are rounded or perturbed.
    slack = 0.05 + 0.03 * both["ours"] if is_rate else 15 + 0.005 * both["ours"]
    off = (both["theirs"] - both["ours"]).abs() > slack
    what = "TFR" if is_rate else "total"
    if (off & (both["gap"] > 0.1)).mean() > 0.5:
        ours, theirs = (f"{both[name].median():,.{2 if is_rate else 0}f}" for name in ("ours", "theirs"))
        raise OtherNumbersError(
            f"its {'rates' if is_rate else 'births'} sum to about {ours}, but it gives the {what} as about {theirs}; "
            "they must be of all births and all ages. To read them as they stand, leave the total out with --where",
            int(both.index[0]),
        )
    if off.any():
        log.note("unusual", f"the ages do not sum to the {what} that the table gives", both[off])
    log.read_as["proof"] = f"{(~off).sum()} of {len(off)} years agree with the table's own {what}"
    both = both.assign(value=both["theirs"] - both["ours"])
    return both[~off & (both["value"] > 0.5)]


def check_women(births: pd.DataFrame, women: pd.DataFrame, log: Log, *, of_unknown_sex: bool) -> None:
    """The women beside the births must give a possible TFR, and not half of a usual one."""
    keys = ["population_index", "time", "age"]
    both = births[keys].assign(born=all_orders(births)).merge(women[[*keys, "value"]], on=keys)
    rates = (both["born"] / both["value"].where(both["value"] > 0)).groupby([both[key] for key in keys[:2]]).sum()
    tfr = rates[rates > 0].median()
    if tfr > HIGHEST_TFR:
        raise OtherNumbersError(
            "its births and women give an impossible TFR; if the women are in thousands, say so in their column's name"
        )
    doubt = f"its births and population give a TFR of {tfr:.2f}, as if the population were of both sexes"
    if of_unknown_sex and tfr < 1:
        raise OtherNumbersError(f"{doubt}. If they are women, say --column women=NAME", remedy="--column women=NAME")
    if of_unknown_sex and tfr < 1.2:
        log.note("unusual", doubt)


def note_unusual(rows: pd.DataFrame, log: Log) -> None:
    """Question period rates by single age that look like men's, or like no population's."""
    rates, populations = np.fmax(all_orders(rows).to_numpy(), 0), rows["population_index"].to_numpy()
    late, sums = np.flatnonzero(rows["age"].to_numpy() >= 50), np.bincount(populations, rates)
    shares = np.bincount(populations[late], rates[late], sums.size) / np.maximum(sums, 1e-300)
    for code in np.flatnonzero(shares > _LATE_SHARE):
        text = f"{shares[code]:.1%} of the rates lie at age 50 or over, as in men's rates; check that these are women's"
        log.note("late_births", text, rows[populations == code])
    if not log.kind and not log.simulated and log.is_file:
        unusual = _is_unusual(rows, rows["age"].to_numpy().astype(float), 1).groupby(level=0).mean()
        for code in unusual.index[unusual > 0.5]:
            text = "the rates are higher than any population's at such ages; check their unit"
            log.note("unusual", text, rows[populations == code])
        tfr = sum_by_year(rows)[_is_complete(rows)]
        usual = tfr.groupby(level=0).transform("median")
        if len(odd := tfr[(tfr > 4 * usual) | (4 * tfr < usual)]):
            text = "the TFR is over four times, or under a quarter of, that of other years; check the unit"
            log.note("unusual", text, odd.rename_axis(["population_index", "time"]).reset_index(name="tfr"))
