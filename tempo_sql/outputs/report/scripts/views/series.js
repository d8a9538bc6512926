// The view of one series: its headline, one chart, and the other answers each a click from theirs.

import { remember } from "report/address.js";
import { findSeries, withDetails } from "report/data.js";
import { badge, h } from "report/dom.js";
import { drawFigures } from "report/figure.js";
import { capital } from "report/format.js";
import { about } from "report/sections/about.js";
import { ahead } from "report/sections/ahead.js";
import { births } from "report/sections/births.js";
import { change } from "report/sections/change.js";
import { families } from "report/sections/families.js";
import { lexis } from "report/sections/lexis.js";
import { orders } from "report/sections/orders.js";
import { againstParents, mix, parts } from "report/sections/parts.js";
import { retiming } from "report/sections/retiming.js";
import { shifts } from "report/sections/shifts.js";
import { tempo } from "report/sections/tempo.js";
import { yearlySummary } from "report/sections/yearly-summary.js";

const hasRates = (series) => series.latest;
const isDetailed = (series) => series.latest && !series.is_brief;

// Each section's name, heading and builder, and whether a series has it. The first is open on arrival.
const SECTIONS = [
  ["parts", "Its parts", parts, (series) => series.answers.parts],
  ["parent", "Against the whole", againstParents, (series) => series.parents.length],
  ["tempo", "Level and timing", tempo, hasRates],
  ["births", "Births", births, (series) => !series.latest && series.births.year],
  ["change", "The recent change", change, (series) => series.change],
  ["mix", "Mix or rates?", mix, (series) => series.answers.mix],
  ["ahead", "The years ahead", ahead, (series) => series.latest || series.projected.year],
  ["completed", "Families", families, hasRates],
  ["year", "The year in figures", yearlySummary, hasRates],
  ["orders", "Age and birth order", orders, isDetailed],
  ["lexis", "Rates by age", lexis, isDetailed],
  ["shifts", "Generations", shifts, isDetailed],
  ["retiming", "Re-timing", retiming, isDetailed],
  ["about", "About the data", about, () => true],
];

const WHY_TWINS_DIFFER =
  "Sources can differ because each has its own count of the women, which a census may revise, and its own " +
  "rules for age and residence.";

const BADGES = {
  graduated: "From age groups",
  break: "Break in the series",
  held_back: "Newer data held back",
};

export async function seriesView(series, parameters) {
  await withDetails([series]);
  const sections = SECTIONS.filter(([, , , isThere]) => isThere(series));
  const wanted = [sections[0][0], parameters.get("section")];
  const folds = sections.map(([id, heading, build]) =>
    fold(id, heading, answerOf(series, id), () => build(series, parameters)),
  );
  await Promise.all(
    folds.filter(({ id }) => wanted.includes(id) || wanted[1] === "all").map((one) => one.open()),
  );
  const flags = new Set(
    [series.is_simulated && "simulated", ...(series.latest?.flags ?? [])].filter(Boolean),
  );
  return [
    h(
      "p",
      { class: "kicker" },
      `${series.source} · ${series.population}`,
      series.is_sum_of_parts && badge("Summed from its parts"),
      [...flags].map((flag) => badge(BADGES[flag] ?? capital(flag))),
    ),
    h("h1", { tabindex: -1 }, series.name),
    h(
      "div",
      { id: "summary" },
      series.held_back && h("p", { class: "notice", id: "held-back" }, series.held_back),
      h("p", { class: "lead" }, series.headline),
      h("div", { class: "relations" }, relations(series)),
    ),
    folds,
    h("p", { class: "open-all" }, h("a", { href: `${series.address}?section=all` }, "Open every section")),
  ];
}

function answerOf(series, id) {
  const { answers, parents } = series;
  if (id === "parent") return parents.map(({ text }) => text).join(" ");
  if (id === "ahead") return [answers.estimate, answers.ahead].filter(Boolean).join(" ");
  return answers[id];
}

/** Links to the wholes that it is part of, and to the same country from other sources. */
function relations(series) {
  const link = (other, text) => (other ? h("a", { href: other.address }, text) : text);
  const parent = ({ population, name }) =>
    h("p", {}, "Part of ", link(findSeries({ source: series.source, population }), name), ".");
  const twin = (one) => [
    "Other figures for this country: ",
    link(findSeries(one), one.label),
    `. ${one.text} `,
  ];
  return [
    series.parents.map(parent),
    series.twins.length > 0 &&
      h(
        "p",
        { id: "twins" },
        series.twins.map(twin),
        series.twins.some(({ differs }) => differs) && WHY_TWINS_DIFFER,
      ),
  ];
}

/** A section that shows its heading and answer, and is built when it is first opened. */
function fold(id, heading, answer, build) {
  const body = h("div");
  const details = h(
    "details",
    {},
    h("summary", {}, h("h2", { tabindex: -1 }, heading), answer && h("p", { class: "answer" }, answer)),
    body,
  );
  let building;
  const open = () => {
    details.open = true;
    return (building ??= Promise.resolve(build()).then((content) => body.append(...[content].flat())));
  };
  details.firstChild.addEventListener("click", async (event) => {
    if (details.open) return;
    event.preventDefault();
    remember({ section: id });
    await open();
    await drawFigures(body);
  });
  return Object.assign(h("section", { id, class: "fold" }, details), { open });
}
