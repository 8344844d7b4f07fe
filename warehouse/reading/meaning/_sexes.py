"""Which values are of women, and of all their births."""

import numpy as np

from warehouse.reading._errors import OtherNumbersError, option
from warehouse.reading._log import quoted
from warehouse.reading.language._words import fold, parse_label
from warehouse.reading.layout._long_table import LabelSet
from warehouse.reading.meaning._cells import Cells, describe
from warehouse.reading.meaning._selection import cell_words, is_total
from warehouse.reading.meaning._series import Measure, describing_sets

MENS = "these are men's rates or counts, and fertempo's methods are for women's"
_CODES = {"f": "women", "w": "women", "k": "women", "v": "women", "2": "women", "m": "male", "h": "male", "1": "male"}


def _sex(labels: LabelSet, label: str, *, is_sex: bool) -> str:
    words = cell_words(labels.name, label)
    if words.has("aside", "unknown") or (not is_sex and len(words.unknown) > 2):
        return "unknown" if is_sex and words.has("unknown") else ""
    if words.has("male"):
        return "both" if words.has("women", "mother") else "male"
    if words.has("women", "mother") and (is_sex or not words.per or words.has("child")):
        return "women"
    if not is_sex:
        return "both" if words.tags >= {"total", "sex"} or words.sequence == ("total",) else ""
    if fold(label) == "m" and "H" in labels.labels:  # Spanish: hombre and mujer
        return "women"
    return (
        "both"
        if is_total(label)
        else "male"
        if fold(label) == "man"
        else _CODES.get(fold(label.removesuffix(".0")), "")
    )


def select_women(cells: Cells) -> set[str]:
    """Add `partial`, for the births of boys and of girls, which are to be summed. Gives the sexes that were named."""
    cells.frame["partial"], named = False, set()
    sets = [each for each in describing_sets(cells) if each.role != "population"]
    # Words before the codes that follow from them
    for labels in sorted(sets, key=lambda each: -max(map(len, each.labels))):
        is_sex = cells.role(labels) == "sex"
        if is_sex and any(
            parse_label(each.name).has("sex") and each.name in cells.used and cells.follows(labels, cells.codes(each))
            for each in sets
        ):
            cells.take_as(labels, "sex")
            continue
        sexes = {label: _sex(labels, label, is_sex=is_sex) for label in labels.labels}
        says_both = any(parse_label(label).has("sex") for label, sex in sexes.items() if sex == "both")
        if not (is_sex or says_both or {"male", "women"} & set(sexes.values())):
            continue
        for measure in np.unique(cells.frame["measure"][cells.by_age]):
            own = (cells.frame["measure"] == measure).to_numpy() & ~(
                cells.frame["chosen"].to_numpy() & (labels.place == "header")
            )
            if found := {label: sexes[label] for label in cells.present(labels, own & cells.by_age)}:
                named |= set(found.values()) if measure == Measure.WOMEN or "male" in found.values() else set()
                _select(cells, labels, found, own, Measure(measure), is_sex=is_sex)
    return named


def _select(
    cells: Cells, labels: LabelSet, sexes: dict[str, str], own: np.ndarray, measure: Measure, *, is_sex: bool
) -> None:
    found, texts = set(sexes.values()), list(sexes)
    of_child = parse_label(labels.name).has("child") or any(
        parse_label(text).has("child") for text in texts if sexes[text] in ("male", "women")
    )
    of_parent = not of_child and (
        any(parse_label(text).has("mother") for text in texts) or "parent" in labels.name.casefold()
    )
    is_other = (cells.frame["measure"][cells.by_age] != measure).any()
    excuse = option("column", f"ignore={labels.name}" if labels.place == "column" else f"{_ROLES[measure]}=values")
    says = f"{describe(labels)} says {quoted(texts)}"
    if found == {"male"} and is_other and labels.place == "header":
        return cells.leave_out(labels, own)
    if found == {"male"} or (found == {"women"} and of_child and measure != Measure.WOMEN):
        cause = "the children of one sex are not all births" if of_child else MENS
        raise OtherNumbersError(f"{says}: {cause}. If that is not so, say {excuse}", remedy=excuse)
    if (
        measure == Measure.WOMEN
        and "both" in found
        and not found & {"women", ""}
        and (is_sex or "male" in found or parse_label(texts[0]).has("sex", "women"))
    ):
        cause = "the population is of both sexes, and rates need the women alone"
        raise OtherNumbersError(f"{says}: {cause}. If they are women, say {excuse}", remedy=excuse)
    splits_births = of_child or (measure == Measure.BIRTHS and not of_parent)
    if "both" in found and (splits_births or "women" not in found):
        wanted = {"both"} if is_sex or "male" in found else found
    elif splits_births and found >= {"male", "women"} and (of_child or _are_alike(cells, labels, sexes, own)):
        wanted = {"male", "women", "unknown"} if "" not in found or is_sex else {""}  # another label may be the sum
        if "male" in wanted:
            cells.frame["partial"] |= own
            cells.log.note("assumed", f"the births of boys and girls in {describe(labels)} were summed")
    else:
        wanted = {"women"} if "women" in found and (is_sex or "male" in found) else found - {"male"}
        if is_sex and (wanted == {""} or (wanted == {"women"} and measure == Measure.BIRTHS)):
            cells.log.note(
                "assumed", f"{describe(labels)} ({quoted(texts)}) was taken to mean the mothers, and all births"
            )
    if is_sex or "male" in found:
        cells.take_as(labels, "sex")
    left = cells.among(labels, [text for text in texts if sexes[text] not in wanted])
    text = f"not used: {quoted(cells.present(labels, own & left))} in the header" if labels.place == "header" else ""
    return cells.leave_out(labels, left & (own | (cells.frame["measure"] == Measure.TFR).to_numpy()), text)


_ROLES = dict.fromkeys(Measure, "rate") | {Measure.BIRTHS: "births", Measure.WOMEN: "women"}


def _are_alike(cells: Cells, labels: LabelSet, sexes: dict[str, str], own: np.ndarray) -> bool:
    """Boys and girls are about as many, and have mothers of the same age. Fathers are years older than mothers."""
    rows = cells.frame[own & (cells.frame["first"] >= 15).to_numpy() & (cells.frame["last"] <= 49).to_numpy()]
    digits = [
        int("0" + "".join(filter(str.isdecimal, cells.table.texts[code].removesuffix(".00")))[:12])
        for code in cells.table.values[rows["cell"]]
    ]
    births, sex = (
        np.array(digits, float),
        np.array([sexes.get(text, "") for text in labels.labels])[labels.codes[rows["cell"]]],
    )
    boys, girls = (births * (sex == each) for each in ("male", "women"))
    if not (boys.sum() and girls.sum()):
        return False
    ages = rows["first"].to_numpy()
    return bool(
        0.8 < boys.sum() / girls.sum() < 1.35 and abs(boys @ ages / boys.sum() - girls @ ages / girls.sum()) < 1
    )
