"""What a label or title calls its numbers, and in which unit."""

import re
from functools import lru_cache

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.years import years_in
from tempo_sql.regexes import regex

OTHER, TFR = "other", "tfr"

_AMOUNT = regex(r"(?<![\d.,])(?:10{0,2}[ .,']?000|100)(?![\d.,]\d)")
_IN_THOUSANDS = regex(
    r"(?:\bx|\bin|\bi|\ben|\bem|\(|^) ?1[ .,]?000(?![\da-z])|'000|\b000s\b|\(000\)"
)


@lru_cache(maxsize=1 << 12)
def measure_named(text: str) -> str | None:
    """A value of `--measure`, TFR or OTHER."""
    if text.isdecimal():
        return None
    text = words.NO_MEASURE.remove_from(text)
    by = words.BY.search(text)
    head = text[: by[0]] if by and by[0] else text
    if words.TFR.occur_in(head):
        return TFR
    if words.OTHER_INDICATOR.occur_in(head) or "%" in head or _is_sex_ratio(head):
        return OTHER
    if found := _positive_measure(head, text):
        return found
    # "Women by number of births" counts women.
    found = _positive_measure(text, text)
    return "women" if found == "births" and starts_with_women(head) else found


def _is_sex_ratio(text: str) -> bool:
    """As "Women per 100 men" is."""
    has_sexes = words.FEMALE.occur_in(text) and words.MALE.occur_in(text)
    return has_sexes and bool(per_stated(text)) and not words.RATE.occur_in(text)


def _positive_measure(head: str, text: str) -> str | None:
    has_births = words.BIRTHS.occur_in(head)
    if words.RATE.occur_in(head) or ((has_births or words.PER.occur_in(head)) and per_stated(text)):
        return "rate"
    if has_births:
        return "births"
    if words.EXPOSURE.occur_in(head):
        return "exposure"
    return "women" if words.POPULATION.occur_in(head) else None


def starts_with_women(text: str) -> bool:
    """Also after a table's number, as in "MYE2: Females by age"."""
    text = re.sub(r"^[\w ]{0,9}\d[\w.]*: ", "", text)
    return words.FEMALE.begin((words.COUNT | words.OF).remove_from(text))


@lru_cache(maxsize=1 << 12)
def per_stated(text: str) -> int | None:
    """The number of women in "per 1,000 women", "je 1000 Frauen" or "‰"."""
    text = fold(text)
    if "‰" in text or words.PER_THOUSAND.occur_in(text):
        return 1000
    for women in _AMOUNT.finditer(text):  # whatever a language's word for "per" is
        is_of_women = words.FEMALE.begin(text[women.end() :])
        if is_of_women and (words.BIRTHS | words.RATE).occur_in(text):
            return int(re.sub(r"\D", "", women[0]))
    per_woman = None
    while per := words.PER.search(text):
        text = text[per[1] :].strip()
        text = text.partition(" ")[2] if words.EACH.begin(text) else text
        if amount := _AMOUNT.match(text):
            return int(re.sub(r"\D", "", amount[0]))
        if words.THOUSAND.begin(text):
            return 1000
        per_woman = per_woman or (1 if words.WOMAN.begin(text) else None)
    return per_woman


def scale_stated(text: str) -> int | None:
    """The people in one unit of a count that is "in thousands"."""
    if text.isdecimal() or per_stated(text):
        return None
    scales = {
        10**6: words.MILLION,
        10**4: words.TEN_THOUSAND,
        1000: words.THOUSAND,
        100: words.HUNDRED,
    }
    named = (scale for scale, names in scales.items() if names.occur_in(text))
    return next(named, 1000 if _IN_THOUSANDS.search(fold(text)) else None)


def age_definition_stated(text: str) -> str | None:
    is_reached, is_completed = words.AGE_REACHED.occur_in(text), words.AGE_COMPLETED.occur_in(text)
    return None if is_reached == is_completed else "reached" if is_reached else "completed"


def flags_named(text: str, *, is_mark: bool = False) -> list[str]:
    """Only a short mark or note says "projected", since rates may rest on projected women."""
    named = {"break": words.BREAK, "estimated": words.ESTIMATED, "provisional": words.PROVISIONAL}
    named |= {"projected": words.PROJECTED} if is_mark and len(text.split()) < 4 else {}
    return [flag for flag, names in named.items() if names.occur_in(text)]


def dates_the_data(line: str) -> bool:
    """False where a line's year may be that of the file, as in "Saved on 1 January 2024"."""
    if not years_in(line) or fold(line).isdecimal():
        return True
    about_the_data = words.AGE | words.FEMALE | words.ABOUT_THE_DATA
    is_bare = words.YEAR.make_up(line)
    return is_bare or bool(measure_named(line)) or about_the_data.occur_in(line)
