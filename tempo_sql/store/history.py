"""The record of runs, and of the figures that each changed."""

import json
from collections.abc import Sequence
from datetime import datetime

from tempo_sql.database.connection import Connection, scalar
from tempo_sql.store.state import now
from tempo_sql.version import VERSION

_FORECASTS = {
    f"{figure}_forecast{end}": f"{figure}{end}"
    for figure in ("tfr", "births")
    for end in ("", "_lower", "_upper")
}

# A forecast may follow another series of its source, so all of a source's are compared.
# The comparison is with the history itself, so it holds across rebuilds. Sums taken in another
# order differ in their last digits, and that is no revision.
_REVISIONS = f"""
insert into revisions
with present as (
    select source, population, year, null as cohort, indicator, value from indicators
    union all
    select source, population, null, cohort, indicator, value from indicators_by_cohort
    union all
    select source, population, year, null, 'tfr_estimate', tfr from tfr_estimates
),
forecasts as (
    select source, population, year, null as cohort, indicator, value
    from (from period_forecasts where scenario = 'forecast')
    unpivot (value for indicator in ({", ".join(f"{c} as {n}" for n, c in _FORECASTS.items())}))
),
past as (
    select source, population, year, cohort, indicator, arg_max_null(new_value, run_id) as value
    from (
        from revisions semi join ({{series}}) using (source, population)
        where indicator not in {tuple(_FORECASTS)}
        union all
        from revisions semi join ({{series}}) using (source) where indicator in {tuple(_FORECASTS)}
    )
    group by all
),
pairs as (
    select
        coalesce(new.source, past.source), coalesce(new.population, past.population),
        coalesce(new.year, past.year), coalesce(new.cohort, past.cohort),
        coalesce(new.indicator, past.indicator), past.value as old_value, new.value as new_value
    from (
        from present semi join ({{series}}) using (source, population)
        union all
        from forecasts semi join ({{series}}) using (source)
    ) as new
    full join past
        on new.source = past.source and new.population = past.population and new.indicator = past.indicator
        and new.year is not distinct from past.year and new.cohort is not distinct from past.cohort
)
select ?, * from pairs
where (old_value is null) <> (new_value is null) or
    abs(new_value - old_value) > 1e-9 * greatest(abs(old_value), 1)
"""

_SUMMARY = """
select
    source, count(distinct population), count(*) filter (old_value is null),
    count(old_value + new_value), count(*) filter (new_value is null)
from revisions where run_id = ? group by source order by source
"""

_NOTABLE_TFRS = """
select population, year, old_value, new_value
from revisions
where run_id = ? and source = ? and indicator = 'tfr'
-- Rounded, so that among equal changes the latest year comes first whatever the last bits are.
order by new_value is null desc, round(abs(new_value - old_value), 9) desc nulls last, year desc, population
limit 5
"""


def next_run_id(connection: Connection) -> int:
    return int(scalar(connection, "select coalesce(max(run_id), 0) + 1 from refresh_runs"))


def record_revisions(connection: Connection, run_id: int, series: str) -> int:
    """Note how the figures of the series that `series` selects differ from those last published."""
    return int(scalar(connection, _REVISIONS.format(series=series), [run_id]))


def describe_revisions(connection: Connection, run_id: int | None) -> list[str]:
    """What a run would do to each source, with the TFRs that it moves most."""
    lines = []
    for source, series, *counts in connection.execute(_SUMMARY, [run_id]).fetchall():
        figures = "{:,} figures would be added, {:,} changed and {:,} withdrawn".format(*counts)
        lines.append(f"{source}: {figures}, in {series:,} series.")
        for population, year, *tfrs in connection.execute(
            _NOTABLE_TFRS, [run_id, source]
        ).fetchall():
            old, new = ("none" if tfr is None else f"{tfr:.3f}" for tfr in tfrs)
            lines.append(f"  {population} {year}: TFR {old} -> {new}")
    return lines


def record_run(
    connection: Connection,
    run_id: int,
    command: str,
    started_at: datetime,
    inputs: Sequence[object],
    rows_changed: int,
    outcome: str,
    message: str,
) -> None:
    connection.execute(
        "insert into refresh_runs values (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [
            run_id,
            command,
            started_at,
            now(),
            VERSION,
            json.dumps(inputs),
            rows_changed,
            outcome,
            message,
        ],
    )
