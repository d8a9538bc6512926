"""A document's text, in the encoding that the user gives or the file declares."""

import codecs
import re

from tempo_sql.files.text import Decoded, decode
from tempo_sql.readers.formats.pc_axis import is_pc_axis
from tempo_sql.readers.formats.tagged import is_tagged

_CODE_PAGES = ("iso", "cp", "koi", "mac", "big", "gb", "euc", "shift")
# By the WHATWG's Encoding Standard, these labels declare Windows' extensions of them.
_DECLARED_AS = {"iso8859-1": "cp1252", "euc_kr": "cp949", "gb2312": "gbk", "shift_jis": "cp932"}
_REMEDY = "Give --encoding its code page, such as cp1252, cp1250 or cp1251"


def text_of(file: str, content: bytes, given: str | None = None) -> Decoded:
    return decode(file, content, given or _declared(content), _REMEDY)


def code_page_note(code_page: str | None) -> str:
    """Return the clause of a description that names the code page, if there is one."""
    return f"; text read as {code_page}" if code_page else ""


def _declared(content: bytes) -> str | None:
    """Return the code page that a page or a PC-Axis file names. Unicode is left to be detected."""
    head = content[:20_000].decode("latin-1")
    keyword = "charset|encoding" if is_tagged(head) else "CODEPAGE" if is_pc_axis(head) else None
    found = keyword and re.search(rf"""(?ia)(?:{keyword})\s*=\s*["']?([\w-]+)""", head)
    try:
        name = codecs.lookup(found[1]).name if found else ""
    except LookupError:
        return None
    return _DECLARED_AS.get(name, name) if name.startswith(_CODE_PAGES) else None
