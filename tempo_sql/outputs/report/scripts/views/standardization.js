// The view of one standardization.

import { lineChart } from "report/charts/lines.js";
import { riskChart } from "report/charts/risks.js";
import { COLORS } from "report/charts/theme.js";
import { choice } from "report/controls.js";
import { badge, definitions, h, section } from "report/dom.js";
import { figure } from "report/figure.js";
import { capital, count, listed, period, whole } from "report/format.js";
import { yearPoint } from "report/points.js";

const LINES = [
  { kind: "crude", label: "Crude", color: COLORS.navy, width: 2.8 },
  { kind: "standardized", label: "Standardized", color: COLORS.orange },
];
const OWN_LINE = { kind: "baseline_observed", label: "Baseline group’s own", color: COLORS.green };
const MEASURES = {
  tfr: {
    title: "Fertility as observed, and with the mix of women held fixed",
    name: "Total fertility rate",
    unit: "children per woman",
    decimals: 2,
  },
  mac: { title: "How old mothers are", name: "Mean age at childbearing", unit: "years", decimals: 1 },
};

export function standardizationView(analysis) {
  return [
    h("p", { class: "kicker" }, "Standardization", analysis.is_simulated && badge("Simulated")),
    h("h1", { tabindex: -1 }, analysis.analysis),
    h(
      "div",
      { id: "summary" },
      h("p", { class: "lead" }, analysis.result ?? analysis.summary.join(" ")),
      analysis.result && h("div", { class: "relations" }, h("p", {}, analysis.summary.join(" "))),
    ),
    terms(analysis),
    section(
      "trend",
      "Crude and standardized",
      h("div", { class: "stack" }, trend(analysis, "tfr"), trend(analysis, "mac")),
    ),
    section("risks", "Relative risks", risks(analysis)),
    section("about", "About the model", about(analysis)),
  ];
}

function terms({ baseline, is_index, risks }) {
  const factors = [...new Set(risks.filter((row) => !row.is_interaction).map(({ factor }) => factor))];
  const entries = [
    ["Crude", "The rate as it was observed among all the women, whatever their mix in that year."],
    [
      "Standardized",
      `The rate if the women had been of the same kind in every year${factors.length ? `, by ${listed(factors)}` : ""}.`,
    ],
    baseline && ["Baseline", `That kind of woman, with whom all others are compared: ${baseline}.`],
    is_index && ["Parity", "The number of children that a woman has already had."],
  ];
  const entry = ([term, text]) => h("div", {}, h("dt", {}, term), h("dd", {}, text));
  return h("dl", { class: "glossary", id: "terms" }, entries.filter(Boolean).map(entry));
}

function credit(analysis, id) {
  const origin = analysis.is_simulated ? "A simulated survey; not real data" : analysis.file;
  return {
    source: `${origin}. Calculated with tempo_sql, after Hoem and Mureşan.`,
    file: `${analysis.analysis}-${id}`,
  };
}

function trend(analysis, measure) {
  const { title, name, decimals } = MEASURES[measure];
  const isIndex = analysis.is_index && measure === "tfr";
  const unit = isIndex ? "children per woman if crude, and an index if standardized" : MEASURES[measure].unit;
  let smoothing = "single";

  function describe() {
    const showsOwn = analysis.misfit_factor && measure === "tfr" && smoothing === "single";
    const lines = (showsOwn ? [...LINES, OWN_LINE] : LINES).map(({ kind, ...style }) => {
      const key = `${measure}_${kind}${smoothing === "mean" ? "_5y" : ""}`;
      const points = analysis.years
        .filter((row) => row[key] != null)
        .map((row) => ({
          ...yearPoint(row),
          marks: row.note && smoothing === "single" ? [row.note] : [],
          y: row[key],
          lower: row[`${key}_lower`],
          upper: row[`${key}_upper`],
        }));
      return {
        key,
        points,
        ...style,
        ...(isIndex && kind === "standardized" && { label: "Standardized index" }),
      };
    });
    const points = lines.flatMap((line) => line.points);
    const bands = points.some((point) => point.upper != null)
      ? "Bands are 95\u00a0% confidence limits. "
      : "";
    return {
      title,
      indicator: name,
      unit,
      subtitle: `${analysis.analysis}. ${name}, in ${unit}${smoothing === "mean" ? ", as centred five-year means" : ""}.`,
      ...(points.length
        ? { chart: lineChart(lines, { decimals }) }
        : { missing: analysis.caveats.join(" ") }),
      notes: [
        bands + (analysis.baseline ? `Baseline group: ${analysis.baseline}.` : ""),
        analysis.caveats.join(" "),
      ],
      ...credit(analysis, measure),
    };
  }

  const options = { single: "Each year", mean: "Five-year means" };
  const controls = analysis.years.some((row) => row[`${measure}_crude_5y`] != null)
    ? [choice("Smoothing", options, smoothing, (value) => element.update((smoothing = value)))]
    : [];
  const element = figure(`standardized-${measure}`, describe, { controls, isTall: measure === "tfr" });
  return element;
}

function risks(analysis) {
  const reason = analysis.converged ? "The model has no factors to compare." : "The model did not converge.";
  const hasInteractions = analysis.risks.some((row) => row.is_interaction);
  const unestimated = analysis.risks.filter((row) => row.relative_risk == null && row.note);
  return figure("relative-risks", () => ({
    title: "Whose birth rates are higher, all else being equal",
    indicator: "Relative risk of a birth",
    unit: "multiple of the baseline’s rate",
    subtitle: `${analysis.analysis}. Birth rate as a multiple of the baseline’s, with 95\u00a0% confidence limits.`,
    ...(analysis.converged && analysis.risks.length
      ? { chart: riskChart(analysis.risks) }
      : { missing: reason }),
    notes: [
      `The scale is logarithmic.${hasInteractions ? " The risk of a combination (×) multiplies those of its parts." : ""}`,
      ...unestimated.map((row) => `${row.factor}, ${row.level}: ${row.note}`),
    ],
    ...credit(analysis, "relative-risks"),
  }));
}

function about(analysis) {
  const { first_year: first, last_year: last, deviance } = analysis;
  const facts = definitions([
    ["File", analysis.file],
    ["Rows kept", analysis.subset],
    ["Women", whole(analysis.women)],
    ["Births", whole(analysis.births)],
    ["Woman-years", whole(analysis.exposure)],
    ["Years", period(first, last - first + 1)],
    ["Ages", `${analysis.first_age}–${analysis.last_age}`],
    ["Baseline", analysis.baseline],
    ["Limits", capital(analysis.variance ?? "")],
    [
      "Deviance",
      deviance != null && `${whole(deviance)} on ${whole(analysis.degrees_of_freedom)} degrees of freedom`,
    ],
    [
      "Fit",
      `${analysis.converged ? "Converged" : "Did not converge"} in ${count(analysis.iterations, "step")}`,
    ],
  ]);
  const notes = h(
    "ul",
    { class: "findings" },
    analysis.notes.map((note) => h("li", {}, note)),
  );
  return h(
    "div",
    { class: "pair" },
    h("div", { class: "card" }, h("h3", {}, "Data and fit"), facts),
    analysis.notes.length > 0 && h("div", { class: "card" }, h("h3", {}, "How the data were read"), notes),
  );
}
