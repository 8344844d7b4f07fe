// The data, and the pieces that pages are built from. Text always enters the page as text, never as HTML.

const DATA = JSON.parse(document.getElementById("data").textContent);
const STYLES = DATA.styles;
const BY_CODE = new Map(DATA.populations.map((population) => [population.population, population]));

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const paragraph = (className, ...words) => element("p", { className }, ...words);
const fixed = (value, digits = 2) => (value == null ? "–" : value.toFixed(digits).replace(/^-(0\.0*)$/, "$1").replace("-", "−"));
const count = (value) => (value ?? 0).toLocaleString("en");
const addressOf = (code) => `#population/${encodeURIComponent(code)}`;
const linkTo = (code) => element("a", { href: addressOf(code) }, BY_CODE.get(code)?.name ?? code);
const keyOf = (measure) => element("span", { className: "key", style: `color: ${STYLES[measure].colour}` });

// A part of a population's data, which is stored by column, as rows.
function rowsOf(population, part) {
  const columns = Object.entries(population[part] ?? {});
  return (columns[0]?.[1] ?? []).map((_, at) => Object.fromEntries(columns.map(([name, values]) => [name, values[at]])));
}

// A status in words.
function reason(subject, status) {
  const words = DATA.reasons[subject][status] ?? "no period rates are loaded for this population";
  return words.replace(/^(NULL: |given, but )/, "").replaceAll("`", "");
}

function commonest(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

// Why a measure has no value in any of these rows; null if it has one.
function whyMissing(rows, measure, status, subject = measure) {
  return rows.some((row) => row[measure] != null) ? null : reason(subject, commonest(rows.map((row) => row[status])));
}

function choice(label, options, selected, onchange) {
  const select = element("select", { ariaLabel: label }, options.map(([value, words]) => element("option", { value }, words)));
  select.value = selected;
  select.onchange = () => onchange(select.value);
  return select;
}

// Each column has a `label` and a `value`, by which it sorts; `show` makes its cell, and `number` aligns it right.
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
  return element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, heads)), body));
}
