"""The rows that --filter keeps."""

from collections.abc import Callable
from typing import NamedTuple

from tempo_sql.errors import InputError
from tempo_sql.readers.survey.account import listed
from tempo_sql.readers.survey.roles import Roles
from tempo_sql.readers.survey.table import Table, spelling, without_point
from tempo_sql.readers.tables.labels import fold
from tempo_sql.solvers.arrays import Bools


class Filter(NamedTuple):
    name: str
    value: str

    def __str__(self) -> str:
        return f"not kept by --filter {self.name}={self.value}"

    def columns(self, table: Table, roles: Roles) -> list[str]:
        return roles.filter_columns(table.header, self.name)

    def kept(self, table: Table, roles: Roles) -> Bools:
        """By row, of a table that has one such column."""
        first, *others = self.kept_in_each(table, roles)
        if others:
            cause = f"--filter {self.name} names {len(others) + 1} columns"
            raise InputError(table.file, cause, "Name one, or one for each column of births")
        return first

    def kept_in_each(self, table: Table, roles: Roles) -> list[Bools]:
        """By column, then by row. A value is a label or a code, and commas set several apart."""
        columns = self.columns(table, roles)
        roles.account.assign(table, columns, "--filter")
        forms = [(table.levels(name), table.coded(name)) for name in columns]
        labels = {text for levels, _ in forms for text in levels.texts}
        codes = {text for _, coded in forms for text in coded.texts}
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
            levels.where(by_label.__contains__) | coded.where(by_code.__contains__)
            for levels, coded in forms
        ]


def _spelled(text: str) -> str:
    return spelling(without_point(text))


def _alike(labels: set[str], value: str, form: Callable[[str], str]) -> set[str]:
    return {label for label in labels if form(label) == form(value)}


def filters_of(roles: Roles) -> list[Filter]:
    return [Filter(*pair) for pair in roles.options.filter.items()]
