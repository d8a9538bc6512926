// The columns of the overview's table: how each is read from a series, and marked.

import { indicator, report, technicalName } from "report/data.js";
import { fixed } from "report/format.js";
import { VERDICTS } from "report/verdicts.js";

export const MARKS = {
  provisional: ["p", "provisional"],
  estimated: ["e", "estimated by the publisher"],
  graduated: ["g", "worked out from age groups"],
  break: ["b", "break in the series"],
  tfr_dagger: ["r", "adjusted before revisions, which may be heavy"],
  tfr_bf_provisional: ["y", "adjusted by year, provisionally"],
  held_back: ["h", "newer data are held back"],
  unreliable: ["u", "unreliable"],
  doubtful: ["d", "doubtful"],
};

export const chance = (error) => (fixed(error ?? 0) === fixed(0) ? null : `± ${fixed(2 * error)}`);

// `saved` are further columns of the saved table, and `aside` stands beside the figure.
export const FIGURES = [
  {
    key: "year",
    label: "Year",
    value: (s) => s.latest.year,
    text: (s) => s.latest.period,
    aside: (s) => s.newer && "outdated",
  },
  {
    key: "tfr",
    label: "Observed",
    value: (s) => s.latest.tfr,
    aside: (s) => chance(s.latest.standard_error),
    marks: (s) => s.latest.flags,
    saved: { tfr_standard_error: (s) => s.latest.standard_error },
  },
  {
    key: "adjusted_tfr",
    label: "Adjusted",
    detail: "for timing",
    value: (s) => s.latest.adjusted?.value,
    aside: (s) => chance(s.latest.adjusted.standard_error),
    marks: ({ latest }) => [latest.adjusted.indicator, latest.verdict],
    saved: { adjusted_indicator: (s) => s.latest.adjusted?.indicator },
  },
  {
    key: "adjusted_less_observed",
    label: "Effect of timing",
    detail: "on the rate",
    value: (s) => s.latest.effect,
    text: ({ latest: { effect, verdict } }) =>
      effect == null ? VERDICTS[verdict] : `${effect > 0 ? "down" : "up"} by ${fixed(Math.abs(effect))}`,
    saved: { timing: (s) => VERDICTS[s.latest.verdict] },
  },
  {
    key: "mac",
    label: "Mean age",
    detail: "of mothers",
    value: (s) => s.latest.mac,
    text: (s) => fixed(s.latest.mac, 1),
  },
  {
    key: "tfr_estimate",
    label: "Estimate",
    detail: "from monthly births",
    value: (s) => s.estimates.at(-1)?.tfr,
    aside: (s) => `in ${s.estimates.at(-1).year}`,
    marks: (s) => (s.estimates.at(-1).doubt ? ["doubtful"] : []),
    saved: { estimate_year: (s) => s.estimates.at(-1)?.year },
  },
].filter(
  (column) =>
    report.series.some((series) => valueOf(column, series) != null) ||
    (column.key === "adjusted_less_observed" && report.series.some((series) => series.latest?.adjusted)),
);

export function valueOf(column, series) {
  return series.latest ? column.value(series) : null;
}

export function marksOf(column, series) {
  const marks = valueOf(column, series) == null ? [] : (column.marks?.(series) ?? []);
  return marks.filter((mark) => mark in MARKS);
}

/** Which measure stands as the adjusted rate of these series. */
export function adjustedNames(allSeries) {
  const used = new Map();
  for (const series of allSeries.filter((series) => series.latest?.adjusted)) {
    const name = series.latest.adjusted.indicator;
    used.set(name, [...(used.get(name) ?? []), series]);
  }
  const who = (some) =>
    some.length > 3 ? `For ${some.length} series` : `For ${some.map(({ title }) => title).join(", ")}`;
  return [...used]
    .map(([name, some]) => {
      const entry = indicator("period", name);
      return `${used.size > 1 ? `${who(some)} the` : "The"} rate is ${entry.label.toLowerCase()}. ${technicalName(entry)}`;
    })
    .join(" ");
}
