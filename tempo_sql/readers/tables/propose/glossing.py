"""A cube becomes a draft, with the names and labels by which its columns are best understood."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.formats.cube import Cube, Declared, Dimension
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.measures import measure_named
from tempo_sql.readers.tables.labels.names import (
    names_dimension,
    names_region,
    names_statement,
    split_corner,
)
from tempo_sql.readers.tables.layout.pages import statement
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.layout import UNDECIDED
from tempo_sql.readers.tables.propose.publishers import Clues, Publisher, Rule, by_column, everyone
from tempo_sql.readers.tables.recipes.flags import NUMBER_ROLES, given_role
from tempo_sql.readers.tables.recipes.model import OPEN, Table
from tempo_sql.readers.tables.refusals import UnheadedError


def subject(text: str) -> str:
    """A title, less what tells the parts of one table apart: numbers, and a population's sex."""
    text = fold(re.sub(r"\d", "", text))
    is_population = measure_named(text) == "women"
    return (words.FEMALE | words.MALE | words.TOTAL).remove_from(text) if is_population else text


def draft_of(cube: Cube, table: Table, names: dict[str, str], options: ReadOptions) -> Draft:
    clues = Clues(cube)
    publisher = clues.publisher()
    rules = [rule for rule in publisher.reads_as if clues.meet(rule)]
    title, dimensions = _title_and_columns(cube, table, names)
    title = [_reworded(line, "title", rules) for line in (*title, *cube.declared.translations)]
    title += [*clues.titles, *filter(None, [cube.declared.unit, cube.declared.reference_period])]
    title = [line for line in title if not words.HOUSEKEEPING.occur_in(line[:30])]
    settings = [rule for rule in publisher.settings if clues.meet(rule)]
    if (implied := next((rule for rule in settings if rule.title), None)) and implied.title:
        is_said = measure_named(implied.title) and any(map(measure_named, title))
        title += [] if is_said and implied.columns else [implied.title]
    usual = publisher.table | {k: v for rule in settings for k, v in rule.table.items()}
    usual["projected_from"] = clues.revision(publisher)

    columns: list[Column] = []
    doubts: list[InputError] = []
    notes = [*cube.notes, *cube.declared.notes]
    for dimension in dimensions:
        own = _glossed(dimension, names, dimensions, publisher)
        if rules:
            own = replace(own, labels=[_reworded(label, own.name, rules) for label in own.labels])
        called = (dimension.name, dimension.alias, own.name, own.alias)
        given = given_role(options, *called) or publisher.role_of(*called)
        if given is None and table.roles.get(dimension.name, UNDECIDED) != UNDECIDED:
            given = table.roles[dimension.name]
        if given == OPEN:
            row = int(dimension.where(dimension.labels).argmax())
            doubts.append(UnheadedError(cube.file, dimension.name, int(cube.lines[row])))
        if dimension.labels[0] in clues.titles and len(dimension.labels) == 1:
            given = "ignore"
        presets = by_column(publisher.labels, called) + by_column(everyone().labels, called)
        given = None if given in NUMBER_ROLES else given
        is_overruled = given == "ignore" or given_role(options, *called)
        fixed = presets[0] if presets and not is_overruled else {}
        col = int(found[1]) if (found := re.fullmatch(r"column (\d+)", dimension.alias)) else None
        columns.append(Column(dimension.name, dimension.labels, own, given, fixed=fixed, col=col))
        notes += dimension.declared.notes
        if dimension.role == "metric":
            notes += [note for its in dimension.declared_by_label.values() for note in its.notes]
    bare = replace(cube, dimensions=())
    unsteady = {d.name for d in cube.dimensions if d.place == "above" and len(d.labels) > 1}
    return Draft(
        bare, columns, table, title, notes, options, publisher, usual, cube.cells, doubts, unsteady
    )


def _title_and_columns(
    cube: Cube, table: Table, names: dict[str, str]
) -> tuple[list[str], list[Dimension]]:
    """A line above the table is a column if it tells blocks or sheets apart."""
    pairs = ((line, statement(line.split(", ", 1)), statement([line])) for line in cube.title)
    title = [
        line
        for line, *both in pairs
        if not any(pair and pair[0] in table.roles and names_statement(pair[0]) for pair in both)
    ]
    nearest = next((d.name for d in cube.dimensions if d.name.startswith("above ")), None)
    dimensions = []
    for d in cube.dimensions:
        if d.name.startswith("above "):
            is_alike = len({fold(re.sub(r"\d", "", label)) for label in d.labels}) == 1
            is_caption = d.name == nearest or len(set(map(subject, d.labels))) == 1
            if len(d.labels) > 1 and is_caption:
                alias = "table" if d.name == nearest else ""
                dimensions.append(replace(d, place="header", alias=alias))
                title = [line for line in title if is_alike or line != d.labels[0]]
        elif d.name in ("sheet", "corner"):
            if len(d.labels) > 1 or (d.name == "sheet" and d.labels[0]):
                dimensions.append(replace(d, place="header"))
        else:
            dimensions.append(d)
    corner = next(iter(names.values()), "")
    if not title and words.AGE.occur_in(corner) and measure_named(corner):
        title = [corner]
    return title, dimensions


def _glossed(
    dimension: Dimension, names: dict[str, str], others: list[Dimension], publisher: Publisher
) -> Dimension:
    name, alias = dimension.name, dimension.alias
    if name.startswith("header"):
        above = others[: others.index(dimension)][-1:]
        upper = [it for d in above if d.name.startswith("header") for it in d.labels[:50]]
        if names_region(alias) and any(map(names_region, names.values())):
            alias = ""  # it stands over the places in its own column
        # "Age of mother" may stand over "15" and "16".
        name = alias if names_dimension(alias) else next(filter(names_dimension, upper), name)
        alias = ""
    elif names and dimension.place == "rows" and not name.startswith("heading"):
        is_caption = alias == "column 1" and any(other.name == "corner" for other in others)
        name = name if is_caption else split_corner(names.get(name, name))[0] or name
        if dimension.codes:
            alias, name = name.split(":", 1)
    for pattern, source in publisher.named_by.items():
        if match := re.fullmatch(pattern, fold(name)):
            name = next((d.labels[0] for d in others if fold(d.name) == match.expand(source)), name)
    name = " / ".join([name.strip(), *dimension.declared.translations[:1]])
    labels = _with_dashes(dimension.labels) if len(dimension.labels) < 50 else dimension.labels
    if dimension.declared_by_label and dimension.role != "geo":
        labels = [_spelled_out(it, dimension.declared_by_label.get(it), dimension) for it in labels]
    return replace(dimension, name=name, alias=alias, labels=labels)


def _with_dashes(labels: Sequence[str]) -> Sequence[str]:
    """In a run of codes such as "ASFR1519" and "ASFR2024", the second is no year."""
    found = [re.fullmatch(r"(\D+)(\d[05])(\d[49])", label) for label in labels]
    if sum(int(it[3]) - int(it[2]) == 4 for it in found if it) < 4:
        return labels
    return [it.expand(r"\1 \2-\3") if it else labels[at] for at, it in enumerate(found)]


def _spelled_out(label: str, declared: Declared | None, dimension: Dimension) -> str:
    if declared is None:
        return label
    if dimension.role == "metric" or declared.reference_period or declared.unit:
        parts = [label, *declared.translations[:1], declared.reference_period]
        return " / ".join(filter(None, parts))
    return next(iter(declared.translations), label)


def _reworded(label: str, column: str, rules: list[Rule]) -> str:
    for rule in rules:
        if re.fullmatch(rule.column, fold(column)):
            label = re.sub(rule.label, rule.reworded, label)
    return label
