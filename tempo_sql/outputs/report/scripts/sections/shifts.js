// How far each cohort postponed, and which model of shifts fits the series.

import { lineChart } from "report/charts/lines.js";
import { COLORS, DOTTED } from "report/charts/theme.js";
import { choice } from "report/controls.js";
import { indicator, rowsOf, whyMissing } from "report/data.js";
import { h, missing } from "report/dom.js";
import { count } from "report/format.js";
import { seriesFigure } from "report/sections/series-figure.js";

const SHIFTS = {
  shift: { label: "Shift", subtitle: "Years of postponement, added up over the generations." },
  shift_slope: { label: "Slope", subtitle: "Years of postponement over the women born a year before." },
};
const MODELS = [
  { key: "no_shift_misfit", label: "No shift", color: COLORS.grey, dash: DOTTED, width: 1.5 },
  { key: "period_shift_misfit", label: "Shift by year", color: COLORS.orange },
  { key: "cohort_shift_misfit", label: "Shift by generation", color: COLORS.blue },
];

export function shifts(series) {
  const reason = series.period.tfr_dagger
    ? "The data determine the shift of no cohort."
    : whyMissing(series, indicator("period", "tfr_dagger"));
  if (!series.shifts.shift && !series.fit.better_model) return missing(reason);
  return h("div", { class: "pair" }, shiftFigure(series, reason), fitFigure(series, reason));
}

function shiftFigure(series, reason) {
  let column = "shift";
  const describe = () => {
    const { label, subtitle } = SHIFTS[column];
    const points = rowsOf(series.shifts)
      .map((row) => ({ x: row.cohort, y: row[column], run: row.run_start }))
      .filter((point) => point.y != null);
    const options = { x: "cohort", xTitle: "Women’s year of birth", fromZero: true, isUnlabelled: true };
    const restarts =
      new Set(series.shifts.run_start).size > 1 ? " The count starts again after a gap in the years." : "";
    return {
      title: "How much later each generation has children",
      indicator: "Cohort shift",
      unit: "years",
      subtitle,
      ...(points.length
        ? { chart: lineChart([{ key: column, label, color: COLORS.blue, points }], options) }
        : { missing: reason }),
      notes: [
        column === "shift" &&
          "Where the line rises, each generation is later than the last. Its zero is arbitrary.",
        "After Goldstein and Cassidy (2010, 2016). Generations whose shift the " +
          `data do not determine are left out, and later data will revise the youngest.${restarts}`,
      ],
    };
  };
  const options = { shift: "Added up", shift_slope: "From one to the next" };
  const controls = [choice("Shift shown", options, column, (value) => ((column = value), element.update()))];
  const element = seriesFigure(series, "cohort-shifts", describe, { controls });
  return element;
}

function fitFigure(series, reason) {
  const years = rowsOf(series.fit).filter((row) => row.better_model);
  const lines = MODELS.map((model) => ({
    ...model,
    points: years.map((row) => ({ x: row.year, y: row[model.key] })).filter((point) => point.y != null),
  }));
  return seriesFigure(series, "model-fit", () => ({
    title: verdict(years),
    indicator: "Misfit of each model of shifts",
    unit: "share of births",
    subtitle: "Share of births that each model puts at the wrong age. Lower is better.",
    ...(years.length
      ? { chart: lineChart(lines, { isPercent: true, decimals: 1, fromZero: true }) }
      : { missing: reason }),
    notes: [
      "Each model predicts a year’s ages of mothers from those of five years before. Where a shift by year fits " +
        "better, the rate adjusted by year suits the data; otherwise, the rate adjusted by generation.",
    ],
  }));
}

function verdict(years) {
  const wins = (model) => years.filter((row) => row.better_model === model).length;
  const [period, cohort] = [wins("period_shift"), wins("cohort_shift")];
  if (!years.length) return "Which model of shifts fits";
  if (period === cohort) return "Neither model fits better more often";
  return `Shifts by ${cohort > period ? "generation" : "year"} fit better in ${Math.max(period, cohort)} of ${count(years.length, "year")}`;
}
