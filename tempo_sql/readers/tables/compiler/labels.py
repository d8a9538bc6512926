"""The step `meant`, which gives each number what its labels mean. A label with no meaning is marked."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.cube import Declared
from tempo_sql.readers.formats.numbers import split_flags
from tempo_sql.readers.tables.compiler.cells import Marks
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.folding import fold, listed
from tempo_sql.readers.tables.layout.labelled import POSITION, LabelColumn
from tempo_sql.readers.tables.layout.pages import HAS_YEAR
from tempo_sql.readers.tables.marks import flags_in, without_footnote
from tempo_sql.readers.tables.query import case, is_in, select, value, where
from tempo_sql.readers.tables.recipes import meanings, patterns
from tempo_sql.readers.tables.recipes.meanings import FROM_TABLE, RANKED, Meaning
from tempo_sql.readers.tables.recipes.model import REGION_ROLES, Table
from tempo_sql.readers.tables.refusals import RecipeMismatchError
from tempo_sql.regexes import regex

_MARKED = regex(r"(.*\d) ?[(\[]?([a-z]+)[)\]]?", re.IGNORECASE)  # "2021 (p)"
_SQL_NAMES = {"order": "order_group", "drop": "dropped", "add": "parts"}
_KEYS = (*(_SQL_NAMES.get(key, key) for key in meanings.KEYS), "share", "parts", "misfit")
_OPEN_ROLES = ("year", *REGION_ROLES)  # a label that is new in these may stand for itself


def add_meant(job: Job, marks: Marks) -> None:
    job.texts = texts = _distinct_texts(job)
    _check_columns(job, texts)
    # By key, what each column says, from the outermost.
    says: dict[str, list[str]] = defaultdict(list)
    joins, unknown = [], []
    for column in sorted(job.columns.values(), key=lambda it: not it.name.startswith("heading")):
        role = job.table.roles.get(column.name, "flag" if column.name == "marks" else "ignore")
        if role != "ignore" and (join := _add_lookup(job, column, role, texts[column.name], says)):
            joins.append(join)
            if role not in _OPEN_ROLES:
                message = f"concat({value(f'This label in {column.name} is new: ')}, {column.sql})"
                unknown.append((f"{column.sql}_means.label is null", f"error({message})"))
    says["flag"] += filter(None, [marks.flags])
    said = {key: _merged(key, its, job.table) for key, its in says.items() if its}
    for key in FROM_TABLE:
        if (usual := getattr(job.table, key)) and (key != "year" or key not in said):
            usual = value(re.sub(r"\.0$", "", str(usual)))
            said[key] = f"coalesce({said[key]}, {usual})" if key in said else usual
    job.is_monthly = "month" in said and "age" not in said
    job.has_misfits = "misfit" in said
    job.has_regions = any(role in said for role in REGION_ROLES)
    dropped = said.get("dropped", "null::text")
    is_no_observation = f"{dropped} is null and {marks.is_dropped}" * (marks.is_dropped != "false")
    reasons = [*_filters(job, texts), (is_no_observation, "'flagged as no observation'")]
    said["dropped"] = case(*reasons, otherwise=dropped)
    unsaid = ", ".join(f"null::text as {key}" for key in _KEYS if key not in said)
    job.query.add(
        "meant",
        "What the labels say of each number",
        select(
            f"{POSITION} as position, line, text, {marks.number} as number",
            f"{marks.is_stray} as is_stray",
            *(f"{sql} as {key}" for key, sql in said.items()),
            unsaid,
        ),
        "from labelled",
        *joins,
        where(
            case(("labelled.number is null", "true"), *unknown, otherwise="true") if unknown else ""
        ),
    )


def _distinct_texts(job: Job) -> dict[str, list[str]]:
    """Returns what stands in each column of labels, in the order in which it first does."""
    selects = (
        f"select {at}, {column.sql}, min({POSITION}) from labelled group by all"
        for at, column in enumerate(job.columns.values())
    )
    found: list[list[str]] = [[] for _ in job.columns]
    for at, text, _ in job.query.rows(f"{' union all '.join(selects)} order by 3") if found else ():
        found[at].append(text)
    return dict(zip(job.columns, found, strict=True))


def _add_lookup(
    job: Job, column: LabelColumn, role: str, texts: list[str], says: dict[str, list[str]]
) -> str | None:
    """Adds the step that lists a column's meanings, if it needs one, and returns its join."""
    own = _meanings(job, column, role, texts)
    job.dropped_ages += [text for text in own if role == "age" and "drop" in own[text]]
    keys = list(dict.fromkeys(key for meaning in own.values() for key in meaning))
    name, is_open = f"{column.sql}_means", role in _OPEN_ROLES
    entries = {text: it for text, it in own.items() if not (is_open and it == {role: text})}
    for key in keys:
        sql_name = _SQL_NAMES.get(key, key)
        sql = f"{name}.{sql_name}" if any(it.get(key) for it in entries.values()) else "null::text"
        if is_open and key == role:
            itself = f"nullif({column.sql}, '')"
            sql = f"if({name}.label is null, {itself}, {sql})" if entries else itself
        if key == "add":
            job.addends.append(column.name)
        says[sql_name].append(sql)
    if not entries:
        return None
    rows = ((text, *(it.get(key) or None for key in keys)) for text, it in entries.items())
    names = ["label", *(_SQL_NAMES.get(key, key) for key in keys)]
    job.query.add_values(name, f"What the labels in {column.name!r} mean", names, rows)
    return f"left join {name} on {column.sql} = {name}.label"


def _meanings(job: Job, column: LabelColumn, role: str, texts: list[str]) -> dict[str, Meaning]:
    rules = patterns.Rules(job.table.labels.get(column.name, {}))
    labels, codes = column.labels_and_codes(texts)
    found = {}
    for text, label, code in zip(texts, labels, codes or labels, strict=True):
        meaning = _meaning(job, column.name, label, code, role, rules)
        notes = column.declared.get(label, Declared()).notes if role == "year" else ()
        if flags := flags_in(" ".join(notes), job.table):
            meaning = {"flag": "+".join(flags)} | meaning
        found[text] = {key: meanings.in_one_spelling(key, it) for key, it in meaning.items()}
    is_dated = any("year" in meaning for meaning in found.values())
    for text, label in zip(texts, labels, strict=True):
        if "add" in found[text]:  # a sum's parts are the same in every year
            found[text]["add"] = f"'{HAS_YEAR.sub('', label) if is_dated else label}'"
    return found


def _meaning(
    job: Job, name: str, label: str, code: str, role: str, rules: patterns.Rules
) -> Meaning:
    """A label without a meaning is marked so, as it matters only if its numbers do."""
    if not rules.names(label) and role != "flag":  # a later file may add a mark to a known label
        label, code = without_footnote(label), without_footnote(code)
        if (marked := _MARKED.fullmatch(label)) and (flags := flags_in(marked[2], job.table)):
            bare = _meaning(job, name, marked[1], marked[1], role, rules)
            if "year" in bare:
                return _flagged(bare, flags, marked[2])
    if (text := rules.meaning_of(label)) is not None:
        try:
            return meanings.read_meaning(text, role)
        except ValueError as error:
            cause = f"{label!r} cannot mean {text!r}"
            raise RecipeMismatchError(job.file, cause, str(error)) from None
    if role == "flag":
        return _flagged(
            {}, flags_in(label if code == label else f"{code}: {label}", job.table, name), label
        )
    if role == "region_code" and code != label:
        return {"region_code": code, "region": label}
    meaning = meanings.unlisted_meaning(split_flags(label)[0] if role == "year" else label, role)
    return {"misfit": name} if meaning is None else meaning


def _flagged(meaning: Meaning, flags: list[str], mark: str) -> Meaning:
    if "drop" in flags:
        return meanings.dropped(f"flagged {mark!r}")
    return meaning | {"flag": "+".join(flags)} if flags else meaning


def _merged(key: str, says: list[str], table: Table) -> str:
    """Returns what several columns say under one key. Mostly the innermost stands."""
    if key == "flag":
        return f"nullif(replace(concat_ws(',', {', '.join(says)}), '+', ','), '')"
    if key == "parts":
        return f"[{', '.join(says)}]"
    if len(says) == 1:
        return says[0]
    if key in RANKED:
        return case(
            *((f"'{it}' in ({', '.join(says)})", f"'{it}'") for it in reversed(RANKED[key]))
        )
    if key == "region" and table.nested_regions != "innermost":
        joined = "nullif(concat_ws(', ', {0}, nullif({1}, {0})), '')"
        return reduce(joined.format, says)
    return f"coalesce({', '.join(reversed(says))})"


def _filters(job: Job, texts: dict[str, list[str]]) -> list[tuple[str, str]]:
    """Returns, for each filter, the rows that it leaves out and the ledger's reason."""
    filters = []
    for name, wanted in job.table.filter.items():
        column = job.columns.get(name) or LabelColumn(name, "''")
        own = texts.get(name, [""])
        labels, codes = column.labels_and_codes(own)
        is_kept = kept_by_filter(job.file, name, labels, codes, column.place == "header", wanted)
        kept = (text for text, it in zip(own, is_kept, strict=True) if it)
        filters.append((f"not {is_in(column.sql, kept)}", value(f"{name} is not {wanted}")))
        job.steps.append(f"{name} = {wanted}")
    return filters


def kept_by_filter(
    file: str, name: str, written: Sequence[str], codes: Sequence[str], is_header: bool, given: str
) -> list[bool]:
    """Tells which labels or codes are the value that is given, or else have it as a part."""
    wanted, labels = fold(given), list(map(fold, written))
    kept = [wanted in pair for pair in zip(labels, map(fold, codes or written), strict=True)]
    if not any(kept) and is_header:  # a part of "2019 Married 20-24"
        kept = [f" {wanted} " in f" {label} " for label in labels]
    elif not any(kept):  # the start of "Canada, total"
        kept = [label.startswith(f"{wanted},") for label in labels]
    if not any(kept):
        remedy = f"Give --filter one of {listed(written, 12)}"
        raise InputError(file, f"{name!r} has no value {given!r}", remedy)
    return kept


def _check_columns(job: Job, texts: dict[str, list[str]]) -> None:
    """Every column of the recipe must be there, and every column of labels in the recipe."""
    table = job.table
    for name in [*table.roles, *table.filter]:
        if name not in job.columns and name != "marks" and not name.startswith("heading"):
            line, names = None, list(job.columns)
            if job.pages and table.header_rows:
                line, grid = table.header_rows[-1], job.pages[0].grid
                names = list(filter(None, grid.texts(int(grid.lines.searchsorted(line)))))
            # What is taken for the header of birth records may be one of them.
            cause = f"it has no column {name!r}" + f" among {listed(names, 8)}" * (
                not table.each_row
            )
            raise RecipeMismatchError(job.file, cause, line=line)
    for name, own in texts.items():
        is_harmless = name == "marks" or (name.startswith("header") and len(own) == 1)
        if own and not (name in table.roles or name in ("sheet", "corner") or is_harmless):
            label = max(job.columns[name].labels_and_codes(own)[0][:2], key=bool)
            raise misfit(job, name, label, f"Give {name!r} a role under [table.roles]")


def misfit(job: Job, name: str, label: str, remedy: str) -> RecipeMismatchError:
    """Returns the error for a label with no meaning. A birth record's label is not quoted."""
    column = name if job.table.each_row else None
    cause = "its label has no meaning" if column else f"{label!r} in {name!r} has no meaning"
    for page in job.pages:
        if place := page.locate(label):
            cause += f" (cell {place[1]})"
            return RecipeMismatchError(page.file, cause, remedy, line=place[0], column=column)
    return RecipeMismatchError(job.file, cause, remedy, column=column)
