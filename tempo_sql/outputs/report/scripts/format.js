// Writing numbers, years and dates.

export function fixed(value, decimals = 2) {
  if (value == null) return "–";
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) > 0 ? `−${digits}` : digits;
}

export function signed(value, decimals = 2) {
  const text = fixed(value, decimals);
  return Number(text) > 0 ? `+${text}` : text;
}

export function period(year, span = 1) {
  return span > 1 ? `${year}–${year + span - 1}` : String(year);
}

/** Years in order, such as "1960–1974, 1980". */
export function years(list) {
  const runs = [];
  for (const year of list) {
    if (runs.at(-1)?.[1] >= year - 1) runs.at(-1)[1] = year;
    else runs.push([year, year]);
  }
  return runs.map(([first, last]) => period(first, last - first + 1)).join(", ");
}

export function date(iso) {
  return new Date(iso).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
}

export function whole(number) {
  return number == null ? null : Math.round(number).toLocaleString("en-GB");
}

export function count(number, singular, plural = `${singular}s`) {
  return `${whole(number)} ${number === 1 ? singular : plural}`;
}

/** Names in prose. Of many, the first few stand for all. */
export function listed(names, most = 5) {
  const shown =
    names.length > most ? [...names.slice(0, most - 1), `${whole(names.length - most + 1)} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
