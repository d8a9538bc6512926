"""A finished draft is written into its table, in few entries that will fit next year's labels too."""

import re
from collections import defaultdict
from collections.abc import Mapping

from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.measures import measure_named, per_stated, scale_stated
from tempo_sql.readers.tables.labels.years import stock_dates
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.sexes import sex_in
from tempo_sql.readers.tables.recipes import patterns
from tempo_sql.readers.tables.recipes.flags import set_fields
from tempo_sql.readers.tables.recipes.meanings import KEEP, Meaning, unlisted_meaning, write_meaning
from tempo_sql.readers.tables.recipes.model import OPEN, REGION_ROLES, Table
from tempo_sql.regexes import regex

_CHOICES = {"age": 'an age, "unknown" or "drop"', "year": 'a year, or "drop"'}
_NUMBER = regex(r"([0-9]+)")
_YEAR = regex(patterns.YEAR)
_NUMBERED = ("year", "last_year", "age", "order", "month", "edition")
_OFFSETS = (0, -1, 1, 4)


def write_out(draft: Draft) -> None:
    table = draft.table
    table.roles = {}
    for column in draft.columns:
        role = _role(column, draft)
        if role != "ignore" or column.key != "sheet" or column.key in table.filter:
            table.roles[column.key] = role
        if role not in ("ignore", "flag", OPEN):
            _write_labels(column, role, table)
    if "marks" in table.labels:
        table.roles["marks"] = "flag"
    table.fill_down = [key for key in table.fill_down if key in table.roles]
    read_anew = {it for c in draft.columns if c.key.startswith("above") for it in c.written}
    table.title = [_title_pattern(line, table) for line in table.title if line not in read_anew]
    table.notes = [_title_pattern(line, table) for line in table.notes]
    set_fields(table, draft.options)
    for name, cause in draft.open_fields.items():
        draft.decide(name, OPEN, cause)


def _write_labels(column: Column, role: str, table: Table) -> None:
    meanings = dict.fromkeys(column.written, KEEP) | column.meanings
    if role not in ("iso_code", "region_code") and (entries := entries_for(meanings, role)):
        table.labels[column.key] = entries
    choices = _CHOICES.get(role, 'a meaning, or "keep", "add" or "drop"')
    table.evidence |= {(column.key, it): choices for it in meanings if OPEN in meanings[it]}
    if column.role:
        sample = column.written[len(column.written) // 2][:40]
        table.evidence.setdefault(("roles", column.key), f"labels such as {sample!r}")


def _title_pattern(line: str, table: Table) -> str:
    """Its numbers may change, such as a table's own, unless a choice rests on them."""
    if table.year and table.year in line:
        return line
    is_telling = per_stated(line) or scale_stated(line) or stock_dates(line)
    return general(line, every_number=not is_telling)


def _role(column: Column, draft: Draft) -> str:
    """A column that says nothing is ignored. One that a choice rests on must stay as it is."""
    if column.given in ("ignore", "flag", OPEN) or column.role:
        return column.role or column.given or ""
    if any(column.meanings.values()) or column.key.startswith("header"):
        return "category"
    if column.key.startswith("above") and len(column.labels) < 3:
        return "category"
    may_change = column.is_named(words.REGION | words.NOTES) or column.key == "sheet"
    if len(column.labels) != 1 or may_change or column.key in draft.table.filter:
        return "ignore"
    [it] = column.labels
    is_telling = measure_named(it) or sex_in(it) or words.TOTAL.make_up(it) or per_stated(it)
    return "category" if is_telling or column.is_named(words.INDICATOR) else "ignore"


def entries_for(meanings: Mapping[str, Meaning], role: str) -> dict[str, str]:
    texts = {label: _text(meaning, role) for label, meaning in meanings.items()}
    others = texts.pop(patterns.EVERY_OTHER, None)

    def unlisted(label: str) -> str | None:
        meaning = unlisted_meaning(label, role)
        return others or (None if meaning is None else _text(meaning, role))

    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for label in texts:
        if texts[label] not in (unlisted(label), OPEN):
            alike[_pattern(label, meanings[label], role, None)].append(label)
    entries: dict[str, str] = {}
    for labels in sorted(alike.values(), key=len, reverse=True):
        runs = [set(run) for run in zip(*map(_NUMBER.findall, labels), strict=False)]
        varies = [len(run) > 1 for run in runs]
        pattern, text = _pattern(labels[0], meanings[labels[0]], role, varies)
        is_general = pattern != labels[0] and (len(labels) > 1 or role not in REGION_ROLES)
        if is_general and pattern not in entries:
            own = patterns.Rules({pattern: text})
            fits = [found == texts[label] for label in texts if (found := own.meaning_of(label))]
            if 2 * sum(fits) > len(fits):
                entries[pattern] = text
    rules = patterns.Rules(dict(entries))
    for label, text in texts.items():
        if (rules.meaning_of(label) or unlisted(label)) != text:
            entries[label] = text
    return entries | ({patterns.EVERY_OTHER: others} if others else {})


def _text(meaning: Meaning, role: str) -> str:
    if OPEN in meaning:
        return OPEN
    if role in REGION_ROLES and role in meaning:
        return meaning[role] or "keep"
    return write_meaning(meaning, role)


def _pattern(label: str, meaning: Meaning, role: str, varies: list[bool] | None) -> tuple[str, str]:
    """With names for its years and for the numbers that vary; by default all do."""
    if role in REGION_ROLES:
        before, name, after = label.partition(meaning.get(role) or label)
        if name and name != label and "{" not in label:
            return "{any}".join(general(it, every_number=True) for it in (before, after)), "{any}"
        return label, _text(meaning, role)
    pieces, numbers = _named(label, varies)

    def by_name(found: re.Match[str]) -> str:
        value = int(found[0])
        gaps = [(value - own, name) for name, own in numbers.items()]
        offered = [pair for offset in _OFFSETS for pair in gaps if pair[0] == offset]
        if not offered:
            return found[0]
        offset, name = min(offered, key=lambda pair: pair[1] in used)
        used.add(name)
        return f"{{{name}{offset:+}}}" if offset else f"{{{name}}}"

    used: set[str] = set()
    own = {key: _NUMBER.sub(by_name, it) if key in _NUMBERED else it for key, it in meaning.items()}
    return "".join(pieces), _text(own, role)


def _named(label: str, varies: list[bool] | None) -> tuple[list[str], dict[str, int]]:
    pieces = _NUMBER.split(label)
    numbers: dict[str, int] = {}
    for at, run in enumerate(pieces[1::2]):
        is_year = _YEAR.fullmatch(run) is not None
        if (is_year or varies is None or varies[at]) and len(run) < 18 and "{" not in label:
            stem = "year" if is_year else "n"
            count = sum(name.startswith(stem) for name in numbers)
            name = stem + (str(count + 1) if count else "")
            pieces[2 * at + 1], numbers[name] = f"{{{name}}}", int(run)
    return pieces, numbers


def general(text: str, *, every_number: bool) -> str:
    """A pattern for this text in another year, and perhaps with other numbers."""
    return "".join(_named(text, None if every_number else [False] * len(text))[0])
