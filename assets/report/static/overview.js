// The overview: the table `countries`, as a chart and as a table, and a comparison.

const KINDS = ["country", "part", "other"];

// Countries before their parts; among them the latest data first, and then the lowest TFR.
const headlineRows = () => [...ANSWERING.values()].map((population) => ({ ...rowsOf(population, "headline")[0], population }))
  .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || b.last_year - a.last_year || a.tfr - b.tfr);

// A figure with its range under it. `prefix` begins the columns of its bounds and grade, and `topic` names its sentence.
function figureColumn(label, name, prefix, topic, show = fixed) {
  const value = (row) => (isSound(row[`${prefix}grade`]) ? row[name] : null);
  const cell = (row) => {
    const grade = row[`${prefix}grade`], [lower, upper] = ["lower_80", "upper_80"].map((end) => show(row[prefix + end]));
    const title = [sentenceOn(row.population, topic), ...(value(row) == null ? notesOf(row.population) : [])].filter(Boolean).join(" ");
    if (value(row) == null) return element("span", { className: grade, title }, grade === "doubtful" ? "doubtful" : "–");
    return element("span", { className: grade, title }, show(row[name]), element("small", {}, lower === upper ? "" : `${lower}–${upper}`));
  };
  return { label, number: true, value, show: cell };
}

const ROUGH_YEARS = { partial_year: "part of it", from_totals: "preliminary" };
const tempoEffect = (row) => (isSound(row.adjusted_grade) ? row.tempo_effect : null);

// The sparklines sort by how far the TFR has moved over their years.
function changeOfTfr(row) {
  const firstTfr = () => rowsOf(row.population, "period", ["year", "tfr"]).find(({ year, tfr }) => tfr != null && year > row.last_year - SPARK_YEARS)?.tfr;
  return row.tfr == null ? null : (row.population.tfrChange ??= row.tfr - firstTfr());
}

function trendOf({ population }) {
  const rows = rowsOf(population, "period", ["year", "tfr", "tfr_grade", "adjusted_tfr", "adjusted_grade"]);
  return sparkline(["tfr", "adjusted_tfr"].map((measure) => periodSeries(measure, rows)));
}

const tableOrder = {}; // it stays while a population's page is visited, as does what is searched for
const sought = { words: "", provider: "" };

const countriesTable = (rows) => table([
  {
    label: rows.some((row) => row.kind === "country") ? "Country" : "Population", value: (row) => row.population.name,
    show: ({ population }) => element("span", {}, linkTo(population.population), element("small", {}, sourceOf(population))),
  },
  { label: "Year", number: true, value: (row) => row.last_year, show: (row) => element("span", {}, row.last_year ?? "–", element("small", {}, ROUGH_YEARS[row.tfr_status])) },
  figureColumn("TFR", "tfr", "tfr_", "tfr"),
  figureColumn("Adjusted TFR", "adjusted_tfr", "adjusted_", "adjusted_tfr"),
  { label: "Effect of timing", number: true, value: tempoEffect, show: (row) => signed(tempoEffect(row)) },
  { label: `Last ${SPARK_YEARS} years`, value: changeOfTfr, show: trendOf },
  figureColumn("Family size", "completed", "completed_", "completed"),
  rows.some((row) => row.childless != null) && figureColumn("Childless", "childless", "childless_", "childless", (share) => `${fixed(100 * share, 0)}%`),
  figureColumn("TFR in 5 years", "forecast_tfr", "forecast_"),
].filter(Boolean), rows, tableOrder);

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function isSought({ population }) {
  population.searchText ??= folded([population.name, population.population, population.country, ...population.other_names].join(" "));
  return (!sought.provider || providersOf(population).includes(sought.provider)) &&
    folded(sought.words).split(/\s+/).every((word) => population.searchText.includes(word));
}

function finder(rows, shown) {
  const tally = element("span", { className: "note", role: "status" });
  const find = (what) => {
    Object.assign(sought, what);
    const found = rows.filter(isSought);
    shown.keep(isSought);
    tally.textContent = `${found.length < rows.length ? `${count(found.length)} of ` : ""}${count(rows.length)} ${rows.length > 1 ? "rows" : "row"}`;
    return found;
  };
  const search = element("input", {
    type: "search", ariaLabel: "Search populations", placeholder: "Search by name or code", value: sought.words,
    oninput: () => find({ words: search.value }),
    onkeydown: ({ key }) => { if (key === "Enter" && find({}).length === 1) location.hash = addressOf(find({})[0].population.population); },
  });
  find({});
  const providers = [...new Set(rows.flatMap((row) => providersOf(row.population)))].sort();
  return element("div", { className: "controls" }, search, providers.length > 1 &&
    choice("Provider", [["", "All providers"], ...providers.map((each) => [each, each])], sought.provider, (provider) => find({ provider })), tally);
}

function overviewPage() {
  const rows = headlineRows(), shown = countriesTable(rows);
  shown.classList.add("tall", "countries");
  return [
    element("h1", {}, "Fewer children, or only later ones?"),
    paragraph("lead", "The total fertility rate (TFR) falls when women have fewer children, and also when they only have them later. " +
      "The adjusted TFR is what it would be if the timing of births stood still."),
    element("div", { className: "grid" }, rankingChart(rows)),
    element("h2", {}, "The latest figures"),
    finder(rows, shown),
    shown,
    paragraph("note", "Children per woman, with 80% intervals. A bold figure is firm; the others are provisional, so quote them with their interval. " +
      "The effect of timing is the TFR less the adjusted TFR. " +
      `Family size and childlessness are forecasts for the women who turned ${DATA.headlineAge} in that year; childlessness assumes no migration. ` +
      "Each row's page says why a figure is doubtful or missing."),
    element("h2", { id: "compare" }, "Compare populations"),
    element("div", { className: "grid" }, redrawable(compared, comparison)),
  ];
}
