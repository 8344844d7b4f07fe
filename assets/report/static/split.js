// The TFR's change between years, split into tempo and quantum.

const QUANTA = {
  adjusted_tfr: (rows) => periodSeries("adjusted_tfr", rows),
  tfr_dagger: daggerSeries,
  tfr_star_smoothed: (rows) => periodSeries("tfr_star_smoothed", rows),
  tfr_p_star: (rows) => periodSeries("tfr_p_star", rows),
  crude: (rows) => periodSeries("crude", rows),
};
const CHANGE = "Change, children per woman";
const nearest = (years, year) => years.toSorted((a, b) => Math.abs(a - year) - Math.abs(b - year))[0];
const openingYear = (population) => population.since ?? population.last_year - 10;

// The change of a measure since `base`, at its widest where either year has an interval.
function changeSince(base, point) {
  const change = { x: point.x, y: point.y - base.y, grade: worse(base.grade, point.grade) };
  if (point.lower_80 == null && base.lower_80 == null) return change;
  const [lower_80, upper_80] = point === base ? [0, 0]
    : [(point.lower_80 ?? point.y) - (base.upper_80 ?? base.y), (point.upper_80 ?? point.y) - (base.lower_80 ?? base.y)];
  return { ...change, lower_80, upper_80 };
}

function splitLines(rows, quanta, year) {
  const since = (points) => points.filter((point) => point.x >= year).map((point, _, [base]) => changeSince(base, point));
  const [total, quantum] = [periodSeries("tfr", rows, { bounds: null }).points, quanta].map(since), totals = new Map(total.map(({ x, y }) => [x, y]));
  const tempo = quantum.map(({ x, y, grade, lower_80, upper_80 }) => ({
    x, y: totals.get(x) - y, grade, ...(lower_80 != null && { lower_80: totals.get(x) - upper_80, upper_80: totals.get(x) - lower_80 }),
  }));
  return Object.entries({ tfr: total, quantum, tempo }).map(([measure, points]) => series(measure, [], "year", { points }));
}

function splitChart(population) {
  const rows = rowsOf(population, "period").filter((row) => row.tfr != null);
  const offered = Object.keys(QUANTA).filter((measure) => QUANTA[measure](rows).points.length > 1);
  const state = { measure: offered[0], year: openingYear(population) };
  return redrawable(state, (change) => {
    const points = state.measure ? QUANTA[state.measure](rows).points : [], years = points.slice(0, -1).map((point) => point.x);
    const year = nearest(years, state.year), label = STYLES[state.measure]?.label;
    return figure({
      title: year ? `Tempo and quantum since ${year} (${label})` : "Tempo and quantum", population, x: "Year", y: CHANGE, view: { years: Infinity },
      lines: year ? splitLines(rows, points, year) : [],
      controls: year ? [
        ...pick("Since", years, year, (value) => change({ year: value })),
        "by", choice("Measure of quantum", offered.map((each) => [each, STYLES[each].label]), state.measure, (measure) => change({ measure })),
      ] : [],
      missing: [["split", !year && "no adjusted measure has two years"]],
      how: "Quantum is the change with timing removed, and tempo is the rest: the two add up to the change of the TFR. " +
        "A band puts the two years at opposite ends of their intervals.",
      caution: "This is one measure's split, and others can differ widely.",
    });
  });
}

const ORDERS = ["First", "Second", "Third", "Fourth", "Fifth"];
const orderName = (order, last) => ORDERS[order - 1] + (order === last ? "+" : "");

// Each order's change between two years, and last their sum. Orders that only one of the years tells apart are joined.
function changesByOrder(rows, from, to) {
  const [before, after] = [from, to].map((year) => rows.filter((row) => row.year === year));
  const last = Math.min(before.length, after.length);
  const change = (birth_order, test) => {
    const [old, now] = [before, after].map((some) => some.filter((row) => test(Math.min(row.birth_order, last))));
    const [total, quantum] = ["tfr", "tfr_star_smoothed"].map((name) => sum(now.map((row) => row[name])) - sum(old.map((row) => row[name])));
    return { from, to, birth_order, change: total, quantum, tempo: total - quantum, grade: [...old, ...now].map((row) => row.grade).reduce(worse) };
  };
  const each = Array.from({ length: last }, (_, at) => change(orderName(at + 1, last), (order) => order === at + 1));
  return [...each, change("All", () => true)];
}

const HATCHING = { firm: "", provisional: "/", doubtful: "." };
const BAR_KEY = "Hatched: provisional. Faint and dotted: doubtful.";
const BAR_LAYOUT = { barmode: "relative", showlegend: true, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" }, yaxis: { tickformat: ".2f" } };

// A stack of `bars` for each birth order, and a diamond for their sum, which is the change of the measure `total`.
function changeTraces(changes, bars, total) {
  const x = changes.map((each) => each.birth_order), along = (name) => changes.map((each) => each[name]);
  const hover = { customdata: along("grade"), hovertemplate: "%{y:+.3f} · %{customdata}" };
  return [
    ...bars.map(({ column, label, colour }) => ({
      type: "bar", x, y: along(column), name: label, ...hover,
      marker: {
        color: colour, opacity: along("grade").map((grade) => (grade === "doubtful" ? 0.35 : 1)),
        pattern: { shape: along("grade").map((grade) => HATCHING[grade]), fillmode: "overlay", fgcolor: "#fff", size: 7, solidity: 0.15 },
      },
    })),
    {
      type: "scatter", mode: "markers", x, y: along("change"), name: STYLES[total].label, yhoverformat: "+.3f",
      marker: { color: STYLES.tfr.colour, size: 9, symbol: "diamond" },
    },
  ];
}

function orderSplitChart(population) {
  const rows = rowsOf(population, "orders"), period = rowsOf(population, "period");
  const years = period.filter((row) => row.tfr_star_smoothed != null).map((row) => row.year);
  const state = { from: nearest(years, Math.min(openingYear(population), years.at(-1) - 5)), to: years.at(-1) };
  return redrawable(state, (change) => {
    const { from, to } = state, changes = from < to ? changesByOrder(rows, from, to) : [], [first, all] = [changes[0], changes.at(-1)];
    return figure({
      title: all ? `Change by order, ${from}–${to}` : "Change by order", population, x: "Birth order", y: CHANGE,
      rows: changes, layout: BAR_LAYOUT, key: BAR_KEY,
      traces: all ? changeTraces(changes, ["quantum", "tempo"].map((column) => ({ column, ...STYLES[column] })), "tfr") : [],
      controls: all ? [
        ...pick("From", years.filter((year) => year < to), from, (value) => change({ from: value })),
        ...pick("To", years.filter((year) => year > from), to, (value) => change({ to: value })),
      ] : [],
      missing: [["split by order", !all && (whyNoPeriod(period, "tfr_star_smoothed") ?? "only one year has it")]],
      how: all && `The TFR changed by ${signed(all.change)}, and that of first births by ${signed(first.change)}. ` +
        "The smoothed TFR* splits each change into quantum and tempo.",
      caution: "This split understates first births: a forgone first birth also removes later ones.",
    });
  });
}
