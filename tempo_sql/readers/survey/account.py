"""What became of every row and column that was read."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

import pyarrow as pa

from tempo_sql.readers.survey.records import Records

READ, USED, LEFT_OUT = "read", "used", "left out"
WOMEN, BIRTHS, SPELLS, CELLS = "women", "births", "spells", "rows of cells"


@dataclass
class Account:
    """Of each subject, those read are those used plus those left out, each for one reason."""

    notes: list[str] = field(default_factory=list)
    _counts: Counter[tuple[str, str, str | None]] = field(default_factory=Counter)
    _headers: dict[str, Sequence[str]] = field(default_factory=dict)
    _roles: dict[tuple[str, str], dict[str, None]] = field(default_factory=dict)

    def open(self, table: Records) -> None:
        self._headers[table.file] = table.header
        self.notes += table.notes

    def read(self, subject: str, count: int) -> None:
        self._counts[subject, READ, None] += int(count)

    def use(self, subject: str, count: int) -> None:
        self._counts[subject, USED, None] += int(count)

    def leave_out(self, subject: str, count: int, reason: str) -> None:
        if count:
            self._counts[subject, LEFT_OUT, reason] += int(count)

    def keep(self, subject: str, table: Records, condition: str, otherwise: str) -> Records:
        """Returns the rows that meet the condition, and enters the others as left out."""
        self.leave_out(subject, table.count(f"not ({condition})"), otherwise)
        return table.where(condition)

    def count_read(self, subject: str) -> int:
        return self._counts[subject, READ, None]

    def assign(self, table: Records, columns: Iterable[str], role: str) -> None:
        for column in columns:
            self._roles.setdefault((table.file, column), {})[role] = None

    def withdraw(self, table: Records, column: str) -> None:
        del self._roles[table.file, column]

    def roles_of(self, file: str, column: str) -> list[str]:
        return list(self._roles.get((file, column), ()))

    def row_lines(self) -> list[str]:
        lines = []
        for subject in self._subjects():
            read, used = (self._counts[subject, fate, None] for fate in (READ, USED))
            lines.append(f"{subject.capitalize()}: {read:,} read, {used:,} used.")
            lines += [
                f"  {count:,} left out: {reason}"
                for (whose, _, reason), count in self._counts.items()
                if whose == subject and reason
            ]
        return lines

    def column_lines(self, *, is_whole: bool = True) -> list[str]:
        lines = []
        for file, header in self._headers.items():
            by_role: dict[str, list[str]] = {}
            for column in header:
                for role in self.roles_of(file, column):
                    by_role.setdefault(role, []).append(column)
            parts = [f"{role} from {_span(columns)}" for role, columns in by_role.items()]
            if unused := [name for name in header if name and not self.roles_of(file, name)]:
                parts.append(f"{'not used' if is_whole else 'no role yet'}: {listed(unused, 12)}")
            lines.append(f"Columns of {PurePath(file).name}: {'; '.join(parts)}.")
        return lines

    def tables(self) -> dict[str, list[pa.Table]]:
        """Rows of store.analysis_accounts and store.analysis_columns."""
        subjects, fates = self._subjects(), (READ, USED, LEFT_OUT)
        keys = sorted(self._counts, key=lambda key: (subjects.index(key[0]), fates.index(key[1])))
        counts = [
            dict(zip(("subject", "fate", "reason"), key, strict=True))
            | {"entry": entry, "number": self._counts[key]}
            for entry, key in enumerate(keys, 1)
        ]
        columns = [
            {"file": file, "position": position, "name": name, "role": role or None}
            for file, header in self._headers.items()
            for position, name in enumerate(header, 1)
            for role in [", ".join(self.roles_of(file, name))]
        ]
        return {
            "accounts": [pa.Table.from_pylist(counts)],
            "columns": [pa.Table.from_pylist(columns)],
        }

    def _subjects(self) -> list[str]:
        return [s for s in (WOMEN, BIRTHS, SPELLS, CELLS) if (s, READ, None) in self._counts]


def listed(names: Sequence[str], most: int = 30) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def _span(columns: Sequence[str]) -> str:
    if len(columns) > 4:
        return f"{columns[0]} to {columns[-1]} ({len(columns)} columns)"
    return ", ".join(columns)
