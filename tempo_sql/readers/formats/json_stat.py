"""JSON-stat 2.0 datasets and collections, and the bundles of version 1 (json-stat.org)."""

import math
from datetime import date
from typing import Any, get_args

import numpy as np
from msgspec.structs import replace

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.cube import Cube, Declared, Dimension, Role
from tempo_sql.readers.formats.grid import Cell, Ints, check_size

_REMEDY = "Download it again as JSON-stat"
_POWERS = {"0": "", "3": "thousands", "6": "millions"}


def json_stat_cubes(file: str, root: Any) -> list[Cube]:
    """A cube for each dataset in parsed JSON; none if it is not JSON-stat."""
    try:
        return [_cube(file, dataset) for dataset in _datasets(root)]
    except KeyError as error:
        raise InputError(file, f"the JSON-stat lacks {error}", _REMEDY) from None
    except (AttributeError, OverflowError, TypeError, ValueError) as error:
        raise InputError(file, f"the JSON-stat is malformed ({error})", _REMEDY) from None


def _datasets(root: Any) -> list[dict[str, Any]]:
    if not isinstance(root, dict):
        return []
    if "dimension" in root or root.get("class") == "dataset":
        return [root]
    members = root["link"]["item"] if root.get("class") == "collection" else root.values()
    return [member for member in members if isinstance(member, dict) and "dimension" in member]


def _cube(file: str, dataset: dict[str, Any]) -> Cube:
    described = dataset["dimension"]
    shape = dataset if "size" in dataset else described  # version 1 keeps these one level down
    names, sizes = shape["id"], shape["size"]
    if len(names) != len(sizes) or not all(size == int(size) >= 0 for size in sizes):
        raise ValueError("'size' is not one whole number for each 'id'")
    sizes = [int(size) for size in sizes]
    total = math.prod(sizes)
    check_size(file, cells=total)
    values = _by_position(dataset["value"], total, "value")
    marks = _marks(dataset.get("status"), total)
    # PxWeb writes a zero that it prints as a dash as no value, with the dash as its status.
    nil = [at for at, mark in marks.items() if mark == "-" and values.get(at) is None]
    values |= dict.fromkeys(nil, "-")
    positions = np.fromiter(values, dtype=np.int32, count=len(values))
    if not values:
        raise InputError(file, "the dataset holds no values", "Download a wider selection")

    stated = shape.get("role") or {}
    roles = {name: role for role in get_args(Role) for name in stated.get(role) or ()}
    dimensions, stride = [], total
    for name, size in zip(names, sizes, strict=True):
        stride //= size
        dimension = _dimension(name, described[name], size, positions // stride % size)
        dimensions.append(replace(dimension, role=roles.get(name)))
    extension = dataset.get("extension") or {}
    nowhere = np.zeros(len(values), dtype=np.int32)
    return Cube(
        file,
        title=(str(dataset.get("label") or ""),),
        dimensions=tuple(dimensions),
        cells=[_cell(value) for value in values.values()],
        cell_index=np.arange(len(values), dtype=np.int32),
        lines=nowhere,
        columns=nowhere,
        status=_status(marks, list(values), _member(extension, "status", "label")),
        notes=(f"Source: {dataset.get('source', '')} {extension.get('id', '')}",),
        decimal_mark=".",
        dash_is_zero=bool(nil),
        updated_on=_day(str(dataset.get("updated"))),
        declared=Declared(_notes(dataset.get("note"))),
    )


def _by_position(member: Any, total: int, name: str) -> dict[int, Any]:
    """`value` and `status` are arrays in row-major order, or sparse objects keyed by position."""
    if isinstance(member, list):
        if len(member) != total:
            raise ValueError(f"'{name}' has {len(member):,} entries for {total:,} cells")
        return dict(enumerate(member))
    found = {int(key): value for key, value in member.items()}
    if found and not 0 <= min(found) <= max(found) < total:
        raise ValueError(f"'{name}' has a position outside its {total:,} cells")
    return found


def _dimension(name: str, described: dict[str, Any], size: int, index: Ints) -> Dimension:
    category = described["category"]
    labels, units = category.get("label") or {}, category.get("unit") or {}
    codes = category.get("index", list(labels) if size == 1 else None)
    if isinstance(codes, dict) and sorted(codes.values()) == list(range(size)):
        codes = sorted(codes, key=codes.__getitem__)
    if not isinstance(codes, list) or len(set(codes)) != size or len(codes) != size:
        raise ValueError(f"the index of {name!r} does not list its {size} categories")
    notes, periods = _member(category, "note"), _member(described, "extension", "refperiod")
    by_code = {
        code: Declared(
            notes=_notes(notes.get(code)),
            unit=_unit(units.get(code) or {}),
            reference_period=str(periods.get(code) or ""),
        )
        for code in codes
    }
    texts = {code: _with_unit(str(labels.get(code, code)), by_code[code].unit) for code in codes}
    return Dimension(
        str(described.get("label") or name),
        list(texts.values()),
        index,
        [str(code) for code in codes],
        alias=str(name),
        total=texts.get(_member(described, "extension").get("eliminationValueCode")),
        declared=Declared(_notes(described.get("note"))),
        declared_by_label={texts[code]: found for code, found in by_code.items() if any(found)},
    ).without_unused_labels()


def _member(parent: Any, *path: str) -> dict[Any, Any]:
    """An optional object. Publishers shape their extensions as they like, so none is a fault."""
    for name in path:
        parent = parent.get(name) if isinstance(parent, dict) else None
    return parent if isinstance(parent, dict) else {}


def _notes(note: Any) -> tuple[str, ...]:
    return tuple(str(text) for text in (note if isinstance(note, list) else [note]) if text)


def _unit(unit: dict[str, Any]) -> str:
    """Version 1 may also give the power of ten by which the values are to be multiplied."""
    name = str(unit.get("label") or unit.get("base") or unit.get("symbol") or "")
    power = str(unit.get("multiplier") or 0)
    if power not in _POWERS:
        raise ValueError(f"a unit has the multiplier {power}, where 0, 3 and 6 are known")
    return ", ".join(filter(None, [name, _POWERS[power]]))


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _cell(value: Any) -> Cell:
    if type(value) in (int, float) and math.isfinite(value):
        return float(value)
    return "" if value is None or value != value else str(value)


def _marks(status: Any, total: int) -> dict[int, Any]:
    if isinstance(status, list) and len(status) == 1:
        status = status[0]
    if not status:
        return {}
    return _by_position([status] * total if isinstance(status, str) else status, total, "status")


def _status(
    marks: dict[int, Any], positions: list[int], legend: dict[str, Any]
) -> Dimension | None:
    if not marks:
        return None
    found = [str(marks.get(position) or "") for position in positions]
    status = Dimension.of("status", found, np.arange(len(found), dtype=np.int32))
    labels = [f"{mark}: {legend[mark]}" if mark in legend else mark for mark in status.labels]
    return replace(status, labels=labels)


def _day(stamp: str) -> date | None:
    try:
        return date.fromisoformat(stamp[:10])
    except ValueError:
        return None
