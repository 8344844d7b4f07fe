// Past forecasts against what happened.

const HINDSIGHT = "The method had learned from years after that release, which flatters it.";

function recordWords(rows) {
  const howMany = (test) => rows.filter(test).length, revision = Math.max(...rows.map((row) => Math.abs(row.revision)));
  return [
    `Of ${rows.length} cohorts, ${howMany((row) => row.inside_80)} came within the 80% interval, ` +
      `and ${howMany((row) => row.error > 0)} had fewer children than forecast.`,
    revision >= 0.005 && `Revised rates alone moved a cohort by up to ${fixed(revision)}.`,
    rows.some((row) => row.hindsight) && HINDSIGHT,
  ].filter(Boolean).join(" ");
}

function recordChart(population) {
  const all = rowsOf(population, "record"), releases = [...new Set(all.map((row) => row.release))], state = { release: releases[0] };
  return redrawable(state, (change) => {
    const rows = all.filter((row) => row.release === state.release);
    const around = rows.map((row) => ({
      ...row, ...Object.fromEntries(["forecast", "observed", ...BOUNDS].map((name) => [name, row[name] == null ? null : row[name] - row.forecast])),
    }));
    return figure({
      title: rows.length ? `The forecasts of ${state.release}` : "Past forecasts", population, ...BY_COHORT, rows,
      y: "Children, less the forecast", least: 0.05,
      controls: releases.length > 1 ? pick("Release", releases, state.release, (release) => change({ release })) : [],
      lines: [
        series("completed", around, "cohort", { value: "forecast", name: "Forecast", bounds: "", grade: "grade" }),
        series("observed", around, "cohort", { name: "What happened", dots: true }),
      ],
      missing: [["record", !rows.length && "it takes an earlier release with forecasts for ages that have since been seen"]],
      how: `Each cohort then under ${DATA.recordAge}, at the age that it has since reached. ${recordWords(rows)}`,
    });
  });
}

function recordSummary() {
  if (!DATA.record.length) return [];
  const percentField = (label, name) => field(label, name, { number: true, show: (row) => `${fixed(100 * row[name], 0)}%` });
  return [
    element("h2", {}, "Past forecasts against what happened"),
    paragraph("note", "Children per woman by the age that each cohort has since reached, over all populations. " +
      "An error above 0 is a forecast that was too high. " +
      "With hindsight, the method had learned from years after the release, which flatters it."),
    table([
      field("Year of release", "released"), field("Aged then", "ages"), { label: "Hindsight", value: (row) => (row.hindsight ? "yes" : "no") },
      countField("Populations", "populations"), countField("Cohorts", "cohorts"),
      field("Mean error", "bias", { number: true, show: (row) => signed(row.bias, 3) }), figureField("Mean absolute error", "miss", 3),
      percentField("Within the 80% interval", "inside_80"), percentField("Within the 95%", "inside_95"),
    ], DATA.record),
  ];
}
