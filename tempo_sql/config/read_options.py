"""What a user can say about a file that the file does not say itself."""

import contextlib
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypedDict

from tempo_sql.config.options import given_options, option, options_from
from tempo_sql.config.validation import Text

__all__ = ["ReadKeywords", "ReadOptions", "given_options", "read_options"]


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a flag of `load`, a keyword of its function and a key in `tempo.toml`."""

    sql: Text | None = None  # a query over the file; `load` has this flag without a file too
    population: Text | None = option(
        "Code for the file's one population, or the one to take from a file of several.", "CODE"
    )
    measure: Literal["births", "women", "exposure", "rate"] | None = option("What the numbers are.")
    per: Text | None = option("The number of women that a rate is per.", "N")
    age_definition: Literal["completed", "reached"] | None = option(
        "Mother's age in completed years, or as reached during the year."
    )
    stock_date: Literal["jan1", "midyear", "dec31"] | None = option(
        "The day on which women were counted."
    )
    year: Text | None = option("The year of a table that names none.", "YEAR")
    decimal: Literal["point", "comma"] | None = option(
        "The decimal mark, where numbers such as 1.234 leave it open."
    )
    dash: Literal["zero", "missing"] | None = option("What a cell with only '-' means.")
    absent: Literal["zero", "missing"] | None = option("What a row that the file leaves out means.")
    encoding: Text | None = option(
        "The text's encoding, such as cp1250, where it is wrongly detected.", "NAME"
    )
    sheet: Text | None = option("The sheet of a workbook to read.", "NAME")
    column: Mapping[str, str] = option(
        "A column's role, such as year, age, region, births or ignore. Repeatable.",
        "NAME=ROLE",
        dict,
    )
    filter: Mapping[str, str] = option(
        "Keep only the rows with this value. Repeatable.", "COLUMN=VALUE", dict
    )
    rename: Mapping[str, str] = option(
        "A population's name in the file, and the one to store it under. Repeatable.",
        "OLD=NEW",
        dict,
    )
    parent: Text | None = option(
        "The population of which the file's populations are parts.", "NAME"
    )
    recipe: Text | None = option("Read by this recipe, and guess nothing.", "FILE")
    select: Mapping[str, str] = option(
        "Fetch only these values, separated by commas, from a service.", "VARIABLE=VALUES", dict
    )
    header: Mapping[str, str] = option(
        "A request header. ${NAME} in it is read from the environment.", "'NAME: VALUE'", dict, ":"
    )


class ReadKeywords(TypedDict, total=False):
    """The same fields, as a caller may give them."""

    population: str | int | None
    measure: str | None
    per: str | float | None
    age_definition: str | None
    stock_date: str | None
    year: str | int | None
    decimal: str | None
    dash: str | None
    absent: str | None
    encoding: str | None
    sheet: str | int | None
    column: Mapping[str, str] | None
    filter: Mapping[str, str | int] | None
    rename: Mapping[str, str] | None
    parent: str | int | None
    recipe: str | os.PathLike[str] | None
    select: Mapping[str, str] | None
    header: Mapping[str, str] | None


def read_options(given: Mapping[str, Any]) -> ReadOptions:
    """Checks options from a command line, a call or tempo.toml. None stands for not given."""
    options = options_from(given, ReadOptions)
    return replace(options, per=_positive_number(options.per)) if options.per else options


def _positive_number(per: str) -> str:
    with contextlib.suppress(ValueError):
        if 0 < (number := float(per)) < math.inf:
            return f"{number:.15g}"
    raise ValueError(f"per must be a positive number, such as 1000, not '{per}'")
