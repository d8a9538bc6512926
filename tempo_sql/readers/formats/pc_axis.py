"""PC-Axis (PX) files, after Statistics Sweden's file format specification of 2013."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

import numpy as np

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.cube import Cube, Declared, Dimension, Role
from tempo_sql.readers.formats.grid import Ints, Mask, check_size
from tempo_sql.regexes import regex

REMEDY = "Download it again"

# A group is repeated as (?>(?:...)*), since Python gets (?:...)*+ wrong before 3.11.5.
_KEY = regex(r'\s*+([\w-]++)\s*+(?:\[([^\]]*+)\])?\s*+(?:\(((?>(?:"[^"]*+"|[^")])*))\))?\s*+=')
# Off the specification, some offices close each paragraph of a text with its own semicolon.
_VALUE = regex(r'((?>(?:"[^"]*+"|[^";]|;(?=\s*+"))*));')
_STRAY_QUOTE = regex(r'\s*+(TLIST ?\(\w+\))"(?=\s*+[,;])', re.IGNORECASE)
_ITEM = regex(r'(?>(?:"[^"]*+"\s*+)+)|[^",;\s]++')
_TYPICAL = regex(
    r"(?:^|;)\s*(?:CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX"
    r"|SUBJECT-\w+|TITLE|CONTENTS|STUB|HEADING)\s*=",
    re.IGNORECASE,
)
TITLE = "TITLE CONTENTS DESCRIPTION UNITS REFPERIOD"

_PERIODS_A_YEAR = {"H": 2, "Q": 4, "M": 12}
_ROLES: dict[str, Role] = {"t": "time", "time": "time", "g": "geo", "geographical": "geo"}
_DATUM = regex(r'"([^"\r\n]*)"|([^\s,;]+)')


def is_pc_axis(text: str) -> bool:
    """The keywords may come in any order."""
    head = text[:4000]
    return bool(_KEY.match(head) and _TYPICAL.search(head))


class Keywords:
    """The statements in one language. Each is about the table, a variable, a value or cells."""

    def __init__(self) -> None:
        self._items: defaultdict[str, dict[tuple[str, ...], list[str]]] = defaultdict(dict)

    def add(self, name: str, about: tuple[str, ...], items: list[str]) -> None:
        earlier = self.items(name, *about) if "NOTE" in name else []
        self._items[name][about] = earlier + items

    def items(self, name: str, *about: str) -> list[str]:
        return self._items[name].get(about, [])

    def texts(self, names: str, *about: str) -> tuple[str, ...]:
        """What several keywords, set apart by spaces, say about one thing."""
        return tuple(text for name in names.split() for text in self.items(name, *about) if text)

    def each(self, names: str) -> Iterator[tuple[tuple[str, ...], list[str]]]:
        for name in names.split():
            yield from self._items[name].items()

    @property
    def variables(self) -> list[str]:
        return self.items("STUB") + self.items("HEADING")


def read_keywords(file: str, text: str) -> tuple[list[Keywords], int]:
    """The default language, then English and any others; and the place where the data begin."""
    languages: defaultdict[str, Keywords] = defaultdict(Keywords, {"": Keywords()})
    at = 0
    while key := _KEY.match(text, at):
        if key[1].upper() == "DATA":
            order = sorted(languages, key=lambda code: (code != "", code != "en"))
            return [languages[code] for code in order], key.end()
        # Some writers put a quote after TLIST(A1), and the format's own editor passes over it.
        stray = _STRAY_QUOTE.match(text, key.end())
        value = _VALUE.match(text, (stray or key).end())
        if not value:
            break
        language = (key[2] or "").strip('" ').lower()
        if language in map(str.lower, languages[""].items("LANGUAGE")):
            language = ""
        items = _items(f"{stray[1] if stray else ''}{value[1]}")
        languages[language].add(key[1].upper(), tuple(_items(key[3] or "")), items)
        at = value.end()
    line = text.count("\n", 0, len(text) - len(text[at:].lstrip())) + 1
    raise InputError(file, "expected KEYWORD=value; or DATA= here", REMEDY, line=line)


def _items(text: str) -> list[str]:
    """Commas part the items; quoted pieces with only space between them are one long string."""
    return [
        "".join(item.split('"')[1::2]).strip() if item.startswith('"') else item
        for item in _ITEM.findall(text)
    ]


def values_of(file: str, keywords: Keywords, name: str) -> list[str]:
    if values := keywords.items("VALUES", name) or _periods(keywords.items("TIMEVAL", name)):
        return values
    raise InputError(file, f"the variable {name!r} has no VALUES", REMEDY)


def _periods(timeval: list[str]) -> list[str]:
    """TLIST(A1) and a list, or TLIST(A1, "first"-"last"), with or without the inner quotes."""
    found = re.fullmatch(r"TLIST ?\( ?([AHQM])1(.*)", " ".join(timeval).upper())
    if not found:
        return []
    scale, rest = found[1], found[2]
    stamps = re.findall(r"\b([0-9]{4})([0-9]{0,2})\b", rest)
    periods = [(int(year), int(part or 1)) for year, part in stamps]
    if "-" in rest and len(periods) == 2:
        first, last = sorted(periods)
        years = range(first[0], last[0] + 1)
        every = [(y, part + 1) for y in years for part in range(_PERIODS_A_YEAR.get(scale, 1))]
        periods = sorted((it for it in every if first <= it <= last), reverse=periods[0] > first)
    suffix = {"A": "", "M": "M{:02}"}.get(scale, scale + "{}")
    return [f"{year}{suffix.format(part)}" for year, part in periods]


def declared_of_table(languages: Sequence[Keywords]) -> Declared:
    return Declared(
        notes=_notes(text for language in languages for text in language.texts("NOTEX NOTE")),
        translations=tuple(text for language in languages[1:] for text in language.texts(TITLE)),
        unit=" ".join(languages[0].items("UNITS")),
        reference_period=" ".join(languages[0].items("REFPERIOD")),
    )


def variable(languages: Sequence[Keywords], at: int, values: list[str], index: Ints) -> Dimension:
    """Other languages name the variables and their values in the same order."""
    own, name = languages[0], languages[0].variables[at]
    named = [(k, k.variables[at]) for k in languages if len(k.variables) == len(own.variables)]
    listed = [(own, name, values)] + [
        (keywords, word, keywords.items("VALUES", word))
        for keywords, word in named[1:]
        if len(keywords.items("VALUES", word)) == len(values)
    ]
    by_value = [
        _declared_of_value([(keywords, word, texts[place]) for keywords, word, texts in listed])
        for place in range(len(values))
    ]
    labels = [_label(own, name, value) for value in values]
    codes = own.items("CODES", name) if len(own.items("CODES", name)) == len(values) else []
    by_name = dict(zip(codes, labels, strict=False)) | dict(zip(values, labels, strict=True))
    total = "".join(own.items("ELIMINATION", name))
    return Dimension(
        name,
        labels,
        index,
        codes,
        role=_role(own, name),
        total=None if total in ("YES", "NO") else by_name.get(total),
        declared=Declared(
            _notes(text for keywords, word in named for text in keywords.texts("NOTEX NOTE", word)),
            tuple(word for _, word in named[1:]),
        ),
        declared_by_label={
            label: found for label, found in zip(labels, by_value, strict=True) if any(found)
        },
    )


def _declared_of_value(names: Sequence[tuple[Keywords, str, str]]) -> Declared:
    """From each language's keywords, and its names for the variable and the value."""
    own, name, value = names[0]
    is_content = own.items("CONTVARIABLE") == [name]
    return Declared(
        notes=_notes(
            text for k, *about in names for text in k.texts("VALUENOTEX VALUENOTE", *about)
        ),
        translations=tuple(_label(*other) for other in names[1:]),
        unit=" ".join(own.items("UNITS", value)) if is_content else "",
        reference_period=" ".join(own.items("REFPERIOD", value)) if is_content else "",
    )


def _label(keywords: Keywords, name: str, value: str) -> str:
    if keywords.items("CONTVARIABLE") != [name]:
        return value
    stated = keywords.texts("UNITS REFPERIOD", value)
    return " ".join([value, *(f"({text})" for text in stated if text not in value)])


def _role(keywords: Keywords, name: str) -> Role | None:
    if keywords.items("CONTVARIABLE") == [name]:
        return "metric"
    if keywords.items("TIMEVAL", name):
        return "time"
    if keywords.items("MAP", name):
        return "geo"
    return _ROLES.get("".join(keywords.items("VARIABLE-TYPE", name)).lower())


def _notes(texts: Iterable[str]) -> tuple[str, ...]:
    """A "#" breaks the line."""
    return tuple(dict.fromkeys(" ".join(text.replace("#", " ").split()) for text in texts))


def _statuses(keywords: Keywords) -> list[tuple[tuple[str, ...], list[str]]]:
    """Of the attributes of cells, the one that is SDMX's status of an observation."""
    names = keywords.items("ATTRIBUTE-ID")
    return [
        (
            about,
            [code for name, code in zip(names, codes, strict=False) if "status" in name.lower()],
        )
        for about, codes in keywords.each("ATTRIBUTES")
    ]


def cell_marks(keywords: Keywords, values: Sequence[list[str]]) -> Dimension | None:
    """Each cell's symbols and notes. A statement names a value or code of each variable, or "*"."""
    notes, statuses = list(keywords.each("DATANOTECELL CELLNOTEX CELLNOTE")), _statuses(keywords)
    if not notes and not statuses:
        return None
    places = [
        {key: at for keys in (keywords.items("CODES", name), texts) for at, key in enumerate(keys)}
        for name, texts in zip(keywords.variables, values, strict=True)
    ]
    shape = [len(texts) for texts in values]

    def cells_named(about: tuple[str, ...]) -> tuple[slice, ...]:
        where = [
            slice(None) if key == "*" else slice(place[key], place[key] + 1)
            for key, place in zip(about, places, strict=False)
            if key == "*" or key in place
        ]
        return tuple(where) if len(where) == len(places) else (slice(0),)

    # ATTRIBUTES that name no cell hold for each that has none of its own.
    is_usual = np.ones(shape, dtype=bool)
    for about, _ in statuses:
        is_usual[cells_named(about)] = False
    statements: list[tuple[tuple[slice, ...] | Mask, list[str]]]
    statements = [(cells_named(about), items) for about, items in notes + statuses]
    statements += [(is_usual, items) for about, items in statuses if not about]
    labels, marks = [""], np.zeros(shape, dtype=np.int32)
    for where, items in statements:
        cells = marks[where]
        for earlier in np.unique(cells).tolist():
            cells[cells == earlier] = len(labels)
            labels.append(": ".join(filter(None, [labels[earlier], *_notes(items)])))
        marks[where] = cells
    return Dimension.of("status", labels, marks.ravel())


def read_pc_axis(file: str, text: str) -> Cube:
    """The table, labelled in the file's default language."""
    languages, start = read_keywords(file, text)
    keywords = languages[0]
    values = [values_of(file, keywords, name) for name in keywords.variables]
    sizes = [len(texts) for texts in values]
    check_size(file, cells=math.prod(sizes))
    cells, lines = _data(text, start)
    stub = keywords.items("STUB")
    has_keys = any(keywords.items("KEYS", name) for name in stub)
    if has_keys:
        cells, lines = _expand_keys(file, keywords, stub, sizes, cells, lines)
    if len(cells) != math.prod(sizes) or not sizes:
        cause = f"DATA has {len(cells):,} cells where its variables call for {math.prod(sizes):,}"
        raise InputError(file, cause, REMEDY)
    # Some offices leave the closing ";" out. A full count and a last line end then vouch for it.
    if not text.rstrip("\x1a \t\r\n").endswith(";") and (has_keys or text[-1] not in " \r\n"):
        raise InputError(file, "DATA is cut off before its closing ';'", REMEDY)

    dimensions, stride = [], len(cells)
    positions = np.arange(len(cells), dtype=np.int32)
    for at, texts in enumerate(values):
        stride //= len(texts)
        index = positions // stride % len(texts)
        dimensions.append(variable(languages, at, texts, index))
    distinct = Dimension.of("", cells, positions)
    return Cube(
        file,
        title=keywords.texts(TITLE),
        dimensions=tuple(dimensions),
        cells=distinct.labels,
        cell_index=distinct.index,
        lines=np.array(lines, dtype=np.int32),
        columns=np.zeros(len(cells), dtype=np.int32),
        status=cell_marks(keywords, values),
        notes=tuple(f"Source: {source}" for source in keywords.texts("SOURCE")),
        decimal_mark=".",
        dash_is_zero=True,
        updated_on=_updated_on(keywords),
        declared=declared_of_table(languages),
    )


def _data(text: str, start: int) -> tuple[list[str], list[int]]:
    cells: list[str] = []
    lines: list[int] = []
    for number, line in enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1):
        found = [quoted or bare for quoted, bare in _DATUM.findall(line.rstrip("\x1a"))]
        cells += found
        lines += [number] * len(found)
    return cells, lines


def _expand_keys(
    file: str,
    keywords: Keywords,
    stub: list[str],
    sizes: list[int],
    cells: list[str],
    lines: list[int],
) -> tuple[list[str], list[int]]:
    """With KEYS each row starts with its stub's values or codes, and rows of zeros are left out."""
    keys = list(_key_positions(keywords, stub))
    width, total = math.prod(sizes[len(stub) :]), math.prod(sizes)
    full, full_lines = ["0"] * total, [0] * total
    for start in range(0, len(cells), len(stub) + width):
        row, values = 0, cells[start + len(stub) : start + len(stub) + width]
        for key, size, cell in zip(keys, sizes, cells[start : start + len(stub)], strict=False):
            if key.get(cell, size) >= size or len(values) < width:
                cause = f"the row with the key {cell!r} is unknown or cut short"
                raise InputError(file, cause, REMEDY, line=lines[start])
            row = row * size + key[cell]
        full[row * width : (row + 1) * width] = values
        full_lines[row * width : (row + 1) * width] = [lines[start]] * width
    return full, full_lines


def _key_positions(keywords: Keywords, stub: list[str]) -> Iterator[dict[str, int]]:
    for name in stub:
        kind = "".join(keywords.items("KEYS", name) or ["VALUES"]).upper()
        yield {key: at for at, key in enumerate(keywords.items(kind, name))}


def _updated_on(keywords: Keywords) -> date | None:
    stamps = [stamp for _, items in keywords.each("LAST-UPDATED") for stamp in items]
    try:
        return date.fromisoformat(max(stamps)[:8])
    except ValueError:
        return None
