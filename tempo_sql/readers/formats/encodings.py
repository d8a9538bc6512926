"""A document's text, in the encoding that the user gives or the file declares."""

import codecs
import re

from tempo_sql.errors import RecordError
from tempo_sql.files.text import encoding_of, is_unicode
from tempo_sql.readers.formats.px_keywords import is_pc_axis
from tempo_sql.readers.formats.tagged import is_tagged

_CODE_PAGES = ("iso", "cp", "koi", "mac", "big", "gb", "euc", "shift")


def text_of(file: str, content: bytes, given: str | None = None) -> tuple[str, str | None]:
    """Return the text, and its code page unless it is Unicode."""
    check_encoding(file, given)
    encoding = encoding_of(content, given or _declared(content))
    return content.decode(encoding, errors="replace"), None if is_unicode(encoding) else encoding


def check_encoding(file: str, encoding: str | None) -> None:
    try:
        b"a".decode(encoding or "ascii", errors="replace")
    except (LookupError, ValueError):
        remedy = "Give --encoding a name such as cp1250, cp1251 or iso-8859-2"
        raise RecordError(file, f"{encoding!r} is not an encoding", remedy) from None


def _declared(content: bytes) -> str | None:
    """A file that declares UTF-8 and is none was saved again, so only a code page counts."""
    head = content[:20_000].decode("latin-1")
    keyword = "charset|encoding" if is_tagged(head) else "CODEPAGE" if is_pc_axis(head) else None
    found = keyword and re.search(rf"""(?ia)(?:{keyword})\s*=\s*["']?([\w-]+)""", head)
    try:
        name = codecs.lookup(found[1]).name if found else ""
    except LookupError:
        return None
    return name if name.startswith(_CODE_PAGES) else None
