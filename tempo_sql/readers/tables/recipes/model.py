"""The fields of a recipe. `docs/recipes.md` describes each."""

import re
from dataclasses import dataclass, field
from typing import Annotated, Literal

from msgspec import Meta

from tempo_sql.readers.tables.folding import fold

OPEN = "?"  # a choice that is yet to be made
IN_A_RECIPE = "the recipe that --dry-run prints, and give that with --recipe"
RANGE = re.compile(r"([A-Z]{0,3})([0-9]{0,8}):([A-Z]{0,3})([0-9]{0,8})")
DASHES = ("-", "–", "—", "−")
MEASURES = ("births", "women", "exposure", "rate")
STOCK_DATES = ("jan1", "midyear", "dec31")
AGE_DEFINITIONS = ("completed", "reached")
BASES = ("occurrence", "registration")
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


@dataclass
class Table:
    """One table, which may go on over several sheets or blocks."""

    # Where the numbers and their labels stand
    sheets: list[str] = field(default_factory=list)
    range: (
        Annotated[str, _text(f"(?i:{RANGE.pattern})?", 'such as "A3:F40", "A3:" or "A:F"')] | None
    ) = None
    title: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    header_rows: list[Whole] = field(default_factory=list)
    header_repeats: bool | None = None
    continues_at: list[Annotated[str, _text("[A-Z]{1,3}", 'a column, such as "F"')]] = field(
        default_factory=list
    )
    packed_with: Annotated[str, _text(".+", "the sign between the labels")] | None = None
    fill_down: list[str] = field(default_factory=list)
    blocks_start_at: str | None = None
    not_headings: list[str] = field(default_factory=list)
    ends_before: str | None = None
    each_row: Literal["birth"] | None = None
    # What holds for every number whose labels do not say otherwise
    measure: Annotated[str, _one_of(*MEASURES)] | None = None
    population: str | None = None
    region: str | None = None
    nested_regions: Literal["joined", "innermost"] | None = None
    year: str | None = None
    projected_from: Whole | None = None
    per: Amount | None = None
    scale: Amount | None = None
    age_definition: Annotated[str, _one_of(*AGE_DEFINITIONS)] | None = None
    stock_date: Annotated[str, _one_of(*STOCK_DATES)] | None = None
    basis: Annotated[str, _one_of(*BASES)] | None = None
    open_width: Whole | None = None
    total_rate_is_tfr: bool | None = None
    rates_sum_to_tfr: bool | None = None
    # How cells are written
    decimal: Literal["point", "comma"] | None = None
    zero: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    absent: Literal["zero", "zero in sums", "missing"] | None = None
    flag_letters: dict[str, Annotated[str, _one_of(*FLAGS, "drop")]] = field(default_factory=dict)
    accept: list[Literal["shape", "sum"]] = field(default_factory=list)
    filter: dict[str, str] = field(default_factory=dict)
    # What the labels mean, by column
    roles: dict[str, Role] = field(default_factory=dict)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Comments, by the name of a field, or by ("roles", column), or by (column, label)
        self.evidence: Evidence = {}


@dataclass
class Recipe:
    source: str | None = None
    credit: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    skipped_sheets: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    populations: dict[str, list[str]] = field(
        default_factory=dict
    )  # a name, and perhaps an ISO code
    tables: list[Table] = field(default_factory=list)


def halves(column: str) -> list[str]:
    """A column answers to its name, and to either half of "geo\\time" or "AGE: Age"."""
    return [fold(name) for name in (column, *re.split(r"[/\\]|: ", column, maxsplit=1))]


def is_called(column: str, name: str) -> bool:
    return fold(name) in halves(column)
