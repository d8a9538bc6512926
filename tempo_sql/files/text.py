"""Bytes to text, in the one place that decides on an encoding."""

import codecs
from typing import NamedTuple

import cchardet

from tempo_sql.errors import RecordError


class UndecodableError(RecordError):
    """Bytes that are no text in the encoding that was given or detected."""


class Decoded(NamedTuple):
    text: str
    code_page: str | None  # None for ASCII and Unicode


def decode(
    file: str, content: bytes, encoding: str | None = None, remedy: str = "Save it as UTF-8"
) -> Decoded:
    """Return the text in this encoding, or else in the one that cchardet detects."""
    name = encoding or cchardet.detect(content)["encoding"] or "utf-8"
    try:
        name = codecs.lookup(name).name
        text = content.decode(name).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UndecodableError(file, f"is not text in {name}", remedy, line=line) from None
    except (LookupError, ValueError):
        raise UndecodableError(file, f"{name!r} is no known encoding", remedy) from None
    return Decoded(text, None if name.startswith(("utf", "ascii")) else name)


def peek(content: bytes) -> str:
    """Return enough of a text to know its format by, whatever its encoding: it may lack accents."""
    return content.replace(b"\0", b"").decode("utf-8-sig", errors="ignore")
