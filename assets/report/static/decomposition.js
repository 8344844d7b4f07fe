// Where a change comes from, by birth order and age: `parity_decomposition`, summed over the years between two.

const AGE_BANDS = {
  under_25: ["Under 25", "#9ecae1"], from_25: ["25–29", "#4292c6"], from_30: ["30–34", "#08519c"], from_35: ["35 and over", "#E69F00"],
};

// Each order's part of the change, and last their sum. A year's rows hold the change since the year before.
function partsByOrder(rows, from, to) {
  const between = rows.filter((row) => row.year > from && row.year <= to);
  const last = Math.min(...new Map(between.map((row) => [row.year, row.birth_order])).values());
  const part = (birth_order, own) => {
    const bands = Object.fromEntries(Object.keys(AGE_BANDS).map((band) => [band, sum(own.map((row) => row[band]))]));
    return { from, to, birth_order, change: sum(Object.values(bands)), ...bands, grade: own.map((row) => row.grade).reduce(worse) };
  };
  const each = Array.from({ length: last }, (_, at) => part(orderName(at + 1, last), between.filter((row) => Math.min(row.birth_order, last) === at + 1)));
  return [...each, part("All", between)];
}

// A share is stated only where it is one: of a clear change, and between 0 and 1.
function partsWords(parts, doubt) {
  const [first, all] = [parts[0], parts.at(-1)], share = (part) => part / all.change;
  if (all.grade === "doubtful") return `These parts are doubtful: ${doubt ? reason("decomposition", doubt.status) : "see the notes on the rates"}.`;
  const whole = `The PATFR ${all.change < 0 ? "fell" : "rose"} by ${fixed(Math.abs(all.change))}.`;
  const words = (who, part) => (Math.abs(all.change) >= 0.05 && share(part) >= 0 && share(part) <= 1
    ? `${who} make ${fixed(100 * share(part), 0)}% of that` : `${who} contribute ${signed(part)}`);
  return `${whole} ${words("First births", first.change)}, and ${words("ages under 30", all.under_25 + all.from_25)}.`;
}

function decompositionChart(population) {
  const rows = rowsOf(population, "decomposition");
  const runs = runsOf([...new Set(rows.map((row) => row.year))].map((x) => ({ x }))).map((run) => [run[0].x - 1, ...run.map(({ x }) => x)]);
  const starts = runs.flatMap((run) => run.slice(0, -1)), latest = runs.at(-1);
  const state = { from: nearest(latest.slice(0, -1), Math.min(openingYear(population), latest.at(-1) - 5)), to: latest.at(-1) };
  return redrawable(state, (change) => {
    const { from } = state, ends = runs.find((run) => run.includes(from)).filter((year) => year > from), to = nearest(ends, state.to);
    const parts = partsByOrder(rows, from, to);
    const doubt = rows.find((row) => row.year > from && row.year <= to && row.grade === "doubtful" && row.status !== "ok");
    return figure({
      title: `Change by order and age, ${from}–${to}`, population, x: "Birth order", y: CHANGE, rows: parts, layout: BAR_LAYOUT, key: BAR_KEY,
      traces: changeTraces(parts, Object.entries(AGE_BANDS).map(([column, [label, colour]]) => ({ column, label, colour })), "patfr"),
      controls: [...pick("From", starts, from, (value) => change({ from: value })), ...pick("To", ends, to, (value) => change({ to: value }))],
      how: `${partsWords(parts, doubt)} The PATFR is a TFR that follows women from one birth to the next, ` +
        "so a forgone first birth also counts for the later ones that it would have led to.",
    });
  });
}

// Without a fertility table, the split of the TFR by order stands in.
const changeByOrderChart = (population) =>
  (rowsOf(population, "decomposition", ["year"]).length ? decompositionChart : orderSplitChart)(population);
