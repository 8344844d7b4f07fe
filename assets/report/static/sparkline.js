// A small chart as plain SVG. Hundreds of them are drawn at once, which Plotly cannot do, so all are there to print.

function drawing(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) if (value != null) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function stroke(d, colour, grade, scale = 1) {
  const { width, dash, opacity } = LOOKS[grade];
  return drawing("path", {
    d, fill: "none", stroke: colour, opacity, "stroke-width": Math.max(width * scale, 1.1), "stroke-dasharray": dash?.map((each) => each * scale).join(),
  });
}

function sparkline({ lines, fullTitle }, times) {
  const values = valuesOf(lines, times), [left, right, top, bottom] = [30, 246, 4, 130];
  const x = (time) => (left + ((right - left) * (time - times[0])) / (times[1] - times[0])).toFixed(1);
  const y = (value) => (bottom - ((bottom - top) * (value - values[0])) / (values[1] - values[0])).toFixed(1);
  const path = (points) => `M${points.map((point) => `${x(point.x)} ${y(point.y)}`).join("L")}`;
  const { steps, digits } = ticks(values, 5);
  const shown = lines.toReversed().map((line) => ({ ...line, points: within(line.points, times) }));
  return drawing("svg", { class: "spark", viewBox: "0 0 260 146", role: "img", "aria-label": fullTitle },
    ...steps.flatMap((value) => [
      drawing("path", { d: `M${left} ${y(value)}H${right}`, stroke: "#e9ecf0" }),
      drawing("text", { x: left - 5, y: y(value), dy: 3.5, "text-anchor": "end" }, fixed(value, digits))]),
    ...ticks(times, 5, 1).steps.map((time) => drawing("text", { x: x(time), y: 143, "text-anchor": "middle" }, time)),
    ...shown.flatMap(({ points, colour }) => outlinesOf(points, 80).map((shape) => drawing("path", { d: path(shape), fill: colour, opacity: 0.2 }))),
    ...shown.flatMap(({ points, colour }) => strokesOf(points).map(({ grade, points: own }) => (own.length > 1
      ? stroke(path(own), colour, grade, 0.65)
      : drawing("circle", { cx: x(own[0].x), cy: y(own[0].y), r: 1.6, stroke: colour, fill: grade === "doubtful" ? "none" : colour })))));
}

const gradeKey = (grade) => element("span", { className: "look", title: DATA.grades[grade] },
  drawing("svg", { width: 26, height: 10, "aria-hidden": true }, stroke("M0 5H26", "#1c2430", grade)), grade);
