"""Whether the mothers' age is in completed years, or as reached in the year."""

from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.measures import age_definition_stated
from tempo_sql.readers.tables.propose.axes import falls_with_age, lists_cohorts
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.evidence import labels_of, stated_in
from tempo_sql.readers.tables.propose.groups import group, parted_by


def propose_age_definition(draft: Draft, ages: Column, measures: set[str]) -> None:
    """Of both definitions, the wanted one is kept, or else completed years."""
    own: list[str] = []
    for column in draft.columns:
        is_named = column.is_named(words.AGE_DEFINITION) and column.given != "ignore"
        if is_named or (len(column.labels) == 2 and column in draft.free):
            said = list(map(age_definition_stated, column.labels))
            said = column.said("age_definition") if column.fixed else said
            may_mix = column.fixed and not draft.options.age_definition
            if {"completed", "reached"} <= set(said) and not (
                may_mix and _are_apart(draft, column)
            ):
                chosen = draft.options.age_definition or "completed"
                draft.drop(column, [one != chosen for one in said], "the other definition of age")
                draft.set("age_definition", chosen, f"the file has both, in {column.key!r}")
                return
            own += column.labels if is_named and not column.fixed else []
            column.role = column.role or ("category" if is_named else None)
    texts = draft.title + labels_of(draft, "births", "rate", "exposure")
    about_age = [text for text in texts if words.AGE.occur_in(text)]
    # A note on the population is about the rates' denominators.
    notes = [n for n in draft.notes if words.AGE.occur_in(n) and not words.POPULATION.occur_in(n)]
    if not measures & {"births", "rate"}:
        draft.usual.pop("age_definition", None)
    places = [own, [ages.own.name, *about_age], [*ages.own.declared.notes, *notes]]
    stated, evidence = stated_in(draft, places, age_definition_stated)
    if not stated and any(_is_year_of_birth(draft, column, ages) for column in draft.free):
        stated, evidence = "reached", "each age has one year of birth"
    draft.set("age_definition", stated, evidence)


def _is_year_of_birth(draft: Draft, column: Column, ages: Column) -> bool:
    """Mothers of one age in completed years were born in two years."""
    if column is ages:  # as in "30 years (1992)"
        return falls_with_age(ages, ages) and len(set(ages.said("age"))) == len(ages.labels)
    if not (len(column.labels) >= len(ages.labels) > 20 and lists_cohorts(column)):
        return False
    keys = group([c.own.index for c in (ages, draft.year) if c])
    return not parted_by(column.own.index, keys).any()


def _are_apart(draft: Draft, column: Column) -> bool:
    """Whether no population has both of a column's labels in one year."""
    keys = [c.own.index for c in draft.columns if c is draft.year or c.role == "region"]
    return not keys or not parted_by(column.own.index, group(keys)).any()
