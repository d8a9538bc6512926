"""Where a draft is searched for what the file says of its numbers."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from tempo_sql.readers.formats.grid import Ints
from tempo_sql.readers.tables.propose.describing import describing
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.groups import group

Said = TypeVar("Said")


def stated_in(
    draft: Draft, places: Iterable[list[str]], find: Callable[[str], Said | None]
) -> tuple[Said | None, str]:
    """What the first place to say anything says, unless its texts disagree; and the evidence."""
    for texts in places:
        if said := {found: text for text in texts if (found := find(text)) is not None}:
            found, text = said.popitem()
            return (None, "") if said else (found, draft.expect(text))
    return None, ""


def labels_of(draft: Draft, *measures: str) -> list[str]:
    rows = draft.seen().where("measure", *measures)
    return [label for column in describing(draft) for label in column.own.take(rows).labels]


def schedules_in(draft: Draft, ages: Column) -> Ints:
    """The observations that differ in nothing but age."""
    others = [c.own.index for c in draft.columns if c is not ages and c.given != "ignore"]
    apart = [index for index in others if group([ages.own.index, index]).max() >= len(ages.labels)]
    return group([0 * ages.own.index, *apart])
