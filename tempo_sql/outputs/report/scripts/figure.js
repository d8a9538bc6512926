// A chart with its title, controls, notes, source and the buttons that save it.

import { fill, h, missing, textTable } from "report/dom.js";
import { saveData, savePicture } from "report/downloads.js";
import { capital } from "report/format.js";
import { followArrowKeys } from "report/keyboard.js";
import { libraryLoaded } from "report/library.js";

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };
const drawers = new WeakMap();

/**
 * `describe` gives {title, subtitle, indicator, unit, notes, source, file}, and either a chart or the
 * reason that it is `missing`. Controls call `update` on the result to have it asked again.
 */
export function figure(id, describe, { controls = [], isTall = false } = {}) {
  let shown;
  const [caption, notes, table] = [
    h("figcaption"),
    h("div", { class: "notes" }),
    h("div", { class: "data" }),
  ];
  const plot = h("div", { class: "plot", tabindex: 0, role: "img" });
  const absent = missing("");
  const spoken = h("p", { class: "unseen", "aria-live": "polite" });
  const tableButton = button("Table", "Show the data as a table", () => showTable(table.hidden));
  const actions = h(
    "div",
    { class: "actions" },
    tableButton,
    button("CSV", "Save the data as CSV", () => saveData(shown)),
    button("PNG", "Save the picture as PNG", () => savePicture(shown, "png")),
    button("SVG", "Save the picture as SVG", () => savePicture(shown, "svg")),
  );
  const element = h(
    "figure",
    { id, class: isTall ? "tall" : null },
    caption,
    controls.some(Boolean) && h("div", { class: "controls" }, controls),
    [plot, absent, spoken, h("div", { class: "beneath" }, notes, actions), table],
  );

  function showTable(isOpen) {
    table.hidden = !isOpen;
    tableButton.setAttribute("aria-expanded", isOpen);
    fill(table, isOpen && dataTable(`Data: ${shown.title}`, shown.chart.table()));
  }

  function write() {
    shown = describe();
    shown.notes = [shown.chart?.legend, ...(shown.chart?.warnings ?? []), ...(shown.notes ?? [])].filter(
      Boolean,
    );
    fill(caption, h("h3", {}, shown.title), h("p", {}, shown.subtitle));
    fill(notes, shown.chart && [...shown.notes, `Source: ${shown.source}`].map((note) => h("p", {}, note)));
    fill(absent, shown.missing);
    plot.setAttribute("aria-label", `Chart: ${shown.title}. ${shown.subtitle}`);
    plot.hidden = actions.hidden = !shown.chart;
    absent.hidden = Boolean(shown.chart);
    showTable(Boolean(shown.chart) && tableButton.getAttribute("aria-expanded") === "true");
  }

  async function draw() {
    await libraryLoaded;
    if (!shown.chart || !plot.clientWidth) return;
    const { data, layout } = shown.chart.plot(plot.clientWidth, parseFloat(getComputedStyle(plot).minHeight));
    await Plotly.react(plot, data, layout, CONFIG);
  }

  write();
  followArrowKeys(plot, () => shown.chart, spoken);
  drawers.set(element, draw);
  return Object.assign(element, { update: () => (write(), draw()) });
}

/** Draws one figure at a time, so that the first shows while the others wait. */
export async function drawFigures(root) {
  for (const element of root.querySelectorAll("figure")) {
    await drawers.get(element)();
    await new Promise((resume) => setTimeout(resume));
  }
}

export function discardFigures(root) {
  for (const plot of root.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
}

function button(text, label, onclick) {
  return h("button", { type: "button", "aria-label": label, title: label, onclick }, text);
}

function dataTable(name, columns) {
  const cells = (_, row) =>
    columns.map(({ values, format }) => (values[row] == null ? "" : format(values[row])));
  return textTable(
    name,
    columns.map(({ label }) => capital(label)),
    columns[0].values.map(cells),
  );
}
