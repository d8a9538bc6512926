// Shows the view that the address names.

import { currentAddress } from "report/address.js";
import { report } from "report/data.js";
import { fill, h } from "report/dom.js";
import { discardFigures, drawFigures } from "report/figure.js";
import { date } from "report/format.js";
import { fillMenu } from "report/menu.js";
import { overview } from "report/views/overview.js";
import { seriesView } from "report/views/series.js";
import { standardizationView } from "report/views/standardization.js";

const TITLE = document.title;
const HOME = "#/";
const view = document.getElementById("view");
const goTo = document.getElementById("go-to");
let visits = 0;

const views = [
  { address: HOME, title: "Overview", build: overview },
  ...report.series.map((series) => ({
    address: series.address,
    title: series.title,
    group: series.source,
    build: (parameters) => seriesView(series, parameters),
  })),
  ...report.analyses.map((analysis) => ({
    address: analysis.address,
    title: analysis.analysis,
    group: "Standardizations",
    build: () => standardizationView(analysis),
  })),
];

function notFound() {
  return [
    h("h1", { tabindex: -1 }, "This report has no such view"),
    h(
      "p",
      { class: "lead" },
      "It may have been left out. ",
      h("a", { href: HOME }, "The overview"),
      " lists what is here.",
    ),
  ];
}

async function show() {
  const visit = ++visits;
  const { path, parameters } = currentAddress();
  const found = views.find(({ address }) => address === path);
  view.setAttribute("aria-busy", true);
  const content = found ? await found.build(parameters) : notFound();
  if (visit !== visits) return;
  goTo.value = path;
  document.title = found && path !== HOME ? `${found.title} · ${TITLE}` : TITLE;
  discardFigures(view);
  fill(view, content);

  const section = [...view.querySelectorAll("section")].find(({ id }) => id === parameters.get("section"));
  const left = history.state?.scrolled;
  const arrive = () => (left == null && section ? section.scrollIntoView() : scrollTo(0, left ?? 0));
  arrive();
  if (visit > 1) (section ?? view).querySelector("h1, h2").focus({ preventScroll: true });
  await drawFigures(view);
  if (visit !== visits) return;
  // Charts have their height only once they are drawn.
  if (section || left) arrive();
  view.setAttribute("aria-busy", false);
}

function redrawOnResize() {
  let [width, timer] = [view.clientWidth];
  addEventListener("resize", () => {
    if (view.clientWidth === width) return;
    width = view.clientWidth;
    clearTimeout(timer);
    timer = setTimeout(() => drawFigures(view), 100);
  });
}

const changed = report.changed_on ? `The data last changed on ${date(report.changed_on)}. ` : "";
fill(document.getElementById("imprint"), `${changed}Written by tempo_sql ${report.version}.`);
fillMenu(goTo, views);
redrawOnResize();
history.scrollRestoration = "manual";
view.addEventListener("click", ({ target }) => {
  if (target.closest("a")) history.replaceState({ scrolled: scrollY }, "");
});
addEventListener("hashchange", show);
show();
