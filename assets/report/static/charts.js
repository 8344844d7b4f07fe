// Charts: a titled figure that can be saved, and the lines and bands in it.

const CHILDREN = "Children per woman";
const plain = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`); // Plotly reads tags and %{templates}

// The points of a series, with a break wherever a year is absent.
function points(rows, time, value) {
  const x = [], y = [];
  rows.forEach((row, at) => {
    if (at && row[time] !== rows[at - 1][time] + 1) { x.push(null); y.push(null); }
    x.push(row[time]);
    y.push(row[value]);
  });
  return { x, y };
}

function line(measure, rows, time, { value = measure, name = STYLES[measure].label, dash = "solid", width = 2.5 } = {}) {
  const { x, y } = points(rows, time, value);
  const color = STYLES[measure].colour;
  const alone = y.map((each, at) => (each != null && y[at - 1] == null && y[at + 1] == null ? 5 : 0));
  return {
    x, y, name, meta: measure, type: "scatter", mode: alone.some(Boolean) ? "lines+markers" : "lines",
    line: { color, dash, width }, marker: { color, size: alone }, yhoverformat: ".3f",
  };
}

// One measure as a solid line where it is firm, and a dotted one where it is not.
function firmAndDotted(measure, rows, time, isSoft, softName, options = {}) {
  const soft = rows.map((row) => row[measure] != null && isSoft(row));
  const only = (keep) => rows.map((row, at) => ({ [time]: row[time], [measure]: keep(at) ? row[measure] : null }));
  return [
    line(measure, only((at) => !soft[at]), time, options),
    line(measure, only((at) => soft[at] || soft[at - 1] || soft[at + 1]), time, { ...options, name: softName, dash: "dot" }),
  ];
}

// An interval, as one shape for each run of years.
function band(measure, rows, time, lower, upper, name, opacity = 0.18) {
  const runs = [];
  for (const row of rows.filter((each) => each[lower] != null && each[upper] != null)) {
    if (runs.at(-1)?.at(-1)[time] === row[time] - 1) runs.at(-1).push(row);
    else runs.push([row]);
  }
  const outline = (there, back) => runs.flatMap((run) => [...run.map((row) => row[there]), ...run.map((row) => row[back]).reverse(), null]);
  return {
    x: outline(time, time), y: outline(lower, upper), name, meta: measure, type: "scatter", mode: "none",
    fill: "toself", fillcolor: STYLES[measure].colour, opacity, hoverinfo: "skip", legendrank: 2000,
  };
}

const hasPoints = (trace) => trace.type !== "scatter" || trace.y.some((value) => value != null);

function layoutOf({ x, y, small, layout = {} }) {
  const axis = (text) => ({ title: { text, standoff: 8 }, automargin: true, gridcolor: "#e9ecf0", zerolinecolor: "#aab2bd" });
  return {
    font: { family: "system-ui, sans-serif", size: small ? 11 : 13, color: "#1c2430" },
    margin: { l: 10, r: 14, t: 10, b: 10 }, hovermode: "x unified", dragmode: innerWidth < 700 ? false : "zoom",
    showlegend: !small, legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", font: { size: 12 } },
    ...layout,
    xaxis: { ...axis(x), tickformat: "d", showgrid: false, ticks: "outside", ...layout.xaxis },
    yaxis: { ...axis(y), ...layout.yaxis },
  };
}

// A saved chart stands alone, so it gets its title and legend.
function save(chart, format) {
  const layout = layoutOf({ ...chart, small: false });
  Object.assign(layout, {
    title: { text: plain(chart.fullTitle), x: 0.02 }, margin: { ...layout.margin, t: 60, l: 70, b: 60 },
    legend: { orientation: "v" },
  });
  const filename = chart.fullTitle.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  const size = { width: 1100, height: 600, scale: format === "png" ? 2 : 1 };
  return Plotly.downloadImage({ data: structuredClone(chart.traces), layout }, { format, filename, ...size });
}

// Charts are drawn as they come near the screen, so a page of many opens at once.
const waiting = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    waiting.unobserve(target);
    target.draw();
  }
}, { rootMargin: "1500px" });

// `how` says how to read it; `missing` lists, as [what, why], whatever cannot be shown.
function figure({ title, population, how, missing = [], controls = null, wide = false, heading = title, ...rest }) {
  const simulated = population ? population.simulated : DATA.populations.some((each) => each.simulated);
  const fullTitle = [population?.name, title].filter(Boolean).join(": ") + (simulated ? " (simulated data)" : "");
  const chart = { ...rest, fullTitle, traces: rest.traces.filter(hasPoints) };
  const plot = chart.traces.length > 0 && element("div", { className: "plot", role: "img", ariaLabel: fullTitle });
  if (plot) {
    plot.draw = () => Plotly.newPlot(plot, structuredClone(chart.traces), layoutOf(chart), { displayModeBar: false, responsive: true });
    waiting.observe(plot);
  }
  const buttons = ["svg", "png"].map((format) =>
    element("button", { title: `Save as ${format.toUpperCase()}`, onclick: () => save(chart, format) }, format.toUpperCase()));
  return element("figure", { className: wide ? "wide" : "" },
    element("div", { className: "heading" }, element("h3", {}, heading), plot && element("span", { className: "save" }, buttons)),
    controls && element("div", { className: "controls" }, controls),
    plot,
    missing.filter(([, why]) => why).map(([what, why]) => paragraph("missing", `No ${what}: ${why}.`)),
    plot && element("figcaption", { className: "note" }, how));
}

function release(node) {
  for (const plot of node.querySelectorAll(".plot")) {
    waiting.unobserve(plot);
    Plotly.purge(plot);
  }
}

// A figure that is made again when one of its controls calls `redraw`.
function redrawable(make) {
  let shown;
  const redraw = () => {
    const [fresh, focused] = [make(redraw), document.activeElement?.ariaLabel];
    release(shown);
    shown.replaceWith(fresh);
    [...fresh.querySelectorAll("select")].find((select) => select.ariaLabel === focused)?.focus();
    shown = fresh;
  };
  return (shown = make(redraw));
}

// The lines of one period measure, dotted where later data will move it or its status asks for care.
function periodLines(measure, rows, options = {}) {
  const label = STYLES[measure].label;
  if (measure === "tfr") return [line(measure, rows, "year", options)];
  const isSoft = (row) => row[`${measure}_status`] !== "ok" || (measure === "tfr_dagger" && row.provisional);
  const softName = { tfr_star: "flagged", tfr_dagger: "provisional or flagged", acf: "partly filled in" }[measure];
  return firmAndDotted(measure, rows, "year", isSoft, `${label}, ${softName}`, options);
}

const PERIOD_MEASURES = ["tfr", "tfr_star", "tfr_dagger", "acf"];
const whyNoPeriod = (rows, measure) => whyMissing(rows, measure, measure === "tfr" ? "r_status" : `${measure}_status`);
