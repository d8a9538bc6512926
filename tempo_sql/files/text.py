"""Bytes to text, in the one place that decides on an encoding."""

import codecs
import re

import cchardet

_WESTERN = "cp1252"
# Browsers read these as Windows' extensions of them, and files rely on that.
_AS_BROWSERS_READ = {
    "iso8859-1": _WESTERN,
    "euc_kr": "cp949",
    "gb2312": "gbk",
    "shift_jis": "cp932",
}
# A few western names among numbers pass for these, in which hardly a table is saved.
_SELDOM_SAVED = re.compile(
    r"(?i)ibm.*|cp(437|7..|8[56].)|mac.*|iso-8859-([34]|1[03456])|windows-1258|viscii|johab"
)
_UNMARKED_UTF_16 = re.compile(rb"(?P<le>(?:[^\0]\0){4})|(?:\0[^\0]){4}")


def encoding_of(content: bytes, given: str | None = None) -> str:
    """Returns the codec of a text. What is `given` or declared yields to Unicode: files get resaved."""
    if found := _UNMARKED_UTF_16.match(content):
        return "utf-16-le" if found["le"] else "utf-16-be"
    if content.isascii() or _is_utf_8(content.decode(errors="replace")):
        return "utf-8-sig"
    detected = cchardet.detect(content)
    # Signs alone, such as a dash, are of no language, and so tell it nothing.
    name = ((detected["confidence"] or 0) > 0.3 and detected["encoding"]) or _WESTERN
    try:
        name = _WESTERN if _SELDOM_SAVED.fullmatch(name) else name
        name = codecs.lookup(name if is_unicode(name) else given or name).name
    except LookupError:
        return _WESTERN
    return _AS_BROWSERS_READ.get(name, name)


def _is_utf_8(text: str) -> bool:
    """A stray byte or a cut-off end does not outweigh the letters that are sound."""
    return len(text) - len(text.encode("ascii", errors="ignore")) > 2 * text.count("\ufffd")


def is_unicode(encoding: str) -> bool:
    return encoding.lower().startswith("utf")


def decode(content: bytes, given: str | None = None) -> str:
    return content.decode(encoding_of(content, given), errors="replace")
