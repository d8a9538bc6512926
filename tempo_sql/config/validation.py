"""Converts TOML tables, flags and keywords to typed objects, and words what msgspec rejects."""

import dataclasses
import types
import typing
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import inspect

from tempo_sql.config.keys import check_keys

T = TypeVar("T")
KeyPath = tuple[str | int, ...]

Text = Annotated[str, msgspec.Meta(pattern=r"\S", description="text, and not empty")]

_CONTAINERS = (dict, list, Mapping, Sequence)


class InvalidValueError(ValueError):
    """A value that its type does not allow. `path` holds the keys and indexes that lead to it."""

    def __init__(self, message: str, path: KeyPath) -> None:
        super().__init__(message)
        self.path = path


def validated(value: object, kind: type[T], what: str = "key", path: KeyPath = ()) -> T:
    """Returns `value` as `kind`: a dataclass, a Struct or any other type that msgspec knows.

    An unknown key is refused as "not a known `what`". A `Meta(description=...)` finishes the
    sentence "NAME must be ...", and a `ValueError` of `__post_init__` is passed on in its own words.
    """
    # msgspec's own paths leave out the keys of a dict, so the innermost parts are tried first.
    for key, part, part_kind in _parts(value, kind, what, path):
        validated(part, part_kind, "key", (*path, key))
    try:
        return msgspec.convert(value, kind, str_keys=True)
    except msgspec.ValidationError as error:
        if error.__cause__:
            raise _invalid(str(error.__cause__), path) from None
        expected = inspect.type_info(kind)
        wanted = _described(expected).replace("{name}", _dotted(path))
        # A table that was written as one text may hold a password.
        is_shown = isinstance(value, str | int | float) and not _holds_parts(expected)
        found = f", not {value!r}" if is_shown and value != "" else ""
        name = _dotted(path) or f"the {what}s"
        raise InvalidValueError(f"{name} must be {wanted}{found}", path) from None


def bare(kind: Any) -> Any:
    """Returns the type without its annotations, and without `| None`."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is Annotated:
        return bare(arguments[0])
    if origin in (typing.Union, types.UnionType) and arguments[1:] == (type(None),):
        return bare(arguments[0])
    return kind


def _parts(value: object, kind: Any, what: str, path: KeyPath) -> Iterator[tuple[Any, Any, Any]]:
    """Yields the key, value and type of each part, after checking a table's keys."""
    kind = bare(kind)
    is_record = dataclasses.is_dataclass(kind) or hasattr(kind, "__struct_fields__")
    if is_record and isinstance(value, Mapping):
        hints, fields = _fields(kind)
        try:
            check_keys(value, fields, what)
        except ValueError as error:
            raise _invalid(str(error), path) from None
        for key, field in fields.items():
            if key in value:
                yield key, value[key], hints[field.name]
            elif field.required:
                raise _invalid(f"{key} is missing", path)
    elif typing.get_origin(kind) in _CONTAINERS:
        *keys, items = typing.get_args(kind)
        if isinstance(value, Mapping if keys else list):
            pairs = value.items() if isinstance(value, Mapping) else enumerate(value)
            yield from ((key, item, items) for key, item in pairs)


@cache
def _fields(kind: Any) -> tuple[dict[str, Any], dict[str, inspect.Field]]:
    """Returns a record's types by name, and its fields by key."""
    fields = inspect.type_info(kind).fields  # type: ignore[attr-defined]
    return typing.get_type_hints(kind, include_extras=True), {it.encode_name: it for it in fields}


def _invalid(message: str, path: KeyPath) -> InvalidValueError:
    return InvalidValueError(f"in {_dotted(path)}, {message}" if path else message, path)


def _dotted(path: KeyPath) -> str:
    return "".join(f" (entry {key + 1})" if type(key) is int else f".{key}" for key in path)[1:]


def _holds_parts(kind: inspect.Type) -> bool:
    if isinstance(kind, inspect.Metadata):
        return _holds_parts(kind.type)
    if isinstance(kind, inspect.UnionType):
        return any(map(_holds_parts, kind.types))
    return any(hasattr(kind, part) for part in ("fields", "item_type", "value_type"))


def _described(kind: inspect.Type) -> str:
    match kind:
        case inspect.Metadata():
            return (kind.extra_json_schema or {}).get("description") or _described(kind.type)
        case inspect.UnionType():
            given = (one for one in kind.types if not isinstance(one, inspect.NoneType))
            return " or ".join(map(_described, given))
        case inspect.LiteralType():
            return f"one of {', '.join(map(str, kind.values))}"
        case inspect.BoolType():
            return "true or false"
        case inspect.StrType():
            return "text in quotes"
        case inspect.IntType() | inspect.FloatType():
            number = "a whole number" if isinstance(kind, inspect.IntType) else "a number"
            limits = {"from": kind.ge, "above": kind.gt, "to": kind.le, "below": kind.lt}
            return number + "".join(f" {w} {n:g}" for w, n in limits.items() if n is not None)
        case inspect.DictType(key_type=inspect.IntType()):
            return "a table of whole numbers and their values"
        case inspect.CollectionType() | inspect.TupleType():
            return "a list"
    return "a table of names and values"
