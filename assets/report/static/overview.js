// The overview: the latest figures, a comparison, and a small chart of every population.

const TERMS = {
  tfr: "The total fertility rate. It falls when women have fewer children, and also when they only have them later.",
  tfr_star: "The TFR without postponement that strikes all ages in a year (Bongaarts and Feeney). It needs birth orders.",
  tfr_dagger: "The TFR without postponement that passes from cohort to cohort (Goldstein and Cassidy).",
  acf: "The average completed fertility of the cohorts that are having children in the year (Schoen).",
};
const HEADLINE_AGE = 35;

function latestOf(population) {
  const period = rowsOf(population, "period"), cohorts = rowsOf(population, "cohort");
  const last = (measure) => period.findLast((row) => row[measure] != null);
  const cohort = cohorts.findLast((row) => row.completed != null && row.last_age >= HEADLINE_AGE);
  return { population, period, cohorts, last, cohort, now: last("tfr") };
}

const missingCell = (why) => element("small", { title: why }, why.includes("birth order") ? "no birth orders" : "not estimated");

function measureColumn(measure, subject = measure) {
  const value = (row) => row.last(measure)?.[measure];
  const show = (row) => {
    const found = row.last(measure);
    if (!found) return missingCell(whyNoPeriod(row.period, subject) ?? "its last years cannot be estimated");
    const status = found[`${subject}_status`] ?? "ok";
    const flagged = !["ok", "partly_imputed", "mostly_imputed"].includes(status);
    return [
      flagged && element("small", { title: reason(subject, status) }, "flagged "),
      found.year !== row.now?.year && element("small", {}, `in ${found.year} `),
      fixed(value(row)),
    ];
  };
  return { label: STYLES[measure].label, number: true, value, show };
}

function latestTable() {
  const effect = ({ now }) => (now?.tfr_dagger_nowcast == null ? null : now.tfr_dagger_nowcast - now.tfr);
  const completed = (row) => row.cohort
    ? [element("small", {}, `born ${row.cohort.cohort} `), fixed(row.cohort.completed)]
    : missingCell(`no cohort was seen from age 15 to ${HEADLINE_AGE}`);
  return table([
    { label: "Population", value: (row) => row.population.name, show: (row) => linkTo(row.population.population) },
    { label: "Year", number: true, value: (row) => row.now?.year },
    ...["tfr", "tfr_star", "tfr_dagger"].map((measure) => measureColumn(measure)),
    measureColumn("tfr_dagger_nowcast", "tfr_dagger"),
    measureColumn("acf"),
    { label: "Tempo effect", number: true, value: effect, show: (row) => fixed(effect(row)) },
    { label: "Completed fertility", number: true, value: (row) => row.cohort?.completed, show: completed },
  ], DATA.populations.map(latestOf));
}

const MARKS = [["solid", "circle"], ["dash", "square"], ["dot", "diamond"], ["dashdot", "triangle-up"], ["longdash", "x"], ["solid", "star"]];
const compared = { measure: "tfr", codes: DATA.populations.slice(0, 3).map((each) => each.population) };

function comparedLine(population, at) {
  const { measure } = compared, time = measure === "completed" ? "cohort" : "year";
  const rows = rowsOf(population, time === "cohort" ? "cohort" : "period").filter((row) => !(row.last_age < 25));
  const [dash, symbol] = MARKS[at];
  const trace = line(measure, rows, time, { name: plain(population.name), dash, width: 2 });
  const why = time === "cohort" ? whyMissing(rows, measure, "status") : whyNoPeriod(rows, measure);
  return { trace: { ...trace, mode: "lines+markers", marker: { ...trace.marker, symbol, size: 9, maxdisplayed: 14 } }, why };
}

function comparison(redraw) {
  const change = (what) => { Object.assign(compared, what); redraw(); };
  const label = STYLES[compared.measure].label, chosen = compared.codes.map((code) => BY_CODE.get(code));
  const lines = chosen.map(comparedLine);
  const others = DATA.populations.filter((each) => !chosen.includes(each)).map((each) => [each.population, each.name]);
  const measures = [...PERIOD_MEASURES, "completed"].map((measure) => [measure, STYLES[measure].label]);
  return figure({
    title: `${label} compared`, wide: true, traces: lines.map(({ trace }) => trace),
    x: compared.measure === "completed" ? "Year of birth" : "Year", y: CHILDREN,
    controls: [
      choice("Measure", measures, compared.measure, (measure) => change({ measure })),
      ...chosen.map(({ name, population }) => element("button", {
        ariaLabel: `Remove ${name}`, onclick: () => change({ codes: compared.codes.filter((code) => code !== population) }),
      }, `${name} ×`)),
      chosen.length < MARKS.length && others.length > 0 &&
        choice("Add a population", [["", "Add a population…"], ...others], "", (code) => change({ codes: [...compared.codes, code] })),
    ],
    missing: lines.map(({ why }, at) => [`${label} for ${chosen[at].name}`, why]),
    how: "Each line is one population, told apart by its marks. The last values of TFR†, ACF and completed fertility " +
      "are provisional or forecast: a population's own page shows their intervals.",
  });
}

function smallChart(population) {
  const rows = rowsOf(population, "period");
  return figure({
    title: "TFR and adjusted measures", heading: linkTo(population.population), population, small: true,
    x: "Year", y: CHILDREN, traces: PERIOD_MEASURES.toReversed().flatMap((measure) => periodLines(measure, rows, { width: 1.5 })),
    missing: [["TFR", whyNoPeriod(rows, "tfr")]], how: "Colour above black: births were being postponed.",
  });
}

function overviewPage() {
  return [
    element("h1", {}, "Fewer children, or only later ones?"),
    paragraph("lead", "Where the adjusted measures lie above the TFR, births are being postponed, and the TFR understates how many children women have."),
    element("div", { className: "terms" }, Object.entries(TERMS).map(([measure, words]) =>
      element("div", { className: "card" }, element("h3", {}, keyOf(measure), STYLES[measure].label), paragraph("note", words)))),
    element("h2", {}, "The latest figures"),
    latestTable(),
    paragraph("note", "Children per woman; click a heading to sort. The latest TFR† is provisional: the nowcast is what it is expected to " +
      "become as later years arrive, and the tempo effect is that nowcast less the TFR. The latest ACF rests largely on forecasts. " +
      `Completed fertility is the forecast for the youngest cohort seen to age ${HEADLINE_AGE}. A population's page says why a figure is missing or flagged.`),
    element("h2", {}, "Compare populations"),
    element("div", { className: "grid" }, redrawable(comparison)),
    element("h2", {}, "Every population"),
    paragraph("note", ...PERIOD_MEASURES.flatMap((measure) => [keyOf(measure), `${STYLES[measure].label}\u2003`]), "Dotted where provisional or flagged."),
    element("div", { className: "grid small" }, DATA.populations.map(smallChart)),
  ];
}
