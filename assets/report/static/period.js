// The charts of a population's years.

const RATE = "Births per woman";
const PERIOD_MEASURES = ["tfr", "tfr_dagger", "tfr_star", "acf"];
const NO_DETAIL = `the report holds rates by age for the first ${DATA.mostDetailed} populations only; the warehouse has all`;
const whyNoDetail = (population) => (population.place >= DATA.mostDetailed ? NO_DETAIL : population.last_year ? null : reason("tfr"));

// The nowcast stands in for TFR† in its years, so that the present has one line for each measure.
function daggerSeries(rows) {
  const nowcast = periodSeries("tfr_dagger_nowcast", rows).points.map((point) => ({ ...point, series: STYLES.tfr_dagger_nowcast.label }));
  const settled = periodSeries("tfr_dagger", rows.filter((row) => row.tfr_dagger_nowcast == null));
  return { ...settled, points: [...settled.points, ...nowcast].sort((a, b) => a.x - b.x) };
}

function adjustedChart(population) {
  const rows = rowsOf(population, "period"), has = (measure) => rows.some((row) => row[measure] != null);
  const on = { tfr_star: true, acf: true }, view = {};
  const offered = {
    tfr_star: "TFR*", acf: "ACF", tfr_dagger: "TFR† as it stands today",
    tfr_star_smoothed: STYLES.tfr_star_smoothed.label,
    ...(rows.slice(-5).every((row) => row.tfr_star_smoothed == null) && { crude: STYLES.crude.label }),
    ...(!has("tfr_star") && { tfr_star_no_order: STYLES.tfr_star_no_order.label }),
  };
  return redrawable(on, (change) => figure({
    title: "The TFR, and the TFR without timing", population, wide: true, view, x: "Year", y: CHILDREN,
    controls: Object.entries(offered).filter(([measure]) => has(measure)).map(([measure, label]) =>
      toggle(label, Boolean(on[measure]), (checked) => change({ [measure]: checked }))),
    lines: [
      periodSeries("tfr", rows),
      ...(on.tfr_dagger ? ["tfr_dagger", "tfr_dagger_nowcast"].map((measure) => periodSeries(measure, rows)) : [daggerSeries(rows)]),
      ...Object.keys(offered).filter((measure) => on[measure] && measure !== "tfr_dagger").map((measure) => periodSeries(measure, rows)),
    ],
    missing: PERIOD_MEASURES.map((measure) => [STYLES[measure].label, whyNoPeriod(rows, measure)]),
    how: "Where a coloured line lies above the black TFR, births were being postponed; where below, brought forward. " +
      "In its shaded years TFR† is drawn as its nowcast: what it is expected to become as later years arrive.",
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
