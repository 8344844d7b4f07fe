// The pieces that pages are built from. Text always enters the page as text, never as HTML.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const paragraph = (className, ...words) => element("p", { className }, ...words);
const fixed = (value, digits = 2) => (value == null ? "–" : value.toFixed(digits).replace(/^-(0\.0*)$/, "$1").replace("-", "−"));
const count = (value) => (value ?? 0).toLocaleString("en");
const addressOf = (code) => `#population/${encodeURIComponent(code)}`;
const nameOf = (code) => (BY_CODE.has(code) ? fullName(BY_CODE.get(code)) : code);
const linkTo = (code, words = nameOf(code)) => element("a", { href: addressOf(code) }, words);
const keyOf = (measure) => element("span", { className: "key", style: `color: ${STYLES[measure].colour}` });
const signed = (value, digits = 2) => fixed(value, digits).replace(/^(?=[\d.]*[1-9])(?=\d)/, "+");
const badge = (grade) => element("span", { className: `grade ${grade}`, title: DATA.grades[grade] }, grade);

const gradesExplained = () => paragraph("note grades", "A likely range is an 80% interval. ", GRADES.map((grade) => element("span", {}, badge(grade), ` ${DATA.grades[grade]}. `)));

// Years as "1990–1992, 2005".
function spans(years) {
  const runs = runsOf(years.map((x) => ({ x }))).map((run) => [...new Set([run[0].x, run.at(-1).x])].join("–"));
  return runs.join(", ");
}

function choice(label, options, selected, onchange) {
  const select = element("select", { ariaLabel: label }, options.map(([value, words]) => element("option", { value }, words)));
  select.value = selected;
  select.onchange = () => onchange(select.value);
  return select;
}

// A labelled choice among years or releases, which stand for themselves.
const pick = (label, values, selected, onchange) =>
  [label, choice(label, values.map((each) => [each, String(each)]), selected, (value) => onchange(values.find((each) => String(each) === value)))];

function toggle(label, checked, onchange) {
  const box = element("input", { type: "checkbox", checked, ariaLabel: label, onchange: () => onchange(box.checked) });
  return element("label", {}, box, label);
}

const MOST_ROWS = 400; // more are drawn on request

// Each column has a `label` and a `value`, by which it sorts; `show` makes its cell, and `number` aligns it right.
// The result's `keep` shows only the rows that pass a test. `order` holds the sorting, so that a caller can keep it.
function table(columns, rows, order = {}) {
  const body = element("tbody"), lines = new Map();
  const className = (column) => (column.number ? "number" : "");
  const cell = (column, row) => element("td", { className: className(column) }, (column.show ?? column.value)(row) ?? "–");
  const lineOf = (row) => lines.get(row) ?? lines.set(row, element("tr", {}, columns.map((column) => cell(column, row)))).get(row);
  let [test, most] = [() => true, MOST_ROWS];
  const more = element("button", { className: "more", onclick: () => { most = Infinity; draw(); } });
  const heads = columns.map((column) => {
    const onclick = () => { Object.assign(order, { by: column.label, direction: order.by === column.label ? -order.direction : 1 }); draw(); };
    return element("th", { scope: "col", className: className(column) }, element("button", { onclick }, column.label));
  });
  function draw() {
    const kept = rows.filter(test), at = columns.findIndex((column) => column.label === order.by);
    if (at >= 0) {
      kept.sort((one, other) => {
        const [a, b] = [one, other].map(columns[at].value);
        if (a == null || b == null) return (a == null) - (b == null);
        return order.direction * (typeof a === "string" ? a.localeCompare(b) : a - b);
      });
    }
    heads.forEach((head, place) => { head.ariaSort = place !== at ? null : order.direction > 0 ? "ascending" : "descending"; });
    body.replaceChildren(...kept.slice(0, most).map(lineOf));
    Object.assign(more, { hidden: kept.length <= most, textContent: `Show all ${count(kept.length)} rows` });
  }
  draw();
  const keep = (given) => { test = given; draw(); };
  return element("div", { className: "scroll", keep }, element("table", {}, element("thead", {}, element("tr", {}, heads)), body), more);
}
