"""Factors and their levels. A combination of levels is one number, its code, in mixed radix."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tempo_sql.errors import RecordError
from tempo_sql.readers.survey.records import Records, spelling
from tempo_sql.solvers.arrays import Ints

MAX_LEVELS = 500
UNKNOWN = "(missing)"


@dataclass(frozen=True)
class Factor:
    name: str
    levels: list[str]
    stride: int

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {spelling(level): number for number, level in enumerate(self.levels)}

    def code_of(self, text: str) -> int:
        """Returns a level's part of a code. What is no level adds nothing."""
        return self._numbers.get(spelling(text or UNKNOWN), 0) * self.stride

    def code(self, table: Records, column: str) -> str:
        """The same in SQL, for each row."""
        return table.mapped(column, [*map(self.code_of, table.levels(column))], "bigint")

    def level(self, code: str) -> str:
        """SQL for the number of the level in a code."""
        return f"({code} // {self.stride} % {len(self.levels)})"

    def decode(self, codes: Ints) -> Ints:
        return codes // self.stride % len(self.levels)


def next_factor(file: str, earlier: Sequence[Factor], name: str, texts: Sequence[str]) -> Factor:
    stride = math.prod(len(factor.levels) for factor in earlier)
    distinct = {spelling(text): text for text in reversed(texts)}.values()
    if len(distinct) > MAX_LEVELS:
        cause = f"factor {name} has {len(distinct):,} levels, over the limit of {MAX_LEVELS}"
        raise RecordError(file, cause, "Group its values")
    if stride * len(distinct) >= 2**62:
        raise RecordError(file, "the factors have too many combinations of levels", "Use fewer")
    return Factor(name, sorted(distinct, key=_naturally), stride)


def spellings(table: Records, column: str, notes: list[str]) -> list[str]:
    """Returns the levels. Those that differ only in case or spacing are one, as most often spelt."""
    chosen: dict[str, str] = {}
    for text, _ in table.tally(column, table.levels(column)).most_common():
        if (usual := chosen.setdefault(spelling(text), text)) != text:
            notes.append(f"Warning: in {column}, '{text}' is taken as '{usual}'.")
    return list(chosen.values())


def _naturally(text: str) -> list[tuple[int, str]]:
    """So that 10 comes after 9."""
    runs = re.findall(r"([0-9]{1,18})|([^0-9]+)", text)
    return [(int(digits), "") if digits else (2**63, rest.casefold()) for digits, rest in runs] + [
        (-1, text)
    ]
