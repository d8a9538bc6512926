"""What every reader of fertility data returns."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple, get_args

import numpy as np
import pyarrow as pa
from msgspec import Struct, field

Measure = Literal[
    "births",
    "rate",  # births per woman and year, whatever unit was printed
    "exposure",
    "women_jan1",
    "women_midyear",
    "women_dec31",
    "total_population",  # of both sexes, at mid-year
    "total_population_jan1",
    "total_population_dec31",
    "female_births",
    "person_years",  # a life table's L over its radix
    "parity_exposure",  # of the women at risk of `birth_order`: parity is one less
    "conditional_rate",
    "true_quantum",  # simulations only
]
# Age in completed years is a square; age reached in the year is a vertical parallelogram.
Shape = Literal["square", "triangle", "vertical", "horizontal"]
AgeKind = Literal["closed", "open_below", "open_above", "unknown", "total"]
OrderKind = Literal["all", "single", "open", "unknown"]
BASES = ("occurrence", "registration")  # of a month of birth
FLAGS = ("break", "estimated", "projected", "provisional", "unfinished")

# The columns that hold one of these words, and their types in `store.lexis_fact`.
KINDS = {"measure": Measure, "shape": Shape, "age_kind": AgeKind, "order_kind": OrderKind}
ENUMS = {column: f"enum{tuple(sorted(get_args(words)))}" for column, words in KINDS.items()}
_KIND = pa.dictionary(pa.uint8(), pa.string())

# No two rows of a reading agree on all the columns before `value`.
FACT_SCHEMA = pa.schema(
    [
        ("population", pa.dictionary(pa.int32(), pa.string())),
        ("measure", _KIND),
        ("shape", _KIND),
        ("year", pa.int16()),  # the first, for a longer period; NULL in horizontal parallelograms
        ("year_span", pa.int16()),
        ("cohort", pa.int16()),  # NULL unless published
        ("age", pa.int16()),  # the youngest age counted; NULL for an unknown age or a total
        ("age_width", pa.int16()),  # for an open group, the ages its publisher counts it as
        ("age_kind", _KIND),
        ("birth_order", pa.int16()),  # NULL for all orders or an unknown order
        ("order_kind", _KIND),
        ("value", pa.float64()),  # NULL where missing; a rate over the total age is the TFR
        ("flags", pa.string()),  # of FLAGS, sorted, comma-separated
        ("line", pa.int32()),  # the line or sheet row it stood on, where there is one
        ("is_absent", pa.bool_()),  # a zero that stands for a row which the input leaves out
    ]
)

# What is part of what. A year that is NULL leaves that end open.
PARTS_SCHEMA = pa.schema(
    [
        ("population", pa.string()),
        ("parent", pa.string()),
        ("first_year", pa.int16()),
        ("last_year", pa.int16()),
    ]
)


# Births in calendar months. Totals, quarters and unknown months are not among them.
MONTHLY_SCHEMA = pa.schema(
    [
        ("population", pa.string()),
        ("year", pa.int16()),
        ("month", pa.int16()),  # 1 to 12
        ("value", pa.float64()),  # NULL where missing
        ("basis", pa.string()),  # month of "occurrence" or "registration"; NULL if unstated
        ("flags", pa.string()),  # as in FACT_SCHEMA
        ("line", pa.int32()),
    ]
)


def fact_table(length: int, **columns: object) -> pa.Table:
    """Facts from arrays and constants. A column that is left out is NULL."""

    def as_column(value: object, kind: pa.DataType) -> pa.Array:
        if not isinstance(value, pa.Array | np.ndarray):
            return pa.array([value], kind).take(np.zeros(length, np.int8))
        return pa.array(value).cast(kind) if pa.types.is_dictionary(kind) else pa.array(value, kind)

    columns = {"is_absent": False} | columns
    arrays = [as_column(columns.get(column.name), column.type) for column in FACT_SCHEMA]
    return pa.table(arrays, schema=FACT_SCHEMA)


class PopulationName(NamedTuple):
    name: str
    iso_code: str | None = None  # ISO 3166-1 alpha-3, or 3166-2 for a part of a country


class Remark(NamedTuple):
    """Something the user should know about a file that did load. It becomes a finding."""

    message: str
    population: str | None = None  # None: every population in the file
    year: int | None = None


class LedgerLine(NamedTuple):
    """What became of some of a table's numbers. A reading's lines cover each number once."""

    outcome: Literal["used", "total", "left_out"]
    reason: str  # a short phrase: what they were used as or a total of, or why they were left out
    numbers: int


class RecipeText(NamedTuple):
    file: str  # for messages
    text: str


class Reading(Struct, frozen=True):
    """One file, understood."""

    description: str  # how it was understood, in one line for the user
    facts: Sequence[pa.Table]  # of FACT_SCHEMA
    default_source: str | None = None  # None: the user must name one
    names: Mapping[str, PopulationName] = field(default_factory=dict)
    credit: str | None = None
    released_on: date | None = None
    # A whole release replaces every year of an older one; an extract, only the years it repeats.
    is_whole_release: bool = False
    remarks: tuple[Remark, ...] = ()
    monthly: pa.Table | None = None  # of MONTHLY_SCHEMA
    parts: pa.Table | None = None  # of PARTS_SCHEMA
    recipe: str | None = None  # the TOML that was applied, if this kind of file needs one
    query: str | None = None  # the SELECT that the recipe compiled to
    ledger: tuple[LedgerLine, ...] = ()
    # Of each population's rows. If one is among the document's `stored_digests`, `facts` may lack it.
    digests: Mapping[str, str] = field(default_factory=dict)


class Skipped(Struct, frozen=True):
    """A file that was recognised and is not needed."""

    reason: str  # plural, as files are summed up by it: "12 skipped: <reason>"
    is_unexpected: bool = False  # so the files are named
