// All that can be shown of a series that has only births by month.

import { lineChart } from "report/charts/lines.js";
import { COLORS } from "report/charts/theme.js";
import { rowsOf } from "report/data.js";
import { yearPoint } from "report/points.js";
import { seriesFigure } from "report/sections/series-figure.js";

export function births(series) {
  const points = rowsOf(series.births).map((row) => ({ ...yearPoint(row), y: row.births }));
  const line = { key: "births", label: "Births", color: COLORS.navy, width: 2.8, points };
  return seriesFigure(series, "yearly-births", () => ({
    title: "Births in each year",
    indicator: "Live births",
    unit: "births a year",
    subtitle: "The sum of the months, in years that have all twelve.",
    chart: lineChart([line], { decimals: 0, fromZero: true, isUnlabelled: true }),
    notes: ["Births also rise and fall with the number of women, so this is no fertility rate."],
  }));
}
