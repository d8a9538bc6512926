"""From a recipe to TOML, with the evidence for each choice as a comment."""

import json
import re
from collections.abc import Iterator, Mapping

from msgspec.structs import asdict

from tempo_sql.readers.tables.recipes.model import OPEN, Evidence, Recipe, Table
from tempo_sql.regexes import regex

_BARE_KEY = regex(r"[A-Za-z_][A-Za-z0-9_]*")
_SECTIONS = ("roles", "labels", "populations", "tables")
_LONGEST_COMMENT = 300


def write_recipe(recipe: Recipe) -> str:
    parts = [list(_fields(recipe, {}))]
    for table in recipe.tables:
        parts.append(["[[table]]", *_fields(table, table.evidence)])
        parts.append(_section("table.roles", table.roles, "roles", table.evidence))
        parts += [
            _section(f"table.labels.{_key(column)}", entries, column, table.evidence)
            for column, entries in table.labels.items()
        ]
    parts.append(_section("populations", recipe.populations, "", {}))
    return "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"


def _fields(part: Recipe | Table, evidence: Evidence) -> Iterator[str]:
    for name, value in asdict(part).items():
        if name not in _SECTIONS and value not in (None, [], {}):
            yield _line(name, value, evidence.get(name))
        elif name == "header_rows" and name in evidence:
            yield _line(name, [], evidence[name])


def _section(title: str, entries: Mapping[str, object], name: str, evidence: Evidence) -> list[str]:
    lines = [_line(key, value, evidence.get((name, key))) for key, value in entries.items()]
    return [f"[{title}]", *lines] if lines else []


def _line(key: str, value: object, comment: str | None) -> str:
    if value == OPEN:
        comment = f"OPEN: {comment}" if comment else "OPEN"
    printable = "".join(c if c.isprintable() else " " for c in (comment or "")[:_LONGEST_COMMENT])
    return f"{_key(key)} = {_value(value)}" + (f"  # {printable}" if comment else "")


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else _value(key)


def _value(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_value(it)}' for key, it in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        return f"{value:.15g}"
    text = json.dumps(value, ensure_ascii=False)
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda sign: f"\\u{ord(sign[0]):04x}", text)
