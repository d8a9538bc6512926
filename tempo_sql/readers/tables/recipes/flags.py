"""The flags of `load` set fields of a recipe, and win over what it says."""

from copy import deepcopy

from tempo_sql.config.keys import flag_for
from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.recipes import meanings, patterns
from tempo_sql.readers.tables.recipes.model import DASHES, MEASURES, ROLES, Recipe, Table, is_called

NUMBER_ROLES = (*MEASURES, "value")
NO_FILTER = "has no column {!r} to filter"
_PLAIN_FIELDS = ("population", "year", "decimal", "absent")
_ALSO_IN_LABELS = ("measure", "stock_date", "age_definition", "per")


def check_flags(file: str, options: ReadOptions) -> None:
    for name, role in options.column.items():
        if fold(role).replace(" ", "_") not in (*ROLES, *NUMBER_ROLES):
            remedy = f"Give --column {name}=ROLE one of: {', '.join((*ROLES, *NUMBER_ROLES))}"
            raise InputError(file, f"{role!r} is not a role", remedy)
    if options.per and not meanings.is_positive(options.per):
        raise InputError(file, f"{options.per!r} is no number of women", "Give --per 1000")
    if options.year and not meanings.years_of(options.year):
        raise InputError(file, f"{options.year!r} is no year", "Give --year 2020 or 2010-2014")


def given_role(options: ReadOptions, *names: str) -> str | None:
    """The role that `--column` gives to the column with one of these names."""
    roles = (
        role
        for column in filter(None, names)
        for name, role in options.column.items()
        if is_called(column, name)
    )
    return next((fold(role).replace(" ", "_") for role in roles), None)


def settled_by(options: ReadOptions) -> frozenset[str]:
    return frozenset(name for name in _PLAIN_FIELDS + _ALSO_IN_LABELS if getattr(options, name))


def with_flags(recipe: Recipe, options: ReadOptions) -> Recipe:
    recipe = deepcopy(recipe)
    recipe.encoding = options.encoding or recipe.encoding
    if (sheet := options.sheet) and (recipe.skipped_sheets or any(t.sheets for t in recipe.tables)):
        own = [t for t in recipe.tables if any(patterns.matches(p, sheet) for p in t.sheets)]
        recipe.tables = own or recipe.tables[:1]
        for table in recipe.tables:
            table.sheets = table.sheets if [*map(fold, table.sheets)] == [fold(sheet)] else [sheet]
        recipe.skipped_sheets = []
    if options.measure and any(table.measure == options.measure for table in recipe.tables):
        recipe.tables = [t for t in recipe.tables if t.measure in (options.measure, None)]
    for table in recipe.tables:
        _set_columns(table, options)
        for name, value in options.filter.items():
            if value not in table.filter.values() and NO_FILTER.format(name) not in recipe.warnings:
                recipe.warnings.append(NO_FILTER.format(name))
        set_fields(table, options)
    return recipe


def set_fields(table: Table, options: ReadOptions) -> None:
    if options.population and options.population != table.population and table.region:
        table.region = patterns.EVERY_OTHER
    for name in _PLAIN_FIELDS + _ALSO_IN_LABELS:
        given = getattr(options, name)
        if given and (name in _PLAIN_FIELDS or _overrule_labels(table, name, given)):
            value = float(given) if name == "per" else given
            if getattr(table, name) != value:
                setattr(table, name, value)
                table.evidence[name] = flag_for(name)
    if options.dash:
        chosen, other = ("zero", "missing") if options.dash == "zero" else ("missing", "zero")
        setattr(table, other, [mark for mark in getattr(table, other) if mark not in DASHES])
        if "-" not in getattr(table, chosen):
            getattr(table, chosen).append("-")
            table.evidence[chosen] = "--dash"


def _overrule_labels(table: Table, key: str, given: str) -> bool:
    """Where the labels offer what is asked for, the others go. Else they mean it too.

    False where they offer several measures, and none is the one: then nothing can be chosen.
    """

    def split(meaning: str) -> tuple[str | None, str]:
        clauses = [] if meaning.startswith("drop") else list(map(str.strip, meaning.split(",")))
        alone = MEASURES if key == "measure" else ()
        own = [clause for clause in clauses if clause.startswith(f"{key} ") or clause in alone]
        return own[0].split()[-1] if own else None, ", ".join(c for c in clauses if c not in own)

    usual = getattr(table, key)
    written = (meaning for entries in table.labels.values() for meaning in entries.values())
    offered = {value for value, _ in map(split, written) if value}
    chooses = key != "per" and given in (*offered, usual)
    if key == "measure" and not chooses and len({*offered, usual} - {None}) > 1:
        return False
    for entries in table.labels.values():
        said = {label: split(meaning) for label, meaning in entries.items()}
        for label, (value, rest) in said.items() if any(it for it, _ in said.values()) else ():
            if chooses and rest + (value or "") and (value or usual or given) != given:
                entries[label] = f"drop: not {given}"
            elif value and value != given:
                entries[label] = rest or "keep"
    return True


def _set_columns(table: Table, options: ReadOptions) -> None:
    for column, role in list(table.roles.items()):
        given = given_role(options, column)
        if given in NUMBER_ROLES:
            del table.roles[column]
            table.labels.pop(column, None)
        elif given and given != role and not _is_as_given(table, column, given):
            table.roles[column] = given
            table.labels.pop(column, None)
    for name, role in options.column.items():
        for column in [c for c in table.roles if c.startswith("header")][-1:]:
            entries = table.labels.get(column, {})
            own = patterns.Rules(entries).meaning_of(name) or ""
            if (
                role == "ignore"
                and not own
                and meanings.unlisted_meaning(name, table.roles[column])
            ):
                table.labels[column] = entries | {name: "drop"}
            if role in MEASURES and own and role not in own.split(", ") and own != "keep":
                entries[name] = role
            elif role == "ignore" and own and not own.startswith("drop") and "*" not in entries:
                entries[name] = "drop"
    for name, value in options.filter.items():
        for column in [c for c in table.roles if is_called(c, name)][:1]:
            if table.filter.get(column) != value:
                table.filter[column] = value
                entries = table.labels.get(column, {})
                if set(entries.values()) <= {"keep", "part"}:  # the choice of a total gives way
                    table.roles[column] = "ignore" if entries else table.roles[column]
                    table.labels.pop(column, None)


def _is_as_given(table: Table, column: str, given: str) -> bool:
    """Whether a column's role is a finer way to say the one that is given."""
    role, entries = table.roles[column], table.labels.get(column, {}).values()
    is_added = role == "cohort" or any("add" in meaning.split(", ") for meaning in entries)
    return (given == "sum" and is_added) or (given, role) == ("region", "region_code")
