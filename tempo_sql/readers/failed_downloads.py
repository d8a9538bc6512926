"""Tells a server's error, saved in a file's place, from data and from documentation."""

import json
import re
from http import HTTPStatus
from pathlib import PurePath

from tempo_sql.errors import InputError
from tempo_sql.files.text import peek
from tempo_sql.readers.documents import Document
from tempo_sql.readers.formats.tagged import has_tagged_table
from tempo_sql.regexes import regex

_HEAD_BYTES = 16_384
_WEB_PAGE = regex(
    r"\s*(?>(?><\?xml[^>]*>\s*|<!--.*?-->\s*)*)<(!doctype html|html|head|body|title|center|h1)\b",
    re.IGNORECASE | re.DOTALL,
)
_XML_ERROR = regex(r"<(?:[\w-]+:)?(?:\w*(?:Error|Exception)\w*|[Ff]ault|errors?)[\s>]")
_JSON_ERROR_KEY = regex(r"error|fault$|exception|(?:message|msg|detail)$", re.IGNORECASE)
_STATUSES = "|".join(status.phrase for status in HTTPStatus if status >= 400)
_ERROR_OPENING = regex(rf"HTTP/|([45]\d\d\W+)?({_STATUSES}|(fatal )?error)\b", re.IGNORECASE)
_ERROR_WORDS = regex(
    rf"{_STATUSES}|error|exception|time[d -]*out|denied|unavailable|maintenance|try again|rate limit"
    r"|invalid|expired|no healthy upstream|no ?(records|results|data)",
    re.IGNORECASE,
)
_NEVER_A_TABLE = regex(
    r"(?<![a-z])(read[ _-]?me|licen[cs]e|copying|changelog|citation)(?![a-z])", re.IGNORECASE
)
_ABOUT_DATA = regex(r"note|meta|label|legend|code|flag|info|about|source|terms|schema", re.I)
_TEXT_TABLES = {".csv", ".tsv", ".tab"}
_OTHER_TABLES = {".ods", ".parquet", ".px", ".xls", ".xlsb", ".xlsx"}


def refuse_failed_download(document: Document) -> None:
    """What no reader should be asked about."""
    head = _head(document)
    if not head and len(document.content) < _HEAD_BYTES:
        raise InputError(document.name, "is empty", "Download it again")
    if _WEB_PAGE.match(head) and not has_tagged_table(peek(document.content)):
        raise InputError(
            document.name,
            "is an HTML page, not data: a login or error page was saved in its place",
            "Log in to the publisher's site and download it again",
        )
    if (head[:1] == "<" and _XML_ERROR.search(head[:1000])) or _is_json_error(head):
        raise _servers_error(document, head)


def refuse_error_text(document: Document) -> None:
    """For a file that holds no table. Prose may speak of errors, but it does not open with one."""
    head = _head(document)
    is_prose = not _is_short(head) or is_named_as_notes(document)
    if _ERROR_OPENING.match(head) or (not is_prose and _ERROR_WORDS.search(head[:300])):
        raise _servers_error(document, head)


def refuse_lost_table(document: Document) -> None:
    """For a file that holds no table: refuse it if, by its name, it should have."""
    head, name = _head(document), PurePath(document.name.lower().removesuffix(".gz"))
    if _ABOUT_DATA.search(name.stem):
        return
    is_unlike_text_table = _is_short(head) or head[:1] in "<{[" or _ERROR_WORDS.search(head[:100])
    is_other_format = not document.content.startswith((b"PK", b"PAR1", b"\xd0\xcf"))
    if (name.suffix in _TEXT_TABLES and is_unlike_text_table) or (
        name.suffix in _OTHER_TABLES and is_other_format
    ):
        cause = f"is named like a table, but holds none: it begins {_quoted(head)}"
        raise InputError(document.name, cause, "Download it again, or remove it")


def is_named_as_notes(document: Document) -> bool:
    return bool(_ABOUT_DATA.search(PurePath(document.name).stem))


def is_documentation(document: Document) -> bool:
    name = PurePath(document.name)
    is_table = name.suffix.lower() in _TEXT_TABLES | _OTHER_TABLES
    return document.is_member and not is_table and bool(_NEVER_A_TABLE.search(name.stem))


def _head(document: Document) -> str:
    return peek(document.content[:_HEAD_BYTES]).strip()


def _is_short(head: str) -> bool:
    return len(head) < 1000 and len(head.splitlines()) <= 3


def _is_json_error(head: str) -> bool:
    """An object that has a message or a failing status, and no figures."""
    try:
        root = json.loads(head)
    except (RecursionError, ValueError):
        return False
    if isinstance(root, list) and len(root) == 1:
        root = root[0]
    if not isinstance(root, dict) or root.get("dimension"):
        return False
    said = [key for key, value in root.items() if value and _JSON_ERROR_KEY.search(key)]
    has_rows = any(
        isinstance(v, list | dict) and len(v) > 2 for k, v in root.items() if k not in said
    )
    codes = [str(root.get(key)) for key in ("status", "code", "statusCode", "status_code")]
    has_failed = any(re.fullmatch(r"[45]\d\d|error|fail(ed|ure)?", code, re.I) for code in codes)
    return has_failed or root.get("success") is False or (bool(said) and not has_rows)


def _servers_error(document: Document, head: str) -> InputError:
    cause = f"is a server's error message, not data: {_quoted(head)}"
    return InputError(document.name, cause, "Download it again")


def _quoted(head: str) -> str:
    return repr(" ".join(re.sub(r"<[^>]*>", " ", head).split())[:120])
