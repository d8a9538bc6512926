"""What a draft's labels say so far of each of its numbers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tempo_sql.readers.formats.cube import Dimension
from tempo_sql.readers.formats.grid import Mask
from tempo_sql.readers.tables.layout.pages import HAS_YEAR
from tempo_sql.readers.tables.propose.groups import combined, constant
from tempo_sql.readers.tables.recipes.meanings import FROM_TABLE, RANKED, Meaning
from tempo_sql.readers.tables.recipes.model import Table


@dataclass(frozen=True, eq=False)
class Observations:
    size: int
    said: Mapping[str, Dimension]  # by key of a meaning; "" where no label says anything

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, key: str) -> Dimension:
        return self.said.get(key) or constant(key, "", self.size)

    def where(self, key: str, *values: str) -> Mask:
        return self[key].where([label in values for label in self[key].labels])


def observe(
    size: int, columns: Sequence[tuple[Dimension, Sequence[Meaning]]], table: Table
) -> Observations:
    """Joins what the columns say. Each comes with a meaning for each of its labels."""
    said: dict[str, Dimension] = {}
    for column, own in sorted(columns, key=lambda pair: not pair[0].name.startswith("heading")):
        for key in dict.fromkeys(key for meaning in own for key in meaning):
            values = [meaning.get(key, "") for meaning in own]
            if key == "add":  # its parts are the same in every year
                key = f"add {column.name}"
                is_dated = any("year" in meaning for meaning in own)
                parts = [HAS_YEAR.sub("", one) if is_dated else one for one in column.labels]
                values = [it and f"'{part}'" for it, part in zip(values, parts, strict=True)]
            found = Dimension.of(key, values, column.index)
            said[key] = _merged(said[key], found, table) if key in said else found
    for key in FROM_TABLE:
        if (value := getattr(table, key)) and (key != "year" or key not in said):
            usual = re.sub(r"\.0$", "", str(value))
            found = said.get(key, constant(key, "", size))
            said[key] = Dimension.of(key, [it or usual for it in found.labels], found.index)
    return Observations(size, said)


def _merged(outer: Dimension, inner: Dimension, table: Table) -> Dimension:
    def both(first: str, second: str) -> str:
        if outer.name in RANKED:
            return max(first, second, key=["", *RANKED[outer.name]].index)
        is_joined = outer.name == "region" and table.nested_regions != "innermost"
        return (
            f"{first}, {second}"
            if is_joined and first and second not in ("", first)
            else second or first
        )

    return combined(outer.name, both, outer, inner)
