"""What is part of what: refusing memberships that cannot be summed, and who answers for a sum."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from tempo_sql.database.connection import Connection, column, scalar
from tempo_sql.errors import TempoError
from tempo_sql.models.plan import current_plan
from tempo_sql.store.audits import Offence

# Not from population_parts, which is out of date until the build.
_WITHIN = """
with recursive within (population) as (
    select unnest($2::varchar[])
    union
    select parts.population from store.file_parts as parts, within
    where source = $1 and parent = within.population
)
from within
"""


class _Path(NamedTuple):
    names: tuple[str, ...]  # from a part up to a parent
    first_year: int
    last_year: int

    def __str__(self) -> str:
        return " in ".join(self.names)


def check_memberships(draft: Connection, source: str) -> None:
    """Raise a TempoError that names a circle, or a part counted twice within one parent."""
    if not scalar(draft, "select count(*) from store.file_parts where source = ?", [source]):
        return
    model = next(model for model in current_plan().models if model.table == "population_parts")
    links = defaultdict(list)
    for part, parent, *years in draft.execute(
        f"""select population, parent, coalesce(first_year, 0), coalesce(last_year, 9999)
        from ({model.sql}) where source = ? order by all""",
        [source],
    ).fetchall():
        links[part].append(_Path((part, parent), *years))
    parents = {part: [link.names[1] for link in own] for part, own in links.items()}
    paths: dict[str, list[_Path]] = {}
    try:
        for part in TopologicalSorter(parents).static_order():
            paths[part] = _paths_up(links[part], paths)
            _refuse_twice(source, paths[part])
    except CycleError as error:
        circle = " in ".join(reversed(error.args[1]))
        raise TempoError(
            f"{source}: the parts form a circle: {circle}. Remove one of those memberships."
        ) from None


def within(draft: Connection, source: str, parents: Sequence[str]) -> set[str]:
    """The populations themselves, their parts, and theirs."""
    return set(column(draft, _WITHIN, [source, parents]))


def with_parts_answering(
    draft: Connection,
    source: str,
    offences: Sequence[Offence],
    refused: Sequence[Offence],
    read: Collection[str],
) -> list[Offence]:
    """Return those `refused` of the offences, with each of a sum laid on its changed parts.

    Only parts can be held back. A sum's offence is dropped where its cause is known: the sum has other
    parts than before, or one of them has an offence of its own or is held back. The populations that
    were `read` answer for themselves.
    """

    def named(table: str, where: str = "true") -> set[str]:
        return set(
            column(draft, f"select population from {table} where source = ? and {where}", [source])
        )

    regrouped = named("changed_series", "has_new_parts")
    offenders = {offence.population for offence in offences if offence.population}
    sums = (offenders & (regrouped | named("populations", "is_sum_of_parts"))) - set(read)
    causes = (offenders - sums) | regrouped | named("held_back")
    changed = named("changed_series", "has_new_figures") & set(read)
    under = {parent: within(draft, source, [parent]) for parent in sums}
    answering = {
        parent: [] if parts & causes else sorted(parts & changed) for parent, parts in under.items()
    }
    return [
        offence._replace(population=part)
        for offence in refused
        for part in answering.get(offence.population or "", [offence.population])
    ]


def _paths_up(links: list[_Path], of_parents: dict[str, list[_Path]]) -> list[_Path]:
    longer = [
        _Path(
            (link.names[0], *onward.names),
            max(link.first_year, onward.first_year),
            min(link.last_year, onward.last_year),
        )
        for link in links
        for onward in of_parents[link.names[1]]
    ]
    return [path for path in links + longer if path.first_year <= path.last_year]


def _refuse_twice(source: str, paths: list[_Path]) -> None:
    in_order = sorted(paths, key=lambda path: (path.names[-1], path.first_year))
    for one, other in itertools.pairwise(in_order):
        if one.names[-1] == other.names[-1] and other.first_year <= one.last_year:
            when = f" in {other.first_year}" if other.first_year else ""
            raise TempoError(
                f"{source}: {one.names[0]} is counted twice within {one.names[-1]}{when}: as {one}, "
                f"and as {other}. Remove one of those memberships, or give them years that do not "
                "overlap."
            )
