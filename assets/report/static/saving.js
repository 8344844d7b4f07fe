// Saving a chart: as a picture that stands alone, or its data as CSV.

const fileName = (chart) => chart.fullTitle.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
const LOOK_WORDS = { firm: "Solid: firm.", provisional: "Dashed: provisional.", doubtful: "Faint dots: doubtful." };

const gradesIn = (chart) => GRADES.filter((grade) => chart.lines?.some((line) => line.points.some((point) => point.grade === grade)));
const levelsIn = (chart) => [80, 95].filter((level) => chart.lines?.some((line) => line.points.some((point) => point[`lower_${level}`] != null)));
const shadingOf = (chart) => (levelsIn(chart).length ? `Shaded: ${levelsIn(chart).map((level) => `${level}%`).join(" and ")} intervals.` : "");

function savePicture(chart, times, format) {
  const size = { width: 1100, height: 600 }, bottom = chart.layoutAt?.(size.width).margin.b ?? 55;
  const { data, layout } = plotOf(chart, { ...size, times, margin: { t: 70, b: bottom + 50, l: 80 } });
  const hasNowcast = chart.lines?.some((line) => line.points.some((point) => point.series));
  const note = [
    ...gradesIn(chart).map((grade) => LOOK_WORDS[grade]), chart.key, shadingOf(chart), hasNowcast && "Where shaded, TFR† is its nowcast.", chart.caution,
    `Source: ${chart.source}; computed with fertempo.`,
  ];
  layout.title = { text: plain(chart.fullTitle), x: 0.02 };
  (layout.annotations ??= []).push({
    text: wrapped(note.filter(Boolean).join(" "), 150).map(plain).join("<br>"), font: { size: 12 }, showarrow: false, align: "left",
    xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -bottom,
  });
  return plotly().downloadImage({ data, layout }, { format, filename: fileName(chart), ...size, scale: format === "png" ? 2 : 1 });
}

// CSV cannot mark text, so text that a spreadsheet would run as a formula gets an apostrophe, as in every export.
function csvCell(value) {
  if (typeof value !== "string") return String(typeof value === "number" ? Number(value.toFixed(6)) : value ?? "");
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// A row for each point, in all years. A chart without lines has `rows` of its own.
function csvOf(chart) {
  const about = (population) => ({ population: population.population, name: population.name, source: sourceOf(population) });
  const rows = chart.rows?.map(({ population = chart.population, ...row }) => ({ ...about(population), ...row })) ?? chart.lines.flatMap((line) =>
    line.points.filter((point) => !point.isAnchor).map(({ x, y, ...rest }) => ({
      ...about(line.population ?? chart.population), series: line.quantity ?? line.name, [chart.time ?? "year"]: x, value: y, unit: chart.y, ...rest,
    })));
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return [columns, ...rows.map((row) => columns.map((name) => row[name]))].map((cells) => `${cells.map(csvCell).join()}\n`).join("");
}

function saveCsv(chart) {
  const href = URL.createObjectURL(new Blob(["\ufeff", csvOf(chart)], { type: "text/csv" })); // the mark tells Excel that it is UTF-8
  element("a", { href, download: `${fileName(chart)}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function saveButtons(chart, view) {
  const button = (words, onclick) => element("button", { title: `Save as ${words}`, onclick }, words);
  return element("span", { className: "save" }, button("CSV", () => saveCsv(chart)),
    ["svg", "png"].map((format) => button(format.toUpperCase(), () => savePicture(chart, view.times, format))));
}
