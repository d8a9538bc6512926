"""Places become populations, under their publisher's codes or names."""

import re
from typing import NamedTuple

import numpy as np

from tempo_sql.readers.facts import PopulationName
from tempo_sql.readers.formats.grid import Mask
from tempo_sql.readers.tables.compiler.populations import WHOLE, no_such_population, populations_of
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.countries import find_country
from tempo_sql.readers.tables.propose.draft import Column, Draft
from tempo_sql.readers.tables.propose.observations import firsts, group
from tempo_sql.readers.tables.propose.regions import (
    CODE_THEN_NAME,
    FOOTNOTE,
    beside,
    find_regions,
    holds_iso_codes,
    place_name,
    spellings_of,
)
from tempo_sql.readers.tables.recipes.model import REGION_ROLES
from tempo_sql.readers.tables.refusals import NO_POPULATION


class _Place(NamedTuple):
    code: str
    name: str
    iso_code: str | None
    spellings: tuple[str, ...]

    def is_called(self, name: str) -> bool:
        return fold(name) in map(fold, (self.name, self.iso_code or "", *self.spellings))


def propose_populations(draft: Draft) -> None:
    levels, by_code = find_regions(draft)
    if not levels:
        _the_one_population(draft)
        return
    places = []
    if len(levels) == 1:
        _drop_total_of_one(draft, levels[0])
    for level in levels:
        own = _places(draft, level, by_code, len(levels) == 1)
        _say_places(draft, level, by_code, own)
        places += own
    if any(re.fullmatch(r"0\d+", place.code) and place.name == place.code for place in places):
        draft.warnings.append("its codes have leading zeros, and meet only codes written alike")
    if wanted := draft.options.population:
        draft.set("population", None, "")
        if draft.table.nested_regions and not any(_is_whole(place.name) for place in places):
            places.append(_Place(WHOLE, WHOLE, None, ()))
        is_joined = len(levels) > 1 and not draft.table.nested_regions
        chosen = wanted if is_joined else _choose(draft, places, wanted)
        draft.table.region = chosen if chosen != wanted else None
        draft.populations = {code: its for code, its in draft.populations.items() if code == chosen}
        is_kept = _of_the_population(draft)
        if chosen != wanted and not is_joined:
            _doubt_namesake(draft, levels[-1], is_kept, wanted)
        draft.keep(is_kept)


def _drop_total_of_one(draft: Draft, column: Column) -> None:
    """The row of totals under a table of one region only repeats it."""
    is_total = [words.TOTAL.make_up(label) for label in column.labels]
    if sorted(is_total) == [False, True] and np.isclose(*draft.sums(column)):
        is_asked_for = fold(draft.options.population or "") == fold(column.among(is_total)[0])
        draft.drop(column, [it and not is_asked_for for it in is_total], "the total of one region")


def _of_the_population(draft: Draft) -> Mask:
    seen = draft.seen()
    columns = [seen[key] for key in REGION_ROLES]
    regions = group([column.index for column in columns])
    places = ([its.labels[its.index[row]] for its in columns] for row in firsts(regions))
    codes, _ = populations_of(draft.cube.file, places, draft.table, {})
    return np.array(list(map(bool, codes)))[regions]


def _doubt_namesake(draft: Draft, column: Column, is_kept: Mask, wanted: str) -> None:
    """A region may bear its country's name, beside a total whose name is not known."""
    countries = {find_country(place_name(label)) for label in column.labels} - {None}
    if countries == {find_country(wanted)} and not draft.publisher.name and len(column.labels) > 2:
        sums, own = draft.sums(column), float(draft.numbers()[is_kept].sum())
        whole = column.written[int(sums.argmax())]
        cause = f"the place that is taken for {wanted} has less than half as much as {whole!r}"
        remedy = f"If that is the country, give --population '{whole}'; else name the other in full"
        if sums.max() > 2 * own > 0 and np.isclose(2 * sums.max(), sums.sum(), rtol=0.02):
            draft.doubt(cause, remedy)
        elif sums.max() > 2 * own > 0:
            draft.warnings.append(f"{cause}. {remedy}")


def _the_one_population(draft: Draft) -> None:
    pattern = draft.publisher.only_a_part
    part = next((note for note in draft.notes if pattern and re.match(pattern, fold(note))), None)
    if part:
        draft.usual.pop("population", None)
    draft.set("population", None, "")
    if (code := draft.table.population) is None:
        cause = f"is of only some of the country's births ({part!r})" if part else NO_POPULATION[0]
        draft.leave_open("population", cause, NO_POPULATION[1])
    elif country := find_country(code):
        draft.populations[code] = [it for it in (country.name, country.iso_code) if it]


def _places(draft: Draft, column: Column, by_code: Column | None, is_alone: bool) -> list[_Place]:
    """One for each label of the column of codes, if there is one, or else of the names."""
    own, style = by_code or column, draft.publisher.region_codes
    reworded = column.written if column.own.declared_by_label else column.labels  # not translated
    names = [reworded[at] for at in column.own.index[firsts(own.own.index)]]
    unmarked = [FOOTNOTE.sub("", name) if name[:1].isupper() else name for name in names]
    names = unmarked if len(set(unmarked)) == len(set(names)) else names
    codes = written = list(by_code.labels if by_code else column.own.codes or names)
    split = list(map(CODE_THEN_NAME.fullmatch, names))
    if is_alone and (all(split) or (split[0] and "#" in split[0][1])):
        codes = [match[1] if match else names[at] for at, match in enumerate(split)]
        names = [match[2] if match else names[at] for at, match in enumerate(split)]
    # Spreadsheets strip the zeros off a numeric code, and an office's other files may lack it.
    are_numbers = all(map(str.isdecimal, codes)) or "#" in codes[0]
    if are_numbers and len(set(names)) == len(names) and style != "own":
        codes = names
    iso_codes = [""] * len(codes)
    for other in draft.free if is_alone else ():
        if holds_iso_codes(other) and other not in (own, column):
            other.role, iso_codes = "iso_code", beside(own, other)
            break
    # A sheet that is given as a region has its fellows in other tables.
    is_only = len(names) == 1 and not (column.key == "sheet" and column.given)
    places = []
    for at, (code, name) in enumerate(zip(codes, names, strict=True)):
        # Georgia is also a state, and a region's code may happen to be a country's.
        is_country = bool(style) or is_only or name in draft.publisher.countries
        country = find_country(name) if is_country and is_alone else None
        # Its own code outranks a name, since the region LU00 is called Luxembourg too.
        if style == "eurostat" and (country := find_country(code)):
            code, name = country.code, country.name if find_country(name) else name
        spellings = (*spellings_of(written[at]), *spellings_of(own.labels[at]))
        iso_code = iso_codes[at].upper() or (country.iso_code if country else None)
        places.append(_Place(code, name, iso_code, spellings))
    return places


def _say_places(draft: Draft, column: Column, by_code: Column | None, places: list[_Place]) -> None:
    """What the file's own codes say needs no entry in the recipe."""
    own, codes = by_code or column, [place.code for place in places]
    labels = beside(own, column)
    is_coded = codes == list(by_code.labels if by_code else column.own.codes) != labels
    if is_coded:
        column.role, own.role = "region", "region_code"
        column.say("region", column.written)
        own.say("region_code", codes)
    elif len(set(labels)) < len(labels):  # one name has two codes
        own.role = "region"
        own.say("region", codes)
    else:
        column.role = "region"
        column.say("region", map(dict(zip(labels, codes, strict=True)).get, column.written))
    has_iso_codes = any(other.role == "iso_code" for other in draft.columns)
    for place, label in zip(places, labels, strict=True):
        is_renamed = place.name != (label if is_coded else place.code)
        if is_renamed or (place.iso_code and not has_iso_codes):
            draft.populations[place.code] = [it for it in (place.name, place.iso_code) if it]


def _choose(draft: Draft, places: list[_Place], wanted: str) -> str:
    country, places = find_country(wanted), [place for place in places if place.code]
    # A file's only place takes the code that is given, unless that is another country's.
    is_alone = len({fold(place.code) for place in places}) == 1
    is_alone = is_alone and (not country or find_country(places[0].name) is None)
    is_office = "source" not in draft.publisher.recipe
    wholes = [place for place in places if country and is_office and _is_whole(place.name)]
    is_of_countries = any(find_country(place.name) not in (None, country) for place in places)
    matches = (
        [p for p in places if is_alone or fold(p.code) == fold(wanted)]
        or [p for p in places if p.is_called(wanted)]
        # A country's code stands for the total of its regions, one of which may bear its name.
        or ([] if is_of_countries else wholes)
        or [p for p in places if country and find_country(p.name) == country]
        or wholes
    )
    if len({fold(place.code) for place in matches}) != 1:
        names = {place.code: PopulationName(place.name) for place in places}
        raise no_such_population(draft.cube.file, names, wanted, [place.code for place in matches])
    return matches[0].code


def _is_whole(name: str) -> bool:
    rest = (words.TOTAL | words.WHOLE_COUNTRY).remove_from(name)
    return words.TOTAL.occur_in(name) and (not rest or find_country(rest) is not None)
