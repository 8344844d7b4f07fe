// The overview's comparison of chosen populations, each in a colour of its own.

const COMPARABLE = {
  tfr: (population) => periodSeries("tfr", rowsOf(population, "period")),
  adjusted_tfr: (population) => periodSeries("adjusted_tfr", rowsOf(population, "period")),
  tfr_star: (population) => periodSeries("tfr_star", rowsOf(population, "period")),
  tfr_dagger: (population) => daggerSeries(rowsOf(population, "period")),
  acf: (population) => periodSeries("acf", rowsOf(population, "period")),
  completed: (population) => completedSeries(rowsOf(population, "cohort")),
  childless: (population) => sizeSeries(rowsOf(population, "parity"), "childless"),
};

const freshest = () => [...ANSWERING.values()].sort((a, b) => b.last_year - a.last_year).slice(0, 3).map((each) => each.population);

// A population keeps its colour while others come and go.
const compared = { measure: "tfr", codes: freshest(), colours: new Map() };

function colourOf(code) {
  const { codes, colours } = compared;
  for (const other of colours.keys()) if (!codes.includes(other)) colours.delete(other);
  if (!colours.has(code)) colours.set(code, DATA.palette.find((colour) => ![...colours.values()].includes(colour)));
  return colours.get(code);
}

function comparison(change) {
  const { measure, codes } = compared, label = STYLES[measure].label, chosen = codes.map((code) => BY_CODE.get(code));
  const lines = chosen.map((population) => ({
    ...COMPARABLE[measure](population), population, measure: null, quantity: label,
    name: fullName(population), colour: colourOf(population.population),
  }));
  const others = DATA.populations.filter((each) => !chosen.includes(each)).map((each) => [each.population, fullName(each)]);
  return figure({
    title: `${label} compared`, wide: true, populations: chosen, lines, x: "Year", y: CHILDREN,
    ...(measure === "completed" && BY_COHORT), ...(measure === "childless" && { ...BY_COHORT, y: "Per cent of women", digits: 1, caution: NO_MIGRATION }),
    controls: [
      choice("Measure", Object.keys(COMPARABLE).map((each) => [each, STYLES[each].label]), measure, (value) => change({ measure: value })),
      ...lines.map(({ name, colour, population }) => element("button", {
        ariaLabel: `Remove ${name}`, onclick: () => change({ codes: codes.filter((code) => code !== population.population) }),
      }, element("span", { className: "key", style: `color: ${colour}` }), `${name} ×`)),
      chosen.length < DATA.palette.length && others.length > 0 &&
        choice("Add a population", [["", "Add a population…"], ...others], "", (code) => change({ codes: [...codes, code] })),
    ],
    missing: lines.map(({ name, points }) => [`${label} for ${name}`, !points.length && "its own page says why"]),
    how: measure === "tfr_dagger" ? "In its shaded years TFR† is drawn as its nowcast."
      : "Drag across the chart to zoom in, and double-click to see all years.",
  });
}
