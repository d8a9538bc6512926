// What all charts share: colours, type and axes.

export const INK = "#1c2530";
export const MUTED = "#566270";
export const FONT = '"Segoe UI", "Helvetica Neue", Roboto, Arial, "Liberation Sans", sans-serif';
export const SERIF = 'Georgia, "Liberation Serif", "Times New Roman", serif';

// In pixels. A chart under this width has its labels above it, and not beside it.
export const NARROW = 440;

// After Okabe and Ito's colours for colour-blind readers: those of like hue differ in lightness.
// No line relies on its colour: each is labelled.
export const COLORS = {
  navy: "#14304f",
  orange: "#c2500a",
  blue: "#2b8fd6",
  green: "#00705a",
  purple: "#cc79a7",
  gold: "#d19a00",
  grey: "#8a929c",
};
const AS_TEXT = {
  [COLORS.blue]: "#0a70b5",
  [COLORS.purple]: "#a8488a",
  [COLORS.gold]: "#8c6700",
  [COLORS.grey]: MUTED,
};

/** A line's colour, dark enough to be read as its label. */
export function textColor(color) {
  return AS_TEXT[color] ?? color;
}

export const DASHES = ["solid", "6px,3px", "2px,3px", "9px,3px,2px,3px"];
export const [, DASHED, DOTTED] = DASHES;

/** The style of the nth line. Dashes take over when the colours run out. */
export function nthStyle(n) {
  // Without red and green, grey looks like purple.
  const colors = Object.values(COLORS).filter((color) => color !== COLORS.grey);
  return { color: colors[n % colors.length], dash: DASHES[Math.floor(n / colors.length) % DASHES.length] };
}

export function axis(settings) {
  return {
    fixedrange: true,
    zeroline: false,
    showgrid: false,
    showline: false,
    ticks: "",
    gridcolor: "#e3e7ec",
    linecolor: "#9aa4b0",
    tickcolor: "#9aa4b0",
    tickfont: { color: MUTED },
    ...settings,
  };
}

export function axisTitle(text) {
  return { text: plain(text), standoff: 8, font: { size: 12, color: MUTED } };
}

/** Ticks on whole years only, and no more of them than `pixels` has room for. */
export function yearAxis(first, last, pixels, settings) {
  const step = [1, 2, 5, 10, 20, 25, 50].find((years) => (last - first) / years <= pixels / 55) ?? 100;
  return axis({
    showline: true,
    ticks: "outside",
    tickformat: "d",
    tick0: 0,
    dtick: step,
    tickangle: 0,
    ...settings,
  });
}

/** A dotted line up a chart at `x`, with its label on top. */
export function upright({ x, label }) {
  const line = { color: MUTED, width: 1, dash: "2px,3px" };
  return {
    shape: { type: "line", line, yref: "paper", y0: 0, y1: 1, x0: x, x1: x },
    annotation: { text: label, showarrow: false, yref: "paper", y: 1, yanchor: "bottom", x },
  };
}

export function layout(settings) {
  return {
    font: { family: FONT, size: 12, color: INK },
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    showlegend: false,
    dragmode: false,
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c5ccd5", font: { color: INK, size: 12 }, namelength: -1 },
    annotations: [],
    ...settings,
  };
}

/** Plotly reads some markup and %{…} in its texts, so a name must be escaped to stay as it is. */
export function plain(text) {
  return text.replace(/[&<>{]/g, (character) => `&#${character.charCodeAt(0)};`);
}
