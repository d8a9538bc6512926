"""A user's SQL file as text."""

import codecs

from tempo_sql.files.text import decode


def decode_sql(content: bytes, file: str) -> str:
    """No encoding is guessed, since a wrong guess would change the labels that a query compares."""
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return decode(file, content, "utf-16" if is_utf16 else "utf-8").text
