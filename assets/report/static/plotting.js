// A chart as Plotly's traces and layout, for a given size and span of time. Lines are labelled at their ends.

const FONT = { family: "system-ui, sans-serif", color: "#1c2430" };
const VEIL = "rgba(255,255,255,0.75)";
const RULER = element("canvas").getContext("2d");
const plain = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`); // Plotly reads tags and %{templates}
const darker = (colour) => `rgb(${colour.match(/\w\w/g).map((part) => Math.round(0.78 * parseInt(part, 16)))})`;

// Plotly takes a second to start, so it waits until the page's text is shown and a chart needs it.
function plotly() {
  if (!window.Plotly) document.body.append(element("script", { text: document.getElementById("plotly").text }));
  return Plotly;
}

// Shapes as one trace, with a break after each.
function joined(shapes, more) {
  const along = (name) => shapes.flatMap((shape) => [...shape.map((point) => point[name]), null]);
  return { type: "scatter", x: along("x"), y: along("y"), hoverinfo: "skip", ...more };
}

function bandTraces({ points, colour, measure, name }) {
  return [95, 80].map((level) => joined(outlinesOf(points, level), {
    name: `${plain(name)}, ${level}% interval`, meta: measure, mode: "none", fill: "toself", fillcolor: colour, opacity: level === 80 ? 0.2 : 0.1,
  }));
}

function lineTraces({ points, colour: color, measure, name, dots, thin }) {
  const strokes = dots ? points.map((point) => ({ grade: point.grade ?? "firm", points: [point] })) : strokesOf(points);
  return Object.entries(LOOKS).flatMap(([grade, { width, dash, opacity }]) => {
    const own = strokes.filter((stroke) => stroke.grade === grade).map((stroke) => stroke.points);
    const shared = { name: `${plain(name)}, ${grade}`, meta: measure, opacity };
    const line = { color, width: thin ? Math.min(width, 1.6) : width, dash: dash?.map((length) => `${length}px`).join() ?? "solid" };
    return [
      joined(own.filter((each) => each.length > 1), { ...shared, mode: "lines", line }),
      joined(own.filter((each) => each.length === 1), {
        ...shared, mode: "markers", marker: { color, size: 6, symbol: grade === "doubtful" ? "circle-open" : "circle" },
      }),
    ];
  });
}

// An unseen line that answers the pointer, once for each point.
function hoverTrace({ points: all, colour: color, measure, name }, digits) {
  const points = all.filter((point) => !point.isAnchor);
  const words = (point) => [
    fixed(point.y, digits), point.series,
    point.lower_80 != null && `80%: ${fixed(point.lower_80, digits)} to ${fixed(point.upper_80, digits)}`, point.grade,
  ].filter(Boolean).join(" · ");
  return {
    type: "scatter", mode: "lines", name: plain(name), meta: measure, line: { color, width: 0 },
    x: points.map((point) => point.x), y: points.map((point) => point.y), text: points.map(words),
    hovertemplate: `<span style="color:${darker(color)}">${plain(name)}</span> %{text}<extra></extra>`,
  };
}

function wrapped(text, most) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && `${lines.at(-1)} ${word}`.length <= most) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word.length > most + 2 ? `${word.slice(0, most)}…` : word);
  }
  return lines.length > 3 ? [...lines.slice(0, 2), `${lines[2]}…`] : lines;
}

// Moves labels, which have a `y` and a `height` in pixels, as little as keeps them apart and between 0 and `bottom`.
function spread(labels, bottom) {
  const groups = [];
  for (const label of labels.toSorted((a, b) => a.y - b.y)) {
    let group = { labels: [label] };
    for (;;) {
      group.height = sum(group.labels.map((each) => each.height));
      const middle = sum(group.labels.map((each) => each.y)) / group.labels.length;
      group.top = Math.max(Math.min(middle - group.height / 2, bottom - group.height), 0);
      if (!groups.length || groups.at(-1).top + groups.at(-1).height <= group.top) break;
      group = { labels: [...groups.pop().labels, ...group.labels] };
    }
    groups.push(group);
  }
  for (let { labels: own, top } of groups) for (const label of own) [label.at, top] = [top + label.height / 2, top + label.height];
}

// Each line's name in the right margin, tied to its last point by a hairline; beside that point if it ends early.
// A forecast's years don't count as time left, so no name lies on its fan.
function endLabels(lines, times, values, { width, height, margin, size }) {
  const most = Math.floor((width < 500 ? 0.22 * width : Math.min(0.15 * width, 150)) / (0.58 * size));
  const labels = lines.map((line) => ({ line, end: within(line.points, times).at(-1) })).filter(({ line, end }) => end && !line.unlabelled);
  const present = Math.min(times[1], ...lines.flatMap((line) => line.points.filter((point) => point.isAnchor).map(({ x }) => x)));
  const late = labels.filter(({ end }) => present - end.x <= 0.12 * (times[1] - times[0]));
  for (const label of labels) {
    const endsEarly = late.includes(label) && label.end.x <= times[1] - 2;
    label.words = wrapped(label.line.name + (endsEarly ? ` to ${label.end.x}` : ""), most);
  }
  RULER.font = `${size}px ${FONT.family}`;
  margin.r = 16 + Math.max(0, ...labels.flatMap(({ words }) => words.map((each) => RULER.measureText(each).width)));
  const [across, down] = [width - margin.l - margin.r, height - margin.t - margin.b];
  for (const label of labels) {
    label.y = (down * (values[1] - label.end.y)) / (values[1] - values[0]);
    label.height = 1.3 * size * label.words.length + 2;
  }
  spread(late, down + 12);
  spread(labels.filter((label) => !late.includes(label)), down);
  return labels.map((label) => ({
    text: label.words.map(plain).join("<br>"), font: { size, color: darker(label.line.colour) }, bgcolor: VEIL,
    x: label.end.x, y: label.end.y, ay: label.at - label.y, align: "left", xanchor: "left", borderpad: 0,
    ax: late.includes(label) ? 12 + (across * (times[1] - label.end.x)) / (times[1] - times[0]) : 8,
    arrowhead: 0, arrowwidth: 0.5, arrowcolor: "#b8c0cc", standoff: 2,
    ...(label.line.labelsLeft && { xanchor: "right", ax: -8 }),
  }));
}

// Where all lines end in one point, their names stand in the upper right corner.
const cornerLabels = (lines, size) => lines.map(({ name, colour }, at) => ({
  text: plain(name), font: { size, color: darker(colour) }, bgcolor: VEIL, borderpad: 0, showarrow: false,
  xref: "paper", yref: "paper", x: 1, y: 1, xanchor: "right", yanchor: "top", yshift: -1.35 * size * at,
}));

// A dotted upright line at each mark's `x`, with its `words` along it. Words that would cover the ones before are left out.
function markLayout(marks, times, { width, margin, size }) {
  const shown = marks.filter(({ x }) => x > times[0] && x < times[1]), scale = (width - margin.l - margin.r) / (times[1] - times[0]);
  const labelled = shown.reduce((kept, mark) => (kept.length && (mark.x - kept.at(-1).x) * scale < size ? kept : [...kept, mark]), []);
  return {
    shapes: shown.map(({ x }) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, layer: "below", line: { color: "#7d8795", width: 1, dash: "dot" } })),
    annotations: labelled.map(({ x, words }) => ({
      name: "mark", text: plain(words), x, yref: "paper", y: 1, xanchor: "left", yanchor: "top", textangle: 90, showarrow: false, borderpad: 0,
      font: { size: size - 2, color: "#556070" },
    })),
  };
}

// A chart has `lines` and perhaps `marks`, or else `traces` and a `layout` of its own, which `layoutAt` may make for a width.
function plotOf(given, { width, height, times, margin: more = {} }) {
  const chart = given.layoutAt ? { ...given, layout: given.layoutAt(width) } : given;
  const size = width < 500 ? 11 : 13, margin = { l: 5.2 * size, r: 14, t: 10, b: 3.6 * size, ...chart.layout?.margin, ...more };
  const axis = (text) => ({ title: { text, standoff: 6, font: { size } }, gridcolor: "#e9ecf0", zerolinecolor: "#7d8795" });
  const layout = {
    width, height, font: { ...FONT, size }, showlegend: false, hovermode: "x unified", dragmode: innerWidth < 700 ? false : "zoom",
    ...structuredClone(chart.layout), margin,
    xaxis: { ...axis(chart.x), tickformat: "d", showgrid: false, zeroline: false, ticks: "outside", tickangle: 0, ...chart.layout?.xaxis },
    yaxis: { ...axis(chart.y), fixedrange: true, ticklabelstandoff: 4, ...chart.layout?.yaxis },
  };
  if (!chart.lines) return { data: structuredClone(chart.traces), layout };
  const values = valuesOf(chart.lines, times, chart);
  layout.annotations = chart.cornered ? cornerLabels(chart.lines, size) : endLabels(chart.lines, times, values, { width, height, margin, size });
  const { shapes, annotations } = markLayout(chart.marks ?? [], times, { width, margin, size });
  Object.assign(layout, { shapes, annotations: [...layout.annotations, ...annotations] });
  const room = 0.008 * (times[1] - times[0]);
  Object.assign(layout.xaxis, { range: [times[0] - room, times[1] + room], tickvals: ticks(times, width / 70, 1).steps });
  const { steps, digits } = ticks(values, height < 300 ? 6 : 8);
  Object.assign(layout.yaxis, { range: values, tickvals: steps, tickformat: `.${digits}f` });
  const data = [
    ...chart.lines.filter((line) => !line.unshaded).flatMap(bandTraces), ...chart.lines.toReversed().flatMap(lineTraces),
    ...chart.lines.map((line) => hoverTrace(line, chart.digits ?? 3)),
  ];
  return { data: data.filter((trace) => trace.x.length), layout };
}
