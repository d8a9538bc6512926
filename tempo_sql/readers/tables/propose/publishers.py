"""What some publishers leave unsaid in their files, from the data files in `publishers/`."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal

import msgspec

from tempo_sql.readers.formats.cube import Cube
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.recipes.model import halves

_FOLDER = Path(__file__).parent.with_name("publishers")


class Rule(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """What a table must show for the rule to hold, and then what follows."""

    columns: list[str] = msgspec.field(default_factory=list)
    text: str | None = None
    file: str | None = None
    dataset: str | None = None
    first_label: str | None = None
    unless: str | None = None
    title: str | None = None  # a line that the table is read as having
    table: dict[str, Any] = msgspec.field(default_factory=dict)  # fields of its recipe
    column: str = ""  # in which `label` is read as `reworded`
    label: str = ""
    reworded: str = ""


class Publisher(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A file of `publishers/`. The digit in its name sets the order in which they are tried.

    Its patterns are regular expressions over lower-case text without accents.

    - `recognised_by`: rules, one of which must hold.
    - `recipe`, `table`: fields for what its files leave unsaid.
    - `roles`, `labels`: as in a recipe, by a pattern for the column's name.
    - `settings`: rules, each with a `title` or `table` fields that it implies.
    - `reads_as`, `named_by`: labels to reword; columns that another column names.
    - `region_codes`, `countries`: whether its places are countries, and under which codes. Names
      that ISO 3166 lacks are in `labels/countries.toml`.
    - `main_table`, `only_a_part`, `revision`: which of several tables to read; a note that shows
      the file is of a subgroup; the year at which projections begin.
    """

    name: str = ""
    recognised_by: list[Rule] = msgspec.field(default_factory=list)
    recipe: dict[str, Any] = msgspec.field(default_factory=dict)
    table: dict[str, Any] = msgspec.field(default_factory=dict)
    roles: dict[str, str] = msgspec.field(default_factory=dict)
    labels: dict[str, dict[str, str]] = msgspec.field(default_factory=dict)
    settings: list[Rule] = msgspec.field(default_factory=list)
    reads_as: list[Rule] = msgspec.field(default_factory=list)
    named_by: dict[str, str] = msgspec.field(default_factory=dict)
    region_codes: Literal["own", "names", "eurostat"] | None = None
    countries: list[str] = msgspec.field(default_factory=list)
    main_table: str | None = None
    only_a_part: str | None = None
    revision: str | None = None
    titles: str = ""
    skipped: dict[str, str] = msgspec.field(default_factory=dict)

    def role_of(self, *names: str) -> str | None:
        return next(iter(by_column(self.roles, names)), None)


def spellings(names: Iterable[str]) -> set[str]:
    return {half for name in names for half in halves(name) if half}


def by_column(entries: Mapping[str, Any], names: Iterable[str]) -> list[Any]:
    own = spellings(names) if entries else ()
    return [it for key, it in entries.items() if any(re.fullmatch(key, name) for name in own)]


@cache
def _load(file: Path) -> Publisher:
    given = tomllib.loads(file.read_text(encoding="utf-8"))
    return msgspec.convert({"name": file.stem.split("_", 1)[-1], **given}, Publisher)


def everyone() -> Publisher:
    return _load(_FOLDER / "everyone.toml")


class Clues:
    """What a table shows of where it is from."""

    def __init__(self, cube: Cube) -> None:
        self.names = spellings(name for d in cube.dimensions for name in (d.name, d.alias))
        headers = [d for d in cube.dimensions if d.name == "header" and len(d.labels) < 50]
        self.names |= {fold(label) for header in headers for label in header.labels}
        self.titles = [
            d.labels[0]
            for d in cube.dimensions
            if len(d.labels) == 1 and by_column({everyone().titles: True}, [d.name])
        ]
        self._text = " ".join(map(fold, [*cube.title, *self.titles, *cube.notes]))
        self._file = fold(cube.file_name)
        names_dataset = re.search(r"(?i)[a-z]_[a-z]", " ".join([*cube.title, *self.titles]))
        self._dataset = self._text if names_dataset else self._file
        self._firsts = [fold(f"{d.name}={d.labels[0]}") for d in cube.dimensions]

    def publisher(self) -> Publisher:
        known = map(_load, sorted(_FOLDER.glob("[0-9]*.toml")))
        return next((it for it in known if any(map(self.meet, it.recognised_by))), Publisher())

    def revision(self, publisher: Publisher) -> int | None:
        """Returns the year from which the publisher's figures are projections."""
        found = publisher.revision and re.search(publisher.revision, f"{self._text} {self._file}")
        return int(found[1]) if found else None

    def meet(self, rule: Rule) -> bool:
        dataset = rule.dataset and rf"(?<![a-z])(?:{rule.dataset})(?![a-z])"
        searches: list[tuple[str | None, Iterable[str]]] = [
            (rule.text, [self._text]),
            (rule.file, [self._file]),
            (rule.first_label, self._firsts),
            (dataset, [self._dataset]),
        ]
        searches += [(f"^(?:{column})$", self.names) for column in rule.columns]
        if rule.unless and re.search(rule.unless, self._text):
            return False
        return all(any(re.search(it, text) for text in texts) for it, texts in searches if it)
