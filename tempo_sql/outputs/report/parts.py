"""Parents and their parts: the parts ranked, each against the whole, and mix against rates."""

import math

from tempo_sql.database.connection import Connection
from tempo_sql.outputs.report.age_trend import last_run
from tempo_sql.outputs.report.tables import Columns, Row, by_series, rows_of
from tempo_sql.outputs.report.wording import fixed

# A part is ranked among all its parent's, whether or not they are in the report.
_ESTIMATES = """
select
    source, population, parent, wholes.name as parent_name, year, tfr, tfr_se, parent_tfr,
    rank() over (partition by source, parent, year order by tfr desc) as rank,
    count(*) over (partition by source, parent, year) as part_count
from area_estimates
inner join (select source, population as parent, name from populations) as wholes
    using (source, parent)
inner join (select source, population as parent, year, tfr as parent_tfr from period_indicators) as years
    using (source, parent, year)
where tfr is not null
"""
_CHANGES = """
select source, parent as population, year, sum(from_mix) as from_mix, sum(from_rates) as from_rates
from tfr_changes_by_part
group by all
"""
_YEARS = 10
# In children per woman.
_SMALLEST_GAP = 0.005


def link(connection: Connection, everything: list[Row]) -> None:
    """Gives each series its `parents` with its place in them, and its ranked `parts` and `mix`."""
    by_key = {(series["source"], series["population"]): series for series in everything}
    estimates = by_series(connection, _ESTIMATES, "parent, year")
    changes = by_series(connection, _CHANGES, "year")
    for key, series in by_key.items():
        series.update(parents=[], parts=[], mix=changes[key])
    for key, columns in estimates.items():
        series = by_key[key]
        by_parent: dict[str, list[Row]] = {}
        for row in rows_of(columns):
            by_parent.setdefault(row["parent"], []).append(row)
        for code, years in by_parent.items():
            series["parents"].append(_membership(years))
            if parent := by_key.get((key[0], code)):
                parent["parts"].append({**years[-1], "population": key[1], "name": series["name"]})
                series["is_within"] |= not series["country"] or "-" in series["country"]
    for series in everything:
        year = max((part["year"] for part in series["parts"]), default=None)
        ranked = [part for part in series["parts"] if part["year"] == year]
        series["parts"] = sorted(ranked, key=lambda part: part["rank"])
        series["has_parts"] = bool(ranked)


def _membership(years: list[Row]) -> Row:
    last = years[-1]
    columns: Columns = {
        name: [row.get(name) for row in years] for name in ("year", "tfr", "tfr_se", "parent_tfr")
    }
    return {
        "population": last["parent"],
        "name": last["parent_name"],
        "years": columns,
        "text": _place(last),
    }


def _place(part: Row) -> str:
    whole, error = part["parent_tfr"], part.get("tfr_se") or 0
    text = (
        f"In {part['year']} it ranked {_ordinal(part['rank'])} of the {part['part_count']:,} parts "
        f"of {part['parent_name']}, with a pooled rate of {fixed(part['tfr'])}"
    )
    if error >= _SMALLEST_GAP:
        text += f" ± {fixed(2 * error)}"
    if not _differ(part["tfr"] - whole, error):
        return f"{text}. That is not clearly different from the whole’s {fixed(whole)}."
    side = "above" if part["tfr"] > whole else "below"
    return f"{text}. That is clearly {side} the whole’s {fixed(whole)}."


def _differ(gap: float, error: float) -> bool:
    return abs(gap) > max(2 * error, _SMALLEST_GAP)


def _ordinal(rank: int) -> str:
    suffix = "th" if 10 < rank % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank:,}{suffix}"


def range_sentence(parts: list[Row]) -> str | None:
    """Returns the highest and the lowest part, or None if fewer than two are in the report."""
    if len(parts) < 2:
        return None
    high, low = parts[0], parts[-1]
    which = f"{len(parts):,} parts" + (" in this report" if len(parts) < low["part_count"] else "")
    text = (
        f"In {high['year']} its {which} ranged from {fixed(high['tfr'])} in {high['name']} to "
        f"{fixed(low['tfr'])} in {low['name']}."
    )
    if not _differ(
        high["tfr"] - low["tfr"], math.hypot(high.get("tfr_se") or 0, low.get("tfr_se") or 0)
    ):
        text += " Chance alone could explain that."
    return text


def mix_sentence(series: Row) -> str | None:
    """Returns how much of the last ten years' change came from the mix of women."""
    steps = {row["year"]: row for row in rows_of(series["mix"])}
    if not steps:
        return None
    span = series["history"]["year_span"][-1]
    run = last_run(steps, max(steps), span)[-_YEARS:]
    mix, rates = (sum(row[name] for row in run) for name in ("from_mix", "from_rates"))
    return (
        f"From {run[0]['year'] - span} to {run[-1]['year']}, changes within its parts "
        f"{_moved(rates, 'the rate')}, and the changing mix of women among them {_moved(mix, 'it')}."
    )


def _moved(change: float, what: str) -> str:
    if abs(change) < _SMALLEST_GAP:
        return f"hardly moved {what}"
    return f"{'raised' if change > 0 else 'lowered'} {what} by {fixed(abs(change))}"
