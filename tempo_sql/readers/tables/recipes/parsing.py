"""From TOML to a recipe. A slip of the hand is named, with what could stand there."""

import inspect
import re
import tomllib
from typing import Any, TypeVar, get_origin

from tempo_sql.config.validation import InvalidValueError, KeyPath, validated
from tempo_sql.errors import InputError
from tempo_sql.readers.facts import RecipeText
from tempo_sql.readers.tables.recipes import meanings, patterns
from tempo_sql.readers.tables.recipes.model import OPEN, Recipe, Table

Part = TypeVar("Part", Recipe, Table)

# Fields that are easily typed at the file's end, where they would be labels that match nothing.
_NO_LABELS = {"measure", "per", "scale", "decimal", "absent", "accept"}
_NO_LABELS |= {name for name in Table.__struct_fields__ if "_" in name}
_NUMBERS = ("header_rows", "projected_from", "per", "scale", "open_width")


class RecipeSyntaxError(Exception):
    """The key at fault, the cause and the remedy."""


def parse_recipe(recipe: RecipeText, settled: frozenset[str] = frozenset()) -> Recipe:
    """Returns the recipe in a text. The fields in `settled` may be left open, as a flag sets them."""
    try:
        document = tomllib.loads(recipe.text.removeprefix("\ufeff"))
    except tomllib.TOMLDecodeError as error:
        remedy = "Mend it; text goes in quotes, and so does a key with spaces or accents"
        raise InputError(recipe.file, f"is not valid TOML: {error}", remedy) from None
    try:
        tables = document.pop("table", [])
        tables = tables if isinstance(tables, list) else [tables]
        if not tables or not all(isinstance(table, dict) for table in tables):
            remedy = "Put the fields under [[table]]; `load --dry-run` prints a first recipe"
            raise RecipeSyntaxError("", "has no [[table]]", remedy)
        parsed = _part(Recipe, document, settled)
        parsed.tables = [_checked(_part(Table, table, settled)) for table in tables]
    except RecipeSyntaxError as slip:
        key, cause, remedy = slip.args
        raise InputError(recipe.file, cause, remedy, line=_line_of(key, recipe.text)) from None
    return parsed


def _line_of(key: str, text: str) -> int | None:
    start = re.compile(rf"""\s*(?:\[[\w.]*)?["']?{re.escape(key)}["']?\s*[=\]]""")
    lines = [at for at, line in enumerate(text.split("\n"), 1) if key and start.match(line)]
    return lines[0] if len(lines) == 1 else None


def _part(kind: type[Part], given: dict[str, Any], settled: frozenset[str]) -> Part:
    known = inspect.get_annotations(kind)
    unknown = [key for key in given if key not in known]
    for key in {*Recipe.__struct_fields__, *Table.__struct_fields__}.intersection(unknown):
        remedy = f"Move it {'below' if kind is Recipe else 'above'} the line [[table]]"
        raise RecipeSyntaxError(key, f"{key!r} is not a field here", remedy)
    chosen = {}
    for key, value in given.items():
        if not (value == OPEN and key in settled):
            is_alone = get_origin(known.get(key)) is list and not isinstance(value, list)
            chosen[key] = _as_meant(key, [value] if is_alone else value, key not in _NUMBERS)
    try:
        return validated(chosen, kind, "field")
    except InvalidValueError as error:
        at_fault = _last_key(error.path) or "".join(unknown[:1])
        raise RecipeSyntaxError(at_fault, str(error), "Mend it") from None


def _last_key(path: KeyPath) -> str:
    return next((key for key in reversed(path) if isinstance(key, str)), "")


def _as_meant(key: str, value: Any, is_text: bool) -> Any:
    """Refuses an open choice. A whole number may stand for its text, as in `year = 2020`."""
    if isinstance(value, dict):
        return {name: _as_meant(name, it, is_text) for name, it in value.items()}
    if isinstance(value, list):
        return [_as_meant(key, it, is_text) for it in value]
    if value == OPEN:
        remedy = 'Replace "?" by one of the values that its comment or the manual names'
        raise RecipeSyntaxError(key, f"the choice for {key!r} is still open", remedy)
    return str(value) if is_text and type(value) is int else value


def _checked(table: Table) -> Table:
    if table.year and not meanings.years_of(table.year):
        raise RecipeSyntaxError(
            "year", f"{table.year!r} is no year", "Write it as 2020 or 2010-2014"
        )
    for column in [*table.labels, *table.fill_down]:
        if column not in table.roles:
            remedy = "Give it one under [table.roles]"
            raise RecipeSyntaxError(column, f"the column {column!r} has no role", remedy)
    for column, entries in table.labels.items():
        for label, meaning in entries.items():
            if label in _NO_LABELS:
                cause = f"{label!r} stands among the labels of {column!r}"
                raise RecipeSyntaxError(
                    label, cause, "Move it up, directly under the line [[table]]"
                )
            _check_entry(label, meaning, table.roles[column])
    return table


def _check_entry(label: str, meaning: str, role: str) -> None:
    names = [name for name, _ in patterns.PLACEHOLDER.findall(label)]
    if sum(name.startswith("any") for name in names) > patterns.MOST_WILDCARDS:
        raise RecipeSyntaxError(label, f"{label!r} has too many {{any}}", "Spell more of it out")
    used = [name for name, _ in patterns.PLACEHOLDER.findall(meaning)]
    for name in set(used) - set(names):
        cause = f"the meaning of {label!r} uses {{{name}}}, which the label lacks"
        raise RecipeSyntaxError(label, cause, "Use the same names on both sides")
    try:
        if not used:
            meanings.read_meaning(meaning, role)
    except ValueError as error:
        raise RecipeSyntaxError(label, f"{label!r} cannot mean {meaning!r}", str(error)) from None
