// The first view: observed against adjusted, the table of all series, and a chart that compares them.

import { leading, report, withDetails } from "report/data.js";
import { badge, h, section } from "report/dom.js";
import { count, date, listed } from "report/format.js";
import { comparison } from "report/sections/comparison.js";
import { gaps } from "report/sections/gaps.js";
import { glossary } from "report/sections/glossary.js";
import { seriesTable } from "report/sections/series-table.js";

const MOST_PARENTS = 12;

export async function overview(parameters) {
  const sources = new Set(report.series.map((series) => series.source));
  const facts = [
    sources.size > 0 &&
      `${count(report.series.length, "series", "series")} from ${count(sources.size, "source")}`,
    report.analyses.length > 0 && count(report.analyses.length, "standardization"),
    report.changed_on && `last changed on ${date(report.changed_on)}`,
  ];
  return [
    h("p", { class: "kicker" }, facts.filter(Boolean).join(" · ")),
    report.series.length > 0
      ? await seriesOverview(parameters)
      : h("h1", { tabindex: -1 }, "Standardized fertility rates"),
    report.analyses.length > 0 &&
      section(
        "standardizations",
        "Standardizations",
        h("div", { class: "pair" }, report.analyses.map(analysisCard)),
      ),
    report.series.length > 0 && section("measures", "What the measures are", glossary()),
  ];
}

async function seriesOverview(parameters) {
  const compared = await comparison(parameters);
  // The highest parents come first, and their pages lead to those within them.
  const parents = report.series
    .filter((series) => series.has_parts)
    .sort((a, b) => a.is_within - b.is_within);
  const cards = (await withDetails(parents.slice(0, MOST_PARENTS))).filter(({ answers }) => answers.parts);
  return [
    h("h1", { tabindex: -1 }, "How much of the fertility rate is timing?"),
    h(
      "p",
      { class: "lead" },
      "When women put off having children, the fertility rate falls, even if they go on to have just as many. ",
      "This report sets the observed rate beside an estimate of what it would be if the timing of births stood ",
      "still. That is no forecast: births that are put off may never come.",
    ),
    heldBack(),
    leading.length > 0 && section("adjusted", "Observed and adjusted", await gaps()),
    cards.length > 0 &&
      section("parents", "Regions and groups", h("div", { class: "pair" }, cards.map(parentCard))),
    section("latest", "The latest figures", seriesTable(compared, parameters)),
    section(
      "compare",
      report.series.length > 1 ? "Compare populations" : "Other indicators",
      compared.element,
    ),
  ];
}

function heldBack() {
  const held = report.series.filter((series) => series.is_held_back).map(({ title }) => title);
  const sentences = [
    held.length > 0 &&
      `Newer data for ${listed(held)} did not pass our checks, so the last good figures are shown.`,
    report.waiting.length > 0 &&
      `The first data for ${listed(report.waiting)} did not pass our checks, and are not shown yet.`,
  ].filter(Boolean);
  return sentences.length > 0 && h("p", { class: "notice", id: "held-back" }, sentences.join(" "));
}

function parentCard({ title, address, answers }) {
  const heading = h("h3", {}, h("a", { href: address }, `The parts of ${title}`));
  return h("div", { class: "card" }, heading, h("p", {}, answers.parts));
}

function analysisCard({ analysis, address, result, summary, is_simulated }) {
  const heading = h("h3", {}, h("a", { href: address }, analysis), is_simulated && badge("Simulated"));
  return h("div", { class: "card" }, heading, h("p", {}, result ?? summary.join(" ")));
}
