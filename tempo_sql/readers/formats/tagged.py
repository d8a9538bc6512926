"""Tables in HTML or in Excel 2003's XML, which several offices' databases save as ".xls"."""

import re
from html.parser import HTMLParser

from tempo_sql.readers.formats.grid import Cell, check_size
from tempo_sql.readers.formats.marks import LOWER, RAISE
from tempo_sql.regexes import regex

Rows = list[list[Cell]]

_OPENING = regex(r"\s*<(?:[?!]|[a-z][\w:]*(?:\s*/?>|\s+[\w:-]+\s*=))", re.I | re.ASCII)
_FIGURE = regex(r">\s*\d[\d\s.,]{0,20}<")
_FEWEST_FIGURES = 10
_TYPED_NUMBER = regex(r"-?\d{1,20}(?:\.\d+)?(?:[eE][-+]?\d\d?)?")
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_LINES = ("caption", "div", "h1", "h2", "h3", "h4", "h5", "h6", "li", "p", "table")
_UNSEEN = ("comment", "script", "select", "style", "title", "xml")


def is_tagged(text: str) -> bool:
    return _OPENING.match(text) is not None


def has_tagged_table(text: str) -> bool:
    """Whether it has a table and some figures, unlike a page that reports an error."""
    table = re.search(r"<(?:\w+:)?table\b", text, re.IGNORECASE)
    return bool(table and len(_FIGURE.findall(text, table.end())) >= _FEWEST_FIGURES)


def tagged_sheets(file: str, text: str) -> dict[str, Rows]:
    """The rows of each worksheet. A page is one sheet, and its other text stands in rows too."""
    is_workbook = re.search(r"<(?:\w+:)?Worksheet\b[^>]*Name=", text) is not None
    parser = _Parser(file, has_prose=not is_workbook)
    parser.feed(text)
    parser.close()
    return parser.sheets


class _Parser(HTMLParser):
    """Offices' XML is often not well formed, so the lenient parser reads that too."""

    def __init__(self, file: str, *, has_prose: bool) -> None:
        super().__init__()
        self._file, self._has_prose = file, has_prose
        self._rows: Rows = []
        self.sheets = {"Table": self._rows} if has_prose else {}
        self._text: list[str] = []
        self._column: int | None = None  # of the cell that is open
        self._is_typed = False
        self._unseen: str | None = None
        self._covered_until: dict[int, int] = {}  # by column, the last row of a merged cell
        self._size = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = _bare(tag), {_bare(name): value or "" for name, value in attrs}
        if self._unseen or tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag == "worksheet" and not self._has_prose:
            self._rows = self.sheets.setdefault(given.get("name", ""), [])
            self._covered_until = {}
        elif tag in _ROWS:
            self._end_text()
            self._add_rows(max(_count(given, "index") - len(self._rows), 1))
        elif tag in _CELLS:
            self._end_text()
            self._begin_cell(given)
        elif tag == "data":
            self._is_typed = given.get("type") == "Number"
        elif tag == "sup":
            self._text.append(RAISE)
        elif tag == "br" or tag in _LINES:
            self._break_line()

    def handle_endtag(self, tag: str) -> None:
        tag = _bare(tag)
        if self._unseen:
            self._unseen = None if tag == self._unseen else self._unseen
        elif tag in (*_ROWS, *_CELLS, "table"):
            self._end_text()
        elif tag == "sup":
            self._text.append(LOWER)
        elif tag in _LINES:
            self._break_line()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def close(self) -> None:
        super().close()
        self._end_text()

    def _add_rows(self, count: int) -> None:
        check_size(self._file, cells=self._size, rows=len(self._rows) + count)
        self._rows += ([] for _ in range(count))

    def _begin_cell(self, given: dict[str, str]) -> None:
        """A merged cell's text goes to its first place, as in any workbook."""
        if not self._rows:
            self._add_rows(1)
        row, line = self._rows[-1], len(self._rows)
        column = max(_count(given, "index") - 1, len(row))
        while "index" not in given and self._covered_until.get(column, 0) >= line:
            column += 1
        end = column + (_count(given, "colspan") or _count(given, "mergeacross") + 1)
        self._size += end - len(row)
        check_size(self._file, cells=self._size, columns=end)
        if (below := _count(given, "mergedown") or _count(given, "rowspan") - 1) > 0:
            self._covered_until |= dict.fromkeys(range(column, end), line + below)
        row += [""] * (end - len(row))
        self._column, self._is_typed = column, False

    def _break_line(self) -> None:
        if self._column is None:
            self._end_text()
        else:
            self._text.append(" ")

    def _end_text(self) -> None:
        text = "".join(self._text).strip()
        if self._column is not None:
            is_figure = self._is_typed and _TYPED_NUMBER.fullmatch(text)
            self._rows[-1][self._column] = float(text) if is_figure else text
        elif text and self._has_prose:
            self._rows.append([text])
        self._text, self._column = [], None


def _bare(name: str) -> str:
    return name.rpartition(":")[2]


def _count(given: dict[str, str], name: str) -> int:
    text = given.get(name, "").strip()
    return int(text) if text.isdecimal() and len(text) < 10 else 0
