"""What the workbook library drops, written into the cells so that it comes through.

That is superscripts, formulas with no saved value, and the scale of cells that hold 74300 and show 74.3.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from html import unescape
from typing import Any

from tempo_sql.readers.formats.marks import LOWER, RAISE, UNSAVED
from tempo_sql.regexes import regex

_MARKED = RAISE.encode() + b"%b" + LOWER.encode()
_XLSX_RUN = regex(
    rb"""(<(?:\w+:)?vertAlign val=["']superscript["'](?>(?:[^<]|<(?!/(?:\w+:)?rPr>))*)</[\w:]+>\s*"""
    rb"<(?:\w+:)?t(?: [^>/]*)?>)([^<]*)"
)
# A formula whose result is empty text has the type "str" and an empty value.
_XLSX_UNSAVED = regex(
    rb"<((?:\w+:)?)c\b([^>]*)(?<!/)>\s*<\1f\b[^>]*(?:/>|(?<!/)>[^<]*</\1f>)\s*"
    rb"(<\1v\s*/>|<\1v></\1v>)?\s*</\1c>"
)
_ODS_RAISED_STYLE = regex(
    rb'<style:style [^>]*style:name="([^"]+)"[^>]*>\s*<style:text-properties [^>]*'
    rb'style:text-position="(?:super|[1-9])'
)
_ODS_SPAN = regex(rb'(<text:span text:style-name="([^"]+)">)([^<]*)')
_STYLES = "xl/styles.xml"
_FORMAT = regex(r'<(?:\w+:)?numFmt (?=[^>]*numFmtId="(\d+)")[^>]*formatCode="([^"]*)"')
_CELL_STYLES = regex(r"<(?:\w+:)?cellXfs\b.*?cellXfs>", re.DOTALL)
_STYLE = regex(r'<(?:\w+:)?xf\b(?:[^>]*?numFmtId="(\d+)")?')
# Each comma after the last digit divides by 1,000. With a suffix, as in 74.3k, the cell says so itself.
_SCALING = regex(r"[#0?,. \\]*[#0?](,+)(?:\.[0#]+)?(?:_.|\\? )*(?:;|$)")
_NUMBER = regex(
    rb'(<(?:\w+:)?c (?![^>]*\bt="[^n])[^>]*\bs="(\d+)"[^>]*(?<!/)>'
    rb"(?:<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*<[^>]*>))?<(?:\w+:)?v>)([^<]+)"
)


def marked_package(content: bytes) -> bytes:
    """An xlsx or ods file, with superscripts and unsaved formulas marked, and numbers as shown."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        changed = {}
        divisors = divisors_by_style(archive)
        for name in archive.namelist():
            if re.search(r"(?:worksheets/[^/]*|sharedStrings|^content)\.xml$", name, re.IGNORECASE):
                part = archive.read(name)
                marked = _marked_ods(part) if name == "content.xml" else _marked_xlsx(part)
                marked = as_shown(marked, divisors)
                if marked != part:
                    changed[name] = marked
        if not changed:
            return content
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                copy.writestr(name, changed.get(name) or archive.read(name))
    return stream.getvalue()


def _marked_xlsx(part: bytes) -> bytes:
    if b"superscript" in part:
        part = _XLSX_RUN.sub(lambda run: run[1] + _MARKED % run[2], part)
    has_formulas = any(end in part for end in (b"</f>", b":f>"))
    return _XLSX_UNSAVED.sub(_unsaved, part) if has_formulas else part


def _unsaved(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, value = cell.groups()
    if value and b't="str"' in attributes:
        return cell[0]
    attributes = re.sub(rb' t="\w*"', b"", attributes) + b' t="str"'
    return b"<%bc%b><%bv>%b</%bv></%bc>" % (
        (prefix, attributes, prefix, UNSAVED.encode(), prefix, prefix)
    )


def _marked_ods(part: bytes) -> bytes:
    raised = set(_ODS_RAISED_STYLE.findall(part))
    return _ODS_SPAN.sub(lambda s: s[1] + _MARKED % s[3] if s[2] in raised else s[0], part)


def marked_xls_cells(content: bytes, sheet_name: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and marked text of each cell of an xls sheet that has a superscript."""
    book = _xls_with_superscripts(content)
    if book is None:
        return
    sheet = book.sheet_by_name(sheet_name)
    for (row, column), runs in sheet.rich_text_runlist_map.items():
        text = sheet.cell_value(row, column)
        runs = [(0, book.xf_list[sheet.cell_xf_index(row, column)].font_index), *runs]
        ends = [start for start, _ in runs[1:]] + [len(text)]
        pieces = [
            f"{RAISE}{text[start:end]}{LOWER}"
            if book.font_list[font].escapement == 1
            else text[start:end]
            for (start, font), end in zip(runs, ends, strict=True)
        ]
        yield row, column, "".join(pieces)


@lru_cache(maxsize=1)
def _xls_with_superscripts(content: bytes) -> Any:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    return book if any(font.escapement == 1 for font in book.font_list) else None


def divisors_by_style(archive: zipfile.ZipFile) -> dict[int, int]:
    styles = archive.read(_STYLES).decode(errors="replace") if _STYLES in archive.namelist() else ""
    by_format = {
        number: 1000 ** len(found[1])
        for number, code in _FORMAT.findall(styles)
        if (found := _SCALING.match(unescape(code)))
    }
    formats = _STYLE.findall("".join(_CELL_STYLES.findall(styles))) if by_format else []
    return {at: by_format[number] for at, number in enumerate(formats) if number in by_format}


def as_shown(sheet: bytes, divisors: dict[int, int]) -> bytes:
    def divided(cell: re.Match[bytes]) -> bytes:
        divisor = divisors.get(int(cell[2]))
        return cell[1] + b"%r" % (float(cell[3]) / divisor) if divisor else cell[0]

    return _NUMBER.sub(divided, sheet) if divisors else sheet
