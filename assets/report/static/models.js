// The charts of the shift models.

function momentumChart(population) {
  const rows = rowsOf(population, "momentum"), why = whyMissing(rows, "tfr", "status", "momentum");
  const recent = rowsOf(population, "period").filter((row) => row.year > population.last_year - 25);
  return figure({
    title: "If postponement stopped now", population, x: "Year", y: CHILDREN, missing: [["momentum", why]],
    lines: why ? [] : [
      periodSeries("tfr", recent, { labelsLeft: true }),
      series("momentum", rows, "year", { value: "tfr", grade: "grade" }),
      series("tfr_dagger", rows, "year", { name: "Latest TFR†", grade: "grade", thin: true }),
    ],
    how: "A scenario, not a forecast: the TFR moves to the latest TFR†, as it stands today, while the postponed births take place.",
  });
}

const MODELS = { period: ["Period shifts", "tfr_star"], cohort: ["Cohort shifts", "tfr_dagger"] };

function fitChart(population) {
  const all = rowsOf(population, "fits"), [first] = all;
  const shown = all.filter((fit) =>
    fit.sse != null && fit.fit === "abridged" && fit.model in MODELS && fit.first_year === first.first_year && fit.last_year === first.last_year);
  const [best, other] = shown.toSorted((a, b) => a.sse - b.sse), gain = other?.sse > 0 ? Math.round(100 * (1 - best.sse / other.sse)) : 0;
  const verdict = gain < 5 ? "the two fit about equally well" : `the ${best.model} model fits better, with ${gain}% less error`;
  const grade = other && worse(best.grade, other.grade);
  return figure({
    title: "Which shift model fits better?", population, x: "Model", y: "Sum of squared errors",
    rows: shown.map(({ model, first_year, last_year, sse, grade: own }) => ({ model, first_year, last_year, sse, grade: own })),
    traces: shown.map(({ model, sse, grade: own }) => ({
      type: "bar", x: [MODELS[model][0]], y: [sse], text: [sse.toPrecision(3)], textposition: "outside", cliponaxis: false, width: 0.5,
      name: MODELS[model][0], meta: MODELS[model][1], marker: { color: STYLES[MODELS[model][1]].colour }, opacity: own === "doubtful" ? 0.4 : 1,
    })),
    layout: { hovermode: false, yaxis: { range: [0, 1.15 * Math.max(...shown.map((fit) => fit.sse))] } },
    missing: [["model fit", whyMissing(all, "sse", "status", "fits")]],
    how: "The shorter bar is the model that reproduces the rates of all birth orders more closely: period shifts underlie TFR*, cohort shifts TFR†." +
      (!other ? "" : grade === "doubtful" ? " Here the fits are doubtful." : ` Over ${best.first_year}–${best.last_year}, ${verdict}.`),
  });
}
