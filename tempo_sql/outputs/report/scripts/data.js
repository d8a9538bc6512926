// The report's data, and the ways in which views look things up in it.

const packed = JSON.parse(document.getElementById("data").textContent);

async function unpacked(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length).map((_, n) => letters.charCodeAt(n));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/** Its series have only what the overview lists, until `withDetails` has given them the rest. */
export const report = await unpacked(packed.index);

const blocks = new Map();

export async function withDetails(some) {
  const size = packed.series_per_block;
  for (const series of some) {
    const block = Math.floor(series.position / size);
    if (!blocks.has(block)) blocks.set(block, unpacked(packed.blocks[block]));
    Object.assign(series, (await blocks.get(block))[series.position % size]);
  }
  return some;
}

const idOf = ({ source, population }) => [source, population].map(encodeURIComponent).join("/");

export const seriesById = new Map(report.series.map((series) => [idOf(series), series]));

export function findSeries(key) {
  return seriesById.get(idOf(key));
}

const namesakes = new Map();
for (const series of report.series)
  namesakes.set(series.name, [...(namesakes.get(series.name) ?? []), series]);
for (const [position, series] of report.series.entries()) {
  Object.assign(series, { position, id: idOf(series), address: `#/series/${idOf(series)}` });
  series.title = namesakes.get(series.name).length > 1 ? `${series.name} (${origin(series)})` : series.name;
  if (series.is_simulated && !/simulated/i.test(series.title)) series.title += " (simulated)";
}
for (const analysis of report.analyses) {
  analysis.address = `#/standardization/${encodeURIComponent(analysis.analysis)}`;
}

function origin(series) {
  const beside = namesakes.get(series.name).filter((other) => other.source === series.source);
  return beside.length > 1 ? `${series.source}, ${series.population}` : series.source;
}

/** Of two that end in the same year the longer is better, as a short one is adjusted too little. */
function isBetter(series, other) {
  return (
    (series.latest.year - other.latest.year || series.history.year.length - other.history.year.length) > 0
  );
}

/** The series that the overview's charts open with: real ones if there are any, and no place twice. */
export const leading = (() => {
  const withTfr = report.series.filter((series) => series.latest && !series.is_within);
  const real = withTfr.filter((series) => !series.is_simulated);
  const byCountry = new Map();
  for (const series of real.length ? real : withTfr) {
    const key = series.country ?? series.id;
    if (!byCountry.has(key) || isBetter(series, byCountry.get(key))) byCountry.set(key, series);
  }
  return [...byCountry.values()];
})();

export const indicators = report.indicators.filter((entry) => !entry.is_companion);

export function indicator(perspective, name) {
  return report.indicators.find((entry) => entry.perspective === perspective && entry.name === name);
}

/** Why a series has no value of an indicator in any year or cohort. */
export function whyMissing(series, { perspective, name, label, need }) {
  const isLeftOut = series.is_brief && perspective === "period" && !report.brief_indicators.includes(name);
  const why = isLeftOut ? "left out of a report of this many populations" : `not available. It needs ${need}`;
  return series.why_no_tfr ?? `${label}: ${why}.`;
}

/** A table is held as columns, and lacks those that have no value. */
export function rowsOf(columns) {
  const entries = Object.entries(columns);
  return (entries[0]?.[1] ?? []).map((_, row) =>
    Object.fromEntries(entries.map(([name, values]) => [name, values[row]])),
  );
}

export function creditOf(...series) {
  // Beside real sources, a simulation's "not real data" would seem to be said of them all.
  const real = series.filter((one) => !one.is_simulated);
  const credits = new Set((real.length ? real : series).map((one) => one.credit));
  if (real.length && real.length < series.length) credits.add("simulations, where so named");
  return `${[...credits].join("; ")}. Calculated with tempo_sql.`;
}

/** For a reader who wants to look it up in the literature. */
export function technicalName({ technical_label, citation }) {
  return `Technical name: ${technical_label}${citation ? ` (${citation})` : ""}.`;
}
