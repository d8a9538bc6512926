"""Signs that a table is of other people, or another stretch of time, than it is read as."""

import re

import numpy as np

from tempo_sql.readers.tables.folding import listed
from tempo_sql.readers.tables.labels import names_total
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.countries import find_country
from tempo_sql.readers.tables.labels.matching import words_in
from tempo_sql.readers.tables.labels.measures import measure_named, starts_with_women
from tempo_sql.readers.tables.labels.names import left_over
from tempo_sql.readers.tables.labels.years import is_part_of_year, without_dates
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.measures import describing
from tempo_sql.readers.tables.propose.observations import parted_by
from tempo_sql.regexes import regex

_TWO_YEARS = regex(r"\d{4}[-/]\d\d(?:\d\d)?")


def check_coverage(draft: Draft, measures: set[str]) -> None:
    if measures & {"births", "rate"}:
        _remark_on_subgroups(draft)
        _remark_on_years(draft)
    _check_country_in_title(draft)
    for column in draft.free:
        is_silent = not column.role and not any(column.meanings.values())
        if is_silent and column.key not in draft.table.filter:
            _check_silent_column(draft, column)


def _remark_on_subgroups(draft: Draft) -> None:
    constants = [column.labels[0] for column in describing(draft) if len(column.labels) == 1]
    for text in [*draft.title, *constants]:
        by, part = words.BY.search(text), words.SUBGROUP.search(text)
        is_of_girls = starts_with_women(text) and measure_named(text) == "births"
        if (is_of_girls or (part and (not by or part < by))) and not words.TOTAL.occur_in(text):
            draft.warnings.append(f"is read as all births, though it says {text[:80]!r}")


def _remark_on_years(draft: Draft) -> None:
    if draft.age is None or (draft.year and any(draft.year.said("add"))):
        return
    texts = [it for it in draft.title if words.FISCAL.occur_in(it) or is_part_of_year(it)]
    if draft.year:
        said = zip(draft.year.labels, draft.year.said("year"), strict=True)
        texts += [it for it, year in said if (year or "").isdecimal() and _is_two_years(it)]
    if texts:
        draft.warnings.append(f"is read as by calendar year, though it says {texts[0][:80]!r}")


def _is_two_years(label: str) -> bool:
    return bool(_TWO_YEARS.fullmatch(label)) and int(label[-2:]) == (int(label[:4]) + 1) % 100


def _check_country_in_title(draft: Draft) -> None:
    """The recipe insists on it, as the file of another country would fit in all else."""
    wanted = find_country(draft.table.population or "")
    if any(column.role == "region" for column in draft.columns):
        return
    for line in draft.title:
        parts = (without_dates(part).strip() for part in re.split(r"[,:.]| - ", line))
        named = {find_country(part) for part in parts if len(part) > 3} - {None}
        if named:
            evidence = draft.expect(line)
            if wanted and wanted not in named:
                draft.warnings.append(f"is read as of {wanted.name}, though {evidence}")


def _check_silent_column(draft: Draft, column: Column) -> None:
    """It tells no two numbers apart, but may say that they are not all of the same people."""
    name, labels = column.own.name, column.labels
    if len(labels) == 1:
        if (
            column.is_named(words.BREAKDOWN)
            and words_in(labels[0])
            and not names_total(labels[0], name)
        ):
            draft.warnings.append(f"is read as of everyone, though its {name!r} is {labels[0]!r}")
        return
    is_about_file = column.is_named(words.HOUSEKEEPING | words.NOTES | words.CODE | words.INDICATOR)
    if is_about_file or not draft.year or parted_by(column.own.index, draft.year.own.index).any():
        return
    if column.share(lambda label: left_over(label) and not re.search(r"\d\d", label)) > 0.5:
        cause = f"its years stand under different labels in {column.key!r}: {listed(labels, 4)}"
        if len(labels) < 3 or len(labels) < len(draft.year.labels):
            draft.warnings.append(f"{cause}; they are read as one series")
        else:
            remedy = f"Give --column '{column.key}=region', or =ignore if they are one population"
            draft.doubt(cause, remedy)


def doubt_centred_labels(draft: Draft) -> None:
    """A label in the middle of its block is filled on into the next, and the first is left blank."""
    for column in draft.free:
        is_filled = column.key.startswith("header") or column.key in draft.table.fill_down
        if not is_filled or len(column.labels) < 3 or "" not in column.labels:
            continue
        index, counts = column.own.index, np.bincount(column.own.index)
        blank, last = column.labels.index(""), int(index[-1])
        inner = np.delete(counts, [blank, last])
        if index[0] == blank != last and (inner == counts[blank] + counts[last]).all():
            cause = f"the labels in {column.key!r} seem to stand in the middle of their blocks"
            draft.doubt(cause, "Move each to the first cell of its block")
