// Real generations: their completed fertility and childlessness with forecasts, and their family sizes.

import { lineChart } from "report/charts/lines.js";
import { COLORS, DASHED, nthStyle } from "report/charts/theme.js";
import { choice } from "report/controls.js";
import { indicator, rowsOf, whyMissing } from "report/data.js";
import { h, missing } from "report/dom.js";
import { pointsOf } from "report/points.js";
import { seriesFigure } from "report/sections/series-figure.js";

const BY_COHORT = { x: "cohort", xTitle: "Women’s year of birth" };
const MEASURES = {
  cfr: {
    id: "completed-fertility",
    title: "How many children each generation has in the end",
    subtitle: "Completed fertility, in children per woman.",
    unit: "children per woman",
    seenTo: 25,
  },
  childlessness: {
    id: "childlessness",
    title: "How many women stay childless",
    subtitle: "Share of each generation with no child by 50.",
    unit: "share of women",
    seenTo: 30,
    options: { isPercent: true, decimals: 1, fromZero: true },
  },
};
const USUAL_AGE = "45";
const SIZES = ["No child", "One", "Two", "Three", "Four", "Five"];

export function families(series) {
  const reason = (name) => missing(whyMissing(series, indicator("cohort", name)));
  const completed = withForecast(series, "cfr");
  const byOrder = [sizes(series), withForecast(series, "childlessness")].filter(Boolean);
  return h(
    "div",
    { class: "stack" },
    completed ?? reason("cfr"),
    byOrder.length > 0 ? h("div", { class: "pair" }, byOrder) : completed && reason("childlessness"),
  );
}

function withForecast(series, name) {
  const { id, seenTo, options, ...text } = MEASURES[name];
  const observed = pointsOf(series, indicator("cohort", name));
  const forecast = forecastPoints(series, name);
  if (!observed.length && !forecast.length) return null;
  const highest = observed.reduce((a, b) => (b.y > a.y ? b : a), observed[0]);
  const labelAt = forecast.length > 0 && { point: highest, side: "above" };
  const lines = [
    { key: name, label: "Completed", color: COLORS.navy, width: 2.8, points: observed, labelAt },
    { key: `${name}_forecast`, label: "Forecast", color: COLORS.blue, dash: DASHED, points: forecast },
  ];
  const method = `The forecast is our own, for women seen to age ${seenTo} or later, and the band is its 80\u00a0% interval.`;
  return seriesFigure(series, id, () => ({
    ...text,
    indicator: indicator("cohort", name).label,
    chart: lineChart(lines, { ...BY_COHORT, ...options }),
    notes: [forecast.length ? method : whyMissing(series, indicator("cohort", `${name}_forecast`))],
  }));
}

/** The unfinished cohorts, and the last complete one so that the two lines meet. */
function forecastPoints(series, name) {
  const cohorts = new Map(rowsOf(series.cohort).map((row) => [row.cohort, row]));
  const isForecast = (cohort) =>
    cohorts.get(cohort)?.[name] == null && cohorts.get(cohort)?.[`${name}_forecast`] != null;
  return pointsOf(series, indicator("cohort", `${name}_forecast`))
    .filter(({ x }) => isForecast(x) || isForecast(x + 1))
    .map((point) => ({ ...point, note: `seen to age ${cohorts.get(point.x).age_reached}` }));
}

function sizes(series) {
  const rows = rowsOf(series.families).filter(({ share }) => share != null);
  const ages = [...new Set(rows.map((row) => String(row.age)))];
  if (!ages.length) return null;
  let age = ages.includes(USUAL_AGE) ? USUAL_AGE : ages[0];

  function describe() {
    const lines = new Map();
    for (const { cohort, children, is_open, share } of rows.filter((row) => row.age === Number(age))) {
      const key = `children_${children}${is_open ? "_plus" : ""}`;
      const label = `${SIZES[children] ?? children}${is_open ? " or more" : ""}`;
      if (!lines.has(key)) lines.set(key, { key, label, ...nthStyle(children), points: [] });
      lines.get(key).points.push({ x: cohort, y: share });
    }
    return {
      title: "How large families are",
      subtitle: `Share of women by their number of children at ${age}.`,
      indicator: `Family sizes at ${age}`,
      unit: "share of women",
      chart: lineChart([...lines.values()], { ...BY_COHORT, ...MEASURES.childlessness.options }),
      notes: ["The shares follow from the births of each order, as if no woman had died or moved."],
    };
  }

  const options = Object.fromEntries(ages.map((one) => [one, `At ${one}`]));
  const controls = [choice("Age", options, age, (value) => element.update((age = value)))];
  const element = seriesFigure(series, "family-sizes", describe, { controls });
  return element;
}
