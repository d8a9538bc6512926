// What the overview leads with: observed against adjusted, for the populations that readers came for.

import { dotChart } from "report/charts/dots.js";
import { COLORS } from "report/charts/theme.js";
import { creditOf, leading, withDetails } from "report/data.js";
import { h } from "report/dom.js";
import { figure } from "report/figure.js";
import { count, fixed } from "report/format.js";
import { adjustedNames } from "report/sections/latest-figures.js";
import { tempoAtFirst } from "report/sections/tempo.js";
import { VERDICTS } from "report/verdicts.js";

const [FEW, MOST] = [4, 60];

export async function gaps() {
  if (leading.length <= FEW) return h("div", { class: "stack" }, (await withDetails(leading)).map(teaser));
  const countries = leading.filter(({ country }) => country);
  const counted = countries.length > FEW ? countries : leading;
  const ranked = [...counted].sort((a, b) => b.latest.tfr - a.latest.tfr);
  const shown = ranked.filter((_, n) => n < MOST / 2 || n >= ranked.length - MOST / 2);
  return figure("gaps", () => ({
    title: title(ranked),
    subtitle:
      "Total fertility rate in each population’s latest year, in children per woman." +
      (shown.some(({ latest }) => latest.adjusted && latest.effect == null)
        ? " A gap with a dotted line is no clear effect of timing."
        : ""),
    indicator: "Total fertility rate, observed and adjusted for timing",
    unit: "children per woman",
    chart: chart(shown, ranked),
    notes: [
      adjustedNames(shown),
      shown.length < ranked.length &&
        `The ${MOST / 2} highest and the ${MOST / 2} lowest of ${count(ranked.length, "population")} are drawn.`,
      counted === countries &&
        "Each country counts once, from the source with its latest year. The table below has every series.",
    ],
    source: creditOf(...ranked),
    file: "observed-and-adjusted",
  }));
}

function chart(shown, all) {
  const dots = dotChart(
    shown.map((series) => row(series, shown)),
    { names: ["Observed", "Adjusted for timing"] },
  );
  const column = (key, label, read, format) => ({ key, label, format, values: all.map(read) });
  const legends = new Set(shown.map((series) => styleOf(series).legend));
  return {
    ...dots,
    legend: [...[...legends].sort(), dots.legend].filter(Boolean).join("   "),
    table: () => [
      column("population", "Population", (series) => series.title, String),
      column("year", "Year", ({ latest }) => latest.year, String),
      column("tfr", "Observed", ({ latest }) => latest.tfr, fixed),
      column("tfr_standard_error", "Its standard error", ({ latest }) => latest.standard_error, fixed),
      column("adjusted_tfr", "Adjusted", ({ latest }) => latest.adjusted?.value, fixed),
      column("adjusted_indicator", "Which is", ({ latest }) => latest.adjusted?.indicator, String),
      column("timing", "Timing", ({ latest }) => VERDICTS[latest.verdict], String),
    ],
  };
}

function row(series, shown) {
  const { period, tfr, standard_error: error, adjusted, effect, verdict } = series.latest;
  const hasNamesake = shown.some((other) => other !== series && other.name === series.name);
  return {
    label: hasNamesake ? series.title : series.name,
    aside: period,
    value: tfr,
    error,
    second: adjusted && { value: adjusted.value, isClear: effect != null, ...styleOf(series) },
    tooltip: [
      `${series.title}, ${period}`,
      `Observed ${fixed(tfr)}${adjusted ? `, adjusted ${fixed(adjusted.value)}` : ""}`,
      `Timing: ${VERDICTS[verdict]}`,
    ],
  };
}

function styleOf({ latest }) {
  if (!latest.adjusted) return { legend: "● alone: there is no adjusted rate" };
  if (latest.verdict === "unreliable") return { symbol: "x-thin", fill: "#fff", legend: "✕ unreliable" };
  if (latest.effect != null) return { symbol: "circle", fill: COLORS.orange };
  return { symbol: "circle", fill: "#fff", legend: "○ the gap is no clear effect of timing" };
}

function teaser(series, n) {
  return h(
    "div",
    { class: "teaser" },
    h("p", {}, h("a", { href: series.address }, series.title), `. ${series.headline}`),
    tempoAtFirst(series, `tfr-${n + 1}`),
  );
}

function title(counted) {
  const [later, earlier] = ["later", "earlier"].map(
    (verdict) => counted.filter(({ latest }) => latest.verdict === verdict).length,
  );
  const of = `of ${count(counted.length, "population")}`;
  if (!later && !earlier) return "No population shows a clear effect of timing";
  if (!later) return `Earlier births clearly pushed the rate up in ${earlier} ${of}`;
  return `Postponement clearly held the rate down in ${later} ${of}${earlier ? `; earlier births pushed it up in ${earlier}` : ""}`;
}
