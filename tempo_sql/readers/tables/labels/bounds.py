"""The range of whole numbers that one label names, be it an age or a birth order."""

import re
from functools import lru_cache

from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.years import months_named, without_dates
from tempo_sql.readers.tables.spans import Bounds
from tempo_sql.regexes import regex
from tempo_sql.solvers.ages import OLDEST_AGE

# Footnote marks, "per 1,000", and a code in front of its own label, as in "015 15 years".
_ASIDES = regex(
    r"\[(?:note )?\d+\]|(?<=\S) ?\(\d\)|(?<=[^\d(]) ?\b\d[)/]$|\\\d+|(?<=years)(?: \d\d?)+$"
    r"|\b10{0,2}[ ,.]?000\b|^0\d\d (?=\d)|^\d\d (?=\d\d\D+\d\d)|^\d\d?\.(?= ?(?:\d\d|[a-z]{2})\D+\d\d)"
)
# A last digit that cannot end the range before it, as in "15-19 2" and "45 and over3".
_FOOTNOTE = regex(r"(.*[1-9]\d(?:\D*[^\d\s,./-])?)(?:(?<!\d)| )\d(?:, ?\d)*")
_GLUED = regex(r"\S+ .*[a-z]{4}\d")  # as in "Number of children1"
_CODE_FOR_NO_NUMBER = regex(r"(?:0+|9+|9+8)\b|\D+\d$")  # "99 Not stated", "All ages 2"


@lru_cache(maxsize=1 << 14)
def bounds_of(label: str) -> Bounds | None:
    if label.isdecimal():
        return (
            Bounds(int(label), int(label)) if len(label) < 9 and int(label) <= OLDEST_AGE else None
        )
    if words.AGE_ZERO.make_up(label):
        return Bounds(0, 0)
    if not any(map(str.isdigit, label)):
        return None
    if (unit := re.fullmatch(r"(.+)(\(.*\))", label)) and words.PER_THOUSAND.occur_in(unit[2]):
        return bounds_of(unit[1].strip())
    text = _ASIDES.sub(" ", words.AGE_GROUPING.remove_from(without_dates(label))).strip()
    text = re.sub(r"^x(\d\d)\.(\d\d)$", r"\1-\2", text)  # as R writes the name of a column
    text = re.sub(r"^([^(]*\d\d)\d\)$", r"\1", text)  # "15-493)" has the footnote "3)"
    if marked := _FOOTNOTE.fullmatch(text):
        text = marked[1]
    no_number = words.TOTAL | words.UNKNOWN
    is_coded = _CODE_FOR_NO_NUMBER.match(text) and no_number.occur_in(text)
    if is_coded and (no_number | words.AGE).make_up(text):
        return None
    if re.fullmatch(r"\D+\d", text) and (words.TFR.occur_in(text) or _GLUED.fullmatch(text)):
        return None
    numbers = list(re.finditer(r"\d+", text))
    if len(numbers) > 2 and (spelled_out := re.fullmatch(r"[^(]+\(([^(]+)\)", text)):
        return bounds_of(spelled_out[1])  # "15 to 20 (at least 15 and less than 20)"
    half = len(numbers) // 2
    if half and [n[0] for n in numbers[:half]] == [n[0] for n in numbers[half:]]:
        return _said_twice(text, numbers[half - 1].end(), numbers[half].start())
    if not 1 <= len(numbers) <= 2 or re.search(r"(?<![\[(\d])\d+[.,]\d|\d{9}", text):
        return None
    # A spreadsheet made "Oct-14" of "10-14" or left an error, or a letter stands for a digit.
    # Or it is a day and month, as "01/07" is.
    if months_named(text) or re.search(r"^#|\d[ol]\b|\b0\d/\d|\d/0\d\b|\b3[01]/1[012]\b", text):
        return None
    before, after = text[: numbers[0].start()], text[numbers[-1].end() :]
    first, last = int(numbers[0][0]), int(numbers[-1][0])
    if len(numbers) == 2:
        between = text[numbers[0].end() : numbers[1].start()]
        is_interval = before.endswith("[") and after.startswith((")", "["))
        is_inclusive = words.UP_TO.occur_in(between) and not words.BELOW.occur_in(between)
        is_before = "<" in between or (words.BELOW | words.UNTIL).occur_in(between)
        last -= not is_inclusive and (is_interval or is_before)
        first += before.endswith(("(", "]")) and after.startswith("]")  # "(14,19]"
        return Bounds(first, last) if first <= last <= OLDEST_AGE else None
    if len(numbers[0][0]) == 4 and before.endswith(("y", "a", "age")):  # the code "A1519"
        return bounds_of(f"{first // 100}-{first % 100}")
    return _one_bound(before.strip(), first, after.strip()) if first <= OLDEST_AGE else None


def _said_twice(text: str, first_ends: int, second_begins: int) -> Bounds | None:
    """In two languages, as "Under 20 / Moins de 20". The half that says more is taken."""
    halves = [
        bounds_of(text[:second_begins].rstrip(" -/")),
        bounds_of(text[first_ends:].lstrip(" -/")),
    ]
    return max(halves, key=lambda half: half is not None and half.low != half.high)


def _one_bound(before: str, number: int, after: str) -> Bounds:
    if before.endswith("<") or words.BELOW.occur_in(before):
        return Bounds(None, number if words.EQUAL.occur_in(before) else number - 1)
    if before == "-" or before.endswith((" -", "<=")) or words.UP_TO.occur_in(before):
        return Bounds(None, number)
    if words.BELOW.occur_in(after):
        return Bounds(None, number - words.STRICTLY_BELOW.occur_in(after))
    if "+" in after[:1] + after[-1:] or after.endswith(">") or words.ABOVE.occur_in(after):
        return Bounds(number, None)
    if before.endswith((">", ">=", "+")) or words.ABOVE.occur_in(before):
        return Bounds(number, None, before.endswith(">") or words.STRICTLY_ABOVE.occur_in(before))
    # "14-" and "50-" are open at whichever end of the ages they stand, unlike "30-Jährige".
    if words.AGE_UNIT.remove_from(after) in ("-", "~") and not re.match(r"-\w", after):
        return Bounds(None, number) if number < 25 else Bounds(number, None)
    return Bounds(number, number)
