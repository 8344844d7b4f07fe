"""Adding years to a joined series: from a further source's rates, from totals, and across a gap of one year."""

import numpy as np

from warehouse.providers._territories import BORDERS_CHANGED, territory_of
from warehouse.releases._joined_rates import JoinedRates, Origin, Schedules, notes_within, schedules_of
from warehouse.releases._series import Series
from warehouse.releases._totals import FEWEST_MONTHS, Level, MonthlyTotals

_LINK_YEARS = 3
CENSUS_YEARS = 15
"""A census revises about this many years."""
_EXPLAINED = 0.03
"""A link explains a steady ratio of two TFRs, which stays within this share of itself, and of 1."""
_LARGEST_RATIO = 1.3
"""Between two sources in one year, or two years from totals. More is taken for a fault in the file."""
_WORTH_A_SEAM = 10
"""The fewest years that are put before the first source's."""
_MOST_YEARS_FROM_BIRTHS = 8
"""The error in the number of women adds up from year to year."""
_YEARS_THAT_AGES_LAST = 8
"""Carried on for longer, the mothers' ages are mostly assumption."""
_TREND_YEARS, _TREND_DAMPING = 5, 0.95

# Standard errors as shares of the TFR.
_LINK_ERROR, _UNLINKED_ERROR, _BRIDGE_ERROR, _BORDER_ERROR = 0.01, 0.02, 0.025, 0.05


def _link(ratios: np.ndarray) -> tuple[float, float, bool]:
    """The factor, its error, and whether it explains the log `ratios` of the TFRs, which end at the seam.

    The factor is the ratio at the seam: an earlier gap may have closed with a census. Its error is from three years.
    Where two sources have parted only lately, one has a census or a definition that the other lacks. The one that
    runs on is then probably right, and its level is kept; the error reaches to the linked level.
    """
    if not ratios.size:
        return 1.0, _UNLINKED_ERROR, True
    near, recent = ratios[-_LINK_YEARS:], ratios[-CENSUS_YEARS:]
    widest = float(np.abs(near).max())
    if widest <= _EXPLAINED:
        return float(np.exp(near[-1])), float(np.linalg.norm([_LINK_ERROR, near.std(), near.mean() / 2])), True
    is_steady = np.ptp(recent) <= _EXPLAINED
    return float(np.exp(near[-1])) if is_steady else 1.0, float(np.hypot(_LINK_ERROR, widest / 1.5)), False


def _add_linked(joined: JoinedRates, rates: Series, theirs: Schedules, years: list[int], common: list[int]) -> None:
    """Add these years of a source. `common` are the years that both have, the nearest last."""
    ratios = np.log([joined.schedules[year].sum() / theirs[year].sum() for year in common])
    factor, error, explained = _link(ratios)
    if ratios.size and abs(ratios[-1]) > np.log(_LARGEST_RATIO):
        joined.warnings.append((rates, f"not joined to {joined.first.population}, as the two TFRs are too far apart"))
        return
    for year in years:
        origin = Origin(rates.population, rates.credit.provider, factor=factor, level_error=error)
        joined.add(year, np.minimum(theirs[year] * factor, 1), origin, rates)
    joined.notes += notes_within(rates, years)
    how = (
        "linked by the ratio of the TFRs in the nearest common year"
        if common
        else "with no common year to link them by"
    )
    if not explained:
        how = "linked, though they differ throughout" if factor != 1 else "as they stand"
        gap = np.expm1(-ratios[-_LINK_YEARS:][np.abs(ratios[-_LINK_YEARS:]).argmax()])
        text = (
            f"the TFR of {rates.population} is up to {abs(gap):.0%} {'above' if gap > 0 else 'below'} that of "
            f"{joined.first.population} where they meet, more than a link can explain; the intervals are wider"
        )
        joined.note("sources_differ", text, years)
        joined.warnings.append((rates, text))
        for year, ratio in list(zip(common, np.abs(ratios), strict=True))[-CENSUS_YEARS:]:
            joined.widen([year], ratio / 1.5 * (ratio > _EXPLAINED))
    if factor == 1 and (not explained or not common):
        seam = years[0] if years[0] > min(joined.schedules) else years[-1] + 1
        joined.note("break_in_series", "the source changes without a link, so a step here may not be real", [seam])
    joined.note("linked", f"a further source's years were added, {how}", years)


def add_rates(joined: JoinedRates, rates: Series) -> bool:
    """Add a further source's later years, and its earlier ones if they are many. False if it lies too far away."""
    theirs = schedules_of(rates, joined.ages)
    common = sorted(theirs.keys() & joined.schedules.keys())
    first, last = min(joined.schedules), joined.last_year
    earlier, later = [year for year in theirs if year < first], [year for year in theirs if year > last]
    if later and not common and later[0] > last + 2:
        return False
    if later:
        _add_linked(joined, rates, theirs, later, common)
    if common and len(earlier) >= _WORTH_A_SEAM:
        _add_linked(joined, rates, theirs, earlier, common[::-1])
    changed = BORDERS_CHANGED.get(territory_of(rates.population))
    if changed and last < changed <= joined.last_year:
        joined.widen([year for year in later if year >= changed], _BORDER_ERROR)
        joined.note("break_in_series", "the area that the figures cover changed", [changed])
    return True


def _carried_shares(joined: JoinedRates, last: int, steps: int) -> np.ndarray:
    """Each age's share of the TFR, `steps` years after the last rates: its log goes on at its damped trend."""
    years = [year for year in range(last - _TREND_YEARS + 1, last + 1) if year in joined.schedules]
    shares = np.array([joined.schedules[year] / joined.schedules[year].sum() for year in years])
    if len(years) < 3:
        return np.asarray(shares[-1])
    weights = np.exp(-0.5 * (joined.ages[:, None] - joined.ages) ** 2)  # neighbouring ages calm the noise
    slope = np.polyfit(np.subtract(years, last), np.log(shares @ (weights / weights.sum(axis=0)) + 1e-4), 1)[0]
    carried = shares[-1] * np.exp(np.clip(slope, -0.15, 0.15) * (_TREND_DAMPING ** np.arange(1, steps + 1)).sum())
    return np.asarray(carried / carried.sum())


def _extend_by_totals(joined: JoinedRates, sources: dict[Series, MonthlyTotals]) -> str:
    """Add years for as long as the totals give them, and return why they end."""
    last = joined.last_year
    known = {year: Level(rates.sum(), joined.origins[year].level_error) for year, rates in joined.schedules.items()}
    year, from_births = last, 0
    while True:
        year += 1
        if year == BORDERS_CHANGED.get(territory_of(joined.first.population)):
            return "the area that the figures cover changed"
        found = [(each, series) for series, totals in sources.items() for each in totals.estimates(year, known)[:1]]
        if not found and year == joined.last_year + 1:
            continue  # a single year can be bridged
        if not found:
            return f"the next years are missing, or lack {FEWEST_MONTHS} months to compare with an earlier year's"
        estimate, series = max(found, key=lambda each: each[0].months)
        ratios = estimate.level.tfr / known[joined.last_year].tfr, estimate.factor
        if np.abs(np.log(ratios)).max() > np.log(_LARGEST_RATIO):
            return f"its figures for {year} are too far from the TFR before to be right"
        if (from_births := from_births + (estimate.basis != "tfrs")) > _MOST_YEARS_FROM_BIRTHS:
            return f"at most {_MOST_YEARS_FROM_BIRTHS} years may come from births alone"
        provider, known[year] = series.credit.provider, estimate.level
        origin = Origin(provider, provider, estimate.basis, estimate.factor, estimate.months, year - last)
        rates = np.minimum(_carried_shares(joined, last, year - last) * estimate.level.tfr, 1)
        joined.add(year, rates, origin._replace(level_error=estimate.level.error), series)


def add_totals(joined: JoinedRates, sources: dict[Series, MonthlyTotals]) -> None:
    """Add the years after the last rates, each from the first source that has all of it, or else the most months."""
    last = joined.last_year
    for series, totals in sources.items():
        for year, months in totals.drop_odd_months(last).items():
            joined.warnings.append((series, f"{', '.join(months)} {year} cannot be right, and was not used"))
    why = _extend_by_totals(joined, sources)
    added = [year for year in joined.origins if year > last]
    joined.note("from_totals", "years were added from births or TFRs alone, which tell nothing of timing", added)
    outdated = [year for year in added if year > last + _YEARS_THAT_AGES_LAST]
    joined.note("ages_outdated", f"the mothers' ages were last known in {last}, too long ago to carry on", outdated)
    partial = [year for year in added if joined.origins[year].basis == "partial_year"]
    joined.note("partial_year", "a year was estimated from some of its months", partial)
    for series, totals in sources.items():
        if any(totals.months(year) >= FEWEST_MONTHS for year in totals.births if year > joined.last_year):
            joined.warnings.append((series, f"not used after {joined.last_year}: {why}"))
        elif max(totals.births) > joined.last_year:
            text = f"{max(totals.births)} was not added, as it has fewer than {FEWEST_MONTHS} months"
            joined.warnings.append((series, text))


def bridge_gaps(joined: JoinedRates) -> None:
    """Fill each single missing year with the mean of its neighbours."""
    known = joined.schedules
    gaps = [year + 1 for year in known if year + 1 not in known and year + 2 in known]
    for year in gaps:
        sides = joined.origins[year - 1], joined.origins[year + 1]
        error = float(np.hypot(_BRIDGE_ERROR, max(side.level_error for side in sides)))
        origin = Origin("bridged", None, "bridged", 1.0, 0, max(sides[1].years_without_ages - 1, 0), error)
        joined.add(year, (known[year - 1] + known[year + 1]) / 2, origin)
    joined.note("bridged", "a missing year was taken as the mean of its neighbours", gaps)
