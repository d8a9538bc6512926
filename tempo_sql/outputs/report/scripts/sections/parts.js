// A parent and its parts: the parts ranked, one part against the whole, and mix against rates.

import { remember } from "report/address.js";
import { dotChart } from "report/charts/dots.js";
import { lineChart } from "report/charts/lines.js";
import { COLORS, DASHED, DOTTED } from "report/charts/theme.js";
import { menu } from "report/controls.js";
import { findSeries, indicator, rowsOf, withDetails } from "report/data.js";
import { fill, h } from "report/dom.js";
import { fixed } from "report/format.js";
import { pointsOf } from "report/points.js";
import { seriesFigure } from "report/sections/series-figure.js";

const MOST_NAMED = 40;
const POOLED =
  "A pooled rate draws on the whole and on the part’s other years, as far as its births are few. A large part keeps its own.";
const TFR = { indicator: "Total fertility rate", unit: "children per woman" };

export async function parts(parent, parameters) {
  const partOf = async (population) => (await withDetails([findSeries({ ...parent, population })]))[0];
  const names = new Map(parent.parts.map(({ population, name }) => [population, name]).sort(byName));
  let chosen = await partOf(
    names.has(parameters.get("part")) ? parameters.get("part") : parent.parts[0].population,
  );
  const link = h("a");
  const relink = () => fill(link, `Open the page of ${chosen.name}`).setAttribute("href", chosen.address);

  async function highlight(population) {
    chosen = await partOf(population);
    remember({ section: "parts", part: population });
    relink();
    await Promise.all([ranking.update(), overTime.update()]);
  }

  relink();
  const controls = [menu("Highlight", names, chosen.population, highlight), link];
  const ranking = seriesFigure(parent, "ranking", () => ranked(parent, chosen), { controls });
  const membership = () => chosen.parents.find(({ population }) => population === parent.population);
  const overTime = seriesFigure(parent, "part", () => againstWhole(chosen, membership()));
  return h("div", { class: "pair" }, ranking, overTime);
}

function byName([, a], [, b]) {
  return a.localeCompare(b, "en", { numeric: true });
}

function ranked(parent, chosen) {
  const all = parent.parts;
  const own = (part) => {
    const { history } = findSeries({ ...parent, ...part });
    return history.tfr[history.year.indexOf(part.year)];
  };
  // Of many, the highest and the lowest are named, and the one that is highlighted.
  const shown = all.filter(
    (part, n) =>
      n < MOST_NAMED / 2 || n >= all.length - MOST_NAMED / 2 || part.population === chosen.population,
  );
  const rows = shown.map((part) => ({
    label: `${part.rank}. ${part.name}`,
    value: part.tfr,
    error: part.tfr_se,
    isHighlighted: part.population === chosen.population,
    tooltip: [part.name, `Pooled ${fixed(part.tfr)}, its own ${fixed(own(part))}`],
  }));
  const column = (key, label, format, read = (part) => part[key]) => ({
    key,
    label,
    format,
    values: all.map(read),
  });
  const table = () => [
    column("name", "Part", String),
    column("rank", "Rank", String),
    column("year", "Year", String),
    column("tfr", "Pooled rate", fixed),
    column("tfr_se", "Its standard error", fixed),
    column("own_tfr", "Its own rate", fixed, own),
  ];
  const whole = all[0].parent_tfr;
  const reference = { x: whole, label: `The whole: ${fixed(whole)}` };
  return {
    ...TFR,
    title: "The parts, from the highest rate to the lowest",
    subtitle: `Pooled total fertility rate in ${all[0].year}, in children per woman.`,
    chart: { ...dotChart(rows, { reference }), table },
    notes: [
      `${POOLED} Where two bars overlap widely, the order may be chance.`,
      shown.length < all.length &&
        `The ${MOST_NAMED / 2} highest and the ${MOST_NAMED / 2} lowest are drawn. The table has all.`,
    ],
  };
}

export function againstParents(series) {
  const figures = series.parents.map((parent, n) =>
    seriesFigure(series, `part-${n + 1}`, () => againstWhole(series, parent), { isTall: true }),
  );
  return h("div", { class: "stack" }, figures);
}

function againstWhole(part, parent) {
  const own = pointsOf(part, indicator("period", "tfr"));
  const placed = new Map(part.history.year.map((year, row) => [year, own[row]]));
  const years = rowsOf(parent.years);
  const at = ({ year }) => ({ x: placed.get(year)?.x ?? year, span: placed.get(year)?.span });
  const limits = ({ tfr, tfr_se: error }) =>
    error != null && { lower: tfr - 2 * error, upper: tfr + 2 * error };
  const lines = [
    {
      key: "own_tfr",
      label: "Its own rate",
      color: COLORS.grey,
      dash: DOTTED,
      width: 1.3,
      points: own.map((point) => ({ ...point, error: null })),
    },
    {
      key: "parent_tfr",
      label: `All of ${parent.name}`,
      color: COLORS.navy,
      points: years.map((row) => ({ ...at(row), y: row.parent_tfr })),
    },
    {
      key: "pooled_tfr",
      label: `${part.name}, pooled`,
      color: COLORS.orange,
      width: 2.8,
      points: years.map((row) => ({ ...at(row), y: row.tfr, ...limits(row) })),
    },
  ];
  return {
    ...TFR,
    title: `${part.name} against the whole`,
    subtitle: "Total fertility rate, in children per woman.",
    chart: lineChart(lines),
    notes: [`${POOLED} The band is two standard errors.`],
  };
}

export function mix(series, parameters) {
  const steps = rowsOf(series.mix);
  const span = series.history.year_span.at(-1);
  // Sums run back from the last year to the first gap.
  const run = steps.slice(steps.findLastIndex(({ year }, n) => steps[n - 1]?.year !== year - span));
  const starts = run.map(({ year }) => year - span);
  let first = starts.find((year) => year === Number(parameters.get("mix-from"))) ?? starts.slice(-10)[0];

  function describe() {
    const summed = (key, label, style, read) => {
      let sum = 0;
      const later = run
        .filter(({ year }) => year > first)
        .map((row) => ({ x: row.year, y: (sum += read(row)), span }));
      return { key, label, ...style, points: [{ x: first, y: 0, span }, ...later] };
    };
    const lines = [
      summed(
        "change",
        "Whole change",
        { color: COLORS.navy, width: 2.8 },
        (row) => row.from_mix + row.from_rates,
      ),
      summed(
        "from_rates",
        "From the parts’ rates",
        { color: COLORS.blue, dash: DASHED },
        (row) => row.from_rates,
      ),
      summed("from_mix", "From the mix of women", { color: COLORS.orange }, (row) => row.from_mix),
    ];
    return {
      ...TFR,
      title: "Whether the rates changed, or where the women are",
      subtitle: `Change in the total fertility rate since ${first}, in children per woman.`,
      indicator: `Change in the total fertility rate since ${first}`,
      chart: lineChart(lines, { fromZero: true }),
      notes: [
        "The whole’s rate rises if more of its women are in parts with high rates, even if no part’s rate changes. " +
          "That is the mix (Kitagawa 1955).",
      ],
    };
  }

  const choose = (year) => {
    first = Number(year);
    remember({ section: "mix", "mix-from": year });
    element.update();
  };
  const controls = [menu("Since", new Map(starts.map((year) => [year, year])), first, choose)];
  const element = seriesFigure(series, "mix-and-rates", describe, { controls });
  return element;
}
