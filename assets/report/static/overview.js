// The overview: the latest figures, a comparison, and a small chart of every population.

const TERMS = {
  tfr: "The total fertility rate. It falls when women have fewer children, and also when they only have them later.",
  tfr_star: "The TFR without postponement that strikes all ages in a year (Bongaarts and Feeney). It needs birth orders.",
  tfr_dagger: "The TFR without postponement that passes from cohort to cohort (Goldstein and Cassidy).",
  acf: "The average completed fertility of the cohorts that are having children in the year (Schoen).",
};

// A population's lines, and the point of each that the table shows.
function latestOf(population) {
  const period = rowsOf(population, "period"), last = (measure) => periodSeries(measure, period).points.at(-1);
  const ofCohort = (line) => line.points.find((point) => point.x === population.born);
  const [tfr, dagger] = [last("tfr"), daggerSeries(period).points.at(-1)];
  return {
    population, period, tfr, tfr_star: last("tfr_star"), tfr_dagger: dagger, acf: last("acf"),
    effect: tfr && dagger?.x === tfr.x ? { x: tfr.x, y: tfr.y - dagger.y, grade: worse(tfr.grade, dagger.grade) } : null,
    completed: ofCohort(completedSeries(rowsOf(population, "cohort"))),
    childless: ofCohort(sizeSeries(rowsOf(population, "parity"), "childless")),
  };
}

const GRADE_MARKS = { firm: "", provisional: "p", doubtful: "?" };

function pointColumn(label, name, { show = fixed, dated = true } = {}) {
  const cell = (row) => {
    const point = row[name];
    if (!point) return element("span", {}, "–", element("sup"));
    const interval = point.lower_80 == null ? "" : `; 80% interval ${show(point.lower_80)} to ${show(point.upper_80)}`;
    return element("span", { className: point.grade, title: point.grade + interval },
      dated && point.x !== row.tfr?.x && element("small", {}, `${point.x}: `), show(point.y), element("sup", {}, GRADE_MARKS[point.grade]));
  };
  return { label, number: true, value: (row) => row[name]?.y, show: cell };
}

const latestTable = (rows) => table([
  { label: "Population", value: (row) => row.population.name, show: ({ population }) => linkTo(population.population, population.name) },
  ...(PROVIDERS.length > 1 ? [{ label: "Provider", value: (row) => providerOf(row.population) }] : []),
  { label: "Year", number: true, value: (row) => row.tfr?.x },
  ...PERIOD_MEASURES.map((measure) => pointColumn(STYLES[measure].label, measure)),
  pointColumn("Tempo effect", "effect", { show: signed }),
  pointColumn("Family size", "completed", { dated: false }),
  pointColumn("Childless", "childless", { dated: false, show: (value) => `${fixed(value, 0)}%` }),
], rows);

function smallChart({ population, period }) {
  const made = figure({
    title: "TFR and adjusted measures", heading: linkTo(population.population), population, small: true, x: "Year", y: CHILDREN,
    lines: [periodSeries("tfr", period), daggerSeries(period), periodSeries("tfr_star", period), periodSeries("acf", period)],
    missing: [["TFR", whyNoPeriod(period, "tfr")]],
  });
  return Object.assign(made, { population });
}

// What is searched for stays while a population's page is visited.
const sought = { words: "", provider: "" };
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function isSought(population) {
  const text = folded([population.name, population.population, population.country, providerOf(population)].join(" "));
  return ["", providerOf(population)].includes(sought.provider) && folded(sought.words).split(/\s+/).every((word) => text.includes(word));
}

function finder(latest, charts) {
  const tally = element("span", { className: "note", role: "status" });
  const find = (what) => {
    Object.assign(sought, what);
    const found = new Set(DATA.populations.filter(isSought)), { length } = DATA.populations;
    latest.keep((row) => found.has(row.population));
    for (const chart of charts) chart.hidden = !found.has(chart.population);
    tally.textContent = `${found.size < length ? `${count(found.size)} of ` : ""}${count(length)} ${length > 1 ? "populations" : "population"}`;
    return [...found];
  };
  const search = element("input", {
    type: "search", ariaLabel: "Search populations", placeholder: "Search by name or code", value: sought.words,
    oninput: () => find({ words: search.value }),
    onkeydown: ({ key }) => { if (key === "Enter" && find({}).length === 1) location.hash = addressOf(find({})[0].population); },
  });
  find({});
  const providers = [["", "All providers"], ...PROVIDERS.map((each) => [each, each])];
  return element("div", { className: "controls" }, search,
    PROVIDERS.length > 1 && choice("Provider", providers, sought.provider, (provider) => find({ provider })), tally);
}

function overviewPage() {
  const rows = DATA.populations.map(latestOf), latest = latestTable(rows), charts = rows.map(smallChart);
  latest.classList.add("tall");
  return [
    element("h1", {}, "Fewer children, or only later ones?"),
    paragraph("lead", "Where the adjusted measures lie above the TFR, births are being postponed, " +
      "and the TFR understates how many children women have."),
    element("div", { className: "terms" }, Object.entries(TERMS).map(([measure, words]) =>
      element("div", { className: "card" }, element("h3", {}, keyOf(measure), STYLES[measure].label), paragraph("note", words)))),
    element("h2", {}, "The latest figures"),
    finder(latest, charts),
    latest,
    paragraph("note", "Children per woman. A p marks a provisional figure, which will move, and a ? a doubtful one, which should not be quoted. " +
      "TFR† is its nowcast, and the tempo effect is the TFR less that. " +
      `Family size and childlessness are forecasts for the women who turned ${DATA.headlineAge} in that year. ` +
      `A population's page gives the intervals, and says why a figure is missing.`),
    element("h2", { id: "compare" }, "Compare populations"),
    element("div", { className: "grid" }, redrawable(compared, comparison)),
    element("h2", {}, "Each population"),
    paragraph("note looks", `Children per woman in the last ${RECENT_YEARS} years, each on its own scale. `,
      PERIOD_MEASURES.map((measure) => element("span", { className: "look" }, keyOf(measure), STYLES[measure].label)), GRADES.map(gradeKey)),
    element("div", { className: "grid small" }, charts),
  ];
}
