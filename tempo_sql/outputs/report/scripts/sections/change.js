// How much of the change between two years is timing. Each figure is a difference between points of the
// chart of level and timing, so the two cannot disagree.

import { remember } from "report/address.js";
import { lineChart } from "report/charts/lines.js";
import { COLORS } from "report/charts/theme.js";
import { menu } from "report/controls.js";
import { indicator } from "report/data.js";
import { badge, fill, h, missing, textTable } from "report/dom.js";
import { fixed, signed } from "report/format.js";
import { pointsOf } from "report/points.js";
import { seriesFigure } from "report/sections/series-figure.js";
import { adjustedLine } from "report/sections/tempo.js";

const PARTS = [
  { key: "change", label: "Whole change", color: COLORS.navy, width: 2.8 },
  { key: "from_tempo", label: "From timing", color: COLORS.orange },
  { key: "from_quantum", label: "From the underlying level", color: COLORS.blue },
];

export function change(series, parameters) {
  const lead = adjustedLine(series)?.key;
  const names = new Set([lead, ...series.change.methods.map(({ method }) => method)].filter(Boolean));
  const [observed, ...methods] = ["tfr", ...names].map((name) => {
    const entry = indicator("period", name);
    return { entry, at: new Map(pointsOf(series, entry).map((point) => [point.x, point])) };
  });
  const years = [...observed.at.keys()].filter((year) => methods[0]?.at.has(year));
  if (!lead || years.length < 2) return missing("There is no reliable adjusted rate to split the change by.");

  const among = (...wanted) => wanted.map(Number).find((year) => years.includes(year));
  const ends = {
    from: among(parameters.get("from"), series.change.first_year, years[0]),
    // "Since 2010" runs to the last year.
    to: among(parameters.get("to"), !parameters.has("from") && series.change.last_year, years.at(-1)),
  };
  const span = () => Object.values(ends).sort((a, b) => a - b);
  const choose = (end) => (year) => {
    ends[end] = Number(year);
    remember({ section: "change", ...ends });
    fill(card, byMethod(observed, methods, span()));
    chart.update();
  };
  const options = new Map(years.map((year) => [year, year]));
  const card = h("div", { class: "card", id: "split" }, byMethod(observed, methods, span()));
  const chart = seriesFigure(series, "change-by-year", () => yearByYear(observed, methods[0], span()));
  return [
    h(
      "div",
      { class: "controls" },
      menu("From", options, ends.from, choose("from")),
      menu("To", options, ends.to, choose("to")),
    ),
    h("div", { class: "pair" }, chart, card),
  ];
}

function split(observed, method, first, last) {
  const [change, level] = [observed, method].map(({ at }) => at.get(last).y - at.get(first).y);
  return { change, from_tempo: change - level, from_quantum: level };
}

function byMethod(observed, methods, [first, last]) {
  const usable = methods.filter(({ at }) => at.has(first) && at.has(last));
  const row = (method) => {
    const isUnreliable = [first, last].some((year) => method.at.get(year).marks.includes("unreliable"));
    const parts = split(observed, method, first, last);
    return [
      [method.entry.label, isUnreliable && badge("Unreliable")],
      ...PARTS.map(({ key }) => signed(parts[key])),
    ];
  };
  const went = ({ at }) => `from ${fixed(at.get(first).y)} to ${fixed(at.get(last).y)}`;
  const [before, after] = [first, last].map((year) => observed.at.get(year));
  const isChance = Math.abs(after.y - before.y) < 2 * Math.hypot(before.error ?? 0, after.error ?? 0);
  return [
    h("h3", {}, `What moved the rate from ${first} to ${last}`),
    h(
      "p",
      {},
      `The observed rate went ${went(observed)}${isChance ? ", which chance alone could explain" : ""}. `,
      `The adjusted rate went ${went(methods[0])}: that is the underlying level, and the rest is timing.`,
    ),
    textTable("The change by method", ["Method", ...PARTS.map(({ label }) => label)], usable.map(row)),
    h(
      "div",
      { class: "notes" },
      h(
        "p",
        {},
        "In children per woman. Postponement holds the rate down, but makes it fall only while the gap between " +
          "the observed and the adjusted rate grows.",
      ),
    ),
  ];
}

function yearByYear(observed, method, [first, last]) {
  const years = [...method.at.keys()].filter(
    (year) => year >= first && year <= last && observed.at.has(year),
  );
  const lines = PARTS.map((part) => ({
    ...part,
    points: years.map((year) => {
      const { x, span, marks, doubts } = (part.key === "change" ? observed : method).at.get(year);
      return { x, span, marks, doubts, y: split(observed, method, first, year)[part.key] };
    }),
  }));
  return {
    title: "The change, year by year",
    subtitle: `Change in the total fertility rate since ${first}, in children per woman.`,
    indicator: `Change in the total fertility rate since ${first}`,
    unit: "children per woman",
    chart: lineChart(lines, { fromZero: true }),
    notes: [`${method.entry.label}, as in the chart of level and timing.`],
  };
}
