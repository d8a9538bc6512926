"""A recipe says where a table's labels stand, what role each has, and what they mean.

Labels in a column go by its lowest header cell, or as `column 2`. Others have these names:

- `header`, or `header 1`, `header 2`: over the numbers, from the top. A cell holds for the blanks
  to its right.
- `heading`, `heading 2`: alone in a row, over the rows below. The innermost is first.
- `above 1`, `above 2`: the lines over the header, from the nearest. A line `Sex: Females` also
  goes by `Sex`.
- `sheet`, `corner`: the sheet's name, and the header cell of the first column.
- `block`: see `blocks_start_at`.
- `marks`: flags in a column with no name beside the numbers, or a format's statuses.
- `row number`, `column number`: counted from 1, for a file without labels.

Their role says what becomes of a label that the recipe does not list:

- `year`, `age`, `order`, `month`, `sex`, `basis`, `last_year` (the end of a period), `age_width`
  (a number, `below` or `above`) and `edition` (of repeated months, the highest stands): it must be
  written as its meaning is.
- `region`, `region_code`, `iso_code`: it stands for itself.
- `category`: the file does not fit.
- `sum`, and `cohort` (years of birth, two of which make one age): it is added.
- `flag`: it is read by `flag_letters`.
- `ignore`: it is of no account.
"""

import re
from functools import cached_property
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from tempo_sql.readers.facts import BASES
from tempo_sql.readers.tables.folding import fold
from tempo_sql.regexes import regex

OPEN = "?"  # a choice that is yet to be made
IN_A_RECIPE = "the recipe that --dry-run prints, and give that with --recipe"
RANGE = regex(r"([A-Z]{0,3})([0-9]{0,8}):([A-Z]{0,3})([0-9]{0,8})")
DASHES = ("-", "–", "—", "−")
MEASURES = ("births", "women", "exposure", "rate")
STOCK_DATES = ("jan1", "midyear", "dec31")
AGE_DEFINITIONS = ("completed", "reached")
FLAGS = ("break", "estimated", "projected", "provisional")

# A label of a column in one of these roles needs no entry if it is written as its meaning is.
KEY_ROLES = ("year", "last_year", "age", "age_width", "order", "month", "sex", "basis", "edition")
REGION_ROLES = ("region", "region_code", "iso_code")
ROLES = (*KEY_ROLES, *REGION_ROLES, "category", "sum", "cohort", "flag", "ignore")


def _text(pattern: str, description: str) -> Meta:
    return Meta(pattern=rf"^(?:{pattern})\Z", description=description)


def _one_of(*choices: str) -> Meta:
    return _text("|".join(choices), f"one of {', '.join(choices)}")


Whole = Annotated[int, Meta(gt=0)]
Amount = Annotated[float, Meta(gt=0, lt=1e300, description="a number above 0")]
Role = Annotated[str, _one_of(*ROLES)]
Evidence = dict[str | tuple[str, str], str]


class Table(Struct, dict=True):
    """One `[[table]]`, which may go on over several sheets or blocks. Tables side by side are two."""

    # Where the numbers and their labels stand
    sheets: list[str] = field(default_factory=list)
    """Names or patterns; by default all that are not hidden. In a JSON-stat collection, numbers."""
    range: (
        Annotated[str, _text(f"(?i:{RANGE.pattern})?", 'such as "A3:F40", "A3:" or "A:F"')] | None
    ) = None
    """Such as `"A3:F40"`, `"A3:"` or `"A:F"`. An open end takes in next year's rows."""
    title: list[str] = field(default_factory=list)
    """Lines or patterns that must stand over the table."""
    notes: list[str] = field(default_factory=list)
    """Lines or patterns that must stand under it."""
    header_rows: list[Whole] = field(default_factory=list)
    """The lines of the header, if it has one."""
    header_repeats: bool | None = None
    """`true` if the table goes on in blocks, each under its own header."""
    continues_at: list[Annotated[str, _text("[A-Z]{1,3}", 'a column, such as "F"')]] = field(
        default_factory=list
    )
    """Columns such as `["F"]`, at which the rows go on under a repeat of the header."""
    packed_with: Annotated[str, _text(".+", "the sign between the labels")] | None = None
    """The sign between labels that share a column, as in Eurostat's TSV."""
    fill_down: list[str] = field(default_factory=list)
    """Columns whose labels hold for the blanks below."""
    blocks_start_at: str | None = None
    """The first label of each block, where the row over it names the block and has its total."""
    not_headings: list[str] = field(default_factory=list)
    """Labels that stand alone in a row only because their numbers are missing."""
    ends_before: str | None = None
    """The first cell of the first row that is no longer the table."""
    each_row: Literal["birth"] | None = None
    """`"birth"`: rows are counted, or their numbers added."""
    # What holds for every number whose labels do not say otherwise
    measure: Annotated[str, _one_of(*MEASURES)] | None = None
    """What the numbers are, where no label says so."""
    population: str | None = None
    """The one population's code."""
    region: str | None = None
    """The region to take for it, if that has another name."""
    nested_regions: Literal["joined", "innermost"] | None = None
    """Of several region columns: `"joined"` by commas, or the `"innermost"` that is filled."""
    year: str | None = None
    """The year of a table that names none."""
    projected_from: Whole | None = None
    """The first year whose figures are projections. A period counts by its middle."""
    per: Amount | None = None
    """The number of women that a rate is per."""
    scale: Amount | None = None
    """The people in one unit, such as 1000."""
    age_definition: Annotated[str, _one_of(*AGE_DEFINITIONS)] | None = None
    """The mother's age is `"completed"`, or `"reached"` in the year."""
    stock_date: Annotated[str, _one_of(*STOCK_DATES)] | None = None
    """Women were counted on `"jan1"`, at `"midyear"` or on `"dec31"`."""
    basis: Annotated[str, _one_of(*BASES)] | None = None
    """Months are of `"occurrence"` or `"registration"`."""
    open_width: Whole | None = None
    """The years in an open age group; by default, its neighbour's."""
    total_rate_is_tfr: bool | None = None
    """`true` if the rate at age `total` is the TFR. Otherwise it is left out."""
    rates_sum_to_tfr: bool | None = None
    """`true` if each group is its part of the TFR, as in Japan."""
    # How cells are written
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark: `"point"` or `"comma"`."""
    zero: list[str] = field(default_factory=list)
    """Marks in cells that mean zero, such as `["-"]`."""
    missing: list[str] = field(default_factory=list)
    """Marks that mean missing, such as `["Suppressed", "-99"]`."""
    absent: Literal["zero", "zero in sums", "missing"] | None = None
    """Rows that the file lacks are `"missing"`, `"zero"`, or only `"zero in sums"`."""
    flag_letters: dict[str, Annotated[str, _one_of(*FLAGS, "drop")]] = field(default_factory=dict)
    """Such as `{ p = "provisional", f = "drop" }`. By default `b`, `e` and `p`, and in SDMX's
    `OBS_STATUS` also `f` and `i`."""
    accept: list[Literal["shape", "sum"]] = field(default_factory=list)
    """Checks to pass over: `"shape"`, `"sum"`."""
    filter: dict[str, str] = field(default_factory=dict)
    """Keep only these labels, as in `{ Area = "Urban" }`."""
    # What the labels mean, by column
    roles: dict[str, Role] = field(default_factory=dict)
    """Each column's role, under `[table.roles]`. Every other column with a header holds numbers."""
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    """The meanings of a column's labels, under `[table.labels.COLUMN]`."""

    @cached_property
    def evidence(self) -> Evidence:
        """Comments, by the name of a field, or by ("roles", column), or by (column, label)."""
        return {}


class Recipe(Struct):
    """How one file is read. These fields stand above the first `[[table]]`."""

    source: str | None = None
    """The source's name, unless `--source` gives one."""
    credit: str | None = None
    """Whom to credit."""
    encoding: str | None = None
    """The code page of text."""
    delimiter: str | None = None
    """The separator of text. A space stands for aligned columns."""
    skipped_sheets: list[str] = field(default_factory=list)
    """Sheets known to hold nothing. Any further one has a warning."""
    warnings: list[str] = field(default_factory=list)
    """Printed at each reading. Delete one that you have checked."""
    populations: dict[str, list[str]] = field(default_factory=dict)
    """Names and ISO codes, as in `SE = ["Sweden", "SWE"]`. This section stands last."""
    tables: list[Table] = field(default_factory=list)


def halves(column: str) -> list[str]:
    """A column answers to its name, and to either half of "geo\\time" or "AGE: Age"."""
    return [fold(name) for name in (column, *re.split(r"[/\\]|: ", column, maxsplit=1))]


def is_called(column: str, name: str) -> bool:
    return fold(name) in halves(column)
