// The Lexis surfaces of the rates and of their change.

import { surfaceChart } from "report/charts/surface.js";
import { h, missing } from "report/dom.js";
import { noiseNote, seriesFigure } from "report/sections/series-figure.js";

export function lexis(series) {
  const surface = series.lexis;
  if (!surface) return missing("There are no rates by age.");
  const step = series.period.year_span.some((span) => span > 1) ? "period" : "year";
  return h(
    "div",
    { class: "stack" },
    seriesFigure(
      series,
      "lexis-rates",
      () => ({
        title: "The ages at which women have children",
        indicator: "Fertility rate by age",
        unit: "births per woman",
        subtitle: "Births per woman, by year and age.",
        chart: surfaceChart(surface, "rate"),
        notes: ["Dashed lines follow the women born in one year. Grey cells have no data."],
      }),
      { isTall: true },
    ),
    seriesFigure(
      series,
      "lexis-change",
      () => ({
        title: "Where birth rates rose and fell",
        indicator: "Change in the fertility rate by age",
        unit: "share of the rate before",
        subtitle: `Change from the ${step} before, by year and age.`,
        ...(surface.change
          ? { chart: surfaceChart(surface, "change") }
          : { missing: `There is no change to show: it needs rates in two ${step}s running.` }),
        notes: [
          noiseNote(series),
          "An upright stripe is a shock to all ages in one year; a diagonal one follows a generation. Grey cells have " +
            `no data, or had under ${surface.smallest_base * 1000} birth per 1,000 women.`,
        ],
      }),
      { isTall: true },
    ),
  );
}
