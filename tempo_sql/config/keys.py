"""The names in a table of tempo.toml or among a function's keywords: checked, and as flags."""

import difflib
from collections.abc import Collection, Mapping
from typing import Any


def check_keys(table: Mapping[str, Any], known: Collection[str], what: str) -> None:
    for key in table:
        if key not in known:
            near = difflib.get_close_matches(key.lower(), list(known), n=1)
            hint = f"did you mean '{near[0]}'?" if near else f"there are {', '.join(known)}"
            raise ValueError(f"'{key}' is not a known {what} ({hint})")


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"
