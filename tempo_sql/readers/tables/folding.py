"""Text compared whatever its letter case, accents and spacing."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import filterfalse

from tempo_sql.regexes import regex

_PLAIN = str.maketrans(
    {"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "_": " ", "’": "'"}
    | dict.fromkeys("‐‑‒–—―−", "-")
    | {"〜": "~", "≥": ">=", "≤": "<=", "⩾": ">=", "⩽": "<="}
    | dict.fromkeys("¹²³⁴⁵⁶⁷⁸⁹⁰", "")  # footnote marks, which would turn into digits
)
_GAP = regex(r"(?<=([^\0-\x7f]))\s+(?=([^\0-\x7f]))")
_LONGEST_LABEL = 1000


@lru_cache(maxsize=1 << 14)
def fold(text: str) -> str:
    """Lower case, no accents, plain dashes and single spaces."""
    text = text[:_LONGEST_LABEL].casefold().translate(_PLAIN)
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = unicodedata.normalize("NFC", "".join(filterfalse(unicodedata.combining, parts)))
        text = _GAP.sub(_unpadded, text)
    return " ".join(text.split())


def _unpadded(gap: re.Match[str]) -> str:
    """Closes the gap in "合 计". A class of all those letters would be slow to compile."""
    return "" if all("\u3040" <= side <= "\ud7af" for side in gap.groups()) else gap[0]


def listed(labels: Iterable[str], limit: int = 6) -> str:
    """Labels for a message."""
    quoted = [repr(label[:60]) for label in labels]
    rest = f" and {len(quoted) - limit} more" if len(quoted) > limit else ""
    return ", ".join(quoted[:limit]) + rest
