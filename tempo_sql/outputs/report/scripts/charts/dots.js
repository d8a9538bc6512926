// A chart with a row for each population: a dot with its error, and perhaps a line to a second dot.
//
// A row is {label, value, tooltip}, where the tooltip is a list of lines. It may have: aside, said in small after
// the label; error, a standard error; isHighlighted; and second, {value, symbol, fill, isClear}.

import { wrapped } from "report/charts/text.js";
import { COLORS, INK, MUTED, NARROW, axis, layout, plain, upright } from "report/charts/theme.js";
import { CHANCE, chanceOf } from "report/charts/traces.js";
import { fixed } from "report/format.js";

const [LINE_HEIGHT, PADDING] = [15, 5];

const chance = (row) => chanceOf(row, fixed);

/** Options: names, of the first and the second dots; reference, an upright line {x, label}. */
export function dotChart(rows, options = {}) {
  return {
    plot: (width) => plot(rows, options, width),
    legend: rows.some(chance) ? `|–| ${CHANCE}` : "",
  };
}

function plot(unplaced, { names = [], reference }, width) {
  let height = 0;
  const rows = unplaced.map((row) => {
    const text = wrapped([row.label, row.aside].filter(Boolean).join(" "), Math.max(125, width * 0.25));
    const room = text.lines * LINE_HEIGHT + PADDING;
    return { ...row, text, y: (height += room) - room / 2 };
  });
  const paired = rows.filter((row) => row.second);
  const values = [
    ...rows.flatMap((row) => [Math.max(0, row.value - chance(row)), row.value + chance(row)]),
    ...paired.map((row) => row.second.value),
    ...(reference ? [reference.x] : []),
  ];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const slack = Math.max(0.05, (high - low) * 0.04);
  const margin = {
    l: Math.max(...rows.map(({ text }) => text.width)) + 16,
    r: 12,
    t: 46,
    b: 26,
    autoexpand: false,
  };
  const ticks = {
    range: [low - slack, high + slack],
    tickformat: ".1f",
    dtick: tickStep(high - low, width - margin.l),
    tickangle: 0,
  };
  const dots = (key, some, read, marker) => ({
    type: "scatter",
    mode: "markers",
    meta: { key },
    x: some.map(read),
    y: some.map(({ y }) => y),
    text: some.map(({ tooltip: [title, ...lines] }) => [`<b>${plain(title)}</b>`, ...lines].join("<br>")),
    hovertemplate: "%{text}<extra></extra>",
    marker: { size: 9, ...marker },
  });
  const link = (isClear) => {
    const some = paired.filter(({ second }) => second.isClear === isClear);
    return {
      type: "scatter",
      mode: "lines",
      meta: {},
      x: some.flatMap((row) => [row.value, row.second.value, null]),
      y: some.flatMap(({ y }) => [y, y, null]),
      line: isClear
        ? { color: `${COLORS.orange}66`, width: 4 }
        : { color: COLORS.grey, width: 1, dash: "2px,2px" },
      hoverinfo: "skip",
    };
  };
  const label = (text, settings) => ({
    text,
    xref: "paper",
    x: 0,
    showarrow: false,
    borderpad: 0,
    ...settings,
  });
  const key = (name, n) =>
    label(`<b>● ${name}</b>`, {
      yref: "paper",
      y: 1,
      yshift: 46,
      yanchor: "top",
      xanchor: "left",
      xshift: (width < NARROW ? -margin.l : 0) + 90 * n,
      font: { color: [COLORS.navy, COLORS.orange][n] },
    });
  const name = ({ text, aside, isHighlighted, y }) =>
    label(
      aside
        ? text.markup.replace(/[\d–]+$/, `<span style="fill:${MUTED};font-size:10px">$&</span>`)
        : text.markup,
      {
        y,
        xanchor: "right",
        align: "right",
        xshift: -6,
        font: { color: isHighlighted ? COLORS.orange : INK },
      },
    );
  const marker = reference && upright(reference);
  return {
    data: [
      link(true),
      link(false),
      dots("adjusted_tfr", paired, (row) => row.second.value, {
        symbol: paired.map(({ second }) => second.symbol),
        color: paired.map(({ second }) => second.fill),
        line: { color: COLORS.orange, width: 1.5 },
      }),
      {
        ...dots("tfr", rows, (row) => row.value, {
          color: rows.map((row) => (row.isHighlighted ? COLORS.orange : COLORS.navy)),
        }),
        error_x: {
          array: rows.map((row) => chance(row) || null),
          color: `${COLORS.navy}70`,
          thickness: 1.2,
          width: 3,
        },
      },
      // A second axis is drawn only if a trace uses it.
      { type: "scatter", meta: {}, x: [], y: [], xaxis: "x2" },
    ],
    layout: layout({
      width,
      height: height + margin.t + margin.b,
      margin,
      xaxis: axis({ ...ticks, showgrid: true }),
      xaxis2: axis({ ...ticks, overlaying: "x", side: "top" }),
      yaxis: axis({
        range: [height, 0],
        tickvals: rows.map(({ y }) => y),
        showticklabels: false,
        showgrid: true,
        gridcolor: "#f1f3f6",
      }),
      shapes: marker ? [marker.shape] : [],
      annotations: [
        ...names.map(key),
        ...rows.map(name),
        ...(marker ? [{ ...marker.annotation, yshift: 20 }] : []),
      ],
      hovermode: "closest",
    }),
  };
}

function tickStep(span, width) {
  return [0.1, 0.2, 0.5, 1, 2].find((step) => span / step <= width / 50) ?? 5;
}
