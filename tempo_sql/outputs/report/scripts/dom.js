// Building elements. Text always goes in as text, never as markup.

/** Attributes named on… are listeners. Attributes and children that are null or false are left out. */
export function h(tag, attributes = {}, ...children) {
  const isDrawing = ["svg", "path", "circle"].includes(tag);
  const element = isDrawing
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(
    ...children.flat(Infinity).filter((child) => child != null && child !== false && child !== ""),
  );
  return element;
}

export function section(id, heading, ...children) {
  return h("section", { id }, h("h2", { tabindex: -1 }, heading), children);
}

export function missing(reason) {
  return h("p", { class: "missing" }, reason);
}

export function badge(text) {
  return h("span", { class: "badge" }, text);
}

/** Wide tables scroll sideways, which a keyboard can only do in an element that takes focus. */
export function scrolling(label, table) {
  return h("div", { class: "scrolling", tabindex: 0, role: "region", "aria-label": label }, table);
}

/** A table whose rows each begin with their heading. */
export function textTable(label, headings, rows) {
  const row = ([first, ...cells]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, first),
      cells.map((cell) => h("td", {}, cell)),
    );
  const head = h(
    "tr",
    {},
    headings.map((text) => h("th", { scope: "col" }, text)),
  );
  return scrolling(label, h("table", { class: "text" }, h("thead", {}, head), h("tbody", {}, rows.map(row))));
}

/** A list of terms and their values, less those without one. */
export function definitions(pairs) {
  const given = pairs.filter(([, value]) => value);
  return h(
    "dl",
    { class: "facts" },
    given.map(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]),
  );
}
