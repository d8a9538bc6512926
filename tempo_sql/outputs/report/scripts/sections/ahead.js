// The forecast of the TFR and of births, apart from what was observed, and the scenarios.

import { lineChart } from "report/charts/lines.js";
import { COLORS, DASHED, DASHES } from "report/charts/theme.js";
import { choice, toggle } from "report/controls.js";
import { indicator, rowsOf } from "report/data.js";
import { h, missing } from "report/dom.js";
import { pointsOf, yearPoint } from "report/points.js";
import { seriesFigure } from "report/sections/series-figure.js";
import { estimateLine, newerLine } from "report/sections/tempo.js";

const YEARS_BEFORE = 25;
const MEASURES = {
  tfr: {
    title: "The fertility rate ahead",
    name: "Total fertility rate",
    unit: "children per woman",
    decimals: 2,
  },
  births: { title: "Births ahead", name: "Live births", unit: "births a year", decimals: 0 },
};
const SCENARIOS = {
  frozen: ["If rates stay as they are", "every age keeps its last birth rate."],
  postponement_ends: [
    "If postponement ends",
    "the rate reaches today’s adjusted one in ten years. That is a what-if.",
  ],
};
const SCENARIO_COLORS = [COLORS.gold, COLORS.orange, COLORS.purple];

export function ahead(series) {
  const rows = rowsOf(series.forecasts);
  if (!rows.length && !series.projected.year && !series.estimates.length)
    return missing("There is no forecast: it needs rates for each of the last ten years.");
  const scenarios = [...new Set(rows.map(({ scenario }) => scenario))]
    .filter((name) => name !== "forecast")
    .map((name, n) => ({
      name,
      label: Object.hasOwn(SCENARIOS, name) ? SCENARIOS[name][0] : `Scenario “${name}”`,
      explanation: Object.hasOwn(SCENARIOS, name)
        ? SCENARIOS[name][1]
        : "a path set by this report’s authors.",
      color: SCENARIO_COLORS[n % SCENARIO_COLORS.length],
      dash: DASHES[2 + (Math.floor(n / SCENARIO_COLORS.length) % 2)],
    }));
  // The authors' own scenarios are what they want seen.
  const shown = new Set(scenarios.filter(({ name }) => !Object.hasOwn(SCENARIOS, name)));
  let measure = "tfr";

  const tick = (scenario) =>
    toggle(scenario.label, { color: scenario.color, isOn: shown.has(scenario) }, (isOn) => {
      shown[isOn ? "add" : "delete"](scenario);
      element.update();
    });
  const options = { tfr: "Fertility rate", births: "Births" };
  const controls = [
    series.forecasts.births &&
      choice("Forecast of", options, measure, (value) => element.update((measure = value))),
    scenarios.length > 0 && h("div", { class: "ticks" }, scenarios.map(tick)),
  ];
  const describe = () =>
    described(
      series,
      rows,
      measure,
      scenarios.filter((one) => shown.has(one)),
    );
  const element = seriesFigure(series, "forecast", describe, { controls, isTall: true });
  return element;
}

function described(series, rows, measure, scenarios) {
  const { title, name, unit, decimals } = MEASURES[measure];
  const path = (scenario) =>
    rows
      .filter((row) => row.scenario === scenario && row[measure] != null)
      .map((row) => ({
        x: row.year,
        y: row[measure],
        lower: row[`${measure}_lower`],
        upper: row[`${measure}_upper`],
      }));
  const observed = pointsOf(series, indicator("period", measure)).filter(
    ({ x }) => x > series.latest?.year - YEARS_BEFORE,
  );
  const labelAt = observed.length > 0 && {
    point: observed.reduce((a, b) => (b.y > a.y ? b : a)),
    side: "above",
  };
  const lines = [
    { key: measure, label: "Observed", color: COLORS.navy, width: 2.8, points: observed, labelAt },
    ...(measure === "tfr" ? [newerLine(series), estimateLine(series), projectionLine(series)] : []),
    {
      key: "forecast",
      label: "Forecast",
      color: COLORS.blue,
      dash: DASHED,
      points: path("forecast"),
      explanation:
        "our own estimate. Four times in five, the figure should fall within the band." +
        (measure === "births" ? " The band takes the number of women as given." : ""),
    },
    ...scenarios.map((one) => ({ ...one, key: `scenario_${one.name}`, width: 1.8, points: path(one.name) })),
  ].filter((line) => line?.points.length);
  return {
    title,
    subtitle: `${name}, in ${unit}.`,
    indicator: name,
    unit,
    lines,
    chart: lineChart(lines, { decimals }),
    notes: lines.map(({ label, explanation }) => explanation && `${label}: ${explanation}`),
  };
}

function projectionLine(series) {
  return {
    key: "projected",
    label: "Publisher’s projection",
    color: COLORS.grey,
    dash: DASHED,
    points: rowsOf(series.projected)
      .map((row) => ({ ...yearPoint(row), y: row.tfr }))
      .filter(({ y }) => y != null),
    explanation: "what the source itself expects. It is not observed.",
  };
}
