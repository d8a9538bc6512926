// The overview's chart: chosen series on one indicator. Its state is kept in the address.

import { remember } from "report/address.js";
import { lineChart } from "report/charts/lines.js";
import { nthStyle } from "report/charts/theme.js";
import { windowChoice, within } from "report/controls.js";
import { creditOf, indicators, leading, report, seriesById, whyMissing, withDetails } from "report/data.js";
import { fill, h } from "report/dom.js";
import { figure } from "report/figure.js";
import { capital } from "report/format.js";
import { pointsOf } from "report/points.js";
import { definition } from "report/sections/glossary.js";

const PERSPECTIVES = { period: "By calendar year", cohort: "By women’s year of birth" };
const [AT_FIRST, LONG] = [5, 20];

const idOf = (entry) => `${entry.perspective}.${entry.name}`;

export async function comparison(parameters) {
  let shown = indicators.find((entry) => idOf(entry) === parameters.get("indicator")) ?? indicators[0];
  let years = parameters.get("years") ?? "all";
  const colors = (parameters.get("colors") ?? "").split("-").map((text) => parseInt(text));
  const named = parameters
    .getAll("series")
    .map((id, n) => [seriesById.get(id), colors[n] >= 0 ? colors[n] : n]);
  // Each series holds the number of its colour, so that removing one recolours no other.
  const chosen = new Map(
    parameters.has("indicator")
      ? named.filter(([series]) => series)
      : spreadOfSeries().map((series, n) => [series, n]),
  );
  await withDetails([...chosen.keys()]);
  const listeners = [];

  const chips = h("ul", { class: "chips", "aria-label": "Populations compared" });
  const adder = h("select", { "aria-label": "Population to add" });
  const add = () => adder.value && choose(seriesById.get(adder.value), true);
  const element = figure("comparison", () => describe(shown, chosen, years), {
    isTall: true,
    controls: [
      indicatorSelect(shown, (entry) => changed((shown = entry))),
      h("span", { class: "joined" }, adder, h("button", { type: "button", onclick: add }, "Add")),
      windowChoice(years, (value) => changed((years = value))),
      chips,
    ],
  });

  function listChosen() {
    const chip = ([series, n]) => {
      const onclick = () => (choose(series, false), adder.focus());
      const style = `--color: ${nthStyle(n).color}`;
      return h(
        "li",
        {},
        h("button", { type: "button", style, "aria-label": `Remove ${series.title}`, onclick }, series.title),
      );
    };
    const others = report.series.filter((series) => series.latest && !chosen.has(series));
    fill(chips, [...chosen].map(chip));
    fill(
      adder,
      h("option", { value: "" }, "Population…"),
      others.map(({ id, title }) => h("option", { value: id }, title)),
    );
  }

  async function choose(series, isChosen) {
    await withDetails([series]);
    const taken = new Set(chosen.values());
    if (isChosen)
      chosen.set(
        series,
        [...Array(taken.size + 1).keys()].find((n) => !taken.has(n)),
      );
    else chosen.delete(series);
    listChosen();
    changed();
    for (const listener of listeners) listener();
  }

  function changed() {
    const series = [...chosen.keys()].map(({ id }) => id);
    remember({
      section: "compare",
      indicator: idOf(shown),
      years,
      series,
      colors: [...chosen.values()].join("-"),
    });
    element.update();
  }

  listChosen();
  return {
    element,
    choose,
    has: (series) => chosen.has(series),
    onChange: (listener) => listeners.push(listener),
  };
}

/** A few series that span the range of the latest TFRs: countries with a long history, if there are enough. */
function spreadOfSeries() {
  const countries = leading.filter((series) => series.country && series.history.year.length >= LONG);
  const ranked = [...(countries.length >= AT_FIRST ? countries : leading)].sort(
    (a, b) => b.latest.tfr - a.latest.tfr,
  );
  if (ranked.length <= AT_FIRST + 1) return ranked;
  return Array.from(
    { length: AT_FIRST },
    (_, n) => ranked[Math.round((n * (ranked.length - 1)) / (AT_FIRST - 1))],
  );
}

function indicatorSelect(shown, onChoose) {
  const option = (entry) => h("option", { value: idOf(entry), selected: entry === shown }, entry.label);
  const onchange = ({ target }) => onChoose(indicators.find((entry) => idOf(entry) === target.value));
  return h(
    "select",
    { "aria-label": "Indicator", onchange },
    Object.entries(PERSPECTIVES).map(([perspective, label]) =>
      h("optgroup", { label }, indicators.filter((entry) => entry.perspective === perspective).map(option)),
    ),
  );
}

function describe(shown, chosen, years) {
  const all = [...chosen].map(([series, n]) => {
    return {
      series,
      key: series.title,
      label: series.title,
      ...nthStyle(n),
      points: pointsOf(series, shown),
    };
  });
  const why = ({ series }) =>
    shown.name in series[shown.perspective] ? "No value in the years shown." : whyMissing(series, shown);
  const lines = within(years, all).map((line) => ({
    ...line,
    absence: line.points.length ? null : why(line),
  }));
  const drawn = lines.filter((line) => !line.absence);
  const absences = absencesOf(lines.filter((line) => line.absence));
  const isByCohort = shown.perspective === "cohort";
  const text = {
    title: shown.label,
    indicator: shown.label,
    unit: shown.unit,
    subtitle: `${capital(shown.unit)}, ${PERSPECTIVES[shown.perspective].toLowerCase()}.`,
  };
  if (!drawn.length) return { ...text, missing: absences.join(" ") || "Add a population to compare." };
  const hasBands = drawn.some((line) => line.points.some((point) => point.upper > point.lower));
  return {
    ...text,
    chart: lineChart(lines, {
      decimals: shown.unit === "births" ? 0 : 2,
      x: isByCohort ? "cohort" : "year",
      xTitle: isByCohort ? "Women’s year of birth" : null,
    }),
    notes: [definition(shown) + (hasBands ? " Bands are 80\u00a0% intervals." : ""), ...absences],
    source: creditOf(...lines.map((line) => line.series)),
    file: `comparison-${shown.name}`,
  };
}

/** One sentence for each reason that chosen series have no line. */
function absencesOf(lines) {
  const titles = new Map();
  for (const { label, absence } of lines) titles.set(absence, [...(titles.get(absence) ?? []), label]);
  return [...titles].map(([reason, names]) => `Not shown: ${names.join(", ")}. ${reason}`);
}
