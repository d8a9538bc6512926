"""A survey's table as a DuckDB relation, and SQL expressions for what its columns hold.

Each row has its `line`, and for each column its text and that text's number. Python looks at each
distinct text once, and SQL applies the answer to the rows. Conditions and values are SQL.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple
from unicodedata import normalize

import pyarrow as pa

from tempo_sql.database.connection import Connection, column, first_row
from tempo_sql.database.quoting import literal
from tempo_sql.errors import InputError, RecordError
from tempo_sql.readers.formats.numbers import evident_decimal_mark, is_ambiguous, parse_number
from tempo_sql.readers.tables.labels import is_missing

_MANY_ROWS = 25  # more than any one woman has
_numbers = count()


class Fault(NamedTuple):
    condition: str
    cause: str
    remedy: str
    column: str | None = None  # whose value the cause goes on to describe


@dataclass(frozen=True)
class Records:
    connection: Connection
    file: str
    header: list[str]  # all of the file's columns, of which `distinct` has those that were read
    source: str  # what to select from
    distinct: Mapping[str, pa.Array]
    decimal: str | None = None  # the mark, if the format or the user says
    usual_decimal: str | None = None  # the mark to take if the numbers do not show one
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # of codes, by column
    declared_missing: Mapping[str, Collection[str]] = field(default_factory=dict)
    looks: Mapping[str, str] = field(default_factory=dict)  # what columns seem to be
    notes: Sequence[str] = ()
    options: Sequence[str] = ()  # those of sheet, encoding and decimal that its format heeds
    is_of_people: bool = True  # whom no message may quote; cells are counts

    @classmethod
    def of(
        cls,
        connection: Connection,
        file: str,
        header: list[str],
        lines: Any,
        columns: Mapping[str, pa.Array],
        **more: Any,
    ) -> "Records":
        """Registers columns of trimmed text that is never null, each as a dictionary and its numbers."""
        table = {"line": lines}
        for at, coded in enumerate(columns.values()):
            table |= {f"text{at}": coded, f"code{at}": coded.indices}
        connection.register(source := f"records{next(_numbers)}", pa.table(table))
        distinct = {name: coded.dictionary for name, coded in columns.items()}
        return cls(connection, file, header, source, distinct, **more)

    def where(self, condition: str) -> "Records":
        return self.over(f"from {self.source} where {condition}")

    def over(self, query: str) -> "Records":
        """Returns the rows of a query that has `line`, as rows of this file."""
        return replace(self, source=f"({query})")

    def stored(self, query: str) -> str:
        """Keeps the query's rows, and returns their table's name."""
        self.connection.execute(f"create table {(name := f'rows{next(_numbers)}')} as {query}")
        return name

    def select(self, columns: str, rest: str = "") -> list[tuple[Any, ...]]:
        return self.connection.execute(f"select {columns} from {self.source} {rest}").fetchall()

    def one(self, aggregate: str) -> Any:
        return self.select(aggregate)[0][0]

    def count(self, condition: str = "true") -> int:
        return 0 if condition == "false" else int(self.one(f"count(*) filter (where {condition})"))

    def varies_within(self, value: str, groups: str) -> bool:
        """Whether any group of rows has two values."""
        two = f"min({value}) <> max({value}) or count({value}) not in (0, count(*))"
        return bool(self.select("1", f"group by {groups} having {two} limit 1"))

    def refuse(self, condition: str, cause: str, remedy: str, column: str | None = None) -> None:
        self.refuse_any([Fault(condition, cause, remedy, column)])

    def refuse_any(self, faults: Sequence[Fault]) -> None:
        """Stops at the first row of the first fault that some row has."""
        if not (faults := [fault for fault in faults if fault.condition != "false"]):
            return
        tests = ", ".join(f"{fault.condition} as fault{at}" for at, fault in enumerate(faults))
        totals = (
            f"min(if(fault{at}, line, null)), count_if(fault{at})" for at in range(len(faults))
        )
        query = f"select {', '.join(totals)} from (select line, {tests} from {self.source})"
        found = first_row(self.connection, query)
        for (_, cause, remedy, name), line, rows in zip(
            faults, found[::2], found[1::2], strict=True
        ):
            if not rows:
                continue
            if name and self.is_of_people:
                cause = f"{name} has a value {cause}"
            elif name:
                cause = f"{name} is '{self.text_on(line, name)[:60]}', {cause}"
            if rows > 1:
                cause += f" (and likewise in {rows - 1:,} more {'row' if rows == 2 else 'rows'})"
            error = RecordError if self.is_of_people or not name else InputError
            raise error(self.file, cause, remedy, line=line)

    def code(self, name: str) -> str:
        """A number for each distinct text, which is its place in `texts`."""
        return f"code{list(self.distinct).index(name)}"

    def text(self, name: str) -> str:
        return f"text{list(self.distinct).index(name)}"

    def text_on(self, line: int, name: str) -> str:
        return str(self.select(self.text(name), f"where line = {line}")[0][0])

    def key(self, names: Sequence[str]) -> str:
        """An identifier of several parts. A data frame writes 17 as 17.0 in a column with a gap."""
        parts = (
            rf"if(ends_with({text}, '.0'), regexp_replace({text}, '^(\d+)\.0$', '\1'), {text})"
            for text in map(self.text, names)
        )
        return f"concat_ws(chr(31), {', '.join(parts)})"

    def is_blank(self, name: str) -> str:
        blanks = ", ".join(map(literal, ["", *self.declared_missing.get(name, ())]))
        return f"({self.text(name)} in ({blanks}))"

    def texts(self, name: str, *, with_missing: bool = False) -> list[str]:
        """Returns the distinct texts of the whole file. Codes that it declares missing are blank."""
        missing = () if with_missing else self.declared_missing.get(name, ())
        return ["" if text in missing else text for text in self.distinct[name].to_pylist()]

    def levels(self, name: str) -> list[str]:
        """Returns `texts` by their labels, where the file has any. Codes that share one stay apart."""
        texts, labels = self.texts(name), self.labels.get(name, {})
        uses = Counter(spelling(labels[text]) for text in texts if text in labels)
        names = [
            f"{labels[text]} ({text})"
            if text in labels and uses[spelling(labels[text])] > 1
            else labels.get(text, text)
            for text in texts
        ]
        is_broken = self.among(name, ["\ufffd" in text for text in names])
        self.refuse(is_broken, "which has a damaged letter", "Correct it, or give --encoding", name)
        return [normalize("NFC", text) for text in names]

    def tally(self, name: str, values: Sequence[Any]) -> Counter[Any]:
        """Counts these rows by one value for each text, in the order in which they first appear."""
        counts = Counter[Any]()
        for code, rows in self.select(
            f"{self.code(name)}, count(*)", "group by 1 order by min(line)"
        ):
            counts[values[code]] += rows
        return counts

    def some(self, name: str, most: int) -> list[str]:
        """Returns the first distinct texts of these rows that are not blank."""
        rest = f"where not {self.is_blank(name)} group by 1 order by min(line) limit {most}"
        return [text for (text,) in self.select(self.text(name), rest)]

    def categories(self, names: Sequence[str]) -> list[str]:
        """Returns the values that a message may list: labels, and those that many women share."""
        counts, labels = Counter[str](), {""}
        for name in names:
            counts += self.tally(name, [*map(without_point, self.levels(name))])
            labels.update(self.labels.get(name, {}).values())
        least = _MANY_ROWS if self.is_of_people else 1
        return sorted(text for text, n in counts.items() if text and (n >= least or text in labels))

    def mapped(self, name: str, values: Sequence[float | None], kind: str = "integer") -> str:
        """Each row's value, from one for each text."""
        items = ["null" if value is None else str(value) for value in values]
        if len(set(items)) < 2:
            return f"cast({items[0] if items else 'null'} as {kind})"
        return f"cast('[{','.join(items)}]' as {kind}[])[{self.code(name)} + 1]"

    def among(self, name: str, chosen: Sequence[object]) -> str:
        """Whether a row's text is chosen, from an answer for each text."""
        return self.mapped(name, [*map(bool, chosen)], "boolean") if any(chosen) else "false"

    def has(self, name: str, test: Callable[[str], object]) -> str:
        return self.among(name, [*map(test, self.texts(name))])

    def numbers(self, name: str) -> str:
        """The column's numbers. Every row must have one, and none may be negative."""
        if (self.decimal or self.usual_decimal) == "." and (
            plain := self._plain_numbers(name, ".")
        ):
            return plain
        remedy = "Fill it in, with 0 if there was none, or drop the row"
        self.refuse(self.has(name, is_blank_mark), f"{name} is missing", remedy)
        texts = self.texts(name)
        mark = self.decimal or evident_decimal_mark(self.tally(name, texts)) or self.usual_decimal
        if not mark:
            cause = "which can be read with either decimal mark"
            remedy = "Give --decimal point or --decimal comma"
            self.refuse(self.has(name, is_ambiguous), cause, remedy, name)
        if plain := self._plain_numbers(name, mark or "."):
            return plain
        values = self.mapped(name, [parse_number(text, mark or ".") for text in texts], "double")
        self.refuse(f"{values} is null", "which is not a number", "Correct it", name)
        self.refuse(f"{values} < 0", "which is negative", "Correct it", name)
        return values

    def _plain_numbers(self, name: str, mark: str) -> str | None:
        """SQL alone reads these, which matters where a million weights all differ."""
        text, form = self.text(name), rf"'\d{{1,30}}([{mark}]\d+)?(e[-+]\d\d?)?'"
        if self.count(f"{self.is_blank(name)} or not regexp_full_match({text}, {form})"):
            return None
        return f"try_cast(replace({text}, ',', '.') as double)"


def keep_only(connection: Connection, *tables: str) -> None:
    """Gives back the memory of all other tables, so that the steps' peaks do not add up."""
    for name in column(connection, "select table_name from duckdb_tables()"):
        if name not in tables:
            connection.execute(f"drop table {name}")
    for name in column(
        connection, "select view_name from duckdb_views() where temporary and not internal"
    ):
        connection.unregister(name)
    pa.default_memory_pool().release_unused()


def any_of(conditions: Sequence[str]) -> str:
    possible = [condition for condition in conditions if condition != "false"]
    return f"({' or '.join(possible)})" if possible else "false"


def first_of(conditions: Sequence[str]) -> str:
    """The number of the first condition that holds, or NULL."""
    cases = " ".join(f"when {condition} then {at}" for at, condition in enumerate(conditions))
    return f"case {cases} end" if conditions else "cast(null as integer)"


def spelling(text: str) -> str:
    """Without letter case, spare spaces or a full stop. Accents stay, since they tell places apart."""
    return " ".join(normalize("NFKC", text).casefold().split()).removesuffix(".") or text


def without_point(text: str) -> str:
    """A data frame writes 17 as 17.0 in a column that ever had a gap."""
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", text)


def is_blank_mark(text: str) -> bool:
    """A lone letter is more often a code than a mark."""
    return is_missing(text) and not (len(text) == 1 and text.isalpha())
