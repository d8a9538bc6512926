"""Hands each document to the reader that knows its content."""

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError, NotDataError, RecordError
from tempo_sql.files.text import UndecodableError
from tempo_sql.readers.documents import Document, too_large
from tempo_sql.readers.facts import Reading, RecipeText, Skipped
from tempo_sql.readers.failed_downloads import (
    is_documentation,
    is_named_as_notes,
    refuse_error_text,
    refuse_failed_download,
    refuse_lost_table,
)
from tempo_sql.readers.hfd import read_hfd
from tempo_sql.readers.hfd.heading import NAMED_AS_DATA
from tempo_sql.readers.life_table import read_life_table
from tempo_sql.readers.plain_file import read_plain_file
from tempo_sql.readers.spellings import with_names_applied
from tempo_sql.readers.stff import read_stff


def read_document(
    document: Document, options: ReadOptions, recipe: RecipeText | None = None
) -> Reading | Skipped:
    if is_documentation(document):
        return Skipped("files of documentation")
    refuse_failed_download(document)
    try:
        reading = (
            _read_by_query(document, options)
            or read_hfd(document, options)
            or read_plain_file(document, options, bool(recipe))
            or read_stff(document, options)
            or read_life_table(document, options)
            or _read_national(document, options, recipe)
        )
        if isinstance(reading, Skipped):
            return reading
        return with_names_applied(document.name, reading, options)
    except MemoryError:
        raise too_large(document.name) from None
    except UndecodableError:
        if document.is_member and is_named_as_notes(document):
            return Skipped("files of notes in another encoding", is_unexpected=True)
        raise
    except NotDataError:
        refuse_error_text(document)
        if not document.is_member:
            raise
        if NAMED_AS_DATA.search(document.name):
            cause = "is named like HFD's data, but holds no table"
            raise InputError(document.name, cause, "Download it again") from None
        refuse_lost_table(document)
        return Skipped("files that hold no table", is_unexpected=True)


def _read_by_query(document: Document, options: ReadOptions) -> Reading | Skipped | None:
    if not options.sql:
        return None
    from tempo_sql.readers.query import read_by_query  # it needs the vocabulary, which is large

    try:
        return read_by_query(document, options.sql, options)
    except RecordError:
        if document.is_member and is_named_as_notes(document):
            return Skipped("files of notes that the query does not fit", is_unexpected=True)
        raise


def _read_national(
    document: Document, options: ReadOptions, recipe: RecipeText | None
) -> Reading | Skipped:
    from tempo_sql.readers.tables import read_national  # large, and not needed for HFD

    return read_national(document, options, recipe)
