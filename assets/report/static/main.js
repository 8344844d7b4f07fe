// Shows the page that the address names.

const PAGES = new Map([["#changes", changesPage], ["#quality", qualityPage], ["#sources", sourcesPage]]);
const view = document.getElementById("view"), go = document.getElementById("go");

function addressed() {
  const [, kind, code] = location.hash.match(/^#(population|country)\/(.*)/) ?? [];
  try {
    return kind && (kind === "country" ? ANSWERING : BY_CODE).get(decodeURIComponent(code));
  } catch {
    return null; // not an address that we wrote
  }
}

function showPage() {
  const population = addressed();
  const section = population ? null : PAGES.has(location.hash) ? location.hash : "#overview";
  release(view);
  view.replaceChildren(...(population ? populationPage(population) : (PAGES.get(section) ?? overviewPage)()));
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === section ? "page" : null;
  go.value = population ? addressOf(population.population) : "#overview";
  document.title = `${population ? fullName(population) : view.querySelector("h1").textContent} · fertempo`;
  if (location.hash === "#compare") document.getElementById("compare").scrollIntoView();
  else scrollTo(0, 0);
}

go.append(
  element("option", { value: "#overview" }, "Go to a population…"),
  ...DATA.populations.map((each) => element("option", { value: addressOf(each.population) }, fullName(each))));
go.onchange = () => { location.hash = go.value; };
unpackAll().then(() => {
  addEventListener("hashchange", showPage);
  showPage();
});
