// Shows the page that the address names.

const PAGES = new Map([["#changes", changesPage], ["#quality", qualityPage], ["#sources", sourcesPage]]);
const view = document.getElementById("view"), go = document.getElementById("go");

function showPage() {
  const population = DATA.populations.find((each) => addressOf(each.population) === location.hash.replaceAll("%27", "'"));
  const section = population ? null : PAGES.has(location.hash) ? location.hash : "#overview";
  release(view);
  view.replaceChildren(...(population ? populationPage(population) : (PAGES.get(section) ?? overviewPage)()));
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === section ? "page" : null;
  go.value = population ? addressOf(population.population) : "#overview";
  document.title = `${view.querySelector("h1").textContent} · fertempo`;
  scrollTo(0, 0);
}

go.append(
  element("option", { value: "#overview" }, "Go to a population…"),
  ...DATA.populations.map((each) => element("option", { value: addressOf(each.population) }, each.name)));
go.onchange = () => { location.hash = go.value; };
addEventListener("hashchange", showPage);
showPage();
