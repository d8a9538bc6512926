"""Text compared whatever its letter case, accents and spacing."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from tempo_sql.regexes import regex

_PLAIN = str.maketrans(
    {"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "_": " ", "’": "'"}
    | dict.fromkeys("‐‑‒–—―−", "-")
    | {"〜": "~", "≥": ">=", "≤": "<=", "⩾": ">=", "⩽": "<="}
    | dict.fromkeys("¹²³⁴⁵⁶⁷⁸⁹⁰", "")  # footnote marks, which would turn into digits
)
_PADDING = regex(r"(?<=[\u3040-\ud7af])\s+(?=[\u3040-\ud7af])")  # as in "合 计"
_LONGEST_LABEL = 1000


@lru_cache(maxsize=1 << 14)
def fold(text: str) -> str:
    """Lower case, no accents, plain dashes and single spaces."""
    text = text[:_LONGEST_LABEL].casefold().translate(_PLAIN)
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = unicodedata.normalize(
            "NFC", "".join(p for p in parts if not unicodedata.combining(p))
        )
        text = _PADDING.sub("", text)
    return " ".join(text.split())


def listed(labels: Iterable[str], limit: int = 6) -> str:
    """Labels for a message."""
    quoted = [repr(label[:60]) for label in labels]
    rest = f" and {len(quoted) - limit} more" if len(quoted) > limit else ""
    return ", ".join(quoted[:limit]) + rest
