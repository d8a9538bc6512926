// Schoen's re-timing. The slider only picks among schedules that the solver worked out beforehand.

import { lineChart } from "report/charts/lines.js";
import { COLORS, DASHED } from "report/charts/theme.js";
import { rowsOf } from "report/data.js";
import { fill, h, missing } from "report/dom.js";
import { fixed, signed } from "report/format.js";
import { noiseNote, seriesFigure } from "report/sections/series-figure.js";

const FIRST_S = 0.05;

export function retiming(series) {
  if (!series.retiming) return missing("The latest year has no births to re-time.");
  return h("div", { class: "pair" }, sliderFigure(series), historyFigure(series));
}

function sliderFigure(series) {
  const { ages, rates, stops } = series.retiming;
  const [min, max, step] = [stops[0].s, stops.at(-1).s, (stops[1].s - stops[0].s).toFixed(6)];
  const slider = h("input", {
    type: "range",
    id: "s",
    min,
    max,
    step,
    value: FIRST_S,
    oninput: () => element.update(),
  });
  const readout = h("output", { for: "s" });
  const top = Math.max(...stops.flatMap((stop) => stop.rates));

  function describe() {
    const stop = stops[Math.round((slider.value - min) / step)];
    fill(readout, signed(stop.s));
    const [observedSide, retimedSide] = stop.s < 0 ? ["right", "left"] : ["left", "right"];
    const lines = [
      { key: "rate", label: "Observed", color: COLORS.navy, ...curve(ages, rates, observedSide) },
      {
        key: "retimed_rate",
        label: "Re-timed",
        color: COLORS.orange,
        dash: DASHED,
        ...curve(ages, stop.rates, retimedSide),
      },
    ];
    const marker = { x: stop.pivot_age, label: `Pivot age ${fixed(stop.pivot_age, 1)}` };
    return {
      title: "The same births, earlier or later",
      indicator: "Fertility rate by age",
      unit: "births per woman",
      subtitle: `Births per woman by age in ${series.latest.period}.`,
      chart: lineChart(lines, { x: "age", xTitle: "Age", decimals: 4, fromZero: true, top, marker }),
      notes: [
        `With a shift of ${signed(stop.s)} the mean age goes from ${fixed(series.latest.mac, 1)} to ` +
          `${fixed(stop.mean_age, 1)}, and the TFR stays at ${fixed(series.latest.tfr)}. Rates rise on one side of ` +
          "the pivot age and fall on the other (Schoen 2011).",
      ],
    };
  }

  const control = h(
    "div",
    { class: "slider" },
    h("label", { for: "s", class: "unseen" }, "Shift in timing"),
    "Earlier",
    slider,
    "Later",
    readout,
  );
  const element = seriesFigure(series, "schoen", describe, { controls: [control] });
  return element;
}

/** A schedule, labelled high on its outer flank; or under its tail, if it rises too near the axis. */
function curve(ages, rates, side) {
  const points = ages.map((x, index) => ({ x, y: rates[index] }));
  const above = (share) => points.filter(({ y }) => y >= share * Math.max(...rates));
  const flank = above(0.7).at(side === "left" ? 0 : -1);
  const isCramped = side === "left" && flank.x - ages[0] < (ages.at(-1) - ages[0]) / 4;
  return { points, labelAt: { point: isCramped ? above(0.25).at(-1) : flank, side } };
}

function historyFigure(series) {
  const points = rowsOf(series.timing)
    .map(({ year, s }) => ({ x: year, y: s }))
    .filter((point) => point.y != null);
  const options = { decimals: 4, fromZero: true, isUnlabelled: true };
  const chart = lineChart([{ key: "s", label: "Shift in timing", color: COLORS.orange, points }], options);
  return seriesFigure(series, "timing-changes", () => ({
    title: "How fast timing changed",
    indicator: "Schoen’s shift in timing",
    unit: "per year of age",
    subtitle: "How far births moved from each year to the next, on the slider’s scale.",
    ...(points.length
      ? { chart }
      : { missing: "There is no change to show: it needs rates in two single years running." }),
    notes: [noiseNote(series), "Above zero, births moved later; below it, earlier (Schoen 2011)."],
  }));
}
