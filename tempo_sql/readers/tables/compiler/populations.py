"""The step `placed`, which gives each number its population, period and age."""

from collections.abc import Iterable, Mapping, Sequence
from unicodedata import normalize

from tempo_sql.errors import InputError
from tempo_sql.readers.facts import PopulationName
from tempo_sql.readers.tables.compiler.job import Job
from tempo_sql.readers.tables.folding import fold, listed
from tempo_sql.readers.tables.query import case, is_in, value
from tempo_sql.readers.tables.recipes.model import Table
from tempo_sql.readers.tables.recipes.patterns import EVERY_OTHER
from tempo_sql.readers.tables.refusals import NO_POPULATION

Names = dict[str, PopulationName]

WHOLE = "Total"  # the population of rows that are in none of the nested regions


def add_placed(job: Job, known: Mapping[str, list[str]]) -> Names:
    """Returns the populations' names. With the field `population`, only one is kept."""
    population, names = _population(job, known)
    job.add_step("placed", population=population)
    return names


def _population(job: Job, known: Mapping[str, list[str]]) -> tuple[str, Names]:
    table, wanted = job.table, job.table.population
    if not job.has_regions:
        if not wanted:
            raise InputError(job.file, *NO_POPULATION)
        name, iso_code = [*known.get(wanted, [wanted]), ""][:2]
        return value(wanted), {wanted: PopulationName(name, iso_code or None)}
    rows = job.query.rows(
        """select coalesce(region, ''), coalesce(region_code, ''), coalesce(iso_code, '') from meant
        where dropped is null group by all order by min(position)"""
    )
    codes, names = populations_of(job.file, rows, table, known)
    place = f"coalesce(region_code, region, {value(WHOLE if table.nested_regions else None)})"
    spelt = {row[1] or row[0] or WHOLE: code for row, code in zip(rows, codes, strict=True) if code}
    spellings: dict[str, list[str]] = {}
    for spelling, code in spelt.items():
        if wanted or spelling != code:
            spellings.setdefault(code, []).append(spelling)
    whens = ((is_in(place, its), value(code)) for code, its in spellings.items())
    return case(*whens, otherwise="null::text" if wanted else place), names


def populations_of(
    file: str, places: Iterable[Sequence[str]], table: Table, known: Mapping[str, list[str]]
) -> tuple[list[str], Names]:
    """Returns the population of each place (a name, code and ISO code), or "" if it is left out."""
    spellings: dict[str, str] = {}  # "Utah" and "UTAH" are one place, under its first spelling
    codes: list[str] = []
    names: Names = {}
    for name, code, iso_code in places:
        code = code or name or (WHOLE if table.nested_regions else "")
        code = spellings.setdefault(normalize("NFKC", code).casefold(), code)
        name, iso_code = [*known.get(code, [name or code]), iso_code.upper()][:2]
        codes.append(code)
        names.setdefault(code, PopulationName(name, iso_code or None))
    if not (wanted := table.population) or not codes:
        return codes, names
    chosen = _choose(file, names, wanted, table.region)
    code = chosen if fold(chosen) == fold(wanted) else wanted
    return [code if one == chosen else "" for one in codes], {code: names[chosen]}


def _choose(file: str, names: Names, wanted: str, region: str | None) -> str:
    sought = region if region and region != EVERY_OTHER else wanted
    matches = (
        [code for code in names if fold(code) == fold(sought)]
        or [code for code, its in names.items() if fold(sought) in map(fold, filter(None, its))]
        or [code for code in names if region == EVERY_OTHER and len(names) == 1]
    )
    if len(matches) == 1:
        return matches[0]
    raise no_such_population(file, names, sought, matches)


def no_such_population(file: str, names: Names, wanted: str, matches: list[str]) -> InputError:
    shown = [c if c == names[c].name else f"{c} ({names[c].name})" for c in matches or names]
    cause = f"has {'several' if matches else 'no'} {wanted!r} among {listed(shown, 8)}"
    return InputError(file, cause, "Give --population one of those")
