"""HFD's Short-Term Fertility Fluctuations: one row for each country and year, months across."""

import re
from collections.abc import Iterator

import pyarrow as pa
from msgspec import Struct
from msgspec.structs import asdict

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.files.text import peek
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import MONTHLY_SCHEMA, Reading, Remark, Skipped
from tempo_sql.readers.formats.delimited import delimited_grid, find_delimiter
from tempo_sql.readers.formats.encodings import code_page_note, text_of
from tempo_sql.readers.gate import checked_months
from tempo_sql.readers.hfd import CREDIT
from tempo_sql.readers.hfd.populations import NAMES, code_for
from tempo_sql.regexes import regex

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_HEADER = regex(r"^\W*" + r"\W+".join(("countrycode", "area", "year", *_MONTHS)), re.I | re.M)
_COUNT = regex(r"[0-9]+(\.[0-9]+)?(e\+?[0-9]{1,2})?", re.I)
_MISSING = (".", "", "NA")
# HFD's own totals miss their months by up to 0.8 %, so only more than this is taken for damage.
_TOTAL_TOLERANCE = 0.02
_NOTABLE_UNKNOWN_SHARE = 0.002


class _Year(Struct, frozen=True):
    line: int
    population: str
    area: str  # HFD's code for the territory covered
    year: int
    months: list[float | None]
    unknown: float
    total: float | None


def read_stff(document: Document, options: ReadOptions) -> Reading | Skipped | None:
    """None if the document is not one of STFF's."""
    if not _HEADER.search(peek(document.content[:1024])):
        return None
    file = document.name
    text, code_page = text_of(file, document.content, options.encoding)
    years = list(_years(file, text))
    if not years:
        raise InputError(file, "is cut off: it has no rows", "Download it again")
    if _is_adjusted(years):
        if document.is_member:
            return Skipped("files of seasonally adjusted births, which are computed here")
        cause = "holds HFD's seasonally adjusted births, which are no counts"
        raise InputError(file, cause, "Load stff.csv: the adjustment is computed from it")
    if options.population:
        years = _of_population(file, years, options.population)
    return Reading(
        description="HFD births by month (Short-Term Fertility Fluctuations)"
        + code_page_note(code_page),
        facts=[],
        default_source="hfd",
        names=NAMES,
        credit=CREDIT,
        is_whole_release=True,
        remarks=tuple(remark for year in years for remark in _checked_total(file, year)),
        monthly=checked_months(file, pa.Table.from_pylist([*_counts(years)], MONTHLY_SCHEMA)),
    )


def _years(file: str, text: str) -> Iterator[_Year]:
    header: list[str] = []
    grid = delimited_grid(file, text, find_delimiter(text))
    for row, line in enumerate(grid.lines.tolist()):
        cells = grid.texts(row)[: grid.widths[row]]
        if not header:
            header = [cell.lower() for cell in cells] if _HEADER.match(",".join(cells)) else []
        else:
            if len(cells) != len(header):
                cause = f"is cut off or damaged: {len(cells)} fields under {len(header)} headings"
                raise InputError(file, cause, "Download it again", line=line)
            yield _year(file, line, dict(zip(header, cells, strict=True)))


def _year(file: str, line: int, cells: dict[str, str]) -> _Year:
    def count(column: str) -> float | None:
        cell = cells.get(column, "")
        if cell in _MISSING:
            return None
        if not _COUNT.fullmatch(cell):
            cause = f"'{cell}' under {column.title()} is no number of births"
            raise InputError(file, cause, "Correct it, or download the file again", line=line)
        return float(cell)

    code, year = cells["countrycode"], cells["year"]
    if not code or not re.fullmatch("[12][0-9]{3}", year):
        cause = f"'{code}' and '{year}' are not a country and a year"
        raise InputError(file, cause, "Correct it, or download the file again", line=line)
    months = [count(month) for month in _MONTHS]
    return _Year(line, code, cells["area"], int(year), months, count("unk") or 0, count("tot"))


def _is_adjusted(years: list[_Year]) -> bool:
    """The adjusted files have the same headings, but fractions and no totals."""
    is_fraction = [value % 1 > 0 for year in years for value in year.months if value]
    return all(year.total is None for year in years) and 2 * sum(is_fraction) > len(is_fraction)


def _of_population(file: str, years: list[_Year], name: str) -> list[_Year]:
    wanted = code_for(name) or name
    if chosen := [year for year in years if year.population == wanted]:
        return chosen
    codes = ", ".join(dict.fromkeys(year.population for year in years))
    raise InputError(file, f"has no population {wanted}", f"Give --population one of {codes}")


def _checked_total(file: str, year: _Year) -> Iterator[Remark]:
    whose = f"{year.population} in {year.year}"
    counted = sum(value or 0 for value in year.months) + year.unknown
    if year.unknown > _NOTABLE_UNKNOWN_SHARE * counted:
        message = f"{year.unknown:,.0f} births of {whose} have no month and are left out."
        yield Remark(message, year.population, year.year)
    if year.total is None or None in year.months or abs(counted - year.total) <= 2:
        return
    cause = f"the months of {whose} add up to {counted:,.0f}, but its total is {year.total:,.0f}"
    if abs(counted - year.total) > _TOTAL_TOLERANCE * year.total:
        raise InputError(file, cause, "Correct it, or download the file again", line=year.line)
    yield Remark(f"{cause}. The months are used.", year.population, year.year)


def _counts(years: list[_Year]) -> Iterator[dict[str, object]]:
    """The file has no flags, but a year that is still being counted is provisional."""
    areas = {(year.population, year.year): year.area for year in years}
    for year in years:
        is_open = year.months[-1] is None and (year.population, year.year + 1) not in areas
        has_new_area = areas.get((year.population, year.year - 1), year.area) != year.area
        for month, value in enumerate(year.months, start=1):
            marks = {"break": has_new_area and month == 1, "provisional": is_open}
            flags = ",".join(flag for flag, holds in marks.items() if holds) or None
            yield asdict(year) | {"month": month, "value": value, "flags": flags}
