"""Which column is which: as the user says, else by the usual names. And what --filter keeps."""

import difflib
import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import NamedTuple

from tempo_sql.config.analysis_options import AnalysisOptions
from tempo_sql.errors import InputError, RecordError
from tempo_sql.readers.survey import programmes
from tempo_sql.readers.survey.account import Account, listed
from tempo_sql.readers.survey.programmes import DATE_ROLES, DHS, KEYS, ROLES, USUAL_NAMES, plain
from tempo_sql.readers.survey.records import Records, spelling, without_point
from tempo_sql.readers.tables.labels import fold

IGNORE = "ignore"
OF_BIRTHS = "births."  # before a column in --filter, where the women have one of that name too
_ALL_ROLES = dict.fromkeys(name.role for name in USUAL_NAMES)
_ALWAYS_READ = {*(name for key in KEYS for name in key), *DHS.all_women_factors.values()}


class Roles:
    """`columns` only looks. What `take`, `find` and `need` give is entered in the account as used."""

    def __init__(self, options: AnalysisOptions) -> None:
        self.options, self.account = options, Account()
        # The World Fertility Survey numbers its variables like DHS, with other meanings.
        self.has_dhs_names = self.stated("v008") != "born"
        # A DHS file has thousands of columns, so each header is gone through once.
        self._by_role = lru_cache(maxsize=4)(self._find_roles)

    def columns(self, header: Sequence[str], role: str) -> list[str]:
        """The columns that hold a role or a factor."""
        if (found := self._by_role(tuple(header)).get(plain(role))) or role in ROLES:
            return found or []
        others = programmes.factor_names(role)
        return _named(header, role) or [n for other in others for n in self.free(header, other)]

    def by_programme(self, table: Records, role: str) -> list[str]:
        """Returns the columns that have a role which only programmes.toml gives."""
        return self._by_role(tuple(table.header)).get(role, [])

    def free(self, header: Sequence[str], name: str) -> list[str]:
        """The column of this name, unless --column has another use for it."""
        return [found for found in _named(header, name) if self._is_free(found)]

    def take(self, table: Records, role: str) -> list[str]:
        found = self.columns(table.header, role)
        self.account.assign(table, found, role)
        return found

    def find(self, table: Records, role: str) -> str | None:
        found = self.take(table, role)
        if len(found) > 1:
            cause = f"both '{found[0]}' and '{found[1]}' could be the column for {role}"
            raise RecordError(table.file, cause, f"Choose with --column NAME={role}")
        return found[0] if found else None

    def need(self, table: Records, role: str) -> str:
        if found := self.find(table, role):
            return found
        raise self.missing(table, role)

    def child_births(self, table: Records) -> list[str]:
        """--column replaces the usual names, and here that would lose births unnoticed."""
        found = self.take(table, "child_birth")
        for name in table.header if found and self.stated(found[0]) else ():
            usual = None if (rank := programmes.rank_of(name)) is None else USUAL_NAMES[rank]
            # A pregnancy's date may stand twice, as reported and as imputed.
            is_slot = usual and not (usual.is_year or usual.programme.live_birth)
            if usual and usual.role == "child_birth" and is_slot and not self.stated(name):
                cause = f"'{name}' seems to hold births too, beside '{found[0]}'"
                remedy = (
                    f"Give --column {name}=child_birth or {name}=ignore; * stands for any letters"
                )
                raise InputError(table.file, cause, remedy)
        return found

    def key(self, table: Records, *, is_needed: bool, like: Sequence[str] = ()) -> list[str]:
        """Returns the parts of a woman's identifier, in the order of `like` or else of --column."""
        found = self.columns(table.header, "woman")
        if len(found) > 1 and not self.stated(found[0]):
            self.find(table, "woman")
        for key in KEYS if is_needed and not found else ():
            parts = [column for name in key for column in self.free(table.header, name)]
            found = found or (parts if len(parts) == len(key) else [])
        if is_needed and not found:
            raise self.missing(table, "woman")
        self.account.assign(table, found, "woman")
        stated, theirs = list(map(plain, self.options.column)), list(map(plain, like))
        found = sorted(found, key=lambda n: stated.index(plain(n)) if plain(n) in stated else 0)
        shared = {plain(name): name for name in found if plain(name) in theirs}
        rest = (name for name in found if plain(name) not in shared)
        if len(found) != len(like):
            return found
        return [shared[name] if name in shared else next(rest) for name in theirs]

    def filters(self) -> list["Filter"]:
        return [Filter(self, *pair) for pair in self.options.filter.items()]

    def months_beside(self, header: Sequence[str], role: str) -> dict[str, str]:
        """For each column of this role that holds years, the column of their months."""
        years, stated = self.columns(header, role), self.columns(header, f"{role}_month")
        by_name = {
            year: month
            for year in years
            for name in programmes.month_names(year)
            for month in (_named(stated, name) if stated else self.free(header, name))
        }
        is_by_name = not stated or len(by_name) == len(stated)
        return by_name if is_by_name else dict(zip(years, stated, strict=False))

    def missing(self, table: Records, role: str) -> InputError:
        if role == "born" and (remedy := programmes.programme_of(table.header).without_born):
            return RecordError(table.file, "has no column for the woman's birth", remedy)
        near = difflib.get_close_matches(role, table.header, n=1)
        remedy = f"Name it with --column {near[0] if near else 'NAME'}={role}"
        return InputError(table.file, f"has no column for '{role}'; {_has(table)}", remedy)

    def wanted(self, header: Sequence[str]) -> list[str]:
        """The columns to read. Of a file of cells that is all, since any may hold totals."""
        if self.are_cells(header):
            return [name for name in header if name]
        found = [
            n for role in (*_ALL_ROLES, *self.factors(header)) for n in self.columns(header, role)
        ]
        found += [n for name in self.options.filter for n in self.filter_columns(header, name)]
        found += [n for role in DATE_ROLES for n in self.months_beside(header, role).values()]
        found += [name for name in header if plain(name) in _ALWAYS_READ]
        return list(dict.fromkeys(found))

    def are_cells(self, header: Sequence[str]) -> bool:
        """Histories have dates. Otherwise the likeliest reading is cells, whole or with a column missing."""
        dates = any(self.columns(header, role) for role in ("born", "interview", "child_birth"))
        counts = sum(
            bool(self.columns(header, role)) for role in ("year", "age", "births", "exposure")
        )
        return counts == 4 or (counts > 1 and not (dates or self.options.window))

    def factors(self, header: Sequence[str]) -> list[str]:
        """Commas set factors apart, unless they are part of a column's name."""
        found: list[str] = []
        for given in self.options.factors:
            found += [given] if self.columns(header, given) else map(str.strip, given.split(","))
        return list(dict.fromkeys(filter(None, found)))

    def filter_columns(self, header: Sequence[str], name: str) -> list[str]:
        pattern = name.removeprefix(OF_BIRTHS)
        return (
            self.columns(header, name)
            or self.columns(header, pattern)
            or [column for column in header if matches(column, pattern)]
        )

    def stating(self, name: str) -> str | None:
        """The first pattern in --column that this name fits."""
        return next((pattern for pattern in self.options.column if matches(name, pattern)), None)

    def stated(self, name: str) -> str | None:
        """The role that --column gives. That of a date may end in _year."""
        if (pattern := self.stating(name)) is None:
            return None
        role = plain(self.options.column[pattern])
        return date if (date := role.removesuffix("_year")) in DATE_ROLES else role

    def open(self, tables: Sequence[Records]) -> None:
        """Begin the account, and stop at a --column or --filter that names nothing."""
        for table in tables:
            self.account.open(table)
        header = [name for table in tables for name in table.header]
        known = {*ROLES, IGNORE, *map(plain, [*self.factors(header), *self.options.filter])}
        known |= {programmes.PARITY, *(f"{role}_year" for role in DATE_ROLES)}
        for pattern, role in self.options.column.items():
            if not any(matches(name, pattern) for name in header):
                cause = f"has no column '{pattern}'; {_has(tables[0])}"
                raise InputError(
                    tables[0].file, cause, "Write --column NAME=ROLE, the file's name first"
                )
            if plain(role) not in known:
                remedy = f"Use one of --factors, or of: {', '.join(ROLES)}, {IGNORE}"
                raise InputError(tables[0].file, f"'{role}' is not a role for {pattern}", remedy)
        for name in self.options.filter:
            if not self.filter_columns(header, name):
                cause = f"has no column for '{name}'; {_has(tables[0])}"
                others = "".join(f"; {t.file} has {listed(t.header)}" for t in tables[1:])
                raise InputError(tables[0].file, cause + others, "Correct the name in --filter")

    def _is_free(self, name: str) -> bool:
        is_misleading = not self.has_dhs_names and re.fullmatch(r"v\d{3}", plain(name))
        return not (self.stated(name) or is_misleading)

    def _find_roles(self, header: tuple[str, ...]) -> dict[str, list[str]]:
        ranked: dict[tuple[int, str], list[str]] = {}
        given = {name: role for name in header if (role := self.stated(name))}
        # A pattern such as BORN_* takes in the months with the years.
        months = {
            (m, r) for n, r in given.items() if r in DATE_ROLES for m in programmes.month_names(n)
        }
        for name in header:
            stated = given.get(name)
            stated = f"{stated}_month" if (plain(name), stated) in months else stated
            if stated:
                ranked.setdefault((-1, stated), []).append(name)
            elif self._is_free(name) and (rank := programmes.rank_of(name)) is not None:
                ranked.setdefault((rank, USUAL_NAMES[rank].role), []).append(name)
        return {role: found for (_, role), found in sorted(ranked.items(), reverse=True)}


class Filter(NamedTuple):
    roles: Roles
    name: str
    value: str

    def __str__(self) -> str:
        return f"not kept by --filter {self.name}={self.value}"

    def columns(self, table: Records) -> list[str]:
        return self.roles.filter_columns(table.header, self.name)

    def kept(self, table: Records) -> str:
        """The condition for a table that has one such column."""
        first, *others = self.kept_in_each(table)
        if others:
            cause = f"--filter {self.name} names {len(others) + 1} columns"
            raise RecordError(table.file, cause, "Name one, or one for each column of births")
        return first

    def kept_in_each(self, table: Records) -> list[str]:
        """A condition for each column. A value is a label or a code, and commas set several apart."""
        columns = self.columns(table)
        self.roles.account.assign(table, columns, "--filter")
        forms = {
            name: [*zip(table.levels(name), table.texts(name), strict=True)] for name in columns
        }
        present = [pair for name, pairs in forms.items() for pair in table.tally(name, pairs)]
        labels, codes = {label for label, _ in present}, {code for _, code in present}
        by_label, by_code = set(), set()
        is_whole = fold(self.value) in map(fold, labels | codes)
        for value in [self.value] if is_whole else map(str.strip, self.value.split(",")):
            if alike := _alike(labels, value, _spelled) or _alike(labels, value, fold):
                by_label |= alike
            elif value in codes:
                by_code.add(value)
            else:
                known = listed([*map(repr, table.categories(columns))])
                remedy = f"Give --filter one of: {known or 'its values'}"
                raise InputError(table.file, f"no row has {self.name} = '{value}'", remedy)
        return [
            table.among(name, [label in by_label or code in by_code for label, code in pairs])
            for name, pairs in forms.items()
        ]


def _spelled(text: str) -> str:
    return spelling(without_point(text))


def _alike(labels: set[str], value: str, form: Callable[[str], str]) -> set[str]:
    return {label for label in labels if form(label) == form(value)}


def matches(name: str, pattern: str) -> bool:
    name, pattern = plain(name), plain(pattern)
    return name == pattern or ("*" in pattern and fnmatchcase(name, pattern))


def _has(table: Records) -> str:
    return f"its columns are {listed(table.header)}"


def _named(header: Sequence[str], wanted: str) -> list[str]:
    return [wanted] if wanted in header else [n for n in header if n and plain(n) == plain(wanted)]
