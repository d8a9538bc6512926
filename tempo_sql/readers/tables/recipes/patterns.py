"""Patterns that stand for many labels, such as "{n} to {m} years".

`{year}` is any year, `{any}` any text, and another name any whole number. A lone `*` is every
label that nothing else matches. A meaning may use the names, also as `{n+1}` or `{n-1}`.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from tempo_sql.readers.tables.folding import fold
from tempo_sql.regexes import regex

EVERY_OTHER = "*"
YEAR = r"(?:1[6-9][0-9]{2}|20[0-9]{2}|2100)"
PLACEHOLDER = regex(r"\{([a-z][a-z0-9]*)([-+][0-9]{1,4})?\}")
MOST_WILDCARDS = 3  # more would take long to match


@lru_cache(maxsize=1 << 10)
def _compiled(pattern: str) -> re.Pattern[str]:
    parts, seen = [], set()
    pieces = PLACEHOLDER.split(pattern)
    for text, name in zip(pieces[::3], [*pieces[1::3], None], strict=True):
        parts.append(re.escape(text))
        if name in seen:
            parts.append(f"(?P={name})")
        elif name:
            number = YEAR if name.startswith("year") else "[0-9]{1,18}"
            parts.append(f"(?P<{name}>{'.*' if name.startswith('any') else number})")
            seen.add(name)
    return re.compile("".join(parts), re.IGNORECASE)


def matches(pattern: str, text: str) -> bool:
    if pattern == EVERY_OTHER or fold(pattern) == fold(text):
        return True
    return "{" in pattern and _compiled(pattern).fullmatch(text) is not None


def filled_in(meaning: str, values: Mapping[str, str]) -> str:
    def value(name: re.Match[str]) -> str:
        text = values.get(name[1], name[0])
        is_number = text.isdecimal() and not name[1].startswith("any")
        return str(int(text) + int(name[2] or 0)) if is_number else text

    return PLACEHOLDER.sub(value, meaning)


class Rules:
    """A column's entries. A label's own comes first, then the pattern that spells out most."""

    def __init__(self, entries: Mapping[str, str]) -> None:
        self._exact = entries
        self._folded = {fold(label): meaning for label, meaning in entries.items()}
        patterns = [label for label in entries if PLACEHOLDER.search(label)]
        self._patterns = sorted(
            patterns, key=lambda p: ("{any" in p, -len(PLACEHOLDER.sub("", p)), "{year" not in p)
        )

    def names(self, label: str) -> bool:
        """Whether an entry other than `*` is for this label."""
        return self._own_meaning(label) is not None

    def meaning_of(self, label: str) -> str | None:
        own = self._own_meaning(label)
        return self._exact.get(EVERY_OTHER) if own is None else own

    def _own_meaning(self, label: str) -> str | None:
        if not self._exact:
            return None
        for entries, key in ((self._exact, label), (self._folded, fold(label))):
            if key in entries:
                return entries[key]
        for pattern in self._patterns:
            if match := _compiled(pattern).fullmatch(label):
                return filled_in(self._exact[pattern], match.groupdict())
        return None
