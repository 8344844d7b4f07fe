// A population's page: what happened, in sentences and then in charts, and where its rates come from.

// Each section's heading and charts. Without birth orders, one line stands for the charts that need them.
function sectionsOf(population) {
  const ordered = population.has_birth_orders || rowsOf(population, "parity").length > 0 ||
    rowsOf(population, "period").some((row) => row.patfr != null);
  const noOrders = () => paragraph("missing wide", "No TFR by order, parity or childlessness: they need rates by birth order.");
  return [
    ["Year by year", ordered ? [adjustedChart, splitChart, changeByOrderChart] : [adjustedChart, splitChart, shiftsChart]],
    ["Cohort by cohort", [completedChart, recuperationChart, pathsChart, cohortChart]],
    ["Birth order and parity", ordered ? [sizeChart, progressionChart, orderChart, parityChart] : [noOrders]],
    ["Timing, models and past forecasts", [lexisChart, ordered && shiftsChart, momentumChart, fitChart, recordChart].filter(Boolean)],
  ];
}

const isOpening = ({ topic }) => DATA.openingTopics.includes(topic);
const notesOf = (population) => population.findings.filter(({ topic }) => topic === DATA.topics.note).map(({ text }) => text);

function sentencesOf({ findings }) {
  const item = ({ text, grade }) => element("li", {}, text, " ", grade !== "none" && badge(grade));
  const rest = findings.filter((each) => !isOpening(each));
  return element("div", { className: "findings card" },
    findings.length ? element("ul", { className: "opening" }, findings.filter(isOpening).map(item)) : paragraph("", "Run fertempo refresh for the sentences."),
    rest.length > 0 && element("ul", { className: "notes" }, rest.map(item)));
}

const yearsOf = (each) => [...new Set([each.first_year, each.last_year])].join("–");
const linkList = (populations, wordsOf) => populations.flatMap((each, at) => [at ? " · " : "", linkTo(each.population, wordsOf(each))]);

// The country's page links to its single sources, and they link back.
function sourceLinks(population) {
  const all = DATA.populations.filter((each) => each.territory === population.territory), answering = ANSWERING.get(population.territory);
  const others = all.filter((each) => each !== population && each !== answering);
  if (all.length === 1) return null;
  const wordsOf = (each) => `${each.name === answering.name ? "" : `${each.name}, `}${providerOf(each)} ${yearsOf(each)}`.trim();
  const onclick = () => { compared.codes = all.slice(0, DATA.palette.length).map((each) => each.population); };
  const later = answering.last_year > population.last_year ? `, which runs to ${answering.last_year}` : "";
  return [
    population !== answering && paragraph("missing", "This page shows one source alone. For the figures to quote, see ", linkTo(answering.population), `${later}.`),
    paragraph("", others.length > 0 && [population.spans.length ? "Single sources: " : "Other sources: ", ...linkList(others, wordsOf), " · "],
      element("a", { href: "#compare", onclick }, "compare the sources")),
  ];
}

// The whole country and its other parts. The country comes first, and a long list is folded.
function partLinks(population) {
  const parts = [...ANSWERING.values()].filter((each) => each.country && each.country === population.country && each.territory !== population.territory)
    .sort((a, b) => (b.territory === b.country) - (a.territory === a.country));
  const [first, rest] = [parts.slice(0, 6), parts.slice(6)];
  return first.length > 0 && [
    paragraph("", population.territory === population.country ? "Parts: " : "In the same country: ", linkList(first, fullName)),
    rest.length > 0 && element("details", {}, element("summary", {}, `${rest.length} more`), linkList(rest, fullName)),
  ];
}

// Where some years of a joined series come from.
function spanWords(span) {
  const basis = { tfrs: ", from TFRs alone", births: ", from counts of births alone", partial_year: `, from ${span.months} months` }[span.basis] ?? "";
  const link = span.basis === "rates" && Math.abs(span.factor - 1) >= 0.0005 ? `, times ${fixed(span.factor, 3)} to link it` : "";
  return span.provider ? providerOf(span) + basis + link : "no source; the mean of the years before and after";
}

function aboutRates(population) {
  const credit = ({ citation, licence, files }) =>
    paragraph("", citation && `${citation} `, licence && `Terms: ${licence.replace(/\.$/, "")}. `, `Read from ${files.join(", ")}.`);
  const caveat = ({ caveat: code, note, years }) =>
    element("li", {}, element("span", { className: "years" }, `${spans(years)}: `), note ?? DATA.caveats[code]);
  return element("section", { className: "about" },
    element("h2", {}, "About these rates"),
    population.spans.length > 0 && element("ul", {}, population.spans.map((span) =>
      element("li", {}, element("span", { className: "years" }, `${yearsOf(span)}: `), spanWords(span)))),
    population.credits.map(credit),
    population.caveats.length
      ? [paragraph("", "What was converted, assumed or flagged:"), element("ul", {}, population.caveats.map(caveat))]
      : paragraph("", population.conversions ?? "Nothing was converted, assumed or flagged."));
}

function populationPage(population) {
  const years = population.first_year ? yearsOf(population) : "cohort rates only";
  const release = population.release.startsWith("undated") ? "undated release" : `release of ${population.release}`;
  const about = aboutRates(population), { length } = population.caveats;
  const facts = [population.population !== population.name && population.population, sourceOf(population), years, !population.spans.length && release];
  return [
    element("h1", {}, population.name),
    paragraph("lead", facts.filter(Boolean).join(" · "), length > 0 &&
      element("button", { className: "link", onclick: () => about.scrollIntoView() }, `${length} ${length > 1 ? "notes" : "note"} on the rates`)),
    element("div", { className: "relatives" }, sourceLinks(population), partLinks(population)),
    sentencesOf(population),
    gradesExplained(),
    ...sectionsOf(population).flatMap(([heading, charts]) => [
      element("h2", {}, heading), element("div", { className: "grid" }, charts.map((chart) => chart(population))),
    ]),
    about,
  ].filter(Boolean);
}
