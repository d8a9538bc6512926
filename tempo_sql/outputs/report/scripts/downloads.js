// Saving a figure's data, or its picture with the title and source drawn in.

import { wrapped } from "report/charts/text.js";
import { FONT, INK, MUTED, SERIF } from "report/charts/theme.js";
import { h } from "report/dom.js";
import { libraryLoaded } from "report/library.js";

const PICTURE = { width: 960, height: 460, border: 24 };

/** Every row says what it holds and whose it is, so that the file stays a plain table. */
export function saveData({ chart, indicator, unit, source, file }) {
  const figures = chart.table();
  const constant = ([key, text]) => ({ key, values: figures[0].values.map(() => text) });
  const columns = [...figures, ...Object.entries({ indicator, unit, credit: source }).map(constant)];
  const rows = columns[0].values.map((_, row) => columns.map(({ values }) => values[row]));
  const lines = [columns.map(({ key }) => key), ...rows].map((row) => `${row.map(csvCell).join(",")}\r\n`);
  // The byte order mark tells Excel that this is UTF-8.
  const url = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  save(url, file, "csv");
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  // A spreadsheet would run a name that starts like a formula.
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function savePicture({ chart, title, subtitle, notes, source, file }, format) {
  const { width, border } = PICTURE;
  const { data, layout } = chart.plot(width - 2 * border, PICTURE.height);
  const above = [block(title, 22, SERIF, INK), block(subtitle, 14, FONT, MUTED)];
  const below = [...notes, `Source: ${source}`].map((note) => block(note, 12, FONT, MUTED));
  const [over, under] = [above, below].map((blocks) => blocks.reduce((sum, { height }) => sum + height, 8));
  const { l, r, t, b } = layout.margin;
  const place = (blocks, y, top) =>
    blocks.map(({ height, ...text }) => ({ ...text, y, xshift: -l, yshift: (top -= height) + height }));

  layout.annotations.push(...place(above, 1, t + over), ...place(below, 0, -b - 8));
  layout.margin = {
    ...layout.margin,
    l: l + border,
    r: r + border,
    t: t + over + border,
    b: b + under + border,
  };
  const size = { width, height: layout.height + over + under + 2 * border };
  const picture = { data, layout: { ...layout, ...size } };
  await libraryLoaded;
  save(await Plotly.toImage(picture, { format, ...size, scale: format === "png" ? 2 : 1 }), file, format);
}

function block(text, size, family, color) {
  const { markup, lines } = wrapped(text, PICTURE.width - 2 * PICTURE.border, `${size}px ${family}`);
  const corner = { xref: "paper", yref: "paper", x: 0, xanchor: "left", yanchor: "top", align: "left" };
  return {
    ...corner,
    text: markup,
    showarrow: false,
    font: { size, family, color },
    height: lines * size * 1.3 + 4,
  };
}

function save(href, name, extension) {
  const stem = name.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "");
  h("a", { href, download: `${stem}.${extension}` }).click();
}
