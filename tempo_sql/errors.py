"""Failures that a user can mend. Each reads as one message: where, cause, remedy."""

import contextlib
from collections.abc import Iterator

from tempo_sql.regexes import regex

# As DuckDB, a UDF within it, a new thread and the loader of libraries put it.
_OUT_OF_MEMORY = regex(
    "Out of Memory|MemoryError|bad_alloc|Cannot allocate memory|can't start new thread|failed to map"
)


class TempoError(Exception):
    """The base of every expected failure."""


class InputError(TempoError):
    """A file or download that cannot be used as it is."""

    may_quote_records = False  # set by `reading_records`

    def __init__(
        self,
        file: str,
        cause: str,
        remedy: str,
        *,
        line: int | None = None,
        column: str | int | None = None,
    ) -> None:
        super().__init__(f"{place(file, line, column)}: {cause}. {remedy}.")
        self.file, self.line, self.column = file, line, column
        self.cause, self.remedy = cause, remedy


class RecordError(InputError):
    """A fault among people's records, worded without any of their content."""


class NotDataError(InputError):
    """A file that holds no fertility data at all. Within a folder or archive it is skipped."""


class OpenChoicesError(InputError):
    """A table that could be read in several ways. `recipe` is the proposal, with the choices marked."""

    preview = ""  # its first rows and a query to start from, which only `load` by hand prints

    def __init__(
        self, file: str, cause: str, remedy: str, *, recipe: str, line: int | None = None
    ) -> None:
        super().__init__(file, cause, remedy, line=line)
        self.recipe = recipe


class LockedError(TempoError):
    """Another process is writing to the warehouse."""


class OutOfMemoryError(TempoError):
    """The process could not get the memory that a step needed."""

    def __init__(self) -> None:
        super().__init__("There is too little memory. Free some, or split the largest source.")


@contextlib.contextmanager
def memory_watched() -> Iterator[None]:
    """Turns each library's way of running out of memory into an OutOfMemoryError."""
    try:
        yield
    except TempoError:
        raise
    except Exception as error:
        if isinstance(error, MemoryError) or _OUT_OF_MEMORY.search(str(error)):
            raise OutOfMemoryError from None
        raise


def place(file: str, line: int | None = None, column: str | int | None = None) -> str:
    """Returns "FILE, line LINE, column COLUMN", with the parts that are known."""
    parts = {"line": line, "column": column}
    return file + "".join(f", {name} {part}" for name, part in parts.items() if part is not None)


@contextlib.contextmanager
def reading_records() -> Iterator[None]:
    """Marks each error raised within as one that may quote a person, unless it is a RecordError."""
    try:
        yield
    except InputError as error:
        error.may_quote_records = not isinstance(error, RecordError)
        raise


def loggable(error: Exception) -> str:
    """Returns what may be stored, published or logged of a failure."""
    if isinstance(error, InputError) and error.may_quote_records:
        return (
            f"{place(error.file, error.line, error.column)}: cannot be used. The cause may quote a "
            "record, so only `tempo-sql refresh --dry-run` shows it."
        )
    if isinstance(error, TempoError | OSError):
        return str(error)
    # Another library's words may quote whatever it was given.
    return f"An unforeseen {type(error).__name__} was raised. Report it as a bug."
