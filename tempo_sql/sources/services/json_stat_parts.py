"""Putting the JSON-stat replies for the parts of a table together as one dataset."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from tempo_sql.sources.services.selection import Selection
from tempo_sql.sources.web.failures import FetchError

# The cells are set anew. A link repeats the request, with any key in it.
_NOT_CARRIED = {"value", "status", "href", "link"}


def codes_of(dimension: dict[str, Any]) -> list[str]:
    category = dimension["category"]
    index = category.get("index") or list(category["label"])
    return sorted(index, key=index.__getitem__) if isinstance(index, dict) else list(index)


def joined(parts: Sequence[tuple[Selection, Any]], wanted: Selection, title: str) -> dict[str, Any]:
    """Each reply must hold just what was asked of it."""
    dataset: dict[str, Any] = {}
    first = axes_of(parts[0][1])
    axes = {name: wanted.get(name, codes) for name, codes in first.items()}
    values: list[Any] = [None] * math.prod(map(len, axes.values()))
    status = {}
    for asked, part in parts:
        _check(part, axes | asked, wanted)
        _merge(dataset, {key: part[key] for key in part if key not in _NOT_CARRIED})
        places = _places(axes_of(part), axes)
        for at, value in cells_of(part["value"], len(places)):
            values[places[at]] = value
        for at, mark in cells_of(_marks(part.get("status"), len(places)), len(places)):
            if mark:
                status[places[at]] = mark
    for name, codes in axes.items():
        dataset["dimension"][name]["category"]["index"] = {c: at for at, c in enumerate(codes)}
    if title and len({part.get("label") for _, part in parts}) > 1:
        dataset["label"] = title
    if "updated" in dataset:
        dataset["updated"] = max(part.get("updated") or "" for _, part in parts)
    if status:
        dataset["status"] = {str(at): status[at] for at in sorted(status)}
    return dataset | {"id": list(axes), "size": [*map(len, axes.values())], "value": values}


def axes_of(part: dict[str, Any]) -> dict[str, list[str]]:
    return {name: codes_of(part["dimension"][name]) for name in part["id"]}


def _check(part: dict[str, Any], asked: Selection, wanted: Selection) -> None:
    """A variable of one value may be left out, or added, since that changes no cell."""
    sent = axes_of(part)
    for name in asked | sent:
        if name not in sent:
            is_right = len(wanted.get(name, ())) == 1
        else:
            is_single_if_added = name in wanted or len(sent[name]) == 1
            is_right = is_single_if_added and sorted(sent[name]) == sorted(asked.get(name, ()))
        if not is_right:
            cause = f"the service sent other values of {name} than were asked for"
            raise FetchError(cause, "Try again later, or download the table and load that file")
    if part["size"] != [*map(len, sent.values())]:
        raise ValueError("'size' does not match the dimensions")


def _places(sent: Selection, axes: Selection) -> list[int]:
    """Where each cell of a part belongs in the whole."""
    strides, stride = {}, 1
    for name in reversed(axes):
        strides[name], stride = stride, stride * len(axes[name])
    places = [0]
    for name, codes in sent.items():
        offsets = {code: at * strides[name] for at, code in enumerate(axes[name])}
        places = [place + offsets[code] for place in places for code in codes]
    return places


def _marks(status: Any, size: int) -> Any:
    """One mark may stand for every cell."""
    marks = [status] if isinstance(status, str) and status else status or {}
    return marks * size if isinstance(marks, list) and len(marks) == 1 else marks


def cells_of(member: Any, size: int) -> Iterable[tuple[int, Any]]:
    if isinstance(member, dict):
        if not all(at.isdecimal() for at in member):
            raise ValueError("a cell's position is no whole number")
        return ((int(at), value) for at, value in member.items())
    if len(member) != size:
        raise ValueError(f"{len(member):,} entries for {size:,} cells")
    return enumerate(member)


def _merge(into: dict[str, Any], part: dict[str, Any]) -> None:
    """Gather labels, units and notes, of which each part has only its own."""
    for key, value in part.items():
        if isinstance(value, dict):
            _merge(into.setdefault(key, {}), value)
        elif isinstance(value, list):
            known = into.setdefault(key, [])
            known += [item for item in value if item not in known]
        else:
            into.setdefault(key, value)
