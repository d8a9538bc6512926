// Form controls. They are the browser's own, so they work by keyboard and with a screen reader.

import { h } from "report/dom.js";

let groups = 0;

/** One choice of a few, as radio buttons. `options` maps each value to its label. */
export function choice(legend, options, chosen, onChoose) {
  const name = `choice-${++groups}`;
  return h(
    "fieldset",
    { class: "choice" },
    h("legend", { class: "unseen" }, legend),
    Object.entries(options).map(([value, label]) =>
      h(
        "label",
        {},
        h("input", {
          type: "radio",
          name,
          value,
          checked: value === chosen,
          onchange: () => onChoose(value),
        }),
        h("span", {}, label),
      ),
    ),
  );
}

/** One choice of many, with its label before it. `options` is a map from each value to its text. */
export function menu(label, options, chosen, onChoose) {
  const option = ([value, text]) => h("option", { value, selected: value === chosen }, text);
  const onchange = ({ target }) => onChoose(target.value);
  return h(
    "label",
    { class: "menu" },
    label,
    h("select", { "aria-label": label, onchange }, [...options].map(option)),
  );
}

export function toggle(label, { color, isOn }, onToggle) {
  const box = h("input", { type: "checkbox", checked: isOn, onchange: () => onToggle(box.checked) });
  return h("label", { class: "toggle", style: `accent-color: ${color}` }, box, label);
}

const WINDOWS = { all: "All years", "last-40": "Last 40", "last-15": "Last 15" };

export function windowChoice(chosen, onChoose) {
  return choice("Years shown", WINDOWS, chosen in WINDOWS ? chosen : "all", onChoose);
}

/** The lines, cut to the window that `windowChoice` gave. */
export function within(window, lines) {
  const years = Number(window.split("-")[1]) || Infinity;
  const last = Math.max(...lines.map((line) => line.points.at(-1)?.x ?? -Infinity));
  return lines.map((line) => ({ ...line, points: line.points.filter((point) => point.x > last - years) }));
}
