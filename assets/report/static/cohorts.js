// The charts of a population's cohorts.

const YOUNGEST = 25; // a cohort under this age is nearly all forecast
const BY_COHORT = { x: "Year of birth", time: "cohort" };
const grownUp = (rows) => rows.filter((row) => row.last_age >= YOUNGEST - 1);
const completedSeries = (rows, more = {}) => series("completed", grownUp(rows), "cohort", { grade: "grade", bounds: "", ...more });

function completedChart(population) {
  const all = rowsOf(population, "cohort"), rows = grownUp(all);
  const open = rows.filter((row) => row.status !== "complete" && row.observed >= 0.7 * row.completed); // lower, it would squeeze the rest
  return figure({
    title: "Completed cohort fertility", population, ...BY_COHORT, y: CHILDREN,
    lines: [completedSeries(rows, { name: "Completed" }), series("observed", open, "cohort", { name: "Born so far", thin: true, labelsLeft: true })],
    missing: [["completed fertility", whyMissing(rows.length ? rows : all, "completed", "status")]],
    how: "The children that the women born in each year end up with. The gap above the grey line is forecast, not yet born: " +
      "the younger the women, the more rests on how far earlier cohorts made up for a late start.",
  });
}

function recuperationWords(row) {
  const share = (index) => `${fixed(100 * index, 0)}%`, [lower, upper] = [row.lower_80, row.upper_80].map(share);
  return `Those born in ${row.cohort} were ${fixed(row.postponed)} children behind at age ${row.trough_age}, and ` +
    `${row.last_age >= 49 ? "made" : "are expected to make"} up ${share(row.recuperation_index)} of that${lower === upper ? "" : ` (likely ${lower} to ${upper})`}. `;
}

function recuperationChart(population) {
  const all = rowsOf(population, "recuperation"), known = grownUp(all).filter((row) => row.recuperation_index != null);
  const rows = known.map((row) => ({ ...row, ...Object.fromEntries(["lower_80", "upper_80"].map((end) => [end, row[end] == null ? null : row[end] * row.postponed])) }));
  const stated = known.findLast((row) => row.cohort <= population.born && row.grade !== "doubtful");
  const why = all.length ? whyMissing(known.length ? known : all, "recuperation_index", "status", "recuperation")
    : whyNoDetail(population) ?? "no cohort that was followed from age 15 had its children later than those before";
  return figure({
    title: "Births postponed, and made up", population, ...BY_COHORT, y: CHILDREN, include: [0], missing: [["recuperation", why]],
    lines: [series("postponed", rows, "cohort", { grade: "grade" }), series("recuperated", rows, "cohort", { grade: "grade", bounds: "" })],
    how: `How far each cohort fell behind the women born in ${all[0]?.benchmark}, and how much of that it makes up at later ages. ` +
      `${stated ? recuperationWords(stated) : ""}The gap between the lines is children never had.`,
  });
}

function pathsChart(population) {
  const rows = rowsOf(population, "paths"), cohorts = [...new Set(rows.map((row) => row.cohort))];
  const line = (cohort, at) => series(null, rows.filter((row) => row.cohort === cohort), "age",
    { value: "cumulative", grade: "grade", bounds: "", name: `Born ${cohort}`, colour: DATA.palette[at] });
  const lastSeen = ({ name, points, colour }, at) => {
    const age = rows.findLast((row) => row.cohort === cohorts[at] && row.status === "observed")?.age;
    return { name: `${name}, last seen`, points: points.filter((point) => point.x === age), colour, dots: true, unlabelled: true };
  };
  const lines = cohorts.map(line);
  return figure({
    title: "Children by each age", population, x: "Age", time: "age", y: CHILDREN, lines: [...lines, ...lines.map(lastSeen)],
    missing: [["cohort to show", !rows.length && (whyNoDetail(population) ?? "none of those now 25, 35, 45 or 55 was seen from age 15")]],
    how: "The women who were 25, 35, 45 and 55 in the last year; past its dot a line is forecast. " +
      "One that starts lower and closes the gap had its children later, not fewer of them.",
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

const CURVES = { gompertz: ["gompertz", "Gompertz"], gompertz_infertility: ["curve", "With infertility"], hadwiger: ["hadwiger", "Hadwiger"] };

function curveSeries(fit) {
  const [measure, name] = CURVES[fit.method];
  const rows = Array.from({ length: 38 }, (_, at) => ({ age: 13 + at, rate: fittedRate(fit, 13.5 + at), grade: fit.grade }));
  return series(measure, rows, "age", { value: "rate", grade: "grade", name, thin: true });
}

function cohortChart(population) {
  const [curves, rates, forecast] = ["curves", "rates", "forecast"].map((part) => rowsOf(population, part));
  const cohorts = [...new Set(curves.map((fit) => fit.cohort))].filter((each) => each <= population.last_year - 18);
  const state = { cohort: cohorts.find((each) => each >= population.born) ?? cohorts.at(-1) };
  return redrawable(state, (change) => {
    const { cohort } = state, fits = curves.filter((fit) => fit.cohort === cohort);
    const along = (rows) => rows.filter((row) => row.year - row.age === cohort && row.age <= 50);
    const rate = { value: "rate", scale: 1e-5 };
    return figure({
      title: cohort ? `The women born in ${cohort}` : "One cohort's rates", population,
      x: "Age", time: "age", y: RATE, digits: 4, least: 0.01, include: [0], cornered: true,
      controls: cohort ? pick("Cohort", cohorts, cohort, (value) => change({ cohort: value })) : [],
      lines: [
        series("observed", along(rates), "age", { ...rate, name: "Observed", dots: true }),
        series("completed", along(forecast), "age", { ...rate, name: "Forecast", grade: "grade" }),
        ...fits.filter((fit) => fit.k != null).map(curveSeries),
      ],
      missing: [
        ["cohort to show", !cohort && (whyNoDetail(population) ?? "no cohort was seen from age 15 to 18")],
        ...[...new Set(fits.filter((fit) => fit.k == null).map((fit) => fit.status))].map((status) =>
          [`curve (${fits.filter((fit) => fit.status === status).map((fit) => CURVES[fit.method][1]).join(", ")})`, reason("curve", status)]),
      ],
      how: "Dots are the period rates along the cohort's diagonal. The forecast is by the method behind completed fertility; " +
        "the thin curves describe a schedule well, but forecast it badly.",
    });
  });
}
