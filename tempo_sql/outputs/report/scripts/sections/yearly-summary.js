// The figures of an office's yearly release: the last year beside the one before, and ten years before.

import { creditOf, indicators } from "report/data.js";
import { h, textTable } from "report/dom.js";
import { fixed, period, whole } from "report/format.js";

const SHOWN =
  /^(tfr|births|cbr|gfr|mac|median_age|mac_first_births|first_birth_share|sex_ratio|grr|nrr|asfr_.*)$/;
const YEARS_BACK = 10;

export function yearlySummary(series) {
  const { year: years, year_span: spans } = series.period;
  const last = series.latest.year;
  const wanted = [last - YEARS_BACK, last - spans[years.indexOf(last)], last];
  const rows = [...new Set(wanted)].map((year) => years.indexOf(year)).filter((row) => row >= 0);
  const entries = indicators.filter(
    ({ perspective, name }) =>
      perspective === "period" && SHOWN.test(name) && rows.some((row) => series.period[name]?.[row] != null),
  );
  const line = ({ label, name, unit }) => [
    [label, " ", h("small", {}, unit)],
    ...rows.map((row) => written(series.period[name][row], unit)),
  ];
  const headings = ["Figure", ...rows.map((row) => period(years[row], spans[row]))];
  return h(
    "div",
    { class: "card" },
    textTable("The year in figures", headings, entries.map(line)),
    h(
      "div",
      { class: "notes" },
      h("p", {}, Object.values(series.caveats).join(" ")),
      h("p", {}, `Source: ${creditOf(series)}`),
    ),
  );
}

function written(value, unit) {
  if (value == null) return "–";
  if (unit === "births") return whole(value);
  if (unit.startsWith("share")) return `${fixed(100 * value, 1)}\u00a0%`;
  return fixed(value, unit === "years" || unit.includes("1,000") ? 1 : 2);
}
