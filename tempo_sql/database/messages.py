"""DuckDB's errors about a user's query, in words that point the way."""

import difflib
import re
from collections.abc import Iterable

import duckdb

from tempo_sql.database.connection import PUBLIC_TABLES, Connection, column
from tempo_sql.errors import place

_WHERE_TO_LOOK = "`show tables` and `describe TABLE` list the names."

# These are raised before any row is read, and speak of the query, its files or the machine.
_ABOUT_THE_QUERY = (
    duckdb.BinderException,
    duckdb.CatalogException,
    duckdb.IOException,
    duckdb.NotImplementedException,
    duckdb.ParserException,
    duckdb.PermissionException,
)
# Our words for the others, by a phrase of DuckDB's.
_CAUSES = {
    "Out of Memory": "it needs more memory or disk than there is",
    "Expected Number of Columns": "the line has too many or too few fields",
    "unterminated quote": "a quote is not closed",
    "Invalid unicode": "the text is not UTF-8",
    "Malformed JSON": "the JSON is malformed",
    "Error when sniffing": "the file's layout cannot be told",
    "Schema mismatch": "the files' columns differ",
    "format specifier": "a text does not fit its date format",
    "Out of Range": "a value is out of range",
    "Conversion Error": "a value cannot be converted to its type",
    "Failed to cast": "a value cannot be converted to its type",
    "": "a value cannot be used",
}


def explained(connection: Connection, message: str) -> str | None:
    """Returns better words for a common mistake in a query of the warehouse, if it is one."""
    if raised := re.search(r"ValueError: (\w+: .*)", message):
        return f"{raised[1]}."
    table = re.search(r'Table with name "?([^\s"]+)"? does not exist', message)
    field = re.search(r'column "([^"]+)" (?:was )?not found|have a column named "([^"]+)"', message)
    if table:
        names = column(connection, f"select table_name from ({PUBLIC_TABLES})")
        return f"There is no table {table[1]}. {suggestion(table[1], names)}"
    if field:
        name = field[1] or field[2]
        candidates = re.findall(
            r'"(?:\w+\.)?(\w+)"', message.partition("Candidate bindings")[2].split("\n")[0]
        )
        everywhere = column(
            connection, "select column_name from duckdb_columns() where not internal"
        )
        hint = suggestion(name, candidates or [other for other in everywhere if other != name])
        return f"There is no column {name} in the tables queried. {hint}"
    if missing := re.search(r"Values were not provided for .*?parameters: (.*)", message):
        return (
            f"The query needs a value for {missing[1]}. Write $NAME, and give --param NAME=VALUE."
        )
    if 'syntax error at or near "check"' in message:
        return f'{message}\nThe column "check" must be quoted.'
    return None


def without_content(error: Exception, sql: str) -> str:
    """Returns why a query failed, and where. Of DuckDB's words it takes none that can hold a value."""
    text = str(error)
    first_line = text.partition("\n")[0].rstrip(".")
    if isinstance(error, _ABOUT_THE_QUERY):
        # A file without a header lends its first record to the columns as their names.
        return re.sub(r'"(.*?)"', lambda name: name[0] if _is_in(name[1], sql) else "…", first_line)
    if _is_in(f"'{first_line.partition('Error: ')[2]}'", sql):  # the query's own error('...')
        return first_line
    cause = next(words for phrase, words in _CAUSES.items() if phrase in text)
    files = re.findall(r'(?m)^  file = (.*)|^[\w :]+ (?:in|sniffing) file "(.*?)"', text)
    line = re.match(r'[\w :]+(?:CSV Error on Line:|in file ".*?",[\w ]* in line) (\d+)', text)
    named = re.findall(r'converting column "(.*?)"\.|from source column (.*)', text)
    name = next((name for name in map("".join, named) if _is_in(name, sql)), None)
    where = place("".join(files[-1]) if files else "", int(line[1]) if line else None, name)
    return f"{where.removeprefix(', ')}: {cause}" if where else cause


def _is_in(words: str, sql: str) -> bool:
    return words.lower() in sql.lower()


def suggestion(name: str, known: Iterable[str], otherwise: str = _WHERE_TO_LOOK) -> str:
    spellings = {other.lower(): other for other in known}
    nearest = difflib.get_close_matches(name.lower(), sorted(spellings), n=3, cutoff=0.5)
    return (
        f"Did you mean {' or '.join(map(spellings.__getitem__, nearest))}?"
        if nearest
        else otherwise
    )


def line_of(error: Exception) -> int | None:
    found = re.search(r"(?m)^LINE (\d+):", str(error))
    return int(found[1]) if found else None
