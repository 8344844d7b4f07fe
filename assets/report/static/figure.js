// A figure: a titled chart with its controls, key and caption, drawn on the screen or for paper.

const RECENT_YEARS = 50;
const PAPER = { wide: { width: 680, height: 330 }, half: { width: 334, height: 220 } }; // as in report.css

// Charts are drawn one after another, so that the page answers meanwhile. Printing draws them all at once.
const undrawn = new Set();
let printing = false;

function drawNext() {
  const [plot] = undrawn;
  undrawn.delete(plot);
  if (plot?.isConnected) plot.draw();
  if (undrawn.size) setTimeout(drawNext);
}

function drawSoon(plot) {
  if (!undrawn.size) setTimeout(drawNext);
  undrawn.add(plot);
}

const resized = new ResizeObserver((entries) => printing || entries.forEach(({ target }) => drawSoon(target)));

function setPrinting(now) {
  printing = now;
  for (const plot of document.querySelectorAll(".plot")) if (now) plot.draw(); else drawSoon(plot);
}
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));

// `view.times` is the span on show; dragging sets it, and a double click shows everything.
function plotElement(chart, view, onzoom) {
  const plot = element("div", { className: "plot", role: "img", ariaLabel: chart.fullTitle });
  plot.draw = () => {
    const size = printing ? PAPER[chart.wide ? "wide" : "half"] : { width: plot.clientWidth, height: plot.clientHeight };
    const isNew = !plot.data, { data, layout } = plotOf(chart, { ...size, times: view.times });
    plotly().react(plot, data, layout, { displayModeBar: false, doubleClick: "autosize", showTips: false });
    if (isNew && chart.onclick) plot.on("plotly_click", ({ points }) => chart.onclick(points[0]));
    if (isNew && chart.lines) {
      plot.on("plotly_relayout", (change) => {
        if ("xaxis.range[0]" in change || "xaxis.range[1]" in change) onzoom([...plot.layout.xaxis.range]);
        else if (change["xaxis.autorange"]) onzoom(timesOf(chart.lines));
      });
    }
  };
  resized.observe(plot);
  return plot;
}

// The chart, and the buttons that choose its span if it is long.
function zoomable(chart, view) {
  const spansOnOffer = chart.lines && [[`Last ${RECENT_YEARS} years`, timesOf(chart.lines, RECENT_YEARS)], ["All years", timesOf(chart.lines)]];
  const offered = spansOnOffer && String(spansOnOffer[0][1]) !== String(spansOnOffer[1][1]) ? spansOnOffer : [];
  const buttons = offered.map(([words, times]) => element("button", { onclick: () => zoom(times) }, words));
  const mark = () => buttons.forEach((button, at) => { button.ariaPressed = String(offered[at][1]) === String(view.times); });
  const zoom = (times) => { Object.assign(view, { times, chosen: true }); mark(); drawSoon(plot); };
  const plot = plotElement(chart, view, zoom);
  mark();
  return { plot, buttons };
}

// It shows one `population` or several `populations`. `how` says how to read it, `key` what grades look like if it has no lines,
// and `caution` what must stay with a saved picture.
// `missing` lists, as [what, why], whatever cannot be shown. A figure that is made again keeps its span if it is given the same `view`.
function figure({ title, how, missing = [], controls = [], view = {}, ...rest }) {
  const lines = rest.lines?.filter((line) => line.points.length), { population } = rest;
  const shown = rest.populations ?? [population];
  const fullTitle = [population && fullName(population), title].filter(Boolean).join(": ") +
    (shown.some((each) => each.simulated) ? " (simulated data)" : "");
  const chart = { ...rest, lines, fullTitle, source: [...new Set(shown.flatMap((each) => (each.simulated ? sourceOf(each) : providersOf(each))))].join(", ") };
  const isDrawn = (lines ?? chart.traces).length > 0;
  if (lines?.length && !view.chosen) view.times = timesOf(lines, view.years ?? RECENT_YEARS);
  const { plot, buttons = [] } = isDrawn ? zoomable(chart, view) : {};
  const all = [...controls, buttons.length > 0 && element("span", { className: "spans" }, buttons)].filter(Boolean);
  return element("figure", { className: chart.wide ? "wide" : "" },
    element("div", { className: "heading" }, element("h3", {}, title), plot && saveButtons(chart, view)),
    all.length > 0 && element("div", { className: "controls" }, all),
    plot,
    plot && element("figcaption", { className: "note" },
      paragraph("looks", gradesIn(chart).map(gradeKey), element("span", { className: "look" }, chart.key ?? shadingOf(chart))), how, chart.caution && ` ${chart.caution}`),
    missing.filter(([, why]) => why).map(([what, why]) => paragraph("missing", `No ${what}: ${why}.`)));
}

function release(node) {
  for (const plot of node.querySelectorAll(".plot")) {
    resized.unobserve(plot);
    if (plot.data) plotly().purge(plot);
  }
}

// A figure that is made again when one of its controls calls `change` with what it changes in `state`.
function redrawable(state, make) {
  let shown;
  const change = (what) => {
    Object.assign(state, what);
    const [fresh, focused] = [make(change), document.activeElement?.ariaLabel];
    release(shown);
    shown.replaceWith(fresh);
    [...fresh.querySelectorAll("select, input")].find((control) => control.ariaLabel === focused)?.focus();
    shown = fresh;
  };
  return (shown = make(change));
}
