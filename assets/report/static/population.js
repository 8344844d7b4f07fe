// A population's page: what happened, in sentences and then in charts, and where its rates come from.

// Each section's heading and charts. Without birth orders, one line stands for the charts that need them.
function sectionsOf(population) {
  const ordered = population.has_birth_orders || rowsOf(population, "parity").length > 0 ||
    rowsOf(population, "period").some((row) => row.patfr != null);
  const noOrders = () => paragraph("missing wide", "No TFR by order, parity or childlessness: they need rates by birth order.");
  return [
    ["Year by year", ordered ? [adjustedChart, splitChart, orderSplitChart] : [adjustedChart, splitChart, shiftsChart]],
    ["Cohort by cohort", [completedChart, pathsChart, cohortChart, recordChart]],
    ["Birth order and parity", ordered ? [sizeChart, progressionChart, orderChart, parityChart] : [noOrders]],
    ["The timing of births", [lexisChart, ordered && shiftsChart, momentumChart, fitChart].filter(Boolean)],
  ];
}

function findingsOf(population) {
  const item = ({ topic, text, grade }) =>
    [element("dt", {}, topic, grade !== "none" && badge(grade)), element("dd", {}, text)];
  return element("dl", { className: "findings card" }, population.findings.flatMap(item));
}

// The country's other sources and its parts; by name, where a file gives no country. Those of the same name come first.
function relatives(population) {
  const isKin = (each) => (population.country && each.country ? each.country === population.country : each.name === population.name);
  const others = DATA.populations.filter((each) => each !== population && isKin(each))
    .sort((a, b) => (b.name === population.name) - (a.name === population.name));
  if (!others.length) return null;
  const later = (each) => (each.last_year > population.last_year ? `, which runs to ${each.last_year}` : "");
  const links = (some) =>
    some.flatMap((each, at) => [at ? " · " : "", linkTo(each.population, `${each.name} (${providerOf(each)})`), later(each)]);
  const most = DATA.palette.length - 1, rest = others.slice(most);
  const onclick = () => { compared.codes = [population, ...others.slice(0, most)].map((each) => each.population); };
  return element("div", { className: "relatives" },
    paragraph("", "Also for this country: ", links(others.slice(0, most)), " · ", element("a", { href: "#compare", onclick }, "compare them")),
    rest.length > 0 && element("details", {}, element("summary", {}, `${rest.length} more`), links(rest)));
}

function aboutRates(population) {
  const credit = ({ citation, licence, files }) =>
    paragraph("", citation && `${citation} `, licence && `Terms: ${licence.replace(/\.$/, "")}. `, `Read from ${files.join(", ")}.`);
  const caveat = ({ caveat: code, note, years }) =>
    element("li", {}, element("span", { className: "years" }, `${spans(years)}: `), note ?? DATA.caveats[code]);
  return element("section", { className: "about" },
    element("h2", {}, "About these rates"),
    population.credits.map(credit),
    population.caveats.length
      ? [paragraph("", "What was converted, assumed or flagged:"), element("ul", {}, population.caveats.map(caveat))]
      : paragraph("", population.conversions ?? "Nothing was converted, assumed or flagged."));
}

function populationPage(population) {
  const years = population.first_year ? `rates for ${population.first_year}–${population.last_year}` : "cohort rates only";
  const release = population.release.startsWith("undated") ? "undated release" : `release of ${population.release}`;
  const about = aboutRates(population), { length } = population.caveats;
  const facts = [population.population !== population.name && population.population, sourceOf(population), years, release];
  return [
    element("h1", {}, population.name),
    paragraph("lead", facts.filter(Boolean).join(" · "), length > 0 &&
      element("button", { className: "link", onclick: () => about.scrollIntoView() }, `${length} ${length > 1 ? "notes" : "note"} on the rates`)),
    relatives(population),
    findingsOf(population),
    gradesExplained(),
    ...sectionsOf(population).flatMap(([heading, charts]) => [
      element("h2", {}, heading), element("div", { className: "grid" }, charts.map((chart) => chart(population))),
    ]),
    about,
  ].filter(Boolean);
}
