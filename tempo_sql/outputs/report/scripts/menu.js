// The menu of all views.

import { fill, h } from "report/dom.js";

/** A closed menu changes at every arrow key or letter, so by keyboard a view opens only on Enter. */
export function fillMenu(menu, [home, ...views]) {
  const option = ({ address, title }) => h("option", { value: address }, title);
  const groups = [...new Set(views.map(({ group }) => group))];
  fill(
    menu,
    option(home),
    groups.map((label) => h("optgroup", { label }, views.filter(({ group }) => group === label).map(option))),
  );

  let isBrowsing = false;
  const go = () => (location.hash = menu.value);
  const browse = (event) => {
    if (event.key === "Enter") return (event.preventDefault(), go());
    isBrowsing = true;
    setTimeout(() => (isBrowsing = false));
  };
  menu.addEventListener("keydown", browse);
  menu.addEventListener("keypress", browse);
  menu.addEventListener("change", () => isBrowsing || go());
}
