"""Telling an address from a path, and filling in the variables that it names."""

import os
import re
from collections.abc import Callable

from tempo_sql.errors import InputError
from tempo_sql.regexes import regex

# Stands for a variable of the environment, which is read only as a request is sent.
PLACEHOLDER = regex(r"\$\{([A-Za-z_]\w*)\}")

_REMOTE = ("http://", "https://", "eurostat:", "pxweb:", "sdmx:")


def is_remote(location: str) -> bool:
    return location.lower().startswith(_REMOTE)


def expanded(text: str, escape: Callable[[str], str] = str) -> str:
    """`text` with each `${NAME}` read from the environment. It must never be shown or stored."""

    def value(placeholder: re.Match[str]) -> str:
        if not (found := os.environ.get(placeholder[1], "").strip()):
            remedy = "Export it, also where the refresh is scheduled"
            raise InputError(placeholder[0], "is not set in the environment", remedy)
        return escape(found)

    return PLACEHOLDER.sub(value, text)
