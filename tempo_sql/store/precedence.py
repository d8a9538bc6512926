"""Picks, among a source's delivered facts, those that count. The rules are in `sql/precedence`.

A delivered fact is in `lexis_fact` or `monthly_fact` if it counts, and is otherwise set aside. Which,
follows from the delivered facts alone, and so never depends on the order in which they came.
"""

from tempo_sql.database import resources
from tempo_sql.database.connection import Connection, first_row, scalar
from tempo_sql.errors import InputError

# Each kind of fact, with its table of those that count. The others are in `store.set_aside_KIND`.
COUNTED = {"facts": "store.lexis_fact", "months": "monthly_fact"}

_STEPS = {
    "file_pairs": "table",
    "rivals": "table",
    "contested_facts": "view",
    "shared_years": "table",
    "shared_cells": "table",
    "shared_months": "table",
    "superseded_facts": "table",
    "superseded_months": "table",
}

_DELIVERED = """
create or replace temp view delivered_{kind} as
select *, null::integer as superseded_by, null::varchar as reason, false as is_set_aside, rowid as row_id
from {counted} where source = getvariable('source')
union all
select *, true, rowid from store.set_aside_{kind} where source = getvariable('source')
"""

# Only the facts whose fate has changed are moved.
_MOVES = """
create or replace temp table moved_{kind} as
select delivered.* replace (verdict.superseded_by as superseded_by, verdict.reason as reason)
from delivered_{kind} as delivered
left join superseded_{kind} as verdict using (is_set_aside, row_id)
where (delivered.superseded_by, delivered.reason) is distinct from (verdict.superseded_by, verdict.reason);

delete from {counted} where rowid in (select row_id from moved_{kind} where not is_set_aside);
delete from store.set_aside_{kind} where rowid in (select row_id from moved_{kind} where is_set_aside);
insert into {counted}
select * exclude (superseded_by, reason, is_set_aside, row_id) from moved_{kind} where reason is null;
insert into store.set_aside_{kind}
select * exclude (is_set_aside, row_id) from moved_{kind} where reason is not null;
"""

_OUTCOMES = """
select
    reason, winner.file || coalesce(' (released ' || winner.released_on || ')', ''),
    loser.file || coalesce(' (released ' || loser.released_on || ')', ''),
    case count(*) when 1 then min(population) else count(*) || ' populations' end,
    loser.load_order > winner.load_order
from (
    select file_id, superseded_by, reason, population from moved_facts where not is_set_aside
    union select file_id, superseded_by, reason, population from moved_months where not is_set_aside
) as moved
inner join source_files as loser using (file_id)
inner join source_files as winner on winner.file_id = superseded_by
where reason <> 'missing'
group by all
order by all
"""

_FILES_THAT_COUNT = """
delete from store.file_populations where source = getvariable('source');
delete from store.recency where source = getvariable('source');
insert into store.file_populations
select file_id, source, population, name, iso_code, credit
from store.deliveries
semi join (
    select file_id, population from store.lexis_fact where source = getvariable('source')
    union select file_id, population from monthly_fact where source = getvariable('source')
) using (file_id, population)
"""

_IS_CONTESTED = """
select
    (select count(*) from source_files where source = $1) > 1
    or exists (from store.set_aside_facts where source = $1)
    or exists (from store.set_aside_months where source = $1)
"""


def settle(connection: Connection, source: str) -> list[str]:
    """Let each figure count once, from the newest release, and say what has newly given way."""
    connection.execute("set variable source = ?", [source])
    is_contested = scalar(connection, _IS_CONTESTED, [source])
    notes = _set_aside(connection) if is_contested else []
    connection.execute(_FILES_THAT_COUNT)
    if is_contested:
        connection.execute(f"insert into store.recency {_query('recency')}")
    return notes


def _set_aside(connection: Connection) -> list[str]:
    for kind, counted in COUNTED.items():
        connection.execute(_DELIVERED.format(kind=kind, counted=counted))
    for step, form in _STEPS.items():
        connection.execute(f"create or replace temp {form} {step} as {_query(step)}")
    if conflict := first_row(connection, _query("conflicts")):
        file, line, cause, remedy = conflict
        raise InputError(file, cause, remedy, line=line)
    for kind, counted in COUNTED.items():
        connection.execute(_MOVES.format(kind=kind, counted=counted))
    outcomes = connection.execute(_OUTCOMES).fetchall()
    # They would hide a user's own tables of the same names.
    made = _STEPS | {f"delivered_{kind}": "view" for kind in COUNTED}
    made |= {f"moved_{kind}": "table" for kind in COUNTED}
    connection.execute(";".join(f"drop {form} temp.{name}" for name, form in made.items()))
    return [_sentence(*outcome) for outcome in outcomes]


def _query(name: str) -> str:
    return (resources.SQL / "precedence" / f"{name}.sql").read_text("utf-8")


def _sentence(reason: str, winner: str, loser: str, whose: str, came_late: bool) -> str:
    if reason == "repeated":
        return f"{winner} repeats figures of {loser} for {whose}; they are kept once."
    if reason == "absent" and came_late:
        return (
            f"Warning: where {loser} has no rows for {whose}, the figures of {winner} stand. If that "
            "is out of date, take its entry out of tempo.toml."
        )
    if reason == "absent":
        return f"{winner} has figures for {whose} where {loser} has no rows."
    if winner == loser:
        return f"{winner} is loaded twice for {whose}; its figures are kept once."
    if came_late:
        return f"{loser} is older than {winner}, which is kept for {whose}."
    return f"{winner} replaces the older {loser} for {whose}."
