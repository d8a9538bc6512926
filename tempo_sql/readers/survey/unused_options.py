"""An option that has no effect is a slip, which must not pass for what was meant."""

from collections.abc import Sequence

from tempo_sql.config.keys import flag_for
from tempo_sql.errors import RecordError
from tempo_sql.readers.survey.date_columns import Conventions
from tempo_sql.readers.survey.records import Records
from tempo_sql.readers.survey.roles import IGNORE, Roles, matches

_FOR_HISTORIES = (
    "window", "max_parity", "births", "spells", "interview", "date_order", "missing", "calendar",
)  # fmt: skip
_FORMAT_OPTIONS = {
    "sheet": "it is no workbook",
    "encoding": "the format says how its text is encoded",
    "decimal": "the format stores numbers as numbers",
}


def unused(file: str, option: str, why: str) -> RecordError:
    return RecordError(file, f"{option} has no effect: {why}", "Correct it, or leave it out")


def refuse_options_for_histories(table: Records, roles: Roles) -> None:
    for name in _FOR_HISTORIES:
        if getattr(roles.options, name):
            cause = f"holds cells, but {flag_for(name)} is for birth histories"
            raise RecordError(table.file, cause, "Leave it out")


def refuse_unused_options(tables: Sequence[Records], roles: Roles) -> None:
    """Once everything is read."""
    file, options = tables[0].file, roles.options
    for name, why in _FORMAT_OPTIONS.items():
        if getattr(options, name) and not any(name in table.options for table in tables):
            raise unused(file, f"--{name}", why)
    used = [
        (name, roles.account.roles_of(table.file, name))
        for table in tables
        for name in table.header
    ]
    for pattern, role in options.column.items():
        named = [(name, uses) for name, uses in used if matches(name, pattern)]
        if all(roles.stating(name) != pattern for name, _ in named):
            raise unused(
                file, f"--column {pattern}={role}", "an earlier --column takes its columns"
            )
        if roles.stated(named[0][0]) != IGNORE and not any(uses for _, uses in named):
            why = f"{role} has no use in a table like the one that holds {named[0][0]}"
            raise unused(file, f"--column {pattern}={role}", why)
    for name, value in options.filter.items():
        columns = roles.filter_columns([column for column, _ in used], name)
        if not any("--filter" in uses for column, uses in used if column in columns):
            raise unused(file, f"--filter {name}={value}", "it is about neither women nor births")


def refuse_unused_date_options(file: str, conventions: Conventions) -> None:
    options = conventions.roles.options
    if options.date_order and not conventions.needs_order:
        raise unused(file, "--date-order", "no date is written like 01/02/1990")
    for code in options.missing:
        if code not in conventions.codes_met:
            raise unused(file, f"--missing '{code}'", "no column of dates holds it")
