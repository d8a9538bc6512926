"""What `load` tells a person: the series that changed, and their warnings in words."""

from collections.abc import Sequence

import click

from tempo_sql.cli.awaited import print_awaited
from tempo_sql.cli.tables import print_table
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.store.warehouse import Folder, Warehouse

_SERIES_SHOWN = 60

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


def print_loaded(warehouse: Folder, sources: Sequence[str], run_id: int) -> None:
    place = Warehouse.at(warehouse)
    with place.read() as connection:
        _print_series(connection, sources, run_id)
        _print_estimates(connection, run_id)
        click.echo()
        for source, *sides in connection.execute(_AWAITED, [sources]).fetchall():
            print_awaited(source, *sides)
        _print_warnings(connection, {"sources": sources, "run": run_id})
    click.echo(f"Saved in {place.database}")


def _print_series(connection: Connection, sources: Sequence[str], run_id: int) -> None:
    rows = connection.execute(_LATEST, {"run": run_id}).fetchall()
    held = scalar(
        connection,
        "select count(last_year) from populations where list_contains(?, source)",
        [sources],
    )
    if rows:
        click.echo("\nThe last year of each series that changed:")
        names = ("source", "population", "name", "years", "TFR", "mean age", "adjusted TFR", "note")
        print_table(names, rows[:_SERIES_SHOWN], decimals=3)
    if len(rows) > _SERIES_SHOWN:
        click.echo(f"... and {len(rows) - _SERIES_SHOWN:,} more, in the table latest_indicators.")
    if held > len(rows):
        click.echo(
            f"{held - len(rows):,} {'other ' if rows else ''}series kept every yearly figure."
        )


def _print_estimates(connection: Connection, run_id: int) -> None:
    if rows := connection.execute(_ESTIMATES, {"run": run_id}).fetchall():
        click.echo("\nEstimates from monthly births, with their 80 % intervals:")
        names = ("population", "year", "TFR", "from", "to", "months seen")
        print_table(names, rows[:_SERIES_SHOWN], decimals=3)


def _print_warnings(connection: Connection, chosen: dict[str, object]) -> None:
    lines = [
        f"{message}{f' ({count - 1:,} more like it.)' if count > 1 else ''}"
        for message, count in connection.execute(_WARNINGS, chosen).fetchall()
    ]
    if flagged := scalar(connection, _FLAGGED, chosen):
        lines.append(f"Figures flagged as unreliable: {flagged:,}.")
    for line in lines:
        click.echo(f"Warning: {line}")
    if lines:
        click.echo("The table findings has every warning and its reason.")
