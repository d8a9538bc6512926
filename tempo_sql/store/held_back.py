"""Series that keep their last good facts, while what was delivered for them waits."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tempo_sql.database.connection import Connection, has_table
from tempo_sql.store.precedence import COUNTED

Series = tuple[str, str]  # source and population

# All that the models read of a series' facts.
_KEPT = (*COUNTED.values(), "store.file_populations", "store.recency")
_IS_HELD = "(source, population) in (select (source, population) from held_back)"
# The facts of these are no longer the delivered ones, which are all set aside.
_WAS_HELD = (
    "(source, population) in (select (source, population) from held_back where since_run < ?)"
)

# A held-back series stays in a parent that its delivery no longer names, so that the sum does not shrink
# in silence. If that parent has gained a part meanwhile, the two may overlap, as after a merger.
_KEPT_PARTS = f"""
insert into store.file_parts
select
    null, source, population, parent, first_year, last_year,
    may_overlap or (source, parent) in (
        select (source, parent) from store.file_parts
        anti join earlier_parts using (source, parent, population)
    )
from earlier_parts
anti join store.file_parts using (source, population, parent)
where {_IS_HELD};
drop table earlier_parts
"""

_FIGURES = " union all ".join(
    f"""select
        source, population, file_id,
        hash(*columns(* exclude (flags, released_on, line, superseded_by, reason))) as figure
    from (from {counted} union all by name from store.set_aside_{kind}) where {_IS_HELD}"""
    for kind, counted in COUNTED.items()
)
_DELIVERED = f"""
select source, population, list((file_id, figures) order by load_order, file_id)::varchar
from held_back
left join (
    select source, population, file_id, sum(figure) as figures from ({_FIGURES}) group by all
) using (source, population)
left join source_files using (source, file_id)
group by all
"""


class Hold(NamedTuple):
    audit: str
    message: str


def standing(connection: Connection) -> dict[Series, Hold]:
    if not has_table(connection, "held_back"):  # an earlier format
        return {}
    rows = connection.execute(
        "select source, population, audit, message from held_back order by all"
    )
    return {(source, code): Hold(*hold) for source, code, *hold in rows.fetchall()}


def by_source(connection: Connection) -> dict[str, dict[str, Hold]]:
    """The standing holds, by source and then population."""
    sources: dict[str, dict[str, Hold]] = {}
    for (source, population), hold in standing(connection).items():
        sources.setdefault(source, {})[population] = hold
    return sources


@contextlib.contextmanager
def last_good_facts_kept(
    draft: Connection, failed: Mapping[Series, Hold], run_id: int
) -> Iterator[set[Series]]:
    """Let a block change and settle the delivered facts as if no series were held back.

    Afterwards, those that have `failed` in this run have their last good facts again. So have those
    that were held back before, unless their delivery has changed, or the block adds them to the set
    that it is given, to be judged anew.
    """
    earlier = standing(draft)
    reopened: set[Series] = set()
    if not earlier and not failed:
        yield reopened
        return
    for series, hold in failed.items():
        if series not in earlier:
            draft.execute("insert into held_back values (?, ?, ?, ?, ?)", [*series, run_id, *hold])
        else:
            draft.execute(
                "update held_back set audit = ?, message = ? where (source, population) = (?, ?)",
                [*hold, *series],
            )
    for number, table in enumerate(_KEPT):
        draft.execute(f"create temp table last_good_{number} as from {table} where {_IS_HELD}")
        draft.execute(f"delete from {table} where {_WAS_HELD}", [run_id])
    draft.execute(
        """create temp table earlier_parts as from store.file_parts;
        delete from store.file_parts where file_id is null"""
    )
    before = _delivered(draft)
    yield reopened
    after = _delivered(draft)
    for series in earlier.keys() - failed.keys():
        if series in reopened or before[series] != after.get(series):
            draft.execute("delete from held_back where (source, population) = (?, ?)", series)
    for kind, table in COUNTED.items():
        draft.execute(
            f"insert into store.set_aside_{kind} select *, null, 'held back' from {table} where {_IS_HELD}"
        )
    for number, table in enumerate(_KEPT):
        draft.execute(
            f"""delete from {table} where {_IS_HELD};
            insert into {table} from last_good_{number} where {_IS_HELD};
            drop table last_good_{number}"""
        )
    draft.execute(_KEPT_PARTS)


def _delivered(connection: Connection) -> dict[Series, str]:
    rows = connection.execute(_DELIVERED).fetchall()
    return {(source, population): figures for source, population, figures in rows}
