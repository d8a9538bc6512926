// An indicator of a series, as the points of a line, and the reasons for their flags.

import { report, rowsOf } from "report/data.js";
import { capital, period, years } from "report/format.js";

/** Where a year or a longer period stands on the axis, and how it is marked. */
export function yearPoint({ year, year_span: span = 1, flags }) {
  const marks = flags?.split(",").filter((flag) => !["simulated", "held_back"].includes(flag)) ?? [];
  return { x: year + (span - 1) / 2, span, marks, note: span > 1 ? period(year, span) : null };
}

export function pointsOf(series, { perspective, name }) {
  const table = series[perspective];
  const [values, provisional, lower, upper, errors] = ["", "_provisional", "_lower", "_upper", "_se"].map(
    (suffix) => table[name + suffix] ?? [],
  );
  const own = series.doubts.filter(
    (doubt) =>
      doubt.perspective === perspective &&
      doubt.indicators.some((one) => [name, `${name}_provisional`].includes(one)),
  );
  return (table.year ?? table.cohort ?? [])
    .map((year, row) => {
      const point = yearPoint({ year, year_span: table.year_span?.[row], flags: table.flags?.[row] });
      const doubts = own.filter(({ places }) => places.includes(year));
      const marks = [...point.marks, values[row] == null && "provisional", ...doubts.map(({ flag }) => flag)];
      return {
        ...point,
        y: values[row] ?? provisional[row],
        lower: lower[row],
        upper: upper[row],
        error: errors[row],
        marks: [...new Set(marks.filter(Boolean))],
        doubts,
      };
    })
    .filter((point) => point.y != null);
}

/** The observed TFR, which needs no details. */
export function historyPoints({ history }) {
  return rowsOf(history).map((row) => ({ ...yearPoint(row), y: row.tfr }));
}

/** The estimates from births by month. Flags that their interval does not allow for come as a `doubt`. */
export function estimatePoints(series) {
  return series.estimates.map(({ year, tfr, tfr_lower, tfr_upper, months_observed, doubt }) => ({
    x: year,
    y: tfr,
    lower: tfr_lower,
    upper: tfr_upper,
    marks: doubt ? ["estimate", "doubtful"] : ["estimate"],
    note: `from ${months_observed} of 12 months`,
    doubts: doubt ? [{ flag: "unreliable", cause: `${capital(doubt)}.` }] : [],
  }));
}

export function causeOf(doubt) {
  return doubt.cause ?? report.causes[doubt.check] ?? "It did not pass one of our checks.";
}

/** For each line, the most basic cause of each point that is crossed out. */
export function unreliableNotes(lines) {
  return lines.flatMap(({ label, points }) => {
    const places = new Map();
    for (const { x, doubts = [] } of points) {
      const doubt = doubts.find(({ flag }) => flag === "unreliable");
      const cause = doubt && causeOf(doubt);
      if (cause) places.set(cause, [...(places.get(cause) ?? []), Math.floor(x)]);
    }
    return [...places].map(([cause, when]) => `✕ ${label}, ${years(when)}: ${cause}`);
  });
}
