// The arrow keys, which walk along a chart or through a table that has the focus.

const STEPS = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };

/** Makes all the rows of a table one stop for Tab. Returns what to call once the rows have changed. */
export function oneTabStop(body) {
  const controlsOf = (parent) => [...parent.querySelectorAll("a, input:enabled")];
  const stopAt = (stop) =>
    controlsOf(body).forEach((control) => (control.tabIndex = control === stop ? 0 : -1));

  body.addEventListener("focusin", ({ target }) => stopAt(target));
  body.addEventListener("keydown", (event) => {
    const row = event.target.closest("tr");
    const others = {
      ArrowUp: row.previousSibling,
      ArrowDown: row.nextSibling,
      Home: body.firstChild,
      End: body.lastChild,
    };
    const controls = controlsOf(others[event.key] ?? row);
    const sameKind = controls.find(({ tagName }) => tagName === event.target.tagName) ?? controls[0];
    const next =
      { ArrowLeft: controls[0], ArrowRight: controls.at(-1) }[event.key] ?? (event.key in others && sameKind);
    if (!next || event.altKey) return;
    event.preventDefault();
    next.focus();
  });
  return () => stopAt(body.querySelector("a"));
}

export function followArrowKeys(plot, currentChart, spoken) {
  let position = Infinity;
  const leave = () => plot.data && Plotly.Fx.unhover(plot);

  plot.addEventListener("blur", leave);
  plot.addEventListener("keydown", (event) => {
    const { stops, readAt } = currentChart();
    if (event.key === "Escape") leave();
    if (!plot.data || !stops || !(event.key in STEPS) || event.altKey) return;
    event.preventDefault();
    position = Math.max(0, Math.min(Math.min(position, stops.length) + STEPS[event.key], stops.length - 1));
    Plotly.Fx.hover(plot, { xval: stops[position] }, "xy");
    spoken.textContent = `${stops[position]}: ${readAt(stops[position])}`;
  });
}
