// Labels at the ends of lines, in place of a legend.

import { wrapped } from "report/charts/text.js";
import { FONT, plain, textColor } from "report/charts/theme.js";

const LINE_HEIGHT = 15.5;
const GAP = 14;

/** The labels of `lines`, and the room that they need to the right of a chart `width` pixels wide. */
export function measureLabels(lines, width) {
  const limit = Math.max(82, Math.min(160, width * 0.2));
  const labels = lines.map((line) => {
    const text = wrapped(line.label, limit, `bold 12px ${FONT}`);
    return { line, ...text, height: text.lines * LINE_HEIGHT + 2 };
  });
  return {
    labels,
    width: Math.max(0, ...labels.map((label) => label.width)) + GAP + 6,
    height: labels.reduce((sum, label) => sum + label.height, 0),
  };
}

/** Annotations as near to their lines' ends as they can be without touching each other. */
export function placeLabels(labels, { x: [left, right], y: [bottom, top], width, height }) {
  const ends = labels
    .map((label) => {
      const end = label.line.points.at(-1);
      return { ...label, end, wanted: ((top - end.y) / (top - bottom)) * height };
    })
    .sort((a, b) => a.wanted - b.wanted);
  const places = spread(ends, height);
  return ends.map(({ line, markup, end, wanted }, index) => ({
    text: `<b>${markup}</b>`,
    font: { color: textColor(line.color), size: 12 },
    align: "left",
    xanchor: "left",
    borderpad: 1,
    x: end.x,
    y: end.y,
    ax: ((right - end.x) / (right - left)) * width + GAP - 4,
    ay: places[index] - wanted,
    arrowhead: 0,
    arrowwidth: 0.6,
    arrowcolor: "#aab2bc",
    standoff: 4,
  }));
}

/** Merges labels that would overlap into stacks, each centred on the ends that it labels. */
function spread(labels, room) {
  const stacks = [];
  for (const label of labels) {
    let stack = stacked([label], room);
    while (stacks.length && stacks.at(-1).top + stacks.at(-1).height > stack.top) {
      stack = stacked([...stacks.pop().labels, ...stack.labels], room);
    }
    stacks.push(stack);
  }
  return stacks.flatMap(({ labels, top }) => labels.map(({ height }) => (top += height) - height / 2));
}

function stacked(labels, room) {
  const height = labels.reduce((sum, label) => sum + label.height, 0);
  const middle = labels.reduce((sum, label) => sum + label.wanted, 0) / labels.length;
  return { labels, height, top: Math.max(0, Math.min(middle - height / 2, room - height)) };
}

const SIDES = {
  left: { xanchor: "right", xshift: -8 },
  right: { xanchor: "left", xshift: 8 },
  above: { xanchor: "left", xshift: -4, yshift: 13 },
};

/** A label beside the point that a line names as `labelAt`, for a line whose end is no place for one. */
export function labelInPlace({ label, color, labelAt: { point, side } }) {
  const text = `<b>${plain(label)}</b>`;
  return {
    text,
    font: { color: textColor(color) },
    x: point.x,
    y: point.y,
    showarrow: false,
    bgcolor: "#ffffffb0",
    ...SIDES[side],
  };
}
