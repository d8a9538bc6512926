"""Options that are at once a flag, a keyword and a key of tempo.toml: each a field of a dataclass."""

import dataclasses
import datetime
import functools
import numbers
import os
import typing
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar

from tempo_sql.config.validation import bare, validated

T = TypeVar("T")

_SCALARS = (str, numbers.Number, os.PathLike, datetime.date)


def option(text: str, metavar: str | None = None, default: Any = None, separator: str = "=") -> Any:
    """Returns a field with its help. `default` may be `dict` or `list`, for an empty one."""
    metadata = {"help": text, "metavar": metavar, "separator": separator}
    if default in (dict, list):
        return dataclasses.field(default_factory=default, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


@functools.cache
def option_types(options: type) -> dict[str, Any]:
    """Returns each option's type: `str`, `int`, `bool`, `Mapping`, `Sequence` or a tuple of choices."""
    kinds = {name: bare(hint) for name, hint in typing.get_type_hints(options).items()}
    origins = {name: typing.get_origin(kind) or kind for name, kind in kinds.items()}
    return {n: typing.get_args(kinds[n]) if o is Literal else o for n, o in origins.items()}


def options_from(given: Mapping[str, Any], options: type[T]) -> T:
    """Checks options from a command line, a call or tempo.toml. None stands for not given."""
    kinds = option_types(options)  # type: ignore[arg-type]
    spelt = {
        name: _as_kept(value, kinds.get(name))
        for name, value in given.items()
        if value is not None or name not in kinds
    }
    return validated(spelt, options, "option")


def given_options(options: Any) -> dict[str, Any]:
    """Returns the options that differ from their defaults, by name."""
    return {name: value for name, value in dataclasses.asdict(options).items() if value}


def _as_kept(value: Any, kind: Any) -> Any:
    """Returns the one spelling that is kept: `year = 2020` is "2020", and `ages = [15, 49]` "15-49"."""
    if kind is Mapping and isinstance(value, Mapping):
        return {str(key).strip(): _text(item, ",") for key, item in value.items()}
    if kind is Sequence:
        items = value if isinstance(value, list | tuple) else [value]
        return [_stripped(_text(item, ":")) for item in items]
    if isinstance(kind, tuple) and isinstance(value, str):
        return value.strip().lower()
    return _stripped(_text(value, "-")) if kind is str else value


def _text(value: Any, joiner: str) -> Any:
    if isinstance(value, list | tuple):
        return joiner.join(map(str, value))
    return str(value) if isinstance(value, _SCALARS) else value


def _stripped(value: Any) -> Any:
    return value.strip() if isinstance(value, str) else value
