// The pages on where the numbers come from: changes, checks and sources.

const field = (label, name, more = {}) => ({ label, value: (row) => row[name], ...more });
const figureField = (label, name, digits) => field(label, name, { number: true, show: (row) => fixed(row[name], digits) });
const countField = (label, name) => field(label, name, { number: true, show: (row) => count(row[name]) });
const POPULATION_FIELD = { label: "Population", value: (row) => nameOf(row.population), show: (row) => linkTo(row.population) };

function changesPage() {
  const heading = element("h1", {}, "What changed since the last release");
  if (!DATA.releases.length) return [heading, paragraph("missing", "Only one release of each table is loaded, so there is nothing to compare yet.")];
  const move = (row) => row.new_value - row.old_value;
  return [
    heading,
    element("h2", {}, "Headline results that moved most"),
    paragraph("note", "For each population and measure, the year that moved most. TFR†, ACF and forecasts move when years are added, even if no rate is revised."),
    DATA.moves.length ? table([
      POPULATION_FIELD, { label: "Measure", value: (row) => STYLES[row.measure]?.label ?? row.measure }, field("Year or cohort", "year", { number: true }),
      figureField("Before", "old_value", 3), figureField("Now", "new_value", 3),
      { label: "Change", number: true, value: move, show: (row) => signed(move(row), 3) }, field("Compared with", "old_release"),
    ], DATA.moves) : paragraph("missing", "No headline result moved."),
    ...recordSummary(),
    element("h2", {}, "New years and revised rates"),
    table([
      POPULATION_FIELD, field("Table", "table_name"), field("Release", "release"), field("Release before", "previous"),
      { label: "Years added", number: true, value: (row) => row.last_year - row.previous_last_year },
      countField("Rates revised", "revised_cells"), figureField("Largest revision", "largest_revision", 5),
    ], DATA.releases),
  ];
}

function qualityPage() {
  const warnings = DATA.quality.filter((check) => !check.passed), passed = DATA.quality.filter((check) => check.passed);
  const named = [field("Table", "table_name"), field("Check", "check_name")];
  const findings = (check) => check.messages.map((message) => element("div", {}, message));
  return [
    element("h1", {}, "Quality"),
    paragraph("lead", `Every blocking check passed, or nothing would have been published. Of ${DATA.quality.length} checks, ${warnings.length} gave a warning.`),
    element("h2", {}, "Warnings"),
    warnings.length
      ? table([...named, countField("Findings", "failures"), { label: "The first of them", value: (check) => check.messages[0], show: findings }], warnings)
      : paragraph("missing", "None."),
    element("h2", {}, "Passed"),
    table([
      ...named, { label: "Kind", value: (check) => (check.blocking ? "blocking" : "warning") },
      field("Rows", "rows_checked", { number: true, show: (check) => (check.rows_checked ? count(check.rows_checked) : "none to check") }),
      { label: "What it asks", value: (check) => check.messages[0] },
    ], passed),
  ];
}

function sourcesPage() {
  return [
    element("h1", {}, "Sources"),
    element("section", { className: "about" }, element("h2", {}, "How to cite"), DATA.citation.map((words) => paragraph("", words))),
    element("h2", {}, "Files"),
    table([
      { label: "File", value: (row) => [row.file, row.member].filter(Boolean).join(": ") }, field("Table", "content"),
      { label: "Provider", value: providerOf }, field("Dated", "last_modified"), field("Loaded", "loaded"), field("Checksum", "checksum"),
    ], DATA.sources),
    element("h2", {}, "Methods"),
    ...[
      "Bongaarts, J. and Feeney, G. (1998). On the quantum and tempo of fertility. Population and Development Review 24: 271–291.",
      "Bongaarts, J. and Sobotka, T. (2012). Population and Development Review 38: 83. Our TFRp* has not been checked against it.",
      "Goldstein, J. R. (2010). A behavioral Gompertz model for cohort fertility schedules in low and moderate fertility populations. MPIDR Working Paper 2010-021.",
      "Goldstein, J. R. and Cassidy, T. (2014). A cohort model of fertility postponement. Demography 51: 1797–1819.",
      "Schoen, R. (2004). Timing effects and the interpretation of period fertility. Demography 41: 801–819.",
    ].map((words) => paragraph("", words)),
  ];
}
