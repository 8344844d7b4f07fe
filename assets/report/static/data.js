// The data that Python wrote into the page, and what it means.

const DATA = JSON.parse(document.getElementById("data").textContent);
const STYLES = DATA.styles;
const BY_CODE = new Map(DATA.populations.map((population) => [population.population, population]));
const ANSWERING = new Map(DATA.populations.filter((each) => each.answers).map((each) => [each.territory, each]));

// The reverse of `Part.packed` in _parts.py.
async function unpacked({ bytes }) {
  const text = atob(bytes), deflated = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) deflated[at] = text.charCodeAt(at);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer()), size = planes.length / 4;
  const words = new Uint32Array(size);
  for (let at = 0; at < size; at++) {
    words[at] = planes[at] | (planes[size + at] << 8) | (planes[2 * size + at] << 16) | (planes[3 * size + at] << 24);
  }
  return new Float32Array(words.buffer);
}

const unpackAll = () => Promise.all(Object.values(DATA.parts).map(async (part) => { part.floats = await unpacked(part); }));

// A population's rows of a part, with all columns or with `only` these.
function rowsOf(population, name, only) {
  const { starts, labels, floats } = DATA.parts[name], first = starts[population.place];
  const rows = Array.from({ length: starts[population.place + 1] - first }, () => ({}));
  Object.entries(labels).forEach(([column, words], position) => (!only || only.includes(column)) && rows.forEach((row, at) => {
    const value = floats[position * starts.at(-1) + first + at];
    row[column] = Number.isNaN(value) ? null : words ? words[value] : Math.round(value * 1e6) / 1e6;
  }));
  return rows;
}

const GRADES = ["firm", "provisional", "doubtful"];
const worse = (one, other) => GRADES[Math.max(GRADES.indexOf(one), GRADES.indexOf(other))];

// A status in words.
const reason = (subject, status) =>
  DATA.reasons[subject][status] ?? (DATA.outdated ? "an earlier version did not compute it" : "the rates that it needs are not loaded");

function commonest(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

// Why a measure has no value in any of these rows; null if it has one.
function whyMissing(rows, measure, status, subject = measure) {
  return rows.some((row) => row[measure] != null) ? null : reason(subject, commonest(rows.map((row) => row[status])));
}

const whyNoPeriod = (rows, measure) =>
  whyMissing(rows, measure, { tfr: "r_status", adjusted_tfr: "adjusted_status" }[measure] ?? `${measure}_status`);

const providerOf = (each) => DATA.providers[each.provider] ?? each.provider ?? "";
// The providers whose data a population has, in the order of their years.
const providersOf = (population) =>
  (population.spans.length ? [...new Set(population.spans.map(providerOf).filter(Boolean))] : [providerOf(population)]);
const sourceOf = (population) => (population.simulated ? "simulated data" : providersOf(population).join(", "));
const isModelled = (population) => DATA.modelled.includes(population.provider);
const sentenceOn = (population, topic) => population.findings.find((each) => each.topic === DATA.topics[topic])?.text;

// A name that tells namesakes apart. The population that answers for a country goes by the country's name.
const NAMESAKES = new Map();
for (const each of DATA.populations) (NAMESAKES.get(each.name) ?? NAMESAKES.set(each.name, []).get(each.name)).push(each);
function fullName(population) {
  const others = NAMESAKES.get(population.name).filter((each) => each !== population);
  if (!others.length || (population.answers && !others.some((each) => each.answers))) return population.name;
  return `${population.name} (${others.some((each) => each.provider === population.provider) ? population.population : providerOf(population)})`;
}
