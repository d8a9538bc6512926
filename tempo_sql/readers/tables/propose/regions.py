"""Which columns tell places apart, and under which codes those become populations."""

import re

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import names_total
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.countries import find_country
from tempo_sql.readers.tables.labels.measures import measure_named
from tempo_sql.readers.tables.labels.names import left_over, names_dimension, names_region
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.observations import firsts, group, parted_by
from tempo_sql.regexes import regex

CODE_THEN_NAME = regex(r"([A-Z]{0,3}\d+|[A-Z\d]+(?=:)|\w+ # ?\d+(?=,))[:,]? (?:- )?(\D.*)")
FOOTNOTE = regex(r"(?<=[a-zà-ÿ)]{3})\d\d?(?:, ?\d\d?)*$| ?\[(?:note )?\d+\]$")
_LONGEST_CODE = 3  # of a country
_CODE = regex(r"[A-Z]{2,4}|[A-Z_]*\d[A-Z\d_]*|[A-Z]{2}_[A-Z]+", re.ASCII)


def find_regions(draft: Draft) -> tuple[list[Column], Column | None]:
    """The columns of the places' names, outermost first, and any column of their codes."""
    given = [column for column in draft.columns if column.given == "region"]
    free = [c for c in draft.free if c is not draft.age and c is not draft.year and not c.role]
    found = given or [column for column in free if _is_region(column)] or _by_context(draft, free)
    found += [column for column in draft.columns if column.given == "region_code"]
    if holder := None if given else _holding_population(draft, free, found):
        found = [holder]
    if not found:
        return [], None
    levels = [column for column in found if not column.is_named(words.CODE)]
    if len(levels) > 1 and any("" in level.labels for level in levels):
        draft.table.nested_regions = "innermost"
        return levels, None
    finest = max(found, key=lambda column: len(column.labels))
    mirrors = [column for column in found if _mirrors(column, finest)]
    complete = [column for column in mirrors if len(column.labels) == len(finest.labels)]
    codes = next(filter(_are_codes, complete), None)
    names = next((column for column in mirrors if not _are_codes(column)), finest)
    if finest.own.codes:
        names, codes = finest, None
    for outer in (column for column in (*found, *free) if column not in mirrors):
        if _holds_places_of_one_name(outer, finest, outer in found, draft):
            return [outer, names], None
    return [names], None if codes is names else codes


def _holding_population(draft: Draft, free: list[Column], found: list[Column]) -> Column | None:
    """The column with the very code or name that is asked for, if those found lack it."""
    wanted = draft.options.population
    if not wanted or any(_has_population(c, wanted) or wanted in c.own.codes for c in found):
        return None
    if found and any(map(holds_iso_codes, free)):
        return None
    is_long = len(wanted) > _LONGEST_CODE
    offered = (c for c in free if c.own.place == "rows" and len(c.labels) > 1)
    offered = (
        c for c in offered if is_long or not names_dimension(c.own.name) or c.is_named(words.CODE)
    )
    return next((c for c in offered if wanted in c.labels and _is_meant(draft, c, wanted)), None)


def _is_meant(draft: Draft, column: Column, wanted: str) -> bool:
    """A short code may be any label by chance, as NO is beside YES."""
    if column.is_named(words.ORIGIN | words.BREAKDOWN | words.SEX | words.ORDER):
        return False
    is_a_label = fold(wanted) in map(fold, column.labels)
    if len(wanted) > _LONGEST_CODE or not is_a_label or column.is_named(words.CODE):
        return True
    if wanted not in column.labels or column.share(lambda it: len(it) == len(wanted)) <= 0.5:
        return False
    if totals := [label for label in column.labels if names_total(label)]:
        cause = f"{wanted!r} in {column.key!r} may be the population, or a part of {totals[0]!r}"
        draft.doubt(
            cause, f"Give --column '{column.key}=region' or --filter '{column.key}={totals[0]}'"
        )
    return True


def _mirrors(column: Column, finest: Column) -> bool:
    """Whether it names the same places, or nearly, in another way."""
    is_as_fine = 2 * len(column.labels) > len(finest.labels)
    return is_as_fine and not parted_by(column.own.index, finest.own.index).any()


def _holds_places_of_one_name(outer: Column, inner: Column, is_region: bool, draft: Draft) -> bool:
    """As states do, each with its "Major Cities"."""
    if outer.given != "region":
        is_region = is_region or (outer.key == "heading" and _may_be_places(outer))
        if draft.options.population or not is_region:
            return False
        if any(map(words.TOTAL.make_up, outer.labels)) or _are_codes(outer):
            return False
    keys = [c.own.index for c in (inner, draft.year) if c]
    return bool(parted_by(outer.own.index, group(keys)).any())


def _is_region(column: Column) -> bool:
    own = column.own
    if column.is_named(words.ORIGIN) or not any(own.labels):
        return False
    parts = [*own.name.split(" / "), own.alias]
    is_coded = fold(own.name) == "population" and column.share(_is_no_word_for_people) == 1
    if own.role == "geo" or is_coded or any(map(names_region, parts)):
        return True
    is_unnamed = own.place == "header" or own.name.startswith("column ")
    if not (is_unnamed or words.REGION_FILLER.make_up(own.name)):
        return False
    # A country may head its regions, but beside a total it is a nationality.
    heads_regions = _is_country(own.labels[0]) and own.place == "rows"
    has_total = words.TOTAL.occur_among(own.labels[:100])
    return (heads_regions and not has_total) or column.share(_is_country) > 0.5


def _is_no_word_for_people(label: str) -> bool:
    return not (words.FEMALE | words.MALE | words.POPULATION | words.TOTAL).occur_in(label)


def _by_context(draft: Draft, free: list[Column]) -> list[Column]:
    """The column with the population that is asked for, or else names in a table said to be by place."""
    offered = [column for column in free if _may_be_places(column)]
    if wanted := draft.options.population:
        return [c for c in offered if _has_population(c, wanted) and _is_meant(draft, c, wanted)][
            :1
        ]
    for column in free:  # a table of one country may name it in any column
        is_lone = len(column.labels) == 1 and not column.is_named(words.ORIGIN)
        if is_lone and _is_country(column.labels[0]):
            return [column]
    for names in offered if "population" not in draft.usual else ():  # with a code of their own
        for codes in filter(_are_codes, free):
            is_pair = len(codes.labels) == len(names.labels) and _mirrors(codes, names)
            if (
                is_pair
                and codes is not names
                and not names.is_named(words.BREAKDOWN | words.INDICATOR)
            ):
                return [names, codes]
    texts = [*draft.title, *(column.own.name for column in draft.columns)]
    is_by_place = words.REGION.occur_among(texts) and "population" not in draft.usual
    unnamed = [c for c in offered if c.own.place == "header" or c.own.name.startswith("column ")]
    found = [c for c in unnamed if is_by_place and len(c.labels) > 2]
    found = [c for c in unnamed if c in found or c.share(words.REGION.occur_in) > 0.5]
    return sorted(found, key=lambda column: -len(column.labels))[:1]


def _has_population(column: Column, wanted: str) -> bool:
    """Beside a total, a country is more likely a nationality."""
    spellings = [it for label in column.labels for it in spellings_of(label)]
    if (country := find_country(wanted)) and not any(map(words.TOTAL.make_up, column.labels)):
        names = (name for name in spellings if len(name) > 3 and find_country(name) == country)
        wanted = next(names, wanted)
    return fold(wanted) in map(fold, spellings) and not names_total(wanted)


def _may_be_places(column: Column) -> bool:
    return (
        len(column.labels) > 1
        and not (names_dimension(column.own.name) or column.is_named(words.ORIGIN))
        and column.share(lambda label: left_over(label) and not measure_named(label)) > 0.7
    )


def holds_iso_codes(column: Column) -> bool:
    return re.match(r"iso ?3", fold(column.own.name)) is not None


def place_name(label: str) -> str:
    """Without a code in front."""
    return match[2] if (match := CODE_THEN_NAME.fullmatch(label)) else label


def spellings_of(label: str) -> list[str]:
    """Its code and its name, and each language of "Egypt - Égypte"."""
    parts = match.groups() if (match := CODE_THEN_NAME.fullmatch(label)) else label.split(" - ")
    return [label, *(FOOTNOTE.sub("", part) for part in parts)]


def _is_country(label: str) -> bool:
    return len(name := place_name(label)) > 3 and find_country(name) is not None


def _are_codes(column: Column) -> bool:
    return all(_CODE.fullmatch(label) for label in column.labels if label)


def beside(column: Column, other: Column) -> list[str]:
    """The other column's written label for each of a column's."""
    return [other.written[at] for at in other.own.index[firsts(column.own.index)]]
