"""Numbers as people write them: either decimal mark, with or without grouped thousands."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

import pyarrow as pa

from tempo_sql.errors import InputError
from tempo_sql.regexes import regex

MARKS = {"point": ".", "comma": ","}
OTHER_MARK = {".": ",", ",": "."}
_NUMBER = {
    mark: regex(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}([ '’{group}])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in OTHER_MARK.items()
}
_LAKHS = regex(r"[1-9]\d?(?:,\d\d)+,\d{3}(?:\.\d+)?", re.ASCII)  # as in India: 10,13,000
_PLAIN = str.maketrans("\u00a0\u202f\u2009\u2212０１２３４５６７８９．，", "   -0123456789.,")
_FLAGGED = regex(
    r"(.*?[\d:.])(?:(?: |(?=[epr]$))([bcdefimnprsuz]{1,5})| ?[(\[]([a-z]{1,3})[)\]]| ?[*†‡]{1,3}| \d\))?"
    r"(?: ?[|@][a-z])?",
    re.IGNORECASE,
)
_GAP = regex(r"(?i)|[.:…]+|na|n/a|#n/a|nan|null")
_LONGEST = 60
_MOST_VOTES = 20_000


def parse_number(text: str, decimal_mark: str) -> float | None:
    """The number in `text`, or None. Thousands must come in threes, so "7 7.9" is no number."""
    if not text.isascii():
        text = text.translate(_PLAIN)
    elif len(text) < _LONGEST and text.replace(decimal_mark, "", 1).isdigit():  # as most are
        return float(text.replace(",", "."))
    match = _NUMBER[decimal_mark].fullmatch(text)
    if not match:
        is_in_lakhs = decimal_mark == "." and len(text) < 30 and _LAKHS.fullmatch(text)
        return float(text.replace(",", "")) if is_in_lakhs else None
    digits = text.replace(match[1], "") if match[1] else text
    number = float(digits.replace(",", "."))
    return number if math.isfinite(number) else None


def is_number(text: str) -> bool:
    return any(parse_number(text, mark) is not None for mark in ".,")


def is_gap(text: str) -> bool:
    """Whether a text is empty, or a sign that programs and offices write for a missing number."""
    return len(text) < 9 and _GAP.fullmatch(text) is not None


def is_ambiguous(text: str) -> bool:
    """Whether the two decimal marks give different numbers, as for "1.234"."""
    if "." not in text and "," not in text and text.isascii():
        return False
    point, comma = parse_number(text, "."), parse_number(text, ",")
    return point is not None and comma is not None and point != comma


def evident_decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark shown by the texts that can be read in one way only; None if they do not tell.

    A few such texts do not outweigh many like "1,234": one slip of the hand would change them all.
    """
    votes: Counter[str] = Counter()
    for text in islice((text for text in texts if "." in text or "," in text), _MOST_VOTES):
        possible = [mark for mark in ".," if parse_number(text, mark) is not None]
        if len(possible) == 1:
            votes[possible[0]] += 1
        elif possible:
            votes["either " + ("." if "." in text else ",")] += 1
    mark = max(".,", key=votes.__getitem__)
    is_clear = votes[mark] > votes[OTHER_MARK[mark]] and 4 * votes[mark] >= votes[f"either {mark}"]
    return mark if is_clear else None


def split_flags(text: str) -> tuple[str, str]:
    """Part "1.81 bp" into its number and its flag letters. "(50)" is a number of low quality."""
    if text[-1:].isdigit() or len(text) > _LONGEST:
        return text, ""
    if text[:1] + text[-1:] in ("()", "[]") and text[1:2].isdigit() and is_number(text[1:-1]):
        return text[1:-1], ""
    match = _FLAGGED.fullmatch(text)
    return (match[1], match[2] or match[3] or "") if match else (text, "")


def numbers_in(cells: Sequence[str | float], decimal_mark: str) -> pa.Array:
    """Return each cell's number, or NULL."""
    numbers = [
        parse_number(cell, decimal_mark) if isinstance(cell, str) else cell for cell in cells
    ]
    return pa.array(numbers, pa.float64())


def unsure_of_mark(file: str, text: str, line: int | None) -> InputError:
    cause = f"{text!r} may have decimals or grouped thousands"
    remedy = "Name the decimal mark with --decimal point or --decimal comma"
    return InputError(file, cause, remedy, line=line)
