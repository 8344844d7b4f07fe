// Lines as plain SVG, for what is too small or too many for Plotly: the key to the grades, and the overview's sparklines.

function drawing(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) if (value != null) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function gradeKey(grade) {
  const { width, dash, opacity } = LOOKS[grade];
  const stroke = drawing("path", { d: "M0 5H26", stroke: "#1c2430", opacity, "stroke-width": width, "stroke-dasharray": dash?.join() });
  return element("span", { className: "look", title: DATA.grades[grade] }, drawing("svg", { width: 26, height: 10, "aria-hidden": true }, stroke), grade);
}

const SPARK_YEARS = 25;

// The last years of some lines, without axes and without doubtful points.
function sparkline(lines) {
  const sound = lines.map((line) => ({ ...line, unshaded: true, points: line.points.filter((point) => point.grade !== "doubtful") }));
  if (!sound.some((line) => line.points.length)) return null;
  const [width, height, last] = [100, 26, timesOf(sound)[1]], times = [last - SPARK_YEARS + 1, last], [low, high] = valuesOf(sound, times, { least: 0.4 });
  const place = ({ x, y }) => `${((width * (x - times[0])) / (SPARK_YEARS - 1)).toFixed(1)} ${((height * (high - y)) / (high - low)).toFixed(1)}`;
  return drawing("svg", { class: "spark", width, height, "aria-hidden": true }, ...sound.toReversed().map(({ points, colour }) => drawing("path", {
    d: runsOf(within(points, times)).map((run) => `M${run.map(place).join("L")}`).join(""), fill: "none", stroke: colour, "stroke-width": 1.3,
  })));
}
