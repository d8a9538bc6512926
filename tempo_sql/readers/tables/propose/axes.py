"""Which columns give the year and the age. A word counts only where its neighbours agree."""

from collections.abc import Callable
from datetime import date

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.ages import is_run_of_ages, reads_as_age
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.years import has_year, year_and_month, years_in
from tempo_sql.readers.tables.propose.draft import MOST_LABELS, Column, Draft
from tempo_sql.readers.tables.propose.observations import firsts, group
from tempo_sql.regexes import regex

_YOUNGEST_MOTHER = 10
_CODE = regex(r"[A-Z_]+[\d_][A-Z\d_-]*")


def best(draft: Draft, role: str, score: Callable[[Column], float]) -> Column | None:
    """The column that has the role: as given, or else with the best score."""
    for column in draft.columns:
        if column.given == role:
            draft.table.evidence["roles", column.key] = "as given"
            return column
    scores = {column: score(column) for column in draft.free if column.labels != [""]}
    found = max(scores, key=scores.__getitem__, default=None)
    return found if found and scores[found] > 0 else None


def lists_cohorts(column: Column) -> bool:
    """A "year of birth" too recent for any mother is the child's."""
    if not column.is_named(words.COHORT):
        return False
    years = [int(label) for label in column.labels if len(label) == 4 and label.isdecimal()]
    latest = max(years, default=0)
    return latest + _YOUNGEST_MOTHER <= date.today().year or min(years) < latest - 30


def falls_with_age(column: Column, ages: Column | None) -> bool:
    """Years that add up with the ages to one year, give or take one, are the mothers' of birth."""
    if ages is None or not 5 <= len(column.labels) <= MOST_LABELS:
        return False
    rows = firsts(group([column.own.index, ages.own.index]))[: 3 * MOST_LABELS]
    pairs = (
        (
            years_in(column.labels[column.own.index[row]]),
            bounds_of(ages.labels[ages.own.index[row]]),
        )
        for row in rows
    )
    sums = [
        years[0][0] + (age.low or 0)
        for years, age in pairs
        if years and age and age.low == age.high
    ]
    return len(sums) >= 5 and max(sums) - min(sums) <= 1


def find_year(draft: Draft) -> Column | None:
    def score(column: Column) -> float:
        own, is_several = column.own, len(column.labels) > 1
        is_year = column.is_named(words.YEAR) and not column.is_named(words.MOTHER)
        is_year |= own.role == "time"
        if lists_cohorts(column) or column.is_named(words.HOUSEKEEPING | words.NOTES):
            return 0
        if not is_several and not is_year and len(own.labels[0]) > 30:
            return 0
        is_about_file = own.place == "above" and fold(own.name) == "date"
        if is_about_file or (column.key == "sheet" and not is_several and draft.options.year):
            return 0
        if not (is_year or is_several or own.place == "header" or own.name.startswith("column ")):
            return 0
        fit = column.share(lambda label: has_year(label) or year_and_month(label))
        if fit < 0.5 or falls_with_age(column, draft.age):
            return 0
        return fit + is_year + is_several - 0.1 * (column.key == "sheet")

    given = next((column for column in draft.columns if column.given == "sum"), None)
    found = best(draft, "year", score)
    return found or (given if given and not lists_cohorts(given) and score(given) else None)


def find_age(draft: Draft) -> Column | None:
    return best(draft, "age", _age_score)


def _age_score(column: Column) -> float:
    labels = column.labels
    if (
        column.is_named(words.FATHER | words.COHORT | words.NOT_AGE)
        or len(labels) > 10 * MOST_LABELS
    ):
        return 0
    is_age, is_several = column.is_named(words.AGE), len(labels) > 1
    if not is_age and column.is_named(words.ORDER | words.REGION | words.CODE | words.MONTH):
        return 0
    if not (fit := column.share(bounds_of)) or column.own.role in ("time", "geo"):
        return 0
    evident = column.share(reads_as_age)
    # Ages may be bare numbers, or only one part of a list of characteristics.
    telling = labels if fit >= 0.7 else filter(reads_as_age, labels)
    starts = [b.low for b in map(bounds_of, telling) if b and b.low is not None]
    if not (is_run_of_ages(starts) or (is_age and fit >= 0.3) or (is_several and evident >= 0.4)):
        return 0
    is_of_mothers = column.is_named(words.MOTHER) or min(starts, default=0) >= 10
    # A label outranks the code beside it.
    is_code = column.is_named(words.CODE) or column.share(_CODE.fullmatch) > 0.5
    if is_age and is_run_of_ages(starts):
        evident = 1 + len(labels) / 1e5  # the finer of two
    return fit + evident + is_age + 2 * is_several + 0.5 * is_of_mothers - 0.7 * is_code
