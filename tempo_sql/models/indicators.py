"""Reads the indicators out of the comments on the columns of the wide result tables.

A column of a result by year or by cohort is an indicator when its comment has this form:

    -- Label [unit]. Description. Method: citation.
    -- needs: what it takes to have a value
    -- derived from: tfr, tfr_bf (sampling_error, large_tempo), mac of the year before

`needs:` explains its NULLs in `findings`, under the check `no_value` or the one in `needs (check):`.
It may be left to the first indicator under `derived from:`. An indicator takes the flags of those
that it is derived from, or only the flags of the checks in brackets. Its standard error, if it has
one, is the column of its name and `_se`.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from tempo_sql.errors import TempoError
from tempo_sql.models.model import SERIES, Model

PERSPECTIVES = {"period": "year", "cohort": "cohort"}

_COMMENT = re.compile(
    r"(?P<prose>(?P<label>[^\[]+) \[(?P<unit>[^\]]+)\]\. ?(?P<text>.*?)"
    r"(?: ?Method: (?P<citation>.+?)\.)?)"
    r"(?: ?needs(?: \((?P<check>\w+)\))?: (?P<needs>.+?))?(?: ?derived from: (?P<origins>.+))?"
)
_ORIGIN = re.compile(r"(\w+)( of the year before)?(?: \(([^)]+)\))?")


class Origin(NamedTuple):
    """An indicator whose flags another takes: all of them, or those of one check."""

    name: str
    years_before: int
    only_check: str | None


class Indicator(Struct, frozen=True):
    model: Model
    name: str
    label: str
    unit: str
    description: str
    citation: str | None
    needs: tuple[str, str] | None  # the check, and the words
    origins: list[Origin]


def read_indicators(models: Iterable[Model], perspective: str) -> dict[str, Indicator]:
    """Return the indicators of one perspective by name, each with its needs and all its origins."""
    found: dict[str, Indicator] = {}
    for model in models:
        if model.key != [*SERIES, PERSPECTIVES[perspective]]:
            continue
        for name, comment in model.columns.items():
            if match := _COMMENT.fullmatch(comment):
                if name in found:
                    raise TempoError(
                        f"{model.file}: {name} is an indicator of {found[name].model.file} too. "
                        "Rename one."
                    )
                needs = (match["check"] or "no_value", match["needs"]) if match["needs"] else None
                origins = list(_origins(match["origins"] or ""))
                label, unit, text, citation = match.group("label", "unit", "text", "citation")
                found[name] = Indicator(model, name, label, unit, text, citation, needs, origins)
    return {name: _with_ancestry(indicator, found, ()) for name, indicator in found.items()}


def without_notes(model: Model) -> Model:
    """Return the model with its columns' comments as users see them, ending before `needs:`."""
    columns = {
        name: match["prose"].strip() if (match := _COMMENT.fullmatch(comment)) else comment
        for name, comment in model.columns.items()
    }
    return replace(model, columns=columns)


def _origins(text: str) -> Iterator[Origin]:
    for name, is_earlier, checks in _ORIGIN.findall(text):
        for check in checks.split(", "):
            yield Origin(name, int(bool(is_earlier)), check or None)


def _with_ancestry(
    indicator: Indicator, known: Mapping[str, Indicator], path: tuple[str, ...]
) -> Indicator:
    place, path = f"{indicator.model.file}: {indicator.name}", (*path, indicator.name)
    needs, origins = indicator.needs, list(indicator.origins)
    for near in indicator.origins:
        if near.name not in known or near.name in path:
            raise TempoError(f"{place} cannot be derived from {near.name}. Name another indicator.")
        parent = _with_ancestry(known[near.name], known, path)
        needs = needs or parent.needs
        origins += [
            Origin(
                far.name, near.years_before + far.years_before, near.only_check or far.only_check
            )
            for far in parent.origins
            if len({near.only_check, far.only_check} - {None}) < 2
        ]
    if not needs:
        raise TempoError(f"{place} does not say when it is NULL. Add `needs:` to its comment.")
    return replace(indicator, needs=needs, origins=origins)
