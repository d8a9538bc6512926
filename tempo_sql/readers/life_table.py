"""A period life table of women, in the Human Mortality Database's layout."""

import re
from pathlib import PurePath

import pyarrow as pa
from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.database.connection import first_row
from tempo_sql.errors import InputError
from tempo_sql.files.text import peek
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import Reading, Skipped
from tempo_sql.readers.formats.contents import contents_of
from tempo_sql.readers.formats.encodings import code_page_note, text_of
from tempo_sql.readers.formats.relations import register_contents
from tempo_sql.readers.hfd.populations import code_for
from tempo_sql.readers.plain.reading import read_plain
from tempo_sql.readers.scratch import scratch_connection
from tempo_sql.regexes import regex

_HEADER = regex(r"(?im)^\W*(popname\W+)?year\W+age\W+mx\W+qx\W+ax\W+lx\W+dx\W+lx\b")
_TITLE = regex(r"(?i)^\W*(.*?)(?:, total population)?\W+life tables?\b")
_NOT_WOMEN = regex(r"(?i)\bmales?\b|\bmen\b|both sexes|\)\W+total|\(cohort|[mb]ltper|ltcoh")

# An open age has no width, and bears no children.
_PERSON_YEARS = """
with ages as (
    select
        line,
        max(text) filter (col = $year - 1) as population,
        string_split(max(text) filter (col = $year), '-') as years,
        max(text) filter (col = $year + 1) as age,
        max(number) filter (col = $year + 5) as survivors,
        max(number) filter (col = $year + 7) as lived,
        max(text) filter (col = $year + 7) as lived_as_written
    from cells
    where line > $header
    group by line
)

select
    line, population, years[1] as year,
    try_cast(years[-1] as integer) - try_cast(years[1] as integer) + 1 as year_span,
    age, lived / max(survivors) filter (age = '0') over (partition by population, years) as person_years,
    lived_as_written
from ages
where not suffix(age, '+')
order by line
"""


def read_life_table(document: Document, options: ReadOptions) -> Reading | Skipped | None:
    """Return the years lived at each age, over the radix. None if the document is no such table."""
    if not (header := _HEADER.search(peek(document.content[:1024]))):
        return None
    file = document.name
    text, code_page = text_of(file, document.content, options.encoding)
    title = _HEADER.split(text[:1024])[0]
    said = f"{title} {PurePath(file).name}"
    if _NOT_WOMEN.search(said):
        if document.is_member:
            return Skipped("life tables that are not women's by period")
        cause = "is not a period life table of women"
        raise InputError(file, cause, "Load the one for females, such as fltper_1x1.txt")
    table = _person_years(file, text)
    population = options.population
    if not header[1]:
        table = table.drop_columns("population")
        if named := _TITLE.search(title):
            population = population or code_for(named[1]) or named[1]
    reading = read_plain(file, table, ReadOptions(population=population))
    assumed = "" if re.search(r"(?i)female|women|fltper", said) else " (assumed; it names no sex)"
    return replace(
        reading, description=f"a life table of women{assumed}{code_page_note(code_page)}"
    )


def _person_years(file: str, text: str) -> pa.Table:
    with scratch_connection() as connection:
        register_contents(
            connection, contents_of(file, text.encode(), encoding="utf-8"), _PERSON_YEARS
        )
        header, year = first_row(
            connection, "select line, col from cells where lower(text) = 'year' order by line"
        )
        table = connection.sql(
            _PERSON_YEARS, params={"header": header, "year": year}
        ).to_arrow_table()
    for row in table.filter(table["person_years"].is_null()).to_pylist():
        if row["lived_as_written"] != ".":
            cause = f"has no Lx at age {row['age']}, or no lx at age 0 to divide it by"
            raise InputError(file, cause, "Use the file as it was published", line=row["line"])
    return table.drop_columns("lived_as_written")
