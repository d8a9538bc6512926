// The observed TFR beside one adjusted TFR, and the other measures on request.

import { lineChart } from "report/charts/lines.js";
import { COLORS, DASHED, DASHES } from "report/charts/theme.js";
import { toggle, windowChoice, within } from "report/controls.js";
import { findSeries, indicators, rowsOf, technicalName, whyMissing } from "report/data.js";
import { h } from "report/dom.js";
import { estimatePoints, historyPoints, pointsOf } from "report/points.js";
import { seriesFigure } from "report/sections/series-figure.js";

const MEASURES = indicators.filter(
  ({ perspective, unit, name }) =>
    perspective === "period" && unit === "children per woman" && name !== "tempo_effect",
);
const OTHER_COLORS = [COLORS.blue, COLORS.purple, COLORS.gold];
// For a series whose latest adjusted TFR is missing, or is on a line that is mostly noise.
const STAND_INS = ["tfr_dagger_nowcast", "tfr_dagger", "tfr_bf_smoothed", "tfr_bf"];
const TAKEN_OUT = {
  generation: "without the effect of each generation having children later, or earlier, than the one before.",
  year: "without the effect of births at all ages moving later, or earlier, in that year.",
};
// Shifts by year fit most countries a little better. A caution is for those that they fit far better.
const FAR_BETTER = 1.5;

export function tempo(series) {
  const { first, others, absent } = linesOf(series);
  const shown = new Set(first);
  // The headline is about today, which a century of history would leave no room for.
  let years = first[0].points.length > 50 && !series.is_simulated ? "last-40" : "all";

  const toggleOf = (line) =>
    toggle(line.label, { color: line.color, isOn: shown.has(line) }, (isOn) => {
      shown[isOn ? "add" : "delete"](line);
      element.update();
    });
  const controls = [
    first[0].points.length > 15 && windowChoice(years, (value) => ((years = value), element.update())),
    h(
      "details",
      { class: "more" },
      h("summary", {}, "Other measures"),
      h("div", { class: "toggles" }, [...first, ...others].map(toggleOf)),
      absent.map((measure) => h("p", {}, whyMissing(series, measure))),
    ),
  ];
  const chosen = () => [...first, ...others].filter((line) => shown.has(line));
  const element = seriesFigure(series, "tfr", () => describe(within(years, chosen())), {
    controls,
    isTall: true,
  });
  return element;
}

/** The same chart as a series opens with, under its own `id` and without controls. */
export function tempoAtFirst(series, id) {
  return seriesFigure(series, id, () => describe(linesOf(series).first), { isTall: true });
}

function describe(lines) {
  const drawn = lines.filter((line) => line.points.length);
  const outside = lines.filter((line) => !line.points.length);
  const text = {
    title: drawn.some((line) => line.isAdjusted)
      ? "Fertility as observed, and with the effect of timing taken out"
      : "Fertility as observed",
    subtitle: "Total fertility rate, in children per woman.",
    indicator: "Total fertility rate",
    unit: "children per woman",
  };
  if (!drawn.length) return { ...text, missing: "Tick a measure that has values in these years." };
  return {
    ...text,
    lines: drawn,
    chart: lineChart(drawn),
    notes: [
      ...drawn.map((line) => line.explanation && `${line.label}: ${line.explanation}`),
      outside.length > 0 && `No values in these years: ${outside.map(({ label }) => label).join("; ")}.`,
    ],
  };
}

function measureLines(series) {
  return MEASURES.map((measure) => ({ key: measure.name, measure, points: pointsOf(series, measure) }));
}

function latestAdjusted(series) {
  return series.latest.adjusted?.indicator.replace("_provisional", "");
}

/** The adjusted line that the chart opens with, if any will do. */
export function adjustedLine(series, all = measureLines(series)) {
  return [latestAdjusted(series), ...STAND_INS]
    .map((name) => all.find(({ key, points }) => key === name && points.length))
    .find((line) => line && !isMostlyNoise(line));
}

export function estimateLine(series) {
  return {
    key: "tfr_estimate",
    label: "Estimate from monthly births",
    color: COLORS.green,
    dash: DASHED,
    width: 1.5,
    points: estimatePoints(series),
    explanation: "for the years that have no births by age yet. The band is its 80\u00a0% interval.",
  };
}

/** What another source has observed since this one's last year. */
export function newerLine({ newer, latest }) {
  return (
    newer && {
      key: "tfr_other_source",
      series: findSeries(newer),
      label: `Observed, ${newer.label}`,
      color: COLORS.grey,
      width: 2.8,
      points: historyPoints(findSeries(newer)).filter(({ x }) => x >= (latest?.year ?? 0)),
    }
  );
}

/** The lines shown `first`, the `others`, and the measures that are `absent`. */
function linesOf(series) {
  const all = measureLines(series);
  const named = latestAdjusted(series);
  const observed = all.find(({ key }) => key === "tfr");
  const adjusted = adjustedLine(series, all);
  const first = [
    { ...observed, label: "Observed", color: COLORS.navy, width: 2.8 },
    adjusted && {
      ...adjusted,
      label: !named || adjusted.key === named ? "Adjusted for timing" : adjusted.measure.label,
      color: COLORS.orange,
      width: 2.2,
      isAdjusted: true,
      explanation: leadExplanation(series, adjusted),
    },
    newerLine(series),
    estimateLine(series),
    {
      key: "true_quantum",
      label: "True level",
      color: COLORS.grey,
      dash: DASHED,
      width: 1.5,
      points: pointsOf(series, { perspective: "period", name: "true_quantum" }),
      explanation: "what was simulated, and what a perfect adjustment would find.",
    },
  ].filter((line) => line?.points.length);
  const styled = (line, n) => ({
    ...line,
    label: line.measure.label,
    color: OTHER_COLORS[n % OTHER_COLORS.length],
    dash: DASHES[Math.floor(n / OTHER_COLORS.length) % DASHES.length],
    width: 1.5,
    isAdjusted: true,
    explanation: explanation(line),
  });
  const rest = all.filter((line) => line !== observed && line !== adjusted);
  return {
    first,
    others: rest.filter((line) => line.points.length).map(styled),
    absent: rest.filter((line) => !line.points.length).map((line) => line.measure),
  };
}

function isMostlyNoise({ points }) {
  const noisy = points.filter(({ doubts }) => doubts.some(({ check }) => check === "sampling_error"));
  return noisy.length > points.length / 2;
}

function leadExplanation(series, line) {
  const kind = line.key.startsWith("tfr_dagger") ? "generation" : "year";
  const fits = rowsOf(series.fit).filter((row) => row.better_model);
  const misfit = (model) => fits.reduce((sum, row) => sum + row[`${model}_shift_misfit`], 0);
  const isMisfit = kind === "generation" && misfit("cohort") > FAR_BETTER * misfit("period");
  const caution = isMisfit
    ? " These data look much more like a shift of all ages at once, so this line can be off."
    : "";
  return `${TAKEN_OUT[kind]}${caution} ${explanation(line)}`;
}

function explanation({ measure, points }) {
  const band = points.some((point) => point.upper != null)
    ? "The band is where later revisions will probably take it (80\u00a0% interval), and leaves out chance. "
    : "";
  return band + technicalName(measure);
}
