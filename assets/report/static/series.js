// A series is one labelled line: points of x and y, each perhaps with a grade and intervals. Charts, sparklines and
// saved CSV files are all made from series.

const CHILDREN = "Children per woman";
const BOUNDS = ["lower_80", "upper_80", "lower_95", "upper_95"];
const LOOKS = {
  firm: { width: 2.4, dash: null, opacity: 1 },
  provisional: { width: 2.4, dash: [6, 3], opacity: 1 },
  doubtful: { width: 1.5, dash: [1.5, 3], opacity: 0.8 },
};

// `grade` names the column of grades, and `bounds` is what the columns of the intervals begin with.
function series(measure, rows, time, { value = measure, grade, bounds, scale = 1, ...more } = {}) {
  const points = rows.filter((row) => row[value] != null).map((row) => {
    const point = { x: row[time], y: row[value] * scale };
    if (grade) point.grade = GRADES.includes(row[grade]) ? row[grade] : "provisional";
    for (const end of bounds == null ? [] : BOUNDS) if (row[bounds + end] != null) point[end] = row[bounds + end] * scale;
    return point;
  });
  return { measure, name: STYLES[measure]?.label, colour: STYLES[measure]?.colour, points, ...more };
}

const PERIOD_COLUMNS = {
  tfr: { grade: "tfr_grade", bounds: "tfr_" },
  adjusted_tfr: { grade: "adjusted_grade", bounds: "adjusted_" },
  tfr_star: { grade: "tfr_star_grade" },
  tfr_star_no_order: { grade: "grade_no_order" },
  tfr_dagger: { grade: "tfr_dagger_grade" },
  tfr_dagger_nowcast: { grade: "nowcast_grade", bounds: "nowcast_" },
  tfr_star_smoothed: { grade: "tfr_star_smoothed_grade", bounds: "smoothed_" },
  crude: { grade: "crude_grade", bounds: "crude_" },
  patfr: { grade: "patfr_grade" },
  tfr_p_star: { grade: "tfr_p_star_grade" },
  acf: { grade: "acf_grade", bounds: "acf_" },
};
const periodSeries = (measure, rows, more = {}) => series(measure, rows, "year", { ...PERIOD_COLUMNS[measure], ...more });

// Points in unbroken runs of years: nothing is drawn across a gap.
function runsOf(points) {
  const runs = [];
  for (const point of points) {
    if (runs.at(-1)?.at(-1).x === point.x - 1) runs.at(-1).push(point);
    else runs.push([point]);
  }
  return runs;
}

// A line as strokes of one grade each. A step has the worse grade of its two ends; a lone point is a stroke of its own.
function strokesOf(points) {
  const gradeOf = (point) => point.grade ?? "firm";
  return runsOf(points).flatMap((run) => {
    const strokes = [];
    run.slice(1).forEach((point, at) => {
      const grade = worse(gradeOf(run[at]), gradeOf(point));
      if (strokes.at(-1)?.grade === grade) strokes.at(-1).points.push(point);
      else strokes.push({ grade, points: [run[at], point] });
    });
    return strokes.length ? strokes : [{ grade: gradeOf(run[0]), points: run }];
  });
}

// The outlines of one interval, a closed shape for each run of years.
function outlinesOf(points, level) {
  const [lower, upper] = [`lower_${level}`, `upper_${level}`];
  return runsOf(points.filter((point) => point[lower] != null && point[upper] != null)).map((run) =>
    [...run.map((point) => ({ x: point.x, y: point[lower] })), ...run.map((point) => ({ x: point.x, y: point[upper] })).reverse()]);
}

const within = (points, [from, to]) => points.filter((point) => point.x >= from && point.x <= to);
const sum = (values) => values.reduce((total, each) => total + each, 0);
const extent = (values) => [Math.min(...values), Math.max(...values)];

// All the times of some lines, or their last `years`.
function timesOf(lines, years = Infinity) {
  const [first, last] = extent(lines.flatMap((line) => line.points.map((point) => point.x)));
  return first === last ? [first - 2, last + 2] : [Math.max(first, last - years + 1), last];
}

// The values that an axis must show between two times, with a margin. `least` keeps a flat line from filling the chart.
function valuesOf(lines, times, { include = [], least = 0.2 } = {}) {
  const shown = lines.flatMap((line) => within(line.points, times).flatMap((point) => ["y", ...(line.unshaded ? [] : BOUNDS)].map((name) => point[name])))
    .filter((value) => value != null);
  const [low, high] = shown.length ? extent([...shown, ...include]) : [0, 1];
  const margin = Math.max(0.05 * (high - low), (least - (high - low)) / 2);
  return [low >= 0 ? Math.max(low - margin, -0.02 * (high + margin)) : low - margin, high + margin];
}

// At most `most` round numbers between two, at least `least` apart, and the decimals that they need.
function ticks([low, high], most, least = 0) {
  const wanted = Math.max((high - low) / (most - 0.01), least), power = 10 ** Math.floor(Math.log10(wanted));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= wanted), first = Math.ceil(low / step);
  const steps = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
  return { steps, digits: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}
