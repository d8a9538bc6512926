// A series' findings, sources, credit and dates.

import { indicator } from "report/data.js";
import { definitions, h } from "report/dom.js";
import { count, date, years } from "report/format.js";
import { causeOf } from "report/points.js";

// Checks whose year is the first of those that they hold for.
const FROM_THEN_ON = ["age_range", "impossible_age", "not_converged"];

export function about(series) {
  return h(
    "div",
    { class: "pair" },
    h("div", { class: "card" }, findings(series)),
    h("div", { class: "card" }, sources(series)),
  );
}

function findings(series) {
  const [warnings, remarks] = [true, false].map((isWarning) =>
    merged(series.findings.filter(({ severity }) => (severity === "warning") === isWarning)),
  );
  const flagged = series.doubts
    .filter(({ flag }) => flag === "unreliable")
    .map((doubt) => {
      const labels = doubt.indicators.map((name) => indicator(doubt.perspective, name).label).join("; ");
      const when = `${doubt.perspective === "cohort" ? "Women born in " : ""}${years(doubt.places)}: `;
      return h("li", {}, h("b", {}, when), `${causeOf(doubt)} `, h("small", {}, labels));
    });
  const list = (items) => h("ul", { class: "findings" }, items);
  return [
    h("h3", {}, "Findings"),
    warnings.length > 0 && list(warnings),
    warnings.length + flagged.length === 0 && h("p", {}, "The checks raised no warning about this series."),
    flagged.length > 0 && h("details", {}, h("summary", {}, "Figures flagged as unreliable"), list(flagged)),
    remarks.length > 0 &&
      h(
        "details",
        {},
        h("summary", {}, `${count(remarks.length, "note")} on coverage and methods`),
        list(remarks),
      ),
  ];
}

/** One item for each message, with all the years that it concerns. */
function merged(found) {
  const places = new Map();
  for (const { check, year, ...finding } of found) {
    const isFromThenOn = FROM_THEN_ON.includes(check) && year != null;
    const message = isFromThenOn ? `From ${year}: ${finding.message}` : finding.message;
    places.set(message, [
      ...(places.get(message) ?? []),
      ...(year == null || message.includes(year) ? [] : [year]),
    ]);
  }
  return [...places].map(([message, when]) =>
    h("li", {}, when.length > 0 && h("b", {}, `${years(when)}: `), message),
  );
}

function sources(series) {
  const facts = [
    ["Credit", series.credit],
    ["Released", series.released_on && date(series.released_on)],
    ["Last changed", series.changed_on && date(series.changed_on)],
  ];
  const files = series.files.map(({ file, description }) =>
    h("li", {}, h("b", {}, file), `: ${description}`),
  );
  return [
    h("h3", {}, "Sources"),
    definitions(facts),
    series.is_brief &&
      h(
        "p",
        {},
        "In a report of this many populations, this page has only the main figures. A report of fewer has all.",
      ),
    h(
      "details",
      { open: files.length <= 3 },
      h("summary", {}, `${count(files.length, "file")} read`),
      h("ul", { class: "findings" }, files),
    ),
  ];
}
