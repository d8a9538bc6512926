// A series' TFR in the height of a table's row. All share their years and their scale.

import { stretches } from "report/charts/traces.js";
import { h } from "report/dom.js";
import { fixed } from "report/format.js";
import { historyPoints } from "report/points.js";

const [WIDTH, HEIGHT, INSET] = [150, 34, 3];
const LONGEST = 30;
// In tenths of a child. On a finer scale a flat line would look steep.
const LEAST_RANGE = 4;

/** The last thirty years, or as many more as it takes to reach every series; and the range of the TFR in them. */
export function sparklineFrame(allSeries) {
  const spans = allSeries.map(historyPoints).map((points) => [points[0].x, points.at(-1).x]);
  const [firsts, lasts] = [0, 1].map((end) => spans.map((span) => span[end]));
  const last = Math.max(...lasts);
  const first = Math.floor(Math.max(Math.min(...firsts), Math.min(last - LONGEST, ...lasts)));
  const values = allSeries.flatMap(historyPoints).flatMap(({ x, y }) => (x >= first ? [y * 10] : []));
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  const padding = Math.max(0, LEAST_RANGE - (high - low)) / 2;
  return {
    years: [first, Math.ceil(last)],
    values: [Math.max(0, Math.floor(low - padding)) / 10, Math.ceil(high + padding) / 10],
  };
}

export function sparkline(series, frame) {
  const points = historyPoints(series).filter(({ x }) => x >= frame.years[0]);
  const between = (value, [from, to], size) =>
    INSET + (to > from ? (value - from) / (to - from) : 0.5) * (size - 2 * INSET);
  const place = ({ x, y }) => [between(x, frame.years, WIDTH), HEIGHT - between(y, frame.values, HEIGHT)];
  const path = (stretch) => `M${stretch.map((point) => place(point).map((n) => n.toFixed(1))).join("L")}h0`;
  const [cx, cy] = place(points.at(-1));
  const label = `From ${fixed(points[0].y)} in ${Math.floor(points[0].x)} to ${fixed(points.at(-1).y)}`;
  return h(
    "svg",
    { class: "sparkline", width: WIDTH, height: HEIGHT, role: "img", "aria-label": label },
    h("path", { d: stretches(points).map(path).join("") }),
    h("circle", { cx, cy, r: 2.2 }),
  );
}
