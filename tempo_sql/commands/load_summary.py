"""What a load says of its results: the latest figures, what is still missing, and the warnings."""

import shlex
from collections.abc import Iterator, Sequence

from tempo_sql.commands.run_result import RunResult
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.outputs.text_table import aligned_lines

_SERIES_SHOWN, _NAMES_SHOWN = 60, 8

_CHANGED = "(select distinct source, population from revisions where run_id = $run)"

_LATEST = f"""
select
    source, population, coalesce(nullif(name, population), '') as name, first_year || '-' || last_year,
    max(value) filter (indicator = 'tfr'),
    max(value) filter (indicator = 'mac'),
    max(value) filter (is_adjusted_tfr),
    concat_ws(
        '; ',
        max(indicator || case
            when flags like '%unreliable%' then ' (unreliable)'
            when flags like '%series_start%' then ' (short series)'
            else ''
        end) filter (is_adjusted_tfr),
        max('the TFR is unreliable') filter (indicator = 'tfr' and flags like '%unreliable%')
    )
from populations
semi join {_CHANGED} as changed using (source, population)
inner join latest_indicators using (source, population)
where last_year is not null
group by source, population, name, first_year, last_year
order by source, population
"""

_ESTIMATES = f"""
select population, year, tfr, tfr_lower, tfr_upper, months_observed
from tfr_estimates
semi join {_CHANGED} as changed using (source, population)
where tfr is not null
qualify year = max(year) over (partition by source, population)
order by source, population
"""

_AWAITED = """
select
    source,
    coalesce(list(population order by population) filter (awaits = 'exposure'), []),
    coalesce(list(population order by population) filter (awaits = 'births'), [])
from populations
where list_contains(?, source)
group by all order by all
"""

# A series with no figure at all has no revision either, and most needs its warnings told.
_CONCERNED = f"""
select * from findings
anti join (
    select source, population from latest_indicators where indicator <> 'tfr_estimate'
    except from {_CHANGED}
) as unchanged using (source, population)
where list_contains($sources, source) and severity = 'warning'
"""

# The reader's own remarks were printed with their files, and what a series awaits just above.
_WARNINGS = f"""
select first(concat_ws(' ', population, year) || ': ' || message order by population, year desc), count(*)
from ({_CONCERNED})
anti join (from populations where awaits is not null) as waiting using (source, population)
where flag is null and "check" <> 'reader_remark'
group by "check"
order by "check"
"""

_FLAGGED = f"""
select count(distinct (source, population, indicator, year, cohort))
from ({_CONCERNED})
where flag = 'unreliable'
"""


def summarize(draft: Connection, result: RunResult) -> Iterator[str]:
    if not result.sources:
        return
    yield from _series(draft, result)
    if rows := draft.execute(_ESTIMATES, {"run": result.run_id}).fetchall():
        yield from ("", "Estimates from monthly births, with their 80 % intervals:")
        names = ("population", "year", "TFR", "from", "to", "months seen")
        yield from aligned_lines(names, rows[:_SERIES_SHOWN], decimals=3)
    yield ""
    for source, *sides in draft.execute(_AWAITED, [result.sources]).fetchall():
        yield from awaited(source, *sides)
    yield from _warnings(draft, {"sources": result.sources, "run": result.run_id})


def awaited(
    source: str, without_women: Sequence[str], without_births: Sequence[str]
) -> Iterator[str]:
    """Say which populations lack their women or their births."""
    sides = (
        ("exposure", "exposure or women", without_women),
        ("births", "births by age", without_births),
    )
    for missing, wanted, names in sides:
        if names:
            more = f" and {len(names) - _NAMES_SHOWN:,} more" if names[_NAMES_SHOWN:] else ""
            yield (
                f"Missing {missing} for {', '.join(names[:_NAMES_SHOWN])}{more}: "
                f"no rates until you load the {wanted} into source {source}."
            )
    if without_women and without_births:
        is_one_pair = len(without_women) == len(without_births) == 1
        pair = shlex.quote(f"{without_births[0]}={without_women[0]}") if is_one_pair else "OLD=NEW"
        yield (
            "Those names are left over on each side. If they are one place spelt in two ways, load "
            f"the women again with --rename {pair}."
        )


def _series(draft: Connection, result: RunResult) -> Iterator[str]:
    rows = draft.execute(_LATEST, {"run": result.run_id}).fetchall()
    held = scalar(
        draft,
        "select count(last_year) from populations where list_contains(?, source)",
        [result.sources],
    )
    if rows:
        yield from ("", "The last year of each series that changed:")
        names = ("source", "population", "name", "years", "TFR", "mean age", "adjusted TFR", "note")
        yield from aligned_lines(names, rows[:_SERIES_SHOWN], decimals=3)
    if len(rows) > _SERIES_SHOWN:
        yield f"... and {len(rows) - _SERIES_SHOWN:,} more, in the table latest_indicators."
    if held > len(rows):
        yield f"{held - len(rows):,} {'other ' if rows else ''}series kept every yearly figure."


def _warnings(draft: Connection, chosen: dict[str, object]) -> Iterator[str]:
    lines = [
        f"{message}{f' ({count - 1:,} more like it.)' if count > 1 else ''}"
        for message, count in draft.execute(_WARNINGS, chosen).fetchall()
    ]
    if flagged := scalar(draft, _FLAGGED, chosen):
        lines.append(f"Figures flagged as unreliable: {flagged:,}.")
    yield from (f"Warning: {line}" for line in lines)
    if lines:
        yield "The table findings has every warning and its reason."
