"""Columns of text, examined one distinct value at a time, with each row's line for messages."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tempo_sql.errors import InputError, RecordError
from tempo_sql.readers.formats.numbers import evident_decimal_mark, is_ambiguous, parse_number
from tempo_sql.readers.tables.labels import is_missing
from tempo_sql.solvers.arrays import Bools, Floats, Ints

Columns = dict[str, NDArray[Any]]

_MANY_ROWS = 25  # more than any one woman has
_PLAIN_NUMBER = r"^[0-9]{1,30}(\.[0-9]+)?$"


class Coded(NamedTuple):
    texts: list[str]  # distinct, in the order in which they first appear
    codes: Ints  # by row, into `texts`

    def where(self, test: Callable[[str], object]) -> Bools:
        return np.array([bool(test(text)) for text in self.texts], dtype=bool)[self.codes]


@dataclass(frozen=True)
class Table:
    file: str
    header: list[str]  # all of the file's columns, of which `columns` holds those that were wanted
    columns: Mapping[str, pa.ChunkedArray]  # trimmed, and never null
    lines: Ints
    decimal: str | None = None  # the mark, if the format or the user says
    usual_decimal: str | None = None  # the mark to take if the numbers do not show one
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # of codes, by column
    notes: tuple[str, ...] = ()
    # For a column in which the file declares codes missing, and they are blank: the codes as well.
    with_codes: Mapping[str, pa.ChunkedArray] = field(default_factory=dict)
    looks: Mapping[str, str] = field(default_factory=dict)  # what columns seem to be
    options: tuple[str, ...] = ()  # those of sheet, encoding and decimal that its format heeds
    holds_records: bool = True  # of people, whom no message may quote; cells are counts

    def __len__(self) -> int:
        return len(self.lines)

    def keep(self, rows: Bools) -> "Table":
        if rows.all():
            return self
        mask = pa.array(rows)
        columns, with_codes = (
            {name: column.filter(mask) for name, column in part.items()}
            for part in (self.columns, self.with_codes)
        )
        return replace(self, columns=columns, with_codes=with_codes, lines=self.lines[rows])

    def refuse(self, rows: Bools, cause: str, remedy: str, *, shown: str | None = None) -> None:
        """Stop at the first of these rows, if there is one, naming the column `shown`."""
        if not rows.any():
            return
        row, others = int(rows.argmax()), int(rows.sum()) - 1
        if shown and self.holds_records:
            cause = f"{shown} has a value {cause}"
        elif shown:
            cause = f"{shown} is '{self.columns[shown][row].as_py()[:60]}', {cause}"
        if others:
            cause += f" (and likewise in {others:,} more {'row' if others == 1 else 'rows'})"
        error = RecordError if self.holds_records else InputError
        raise error(self.file, cause, remedy, line=int(self.lines[row]))

    def categories(self, names: Sequence[str]) -> list[str]:
        """Returns the values that a message may list: labels, and those that many women share."""
        counts = Counter[str]()
        for name in names:
            texts, codes = self.levels(name)
            counts.update(dict(zip(map(without_point, texts), np.bincount(codes), strict=True)))
            counts.update(
                dict.fromkeys({*self.labels.get(name, {}).values()} & {*texts}, _MANY_ROWS)
            )
        least = _MANY_ROWS if self.holds_records else 1
        return sorted(text for text, count in counts.items() if text and count >= least)

    def identities(self, name: str) -> Ints:
        """By row: a number for each distinct value, of which there may be millions."""
        return encoded(self.columns[name])[1]

    def is_blank(self, name: str) -> Bools:
        return np.asarray(pc.equal(self.columns[name], ""), dtype=bool)

    def coded(self, name: str) -> Coded:
        values, codes = encoded(self.columns[name])
        return Coded(values.to_pylist(), codes)

    def uncensored(self, name: str) -> Coded:
        values, codes = encoded(self.with_codes.get(name, self.columns[name]))
        return Coded(values.to_pylist(), codes)

    def declared_missing(self, name: str) -> set[str]:
        if name not in self.with_codes:
            return set()
        return set(self.with_codes[name].filter(self.is_blank(name)).unique().to_pylist())

    def varies_within(self, name: str, groups: Ints) -> bool:
        """Whether any group of rows has two values."""
        values, of_groups = self.identities(name), np.zeros(groups.max() + 1, np.int64)
        of_groups[groups] = values
        return bool((of_groups[groups] != values).any())

    def levels(self, name: str) -> Coded:
        """The values, by their labels where the file has any. Codes that share one stay apart."""
        texts, codes = self.coded(name)
        labels = self.labels.get(name, {})
        uses = Counter(spelling(labels[text]) for text in texts if text in labels)
        names = [
            f"{labels[text]} ({text})"
            if text in labels and uses[spelling(labels[text])] > 1
            else labels.get(text, text)
            for text in texts
        ]
        levels = Coded([normalize("NFC", text) for text in names], codes)
        is_broken = levels.where(lambda text: "\ufffd" in text)
        self.refuse(
            is_broken, "which has a damaged letter", "Correct it, or give --encoding", shown=name
        )
        return levels

    def numbers(self, name: str) -> Floats:
        """Every row must have one, and none may be negative."""
        column = self.columns[name]
        if (self.decimal or self.usual_decimal) == "." and _all_match(column, _PLAIN_NUMBER):
            return np.array(column.cast(pa.float64()), dtype=np.float64)
        texts, codes = coded = self.coded(name)
        self.refuse(
            coded.where(is_blank_mark),
            f"{name} is missing",
            "Fill it in, with 0 if there was none, or drop the row",
        )
        mark = self.decimal or evident_decimal_mark(texts) or self.usual_decimal
        if not mark:
            cause = "which can be read with either decimal mark"
            remedy = "Give --decimal point or --decimal comma"
            self.refuse(coded.where(is_ambiguous), cause, remedy, shown=name)
        numbers = np.array([parse_number(text, mark or ".") for text in texts], np.float64)[codes]
        self.refuse(np.isnan(numbers), "which is not a number", "Correct it", shown=name)
        self.refuse(numbers < 0, "which is negative", "Correct it", shown=name)
        return numbers


def spelling(text: str) -> str:
    """Without letter case, spare spaces or a full stop. Accents stay, since they tell places apart."""
    return " ".join(normalize("NFKC", text).casefold().split()).removesuffix(".") or text


def without_point(text: str) -> str:
    """A data frame writes 17 as 17.0 in a column that ever had a gap."""
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", text)


def is_blank_mark(text: str) -> bool:
    """A lone letter is more often a code than a mark."""
    return is_missing(text) and not (len(text) == 1 and text.isalpha())


def _all_match(column: pa.ChunkedArray, pattern: str) -> bool:
    return bool(pc.all(pc.match_substring_regex(column, pattern)).as_py())


def encoded(column: pa.ChunkedArray) -> tuple[pa.Array, Ints]:
    numbered = column.combine_chunks().dictionary_encode()
    return numbered.dictionary, numbered.indices.to_numpy().astype(np.int64)


def give_back_memory() -> None:
    """Between the steps, whose peaks would otherwise add up. The system's pool is numpy's too."""
    pa.default_memory_pool().release_unused()
    pa.system_memory_pool().release_unused()


def table_of(name: str, rows: pa.Table) -> Table:
    columns = {column: as_text(rows[column]) for column in rows.column_names}
    return Table(name, rows.column_names, columns, np.arange(len(rows)) + 2, decimal=".")


def as_text(column: pa.Array) -> pa.Array:
    """A typed column as the text that a CSV file would hold."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), pa.scalar(None, column.type), column)
    return pc.utf8_trim(pc.fill_null(column.cast(pa.string()), ""), " \t\r\n\u00a0\u200b\ufeff")
