// A chart of lines.
//
// A line is {key, label, color, dash, width, points, labelAt}; its key heads its column in the saved data.
// One without points keeps that column if it has an absence, the reason why.
// A point is {x, y}, and may have: lower and upper, for a band; span, the width of its period; error, its standard
// error; run, to keep it from joining a point of another run; marks, its flags; doubts, their reasons; and a note.

import { keyAbove } from "report/charts/key.js";
import { labelInPlace, measureLabels, placeLabels } from "report/charts/labels.js";
import { wrapped } from "report/charts/text.js";
import { NARROW, axis, axisTitle, layout, upright, yearAxis } from "report/charts/theme.js";
import {
  CHANCE,
  MARKS,
  bands,
  chanceOf,
  isShaky,
  markOf,
  reading,
  remarks,
  traces,
} from "report/charts/traces.js";
import { fixed, whole } from "report/format.js";
import { unreliableNotes } from "report/points.js";

const TICKS = 8;

/**
 * Options: x, the name of the horizontal variable, and xTitle; decimals; isPercent; fromZero;
 * isUnlabelled, for one line that the title names; top, a value that the axis must reach; marker, a place {x, label}.
 */
export function lineChart(allLines, options = {}) {
  const lines = allLines.filter((line) => line.points.length);
  const { x = "year", decimals = 2, isPercent = false } = options;
  const show = (value) =>
    isPercent ? `${fixed(value * 100, decimals)}%` : decimals ? fixed(value, decimals) : whole(value);
  const points = lines.flatMap((line) => line.points);
  const stops = [...new Set(points.map((point) => point.x))].sort((a, b) => a - b);
  const used = MARKS.filter((mark) => points.some((point) => markOf(point) === mark));
  return {
    plot: (width, height) => plot(lines, stops, show, options, width, height),
    table: () =>
      table(
        allLines.filter((line) => line.points.length || line.absence),
        stops,
        x,
        show,
      ),
    legend: [
      ...used.map((mark) => mark.legend),
      points.some(isShaky) && "⋯ shaky: near the start of the data, or still to be revised",
      points.some((point) => chanceOf(point, show)) && `| ${CHANCE}`,
    ]
      .filter(Boolean)
      .join("   "),
    warnings: unreliableNotes(lines),
    marks: (flag) => {
      const flagged = points.filter((point) => point.marks?.includes(flag));
      return flagged.length > 0 && flagged.every((point) => markOf(point).flags.includes(flag));
    },
    stops,
    readAt: (stop) =>
      lines
        .flatMap((line) =>
          line.points.filter((p) => p.x === stop).map((p) => `${line.label} ${reading(p, show)}`),
        )
        .join("; "),
  };
}

function plot(lines, stops, show, options, width, leastHeight) {
  const labelled = lines.filter((line) => !line.labelAt && !options.isUnlabelled);
  const room = measureLabels(width < NARROW ? [] : labelled, width);
  const key = keyAbove(width < NARROW ? labelled : [], width);
  const values = valueRange(lines, show, options);
  const ticks = tickFormat(values, options.isPercent);
  const margin = {
    l: ticks.width + 10,
    r: room.width,
    t: key.height + (lines.some((line) => line.labelAt) ? 24 : 8),
    b: options.xTitle ? 46 : 28,
    autoexpand: false,
  };
  const height = Math.max(leastHeight + key.height, room.height + margin.t + margin.b);
  const slack = Math.max((stops.at(-1) - stops[0]) * 0.012, stops.length > 1 ? 0.1 : 1.2);
  const frame = {
    x: [stops[0] - slack, stops.at(-1) + slack],
    y: values,
    width: width - margin.l - margin.r,
    height: height - margin.t - margin.b,
  };
  const marker = options.marker && upright(options.marker);
  return {
    data: [...lines.flatMap(bands), ...lines.flatMap((line) => traces(line, show))],
    layout: layout({
      width,
      height,
      margin,
      hovermode: "x unified",
      hoverdistance: Math.ceil(frame.width / stops.length / 2),
      xaxis: yearAxis(...frame.x, frame.width, {
        range: frame.x,
        title: axisTitle(options.xTitle ?? ""),
        hoverformat: "~g",
        spikecolor: "#9aa4b0",
        spikethickness: 1,
        spikedash: "solid",
      }),
      yaxis: axis({
        range: frame.y,
        showgrid: true,
        nticks: TICKS,
        zeroline: true,
        zerolinecolor: "#9aa4b0",
        ticklabelstandoff: 4,
        tickformat: ticks.format,
      }),
      shapes: [...key.shapes(margin), ...(marker ? [marker.shape] : [])],
      annotations: [
        ...key.annotations(margin),
        ...placeLabels(room.labels, frame),
        ...lines.filter((line) => line.labelAt).map(labelInPlace),
        ...(marker ? [marker.annotation] : []),
      ],
    }),
  };
}

function valueRange(lines, show, { fromZero, top, decimals = 2, isPercent }) {
  // The error of an unreliable point may be many times the rate, and would flatten all else.
  const heights = lines.flatMap((line) => line.points.map((point) => point.y));
  const farthest = (Math.max(...heights) - Math.min(...heights)) / 2;
  const reach = (point) =>
    Math.min(chanceOf(point, show), point.marks?.includes("unreliable") ? farthest : Infinity);
  const values = lines.flatMap((line) =>
    line.points.flatMap((p) => [p.y - reach(p), p.y + reach(p), p.lower ?? p.y, p.upper ?? p.y]),
  );
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [...values, ...(fromZero ? [0] : []), top ?? values[0]].reduce((a, b) => pick(a, b)),
  );
  // A flat line must look flat, so the axis spans at least ten of the last digit shown.
  const padding = Math.max(
    (high - low) * 0.06,
    (10 ** (1 - decimals) / (isPercent ? 100 : 1) - (high - low)) / 2,
  );
  const floor = Math.min(...heights) < 0 || (low === 0 && !fromZero) ? -Infinity : 0;
  return [Math.max(floor, low - padding), high + padding];
}

/** The same number of decimals on every tick. Plotly steps by 1, 2 or 5 times a power of ten. */
function tickFormat([low, high], isPercent) {
  const [factor, suffix] = isPercent ? [100, "%"] : [1, ""];
  const decimals = Math.max(0, Math.ceil(-Math.log10(((high - low) / TICKS) * factor * 2)));
  const written = (value) => (decimals ? fixed(value, decimals) : whole(value));
  const widths = [low, high].map((end) => wrapped(written(end * factor) + suffix, Infinity).width);
  return { format: `,.${decimals}${suffix || "f"}`, width: Math.max(...widths) };
}

function table(lines, stops, x, show) {
  const columns = lines.flatMap((line) => {
    const at = new Map(line.points.map((point) => [point.x, point]));
    const column = (suffix, read, format) => ({
      key: suffix ? `${line.key}_${suffix}` : line.key,
      label: suffix ? `${line.label}, ${suffix.replace("_", " ")}` : line.label,
      values: stops.map(
        (stop) => (at.has(stop) ? read(at.get(stop)) : suffix === "note" ? line.absence : null) ?? null,
      ),
      format,
    });
    return [
      column("", (point) => point.y, show),
      column("lower", (point) => point.lower, show),
      column("upper", (point) => point.upper, show),
      column("standard_error", (point) => point.error, show),
      column("note", (point) => remarks(point) || null, String),
    ].filter(({ values }, n) => n === 0 || values.some((value) => value != null));
  });
  return [{ key: x, label: x, values: stops, format: String }, ...columns];
}
