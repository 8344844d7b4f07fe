// The charts of a population's years.

const RATE = "Births per woman";
const NO_DETAIL = `the report holds rates by age for ${count(DATA.mostDetailed)} populations only; the warehouse has all`;
const whyNoDetail = (population) => (!population.detailed ? NO_DETAIL : population.last_year ? null : reason("tfr"));

// The nowcast stands in for TFR† in its years, so that the present has one line for each measure.
function daggerSeries(rows) {
  const nowcast = periodSeries("tfr_dagger_nowcast", rows).points.map((point) => ({ ...point, series: STYLES.tfr_dagger_nowcast.label }));
  const settled = periodSeries("tfr_dagger", rows.filter((row) => row.tfr_dagger_nowcast == null));
  return { ...settled, points: [...settled.points, ...nowcast].sort((a, b) => a.x - b.x) };
}

// The forecast's fan opens from the last TFR, which is no part of it.
function outlookSeries(rows, tfr) {
  const line = series("outlook", rows, "year", { value: "tfr", grade: "grade", bounds: "" }), last = tfr.points.at(-1);
  if (!line.points.length) return line;
  return { ...line, points: [{ ...Object.fromEntries(BOUNDS.map((end) => [end, last.y])), ...last, isAnchor: true }, ...line.points] };
}

// Where the source changes. A partial year from the same source as the year before is no change.
const sourceMarks = ({ spans }) => spans.filter((span, at) => at && span.source !== spans[at - 1].source)
  .map((span) => ({ x: span.first_year - 0.5, words: span.provider ? providerOf(span) : "no source" }));

// Why some of the years on show have a doubtful adjusted TFR.
function doubtsOf(rows) {
  const doubtful = rows.slice(-RECENT_YEARS).filter((row) => row.adjusted_grade === "doubtful");
  const whyOf = (row) => (row.tfr_grade === "doubtful" || row.adjusted_status === "ok" ? "see the notes on the rates" : reason("adjusted_tfr", row.adjusted_status));
  return [...new Set(doubtful.map(whyOf))]
    .map((why) => ` It is doubtful in ${spans(doubtful.filter((row) => whyOf(row) === why).map((row) => row.year))}: ${why}.`).join("");
}

function adjustedChart(population) {
  const rows = rowsOf(population, "period"), has = (measure) => rows.some((row) => row[measure] != null);
  const outlook = rowsOf(population, "outlook"), tfr = periodSeries("tfr", rows), marks = sourceMarks(population);
  const on = { dagger: !has("adjusted_tfr") && has("tfr_dagger") }, view = {};
  const offered = [
    "dagger", "tfr_star", "tfr_star_smoothed", "tfr_p_star", "acf", "tfr_dagger",
    rows.slice(-5).every((row) => row.tfr_star_smoothed == null) && "crude", !has("tfr_star") && "tfr_star_no_order",
  ].filter((measure) => has(measure === "dagger" ? "tfr_dagger" : measure));
  const labelOf = (measure) => ({ dagger: "TFR†", tfr_dagger: "TFR† before its nowcast" })[measure] ?? STYLES[measure].label;
  const lineOf = (measure) => (measure === "dagger" ? daggerSeries(rows) : periodSeries(measure, rows, { name: labelOf(measure), thin: measure === "tfr_dagger" }));
  return redrawable(on, (change) => figure({
    title: "The TFR, and the TFR without timing", population, wide: true, view, marks, x: "Year", y: CHILDREN,
    controls: offered.length ? ["Add:", ...offered.map((measure) => toggle(labelOf(measure), Boolean(on[measure]), (checked) => change({ [measure]: checked })))] : [],
    lines: [tfr, periodSeries("adjusted_tfr", rows), outlookSeries(outlook, tfr), ...offered.filter((measure) => on[measure]).map(lineOf)],
    missing: [
      ["TFR", whyNoPeriod(rows, "tfr")], ["adjusted TFR", whyNoPeriod(rows, "adjusted_tfr")],
      ["forecast", rows.length > 0 && whyMissing(outlook, "tfr", "status", "outlook")],
    ],
    how: "Where the adjusted TFR lies above the black TFR, births were moving to later ages; where below, to earlier ones." + doubtsOf(rows) +
      (outlook[0]?.grade === "doubtful" ? ` The forecast is doubtful: ${outlook[0].status === "ok" ? "see the notes on the rates" : reason("outlook", outlook[0].status)}.` : "") +
      (marks.length ? " A dotted upright line marks a change of source." : "") +
      (on.dagger ? " In its shaded years TFR† is drawn as its nowcast: what it is expected to become as later years arrive." : ""),
  }));
}

function lexisChart(population) {
  const rows = rowsOf(population, "rates").map(({ year, age, rate }) => ({ year, age, asfr: rate == null ? null : rate / 1e5 }));
  const all = (values, [first, last] = extent([...new Set(values)])) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
  const [x, y] = rows.length ? [all(rows.map((row) => row.year)), all(rows.map((row) => row.age))] : [[], []];
  const z = y.map(() => x.map(() => null));
  for (const { year, age, asfr } of rows) z[age - y[0]][year - x[0]] = asfr;
  const surface = {
    type: "heatmap", x, y, z, colorscale: "Viridis", hoverongaps: false,
    colorbar: { title: { text: RATE, side: "right" }, thickness: 12 }, hovertemplate: "%{x}, age %{y}: %{z:.4f}<extra></extra>",
  };
  return figure({
    title: "Rates by year and age", population, x: "Year", y: "Age", rows, traces: rows.length ? [surface] : [],
    layout: { hovermode: "closest", xaxis: x.length < 9 ? { dtick: 1 } : {}, yaxis: { showgrid: false } },
    missing: [["Lexis surface", whyNoDetail(population)]],
    how: "Brighter is more births. A ridge that climbs means later childbearing; a cohort runs up along a diagonal.",
  });
}

function shiftsChart(population) {
  const period = rowsOf(population, "period"), age = 28;
  const all = rowsOf(population, "shifts").map((row) => ({ ...row, year: row.cohort + age }));
  // A cohort that crosses a gap or break has a row on either side: the later one counts from that stretch's first year.
  const shifts = [...new Map(all.filter((row) => row.year >= row.segment && row.year <= population.last_year).map((row) => [row.year, row])).values()];
  return figure({
    title: "The pace of postponement", population, x: `Year (for S′, when the cohort is ${age})`, y: "Years of delay added per year", include: [0],
    lines: [
      series("r_prime", period, "year", { name: "R′, by period", grade: "r_grade" }),
      series("s_prime", shifts, "year", { name: "S′, by cohort", grade: "grade" }),
    ],
    missing: [["R′", whyMissing(period, "r_prime", "r_status", "tfr")], ["S′", whyNoDetail(population) ?? whyMissing(all, "s_prime", "status")]],
    how: "Above zero, childbearing is moving later: R′ from one year to the next, S′ from one cohort to the next.",
  });
}
