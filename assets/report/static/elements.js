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

const gradesExplained = () => paragraph("note grades", GRADES.map((grade) => element("span", {}, badge(grade), ` ${DATA.grades[grade]}. `)));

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

// Each column has a `label` and a `value`, by which it sorts; `show` makes its cell, and `number` aligns it right.
// The result's `keep` hides the rows that fail a test.
function table(columns, rows) {
  const body = element("tbody");
  const className = (column) => (column.number ? "number" : "");
  const cell = (column, row) => element("td", { className: className(column) }, (column.show ?? column.value)(row) ?? "–");
  const lines = rows.map((row) => ({ row, line: element("tr", {}, columns.map((column) => cell(column, row))) }));
  const heads = columns.map((column) => {
    const head = element("th", { scope: "col", className: className(column) });
    const onclick = () => {
      const direction = head.ariaSort === "ascending" ? -1 : 1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      lines.sort((one, other) => {
        const [a, b] = [column.value(one.row), column.value(other.row)];
        if (a == null || b == null) return (a == null) - (b == null);
        return direction * (typeof a === "string" ? a.localeCompare(b) : a - b);
      });
      body.replaceChildren(...lines.map(({ line }) => line));
    };
    head.append(element("button", { onclick }, column.label));
    return head;
  });
  body.append(...lines.map(({ line }) => line));
  const keep = (test) => lines.forEach(({ row, line }) => { line.hidden = !test(row); });
  return element("div", { className: "scroll", keep }, element("table", {}, element("thead", {}, element("tr", {}, heads)), body));
}
