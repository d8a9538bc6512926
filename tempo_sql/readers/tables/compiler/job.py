"""What the steps that compile one table of a recipe share."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any, Literal, NamedTuple

from msgspec import Struct, field

from tempo_sql.errors import InputError
from tempo_sql.readers.facts import LedgerLine, Remark
from tempo_sql.readers.tables.layout.labelled import POSITION, LabelColumns
from tempo_sql.readers.tables.layout.pages import Page
from tempo_sql.readers.tables.query import Query, value
from tempo_sql.readers.tables.recipes.model import Table

Outcome = Literal["used", "total", "left_out"]


class Ledger(Struct):
    """What became of each number of a file, and what the user should be told."""

    numbers: dict[Outcome, Counter[str]] = field(
        default_factory=lambda: {"used": Counter(), "total": Counter(), "left_out": Counter()}
    )
    remarks: list[Remark] = field(default_factory=list)

    def warn(self, message: str, population: str | None = None, year: int | None = None) -> None:
        self.remarks.append(Remark(message, population, year))

    def lines(self) -> tuple[LedgerLine, ...]:
        return tuple(
            LedgerLine(outcome, reason, count)
            for outcome, reasons in self.numbers.items()
            for reason, count in sorted(reasons.items(), key=lambda pair: (-pair[1], pair[0]))
            if count
        )


class Place(NamedTuple):
    """A number's cell, as a message names it."""

    file: str
    line: int | None
    words: str
    labels: dict[str, str]  # by column


class Job(Struct):
    file: str
    table: Table
    query: Query
    columns: LabelColumns
    pages: Sequence[Page]  # none where the format labels its numbers itself
    ledger: Ledger
    is_monthly: bool = False
    has_misfits: bool = False  # labels with no meaning
    has_regions: bool = False
    addends: list[str] = field(default_factory=list)  # the columns whose labels are in `parts`
    texts: dict[str, list[str]] = field(default_factory=dict)  # the distinct ones, by column
    dropped_ages: list[str] = field(default_factory=list)  # labels that the recipe leaves out
    steps: list[str] = field(default_factory=list)  # what was done, for the description

    def sql(self, name: str, **terms: object) -> str:
        """Returns a query in `sql/` with its terms filled in. Those given are SQL themselves."""
        terms |= {
            "is_monthly": value(self.is_monthly),
            "counts_rows": value(bool(self.table.each_row)),
        }
        text = (Path(__file__).with_name("sql") / f"{name}.sql").read_text(encoding="utf-8")
        return Template(text).substitute(terms).rstrip()

    def add_step(self, name: str, **terms: object) -> None:
        comment, _, body = self.sql(name, **terms).partition("\n")
        self.query.add(name, comment.removeprefix("-- "), body)

    def rows(self, name: str, **terms: object) -> list[Any]:
        return self.query.rows(f"from (\n{self.sql(name, **terms)}\n)")

    def place(self, position: int) -> Place:
        names = ", ".join(column.sql for column in self.columns.values())
        found: Any = self.query.rows(
            f"select sheet, line, col, text, {names} from labelled where {POSITION} = {position}"
        )
        sheet, line, col, text, *texts = found[0]
        pairs = zip(self.columns.items(), texts, strict=True)
        labels = {name: column.labels_and_codes([it])[0][0] for (name, column), it in pairs}
        words = repr((text or "")[:40])
        if self.table.each_row:  # no birth record is quoted
            words = f"the cell in column {col}"
        elif not self.pages:
            words += f" at {', '.join(it[:40] for name, it in labels.items() if name != 'marks')}"
        else:
            header = next((it for name, it in labels.items() if name.startswith("header")), None)
            words += f" in column {col}" + (f" ({header[:40]})" if header is not None else "")
        file = next((page.file for page in self.pages if page.name == sheet), self.file)
        return Place(file, line, words, labels)

    def fault(self, position: int, cause: str, remedy: str) -> InputError:
        """Returns an error about one number, which `{cell}` in the cause stands for."""
        place = self.place(position)
        return InputError(
            place.file, cause.replace("{cell}", place.words, 1), remedy, line=place.line
        )
