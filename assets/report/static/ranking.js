// The overview's first chart: every country's TFR beside its adjusted TFR, from the lowest TFR to the highest.

const isSound = (grade) => grade !== "doubtful";
const GROUPS = {
  "All countries": (row) => row.kind === "country",
  "Countries with counted births": (row) => row.kind === "country" && !isModelled(row.population),
  "Parts and regions": (row) => row.kind === "part",
  "Other populations": (row) => row.kind === "other",
  Everything: () => true,
};
const STALE_YEARS = 3; // a name has its year beside it if that lies further before the newest
const FEWEST_COUNTRIES = 10; // with fewer, the chart opens on every row

// The groups that have rows, and none that has the same rows as one before it.
function groupsOf(rows) {
  const [all, ...rest] = Object.entries(GROUPS).map(([name, test]) => [name, rows.filter(test)]);
  const isSame = (one, other) => one.length === other.length && one.every((row, at) => row === other[at]);
  return new Map([all, ...rest].filter(([, own], at, groups) => own.length && !groups.slice(0, at).some(([, other]) => isSame(own, other))));
}

function rankingTraces(rows) {
  const size = Math.max(3, Math.min(9, 900 / rows.length)), x = rows.map((_, at) => at), { adjusted_tfr: adjusted, tfr } = STYLES;
  const sound = (name) => rows.map((row) => (isSound(row.adjusted_grade) ? row[name] : null));
  const [values, lower, upper] = ["adjusted_tfr", "adjusted_lower_80", "adjusted_upper_80"].map(sound);
  const words = (row, at) => `${plain(row.population.name)}, ${row.last_year}<br>TFR ${fixed(row.tfr)}` +
    (values[at] == null ? "" : `<br>Adjusted ${fixed(values[at])} (${fixed(lower[at])} to ${fixed(upper[at])})`);
  return [
    {
      type: "scatter", mode: "lines", name: "80% interval", meta: "adjusted_tfr", hoverinfo: "skip", opacity: 0.3, showlegend: false,
      x: x.flatMap((at) => [at, at, null]), y: x.flatMap((at) => [lower[at], upper[at], null]), line: { color: adjusted.colour, width: size / 2 },
    },
    { type: "scatter", mode: "markers", name: adjusted.label, meta: "adjusted_tfr", hoverinfo: "skip", x, y: values, marker: { color: adjusted.colour, size, symbol: "diamond" } },
    {
      type: "scatter", mode: "markers", name: tfr.label, meta: "tfr", x, y: rows.map((row) => row.tfr), marker: { color: tfr.colour, size },
      text: rows.map(words), hovertemplate: "%{text}<extra></extra>",
    },
  ];
}

// As many names as fit, evenly spaced. A wide spread of TFRs gets a logarithmic axis, or the low ones would be one smear.
function rankingLayout(rows, width) {
  const every = Math.ceil((14 * rows.length) / (width - 80)), named = rows.map((_, at) => at).filter((at) => at % every === 0);
  const short = (name) => (name.length > 20 ? `${name.slice(0, 19)}…` : name), newest = Math.max(...rows.map((row) => row.last_year));
  const names = named.map((at) => short(rows[at].population.name) + (rows[at].last_year < newest - STALE_YEARS ? ` ${rows[at].last_year}` : ""));
  const longest = Math.max(...names.map((name) => name.length)), isUpright = 8 * longest * named.length > width - 80;
  const isWide = rows[0].tfr > 0 && rows.at(-1).tfr > 4 * rows[0].tfr;
  return {
    hovermode: "x", dragmode: false, showlegend: true, legend: { orientation: "h", traceorder: "reversed", x: 0, y: 1, yanchor: "bottom" },
    margin: { t: 30, b: isUpright ? 40 + 6.2 * longest : 55 },
    xaxis: { tickvals: named, ticktext: names.map(plain), tickangle: isUpright ? -90 : 0, tickfont: { size: 11 }, range: [-1, rows.length], ticklabeloverflow: "allow" },
    yaxis: isWide ? { type: "log", tickvals: [0.5, 0.7, 1, 1.3, 1.6, 2, 2.5, 3, 4, 5, 6, 7], tickformat: ".1f" } : { tickformat: ".1f" },
  };
}

function rankingChart(all) {
  const groups = groupsOf(all.filter((row) => row.tfr != null && isSound(row.tfr_grade)).sort((a, b) => a.tfr - b.tfr));
  const names = [...groups.keys()], state = { group: groups.get("All countries")?.length >= FEWEST_COUNTRIES ? names[0] : names.at(-1) };
  return redrawable(state, (change) => {
    const rows = groups.get(state.group) ?? [];
    return figure({
      title: "The latest TFR, and the TFR without timing", wide: true, populations: rows.map((row) => row.population), rows,
      x: "From the lowest TFR to the highest", y: CHILDREN, traces: rows.length ? rankingTraces(rows) : [], layoutAt: (width) => rankingLayout(rows, width),
      onclick: ({ x }) => { location.hash = addressOf(rows[x].population.population); },
      controls: groups.size > 1 ? [choice("Chart of", names.map((name) => [name, `${name} (${count(groups.get(name).length)})`]), state.group, (group) => change({ group }))] : [],
      missing: [["chart", !rows.length && "no population has a TFR that can be stated"]],
      key: "Bars: 80% intervals. A doubtful adjusted TFR is left out.",
      how: "Point at a dot for its name and figures, and click for its page.",
      caution: rows.length > 0 && `Each is of its own last year, ${[...new Set(extent(rows.map((row) => row.last_year)))].join(" to ")}.`,
    });
  });
}
