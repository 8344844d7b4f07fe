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

const MODELS = { period: ["Period", "tfr_star"], cohort_peak: ["Cohort,<br>peak", "tfr_dagger"], cohort: ["Cohort,<br>iterated", "tfr_dagger"] };

// Which kind of shift fits better, where both ways to estimate cohort shifts say the same.
function fitVerdict(fits) {
  const period = fits.find((fit) => fit.model === "period"), cohort = fits.filter((fit) => fit !== period);
  if (!period || !cohort.length) return "";
  if (fits.some((fit) => fit.grade === "doubtful")) return "Here the fits are doubtful.";
  const kind = cohort.every((fit) => fit.sse < 0.95 * period.sse) ? "cohort" : cohort.every((fit) => period.sse < 0.95 * fit.sse) && "period";
  return `Over ${period.first_year}–${period.last_year}, ${kind ? `${kind} shifts fit better` : "neither kind fits clearly better"}.`;
}

function fitChart(population) {
  const all = rowsOf(population, "fits"), [first] = all;
  const shown = all.filter((fit) =>
    fit.sse != null && fit.fit === "abridged" && fit.model in MODELS && fit.first_year === first.first_year && fit.last_year === first.last_year);
  return figure({
    title: "Which shift model fits better?", population, x: "Kind of shift", y: "Sum of squared errors",
    rows: shown.map(({ model, first_year, last_year, sse, grade: own }) => ({ model, first_year, last_year, sse, grade: own })),
    traces: shown.map(({ model, sse, grade: own }) => ({
      type: "bar", x: [MODELS[model][0]], y: [sse], text: [sse.toPrecision(3)], textposition: "outside", cliponaxis: false, width: 0.5,
      name: MODELS[model][0], meta: MODELS[model][1], marker: { color: STYLES[MODELS[model][1]].colour }, opacity: own === "doubtful" ? 0.4 : 1,
    })),
    layout: { margin: { b: 64 }, hovermode: false, yaxis: { range: [0, 1.15 * Math.max(...shown.map((fit) => fit.sse))] } },
    missing: [["model fit", whyMissing(all, "sse", "status", "fits")]],
    how: "A shorter bar is a model that reproduces the rates of all birth orders more closely. " +
      `Period shifts underlie TFR*, and cohort shifts by the peak method TFR†. ${fitVerdict(shown)}`,
  });
}
