"""What a standardization is to be made from, and how."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from msgspec import Meta

from tempo_sql.config.options import given_options, option
from tempo_sql.config.validation import Text

CLOCKS = ("year", "age", "duration", "age_at_last_birth")
PATH_OPTIONS = ("births", "spells")

Count = Annotated[int, Meta(ge=1, le=999)]


@dataclass(frozen=True)
class AnalysisOptions:
    """Each field is a flag of `standardize`, a keyword of its function and a key in `tempo.toml`."""

    factors: Sequence[str] = option(
        "The columns to standardize for. Histories also offer parity.", "A,B", list
    )
    baseline: Mapping[str, str] = option(
        "Default: parity 0, and each other factor's most exposed level.", "FACTOR=LEVEL", dict
    )
    interactions: Sequence[str] = option(
        "Factors whose risks depend on each other, or age and one factor.", "A:B", list
    )
    ages: Text | None = option("The ages to take in. For histories, 15-49.", "FROM-TO")
    years: Text | None = option("The calendar years to take in.", "FROM-TO")
    age_width: Count | None = option("Group the ages.", "YEARS")
    period_width: Count | None = option("Group the calendar years.", "YEARS")
    window: Count | None = option(
        "Take only so many months before each interview, as one period a round.", "MONTHS"
    )
    max_parity: Count | None = option("The open parity group. Default: 5.", "N")
    hazards: Count | None = option("Also fit a hazard to each birth order up to N.", "N")
    knots: Mapping[str, str] = option(
        f"Where a hazard's spline bends. The clocks: {', '.join(CLOCKS)}.", "CLOCK=A,B", dict
    )
    robust: bool = option(
        "Limits that allow for more than Poisson scatter, of women or cells.", default=False
    )
    births: Text | None = option("A second table, with one row a birth.", "FILE")
    spells: Text | None = option("A second table, of levels that change over time.", "FILE")
    interview: Text | None = option(
        "When observation ends, for histories with no such column.", "DATE"
    )
    column: Mapping[str, str] = option(
        "A column's role, such as wt=weight, or a factor's name for it.", "NAME=ROLE", dict
    )
    filter: Mapping[str, str] = option(
        "Keep only these women, births or cells.", "COLUMN=VALUE", dict
    )
    missing: Sequence[str] = option("A code that stands for no date. Repeat it.", "CODE", list)
    calendar: Literal["nepali", "ethiopian", "afghan", "gregorian"] | None = option(
        "That of the files' dates. Default: by DHS's country code."
    )
    date_order: Literal["dmy", "mdy"] | None = option("How to read 01/02/1990.")
    decimal: Literal["point", "comma"] | None = option("How to read 1.234.")
    encoding: Text | None = option("The text's encoding, where it is wrongly detected.", "NAME")
    sheet: Text | None = option("The sheet of a workbook to read.", "NAME")

    def __post_init__(self) -> None:
        for name in ("ages", "years"):
            self.range_of(name)
        for clock in self.knots:
            self.knots_of(clock)
        if self.knots and not self.hazards:
            raise ValueError("knots belong to the hazards, so give hazards too, such as 3")

    def range_of(self, name: str) -> tuple[int, int] | None:
        """The first and last of `ages` or `years`."""
        if (text := getattr(self, name)) is None:
            return None
        digits, example = (r"\d\d?", "15-49") if name == "ages" else (r"[12]\d{3}", "1990-2004")
        match = re.fullmatch(rf"({digits})(?: ?[-–:] ?({digits}))?", text)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise ValueError(f"{name} must be a range like {example}, not '{text}'")
        return int(match[1]), int(match[2] or match[1])

    def knots_of(self, clock: str) -> list[float] | None:
        if clock not in CLOCKS:
            raise ValueError(f"'{clock}' is not a clock (there are {', '.join(CLOCKS)})")
        if (text := self.knots.get(clock)) is None:
            return None
        knots = text.replace(",", " ").split()
        if not all(re.fullmatch(r"\d+(\.\d*)?|\.\d+", knot) for knot in knots):
            raise ValueError(f"the knots of {clock} must be numbers like 20,25,30, not '{text}'")
        return sorted(set(map(float, knots)))

    def given(self) -> dict[str, Any]:
        return given_options(self)


@dataclass(frozen=True)
class Analysis:
    location: str  # an absolute path, as are those in the options
    options: AnalysisOptions
    # Data frames as Parquet, by the name that stands in place of a path. They are never saved.
    frames: Mapping[str, bytes] = field(default_factory=dict, repr=False)

    @property
    def files(self) -> list[str]:
        return [self.location, *filter(None, (getattr(self.options, n) for n in PATH_OPTIONS))]
