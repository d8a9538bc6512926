// Every series with its latest figures, to sort and search.

import { remember } from "report/address.js";
import { creditOf, report } from "report/data.js";
import { fill, h, scrolling } from "report/dom.js";
import { saveData } from "report/downloads.js";
import { count, fixed, whole } from "report/format.js";
import { oneTabStop } from "report/keyboard.js";
import { FIGURES, MARKS, adjustedNames, chance, marksOf, valueOf } from "report/sections/latest-figures.js";
import { sparkline, sparklineFrame } from "report/sections/sparkline.js";

const NAME = { key: "name", label: "Population" };
// More rows than this are slow to lay out, and come on request.
const ROWS_AT_ONCE = 200;
const alphabet = new Intl.Collator("en", { numeric: true });

export function seriesTable(compared, parameters) {
  let sortedBy = FIGURES.find(({ key }) => key === parameters.get("sort")) ?? NAME;
  let direction = parameters.has("descending") ? -1 : 1;
  let limit = ROWS_AT_ONCE;
  const withData = report.series.filter((series) => series.latest);
  const frame = sparklineFrame(withData);
  const rows = new Map();
  const rowOf = (series) => rows.get(series) ?? rows.set(series, row(series, compared, frame)).get(series);
  const headers = new Map([NAME, ...FIGURES].map((column) => [column, header(column, () => sortBy(column))]));
  const search = h("input", {
    type: "search",
    value: parameters.get("search"),
    placeholder: "Search by name, code or source",
    "aria-label": "Search the table",
    oninput: changed,
  });
  const [body, tally] = [h("tbody"), h("span", { class: "tally", "aria-live": "polite" })];
  const more = h("button", { type: "button", onclick: () => list((limit = Infinity)) });
  const resetTabStop = oneTabStop(body);

  function found() {
    const words = wordsOf(search.value);
    const text = (series) =>
      wordsOf(`${series.name} ${series.population} ${series.source} ${series.aliases}`).join(" ");
    return report.series
      .filter((series) => words.every((word) => (series.words ??= text(series)).includes(word)))
      .sort((a, b) => compare(a, b, sortedBy, direction));
  }

  function list() {
    const shown = found();
    fill(body, shown.slice(0, limit).map(rowOf));
    fill(tally, shown.length ? count(shown.length, "series", "series") : "No series matches.");
    fill(more, `Show all ${whole(shown.length)}`).hidden = shown.length <= limit;
    resetTabStop();
    for (const [column, cell] of headers) {
      cell.setAttribute(
        "aria-sort",
        column !== sortedBy ? "none" : direction > 0 ? "ascending" : "descending",
      );
    }
  }

  function changed() {
    const descending = direction < 0 ? "yes" : null;
    remember({ section: "latest", search: search.value || null, sort: sortedBy.key, descending });
    list();
    body.closest(".scrolling").scrollTop = 0;
  }

  function sortBy(column) {
    [sortedBy, direction] = [column, column === sortedBy ? -direction : 1];
    changed();
  }

  compared.onChange(() =>
    rows.forEach((tr, series) => (tr.querySelector("input").checked = compared.has(series))),
  );
  list();
  const trend = h(
    "th",
    { scope: "col", class: "trend" },
    withData.length > 0 && [
      `Observed, ${[...new Set(frame.years)].join("–")}`,
      h("small", {}, `all on one scale, ${frame.values.map((value) => fixed(value, 1)).join(" to ")}`),
    ],
  );
  const save = () =>
    saveData({
      chart: { table: () => savedColumns(found()) },
      indicator: "Total fertility rate and mean age at childbearing",
      unit: "children per woman; mac in years",
      source: creditOf(...found()),
      file: "latest-figures",
    });
  return h(
    "div",
    { class: "card" },
    h(
      "div",
      { class: "controls" },
      report.series.length > 1 && [search, tally, more],
      h("small", { class: "when-narrow" }, "Scroll sideways for more columns."),
    ),
    scrolling(
      "The latest figures",
      h("table", { class: "latest" }, h("thead", {}, h("tr", {}, [...headers.values()], trend)), body),
    ),
    h(
      "div",
      { class: "beneath" },
      h(
        "div",
        { class: "notes" },
        notes().map((note) => h("p", {}, note)),
      ),
      h(
        "div",
        { class: "actions" },
        h("button", { type: "button", "aria-label": "Save the table as CSV", onclick: save }, "CSV"),
      ),
    ),
  );
}

function wordsOf(text) {
  return (
    text
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** In either direction, simulations go after all that is real, and missing figures after outdated ones. */
function compare(a, b, column, direction) {
  if (a.is_simulated !== b.is_simulated) return a.is_simulated - b.is_simulated;
  if (column === NAME) return !a.latest - !b.latest || direction * alphabet.compare(a.title, b.title);
  const [first, second] = [a, b].map((series) => valueOf(column, series));
  return (first == null) - (second == null) || !b.newer - !a.newer || direction * (first - second) || 0;
}

function header({ label, detail }, onclick) {
  return h(
    "th",
    { scope: "col" },
    h("button", { type: "button", onclick }, h("span", {}, label), " ", detail && h("small", {}, detail)),
  );
}

function row(series, compared, frame) {
  const box = h("input", {
    type: "checkbox",
    "aria-label": `Compare ${series.title}`,
    checked: compared.has(series),
    disabled: !series.latest,
    onchange: () => compared.choose(series, box.checked),
  });
  const link = h("a", { href: series.address }, series.title);
  const name = h("th", { scope: "row" }, h("div", {}, box, link));
  if (!series.latest)
    return h("tr", {}, name, h("td", { colspan: FIGURES.length + 1, class: "reason" }, series.why_no_tfr));
  return h(
    "tr",
    { class: series.newer ? "outdated" : null },
    name,
    FIGURES.map((column) => cell(column, series)),
    h("td", { class: "trend" }, sparkline(series, frame)),
  );
}

function cell(column, series) {
  const value = valueOf(column, series);
  const marks = marksOf(column, series).map((mark) => h("abbr", { title: MARKS[mark][1] }, MARKS[mark][0]));
  const aside = value != null && column.aside?.(series);
  return h(
    "td",
    { class: value == null ? "none" : null },
    column.text?.(series) ?? fixed(value),
    marks.length > 0 && h("sup", {}, marks),
    aside && h("small", {}, aside),
  );
}

function notes() {
  const used = new Set(
    report.series.flatMap((series) => FIGURES.flatMap((column) => marksOf(column, series))),
  );
  const hasChance = report.series.some(
    ({ latest }) => chance(latest?.standard_error) || chance(latest?.adjusted?.standard_error),
  );
  return [
    "Rates are children per woman." +
      (hasChance
        ? " ± is how far chance can move them (two standard errors). Chance also moves an adjusted rate that has no ±."
        : ""),
    report.series.some(({ latest }) => latest?.adjusted) &&
      "The effect of timing is the gap between the two rates, before rounding. It is unclear where the gap is " +
        "within its own uncertainty, or mothers’ ages do not bear it out.",
    adjustedNames(report.series),
    report.series.some(({ newer, latest }) => newer && latest) &&
      "Outdated: another source has a later year for the same country. Such rows sort last.",
    "Follow a name for its charts and the reason for any mark or dash, or tick it to compare it below. " +
      "The arrow keys move among the rows.",
    [...used].map((mark) => `${MARKS[mark].join(": ")}.`).join(" "),
    `Source: ${creditOf(...report.series)}`,
  ].filter(Boolean);
}

function savedColumns(shown) {
  const marks = (series) =>
    FIGURES.flatMap((column) => marksOf(column, series).map((mark) => `${column.key} ${mark}`));
  const figures = FIGURES.flatMap(({ key, value, saved = {} }) => [[key, value], ...Object.entries(saved)]);
  return [
    ...["source", "population", "name"].map((key) => ({ key, values: shown.map((series) => series[key]) })),
    ...figures.map(([key, value]) => ({ key, values: shown.map((series) => valueOf({ value }, series)) })),
    { key: "marks", values: shown.map((series) => marks(series).join("; ")) },
  ];
}
