// The TFR and the mean age, for each birth order.

import { lineChart } from "report/charts/lines.js";
import { COLORS, DASHED, nthStyle } from "report/charts/theme.js";
import { indicator, rowsOf, whyMissing } from "report/data.js";
import { h, missing } from "report/dom.js";
import { pointsOf, yearPoint } from "report/points.js";
import { seriesFigure } from "report/sections/series-figure.js";

const ORDINALS = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth", "Ninth"];
const NO_ORDERS =
  "There are no figures for first, second and later births. They need births or rates by the mother’s age and the child’s order.";

export function orders(series) {
  const allBirths = {
    key: "mac",
    label: "All births",
    color: COLORS.navy,
    dash: series.orders.mac ? DASHED : "solid",
    points: pointsOf(series, indicator("period", "mac")),
  };
  return h(
    "div",
    { class: "pair" },
    seriesFigure(series, "age-by-order", () => ({
      title: "How old mothers are",
      indicator: "Mean age at childbearing",
      unit: "years",
      subtitle: `Mean age at childbearing${series.orders.mac ? " by birth order" : ""}, in years.`,
      ...(series.period.mac
        ? { chart: lineChart([...linesOf(series, "mac"), allBirths], { decimals: 1 }) }
        : { missing: whyMissing(series, indicator("period", "mac")) }),
    })),
    series.orders.tfr
      ? seriesFigure(series, "tfr-by-order", () => ({
          title: "First, second and later births",
          indicator: "Total fertility rate by birth order",
          unit: "children per woman",
          subtitle: "Total fertility rate by birth order, in children per woman.",
          chart: lineChart(linesOf(series, "tfr"), { fromZero: true }),
        }))
      : missing(NO_ORDERS),
  );
}

/** An open order, such as 4+, is a line apart from the single order of the same number. */
function linesOf(series, column) {
  const years = new Map(rowsOf(series.period).map((row) => [row.year, row]));
  const lines = new Map();
  for (const row of rowsOf(series.orders).filter((row) => row[column] != null)) {
    const key = `${column}_${row.birth_order}${row.is_open_order ? "_plus" : ""}`;
    const ordinal = ORDINALS[row.birth_order - 1] ?? `Order ${row.birth_order}`;
    const label = row.is_open_order ? `${ordinal} and later` : ordinal;
    if (!lines.has(key)) lines.set(key, { key, label, ...nthStyle(row.birth_order), points: [] });
    lines
      .get(key)
      .points.push({ ...yearPoint(years.get(row.year) ?? row), y: row[column], error: row[`${column}_se`] });
  }
  return [...lines.values()];
}
