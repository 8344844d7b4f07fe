// The charts of birth order and parity.

const SIZES = { childless: "Childless", one_child: "One child", two_children: "Two", three_children: "Three", four_or_more: "Four or more" };
const STEPS = { ppr_0_1: "To a first", ppr_1_2: "To a second", ppr_2_3: "To a third", ppr_3_4: "To a fourth" };
const NO_MIGRATION = "Childlessness comes from births, not from a census, and assumes no migration.";
const PERCENT = { scale: 100, grade: "grade" };
const orderColour = (order) => DATA.palette[order];

const sizeSeries = (rows, value, more = {}) => series(null, grownUp(rows), "cohort", { ...PERCENT, value, bounds: `${value}_`, ...more });

function orderChart(population) {
  const rows = rowsOf(population, "orders"), state = { adjusted: false }, view = {}, lastOf = new Map(rows.map((row) => [row.year, row.birth_order]));
  const named = rows.map((row) => ({ ...row, name: orderName(row.birth_order, lastOf.get(row.year)) }));
  const tfrGrades = new Map(rowsOf(population, "period").map((row) => [row.year, row.tfr_grade]));
  const line = (name) => {
    const own = named.filter((row) => row.name === name).map((row) => ({ ...row, tfr_grade: tfrGrades.get(row.year) }));
    return series(null, own, "year", { grade: "tfr_grade", value: "tfr", name, colour: orderColour(own[0].birth_order),
      ...(state.adjusted && { value: "tfr_star_smoothed", grade: "grade", bounds: "smoothed_" }) });
  };
  return redrawable(state, (change) => figure({
    title: `${STYLES[state.adjusted ? "tfr_star_smoothed" : "tfr"].label} by birth order`, population, view, x: "Year", y: CHILDREN, include: [0],
    controls: rows.length ? [toggle("With timing removed", state.adjusted, (adjusted) => change({ adjusted }))] : [],
    lines: [...new Set(named.map((row) => row.name))].map(line),
    missing: [["TFR by order", !rows.length && reason("tfr_star")]],
    how: "The lines add up to the total. In a year of booming or advanced births, first births can exceed one per woman.",
  }));
}

function parityChart(population) {
  const rows = rowsOf(population, "period"), lines = ["patfr", "tfr_p_star"].map((measure) => periodSeries(measure, rows));
  const first = Math.min(...lines.map((line) => line.points[0]?.x ?? Infinity));
  const ordered = rows.filter((row) => row.patfr_status !== "no_birth_orders");
  return figure({
    title: "The TFR, adjusted for parity", population, x: "Year", y: CHILDREN,
    lines: [periodSeries("tfr", rows.filter((row) => row.year >= first)), ...lines],
    missing: [["PATFR or TFRp*", whyNoPeriod(ordered.length ? ordered : rows, "patfr")]],
    how: "PATFR relates each birth to the women who have had one fewer. TFRp* also removes timing; " +
      "its formula has not been checked against published figures.",
  });
}

const whyNoParity = (rows) => whyMissing(grownUp(rows).length ? grownUp(rows) : rows, "childless", "status");

function sizeChart(population) {
  const rows = rowsOf(population, "parity");
  return figure({
    title: "How many children women end with", population, ...BY_COHORT, y: "Per cent of women", digits: 1, include: [0],
    lines: Object.entries(SIZES).map(([value, name], at) => sizeSeries(rows, value, { name, colour: orderColour(at), unshaded: at > 0 })),
    missing: [["family sizes", whyNoParity(rows)]],
    how: "The shares add up to 100; only the interval of childlessness is shaded.", caution: NO_MIGRATION,
  });
}

function progressionChart(population) {
  const rows = rowsOf(population, "parity");
  return figure({
    title: "Who goes on to another child", population, ...BY_COHORT, y: "Per cent who go on", digits: 1,
    lines: Object.entries(STEPS).map(([value, name], at) =>
      series(null, grownUp(rows), "cohort", { ...PERCENT, value, name, colour: orderColour(at + 1) })),
    missing: [["progression ratios", whyNoParity(rows)]],
    how: "Parity progression ratios: of the women who have one child fewer, the share who have this one. " +
      "For women under 50 they are in part forecast.",
    caution: NO_MIGRATION,
  });
}
