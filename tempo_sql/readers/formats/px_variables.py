"""The variables of a PC-Axis file, and all that it declares about them and about its cells."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.cube import Declared, Dimension, Role
from tempo_sql.readers.formats.grid import Ints, Mask
from tempo_sql.readers.formats.px_keywords import REMEDY, Keywords

TITLE = "TITLE CONTENTS DESCRIPTION UNITS REFPERIOD"

_PERIODS_A_YEAR = {"H": 2, "Q": 4, "M": 12}
_ROLES: dict[str, Role] = {"t": "time", "time": "time", "g": "geo", "geographical": "geo"}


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
