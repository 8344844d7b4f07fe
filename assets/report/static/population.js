// A population's page.

const NO_DETAIL = `the report holds rates by age for the first ${DATA.mostDetailed} populations only; the warehouse has all`;
const RATE = "Births per woman";
const whyNoDetail = (population) => (population.rates ? null : population.period ? NO_DETAIL : reason("tfr"));

function flags(rows) {
  return ["tfr_star", "tfr_dagger"].flatMap((measure) => {
    const flagged = rows.filter((row) => row[measure] != null && row[`${measure}_status`] !== "ok");
    const status = commonest(flagged.map((row) => row[`${measure}_status`]));
    return status ? [` ${STYLES[measure].label} is flagged in ${flagged.length} of its years; the commonest reason: ${reason(measure, status)}.`] : [];
  }).join("");
}

function adjustedChart(population) {
  const rows = rowsOf(population, "period"), noOrders = whyNoPeriod(rows, "tfr_star");
  const withoutOrders = noOrders ? [{ ...line("tfr_star_no_order", rows, "year", { dash: "dash", width: 1.5 }), visible: "legendonly" }] : [];
  return figure({
    title: "The TFR, and the TFR without timing", population, wide: true, x: "Year", y: CHILDREN,
    traces: [
      band("acf", rows, "year", "acf_lower_80", "acf_upper_80", "ACF, 80% interval"),
      band("tfr_dagger_nowcast", rows, "year", "nowcast_lower_80", "nowcast_upper_80", "Nowcast, 80% interval", 0.28),
      ...PERIOD_MEASURES.flatMap((measure) => periodLines(measure, rows)),
      line("tfr_dagger_nowcast", rows, "year", { dash: "dash" }),
      ...withoutOrders,
    ],
    missing: PERIOD_MEASURES.map((measure) => [STYLES[measure].label, whyNoPeriod(rows, measure)]),
    how: "Where a coloured line lies above the black TFR, births were being postponed; where below, brought forward. " +
      "Dotted stretches need care, and shaded bands are 80% intervals. Drag to zoom, and double-click to undo it." + flags(rows),
  });
}

function lexisChart(population) {
  const { year = [], age = [], rate = [] } = population.rates ?? {};
  const span = (values) => Array.from({ length: values.at(-1) - values[0] + 1 }, (_, at) => values[0] + at);
  const [x, y] = year.length ? [span(year), span(age)] : [[], []];
  const z = y.map(() => x.map(() => null));
  rate.forEach((value, at) => { z[age[at] - y[0]][year[at] - x[0]] = value == null ? null : value / 1e5; });
  const surface = {
    type: "heatmap", x, y, z, colorscale: "Viridis", hoverongaps: false,
    colorbar: { title: { text: RATE, side: "right" }, thickness: 12 }, hovertemplate: "%{x}, age %{y}: %{z:.4f}<extra></extra>",
  };
  return figure({
    title: "Rates by year and age", population, x: "Year", y: "Age", traces: year.length ? [surface] : [],
    layout: { hovermode: "closest", yaxis: { showgrid: false } }, missing: [["Lexis surface", whyNoDetail(population)]],
    how: "Brighter is more births. A ridge that climbs means later childbearing; a cohort runs up along a diagonal.",
  });
}

function shiftsChart(population) {
  const period = rowsOf(population, "period"), age = 28;
  const shifts = rowsOf(population, "shifts").map((row) => ({ ...row, year: row.cohort + age }))
    .filter((row) => row.year >= row.segment - 10 && row.year <= population.last_year + 5);
  return figure({
    title: "The pace of postponement", population, x: `Year (for S′, when the cohort is ${age})`, y: "Years of delay added per year",
    traces: [
      line("r_prime", period, "year", { name: "R′, by period" }),
      ...firmAndDotted("s_prime", shifts, "year", (row) => row.status !== "ok", "S′, cohort seen too briefly", { name: "S′, by cohort" }),
    ],
    missing: [["R′", whyMissing(period, "r_prime", "r_status", "tfr")], ["S′", whyNoDetail(population) ?? whyMissing(shifts, "s_prime", "status")]],
    how: "Above zero, childbearing is moving later: R′ from one year to the next, S′ from one cohort to the next.",
  });
}

function completedChart(population) {
  const all = rowsOf(population, "cohort"), rows = all.filter((row) => row.last_age >= 22);
  const open = rows.filter((row, at) => row.status !== "complete" || rows[at + 1]?.status === "ok");
  return figure({
    title: "Completed cohort fertility", population, x: "Year of birth", y: CHILDREN,
    traces: [
      band("completed", rows, "cohort", "lower_95", "upper_95", "95% interval", 0.14),
      band("completed", rows, "cohort", "lower_80", "upper_80", "80% interval", 0.28),
      line("observed", open.filter((row) => row.observed != null), "cohort"),
      ...firmAndDotted("completed", rows.filter((row) => row.completed != null), "cohort", (row) => row.status !== "complete", "Forecast", { name: "Completed" }),
    ],
    missing: [["completed fertility", whyMissing(rows.length ? rows : all, "completed", "status")]],
    how: "The children that the women born in each year end up with. The gap above the grey line is forecast, not yet born. " +
      "Forecasts for women under 30 assume that they catch up as earlier cohorts did; since 2010 such forecasts have been too high.",
  });
}

// The curves of Goldstein 2010, at exact age x.
function fittedRate(fit, x) {
  if (fit.method === "hadwiger") {
    const c = fit.mean_age;
    return (fit.k * fit.b / (c * Math.sqrt(Math.PI))) * (c / x) ** 1.5 * Math.exp(-(fit.b ** 2) * (c / x + x / c - 2));
  }
  const z = fit.b * (x - fit.modal_age);
  const fecund = fit.infertility_end == null ? 1 : (fit.infertility_end - x) / (fit.infertility_end - fit.infertility_start);
  return fit.k * fit.b * Math.exp(-z - Math.exp(-z)) * Math.min(Math.max(fecund, 0), 1);
}

const CURVES = { gompertz_infertility: ["Gompertz with infertility", "solid"], gompertz: ["Gompertz", "dash"], hadwiger: ["Hadwiger", "dot"] };

function cohortChart(population) {
  const curves = rowsOf(population, "curves"), cohorts = [...new Set(curves.map((fit) => fit.cohort))].filter((each) => each <= population.last_year - 18);
  let cohort = cohorts.find((each) => each >= population.last_year - 38);
  const along = (part) => rowsOf(population, part).filter((row) => row.year - row.age === cohort)
    .map((row) => ({ age: row.age, rate: row.rate == null ? null : row.rate / 1e5 }));
  const curve = (fit) => line("curve", Array.from({ length: 38 }, (_, at) => ({ age: 13 + at, curve: fittedRate(fit, 13.5 + at) })), "age",
    { name: CURVES[fit.method][0], dash: CURVES[fit.method][1], width: 1.8 });
  return redrawable((redraw) => {
    const fits = curves.filter((fit) => fit.cohort === cohort), seen = line("observed", along("rates"), "age", { value: "rate", name: "Observed" });
    return figure({
      title: cohort ? `The women born in ${cohort}` : "One cohort's rates", population, x: "Age", y: RATE,
      controls: cohort && ["Cohort", choice("Cohort", cohorts.map((each) => [each, String(each)]), cohort, (value) => { cohort = Number(value); redraw(); })],
      traces: [
        { ...seen, mode: "markers", marker: { ...seen.marker, size: 7 } },
        line("completed", along("forecast"), "age", { value: "rate", name: "Pooled forecast", width: 3.5 }),
        ...fits.filter((fit) => fit.k != null).map(curve),
      ],
      missing: [
        ["cohort to show", !cohort && (whyNoDetail(population) ?? "no cohort was seen from age 15 to 18")],
        ...fits.map((fit) => [`${CURVES[fit.method][0]} curve`, fit.k == null && reason("curve", fit.status)]),
      ],
      how: "Dots are the rates seen so far. Beyond the last dot, each line is one method's view of the births still to come.",
    });
  });
}

function momentumChart(population) {
  const rows = rowsOf(population, "momentum"), why = whyMissing(rows, "tfr", "status", "momentum");
  const recent = rowsOf(population, "period").filter((row) => row.year > population.last_year - 25);
  return figure({
    title: "If postponement stopped now", population, x: "Year", y: CHILDREN, missing: [["momentum", why]],
    traces: why ? [] : [
      line("tfr", recent, "year"),
      line("tfr", rows, "year", { name: "TFR with momentum", dash: "dash" }),
      line("tfr_dagger", rows, "year", { name: "Latest TFR†, provisional", dash: "dot" }),
    ],
    how: "A scenario, not a forecast: the TFR moves to the latest TFR† as the births that were postponed take place.",
  });
}

function fitChart(population) {
  const all = rowsOf(population, "fits"), [first] = all;
  const fits = all.filter((fit) => fit.sse != null && fit.fit === "abridged" && fit.first_year === first.first_year && fit.last_year === first.last_year);
  const models = { period: ["Period shifts", "tfr_star"], cohort: ["Cohort shifts", "tfr_dagger"] };
  const shown = fits.filter((fit) => fit.model in models), [best, other] = shown.toSorted((a, b) => a.sse - b.sse);
  const verdict = other ? ` Over ${best.first_year}–${best.last_year}, the ${best.model} model fits better, with ${Math.round(100 * (1 - best.sse / other.sse))}% less error.` : "";
  return figure({
    title: "Which shift model fits better?", population, x: "Model", y: "Sum of squared errors",
    traces: shown.map((fit) => ({
      type: "bar", x: [models[fit.model][0]], y: [fit.sse], text: [fixed(fit.sse, 3)], textposition: "outside", cliponaxis: false,
      width: 0.5, name: models[fit.model][0], meta: models[fit.model][1], marker: { color: STYLES[models[fit.model][1]].colour },
    })),
    layout: { showlegend: false, hovermode: false, margin: { l: 10, r: 14, t: 30, b: 10 } },
    missing: [["model fit", whyMissing(all, "sse", "status", "fits")]],
    how: "The shorter bar is the model that reproduces the rates of all birth orders more closely: period shifts underlie TFR*, cohort shifts TFR†." + verdict,
  });
}

function populationPage(population) {
  const years = population.first_year ? `Rates for ${population.first_year}–${population.last_year}` : "Cohort rates only";
  const charts = [adjustedChart, lexisChart, shiftsChart, completedChart, cohortChart, momentumChart, fitChart];
  return [
    element("h1", {}, population.name),
    paragraph("lead", [population.population !== population.name && population.population, years, `release ${population.release}`].filter(Boolean).join(" · ")),
    element("div", { className: "grid" }, charts.map((chart) => chart(population))),
  ];
}
