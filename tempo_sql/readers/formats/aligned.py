"""Text whose columns are set apart by spaces."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tempo_sql.errors import InputError
from tempo_sql.readers.formats.numbers import is_number
from tempo_sql.regexes import regex

_WORD = regex(r'"[^"]*"|\S+')
_PHRASE = regex(r'"[^"]*"|\S+(?: [^\s"]+)*')  # two spaces end it
_RULE = regex(r"[-=_+ ]*[-=_]{4}[-=_+ ]*")
_YEARS = regex(r"\D*(?:\s(?:19|20)\d\d)(?:\s+(?:19|20)\d\d)+\s*")  # a header, though of figures
_NO_VALUE = regex(r"[-–:.…]+|NA|NaN")
_SAMPLE_CHARACTERS, _SAMPLE_LINES, _FEWEST_ROWS = 200_000, 300, 3


class _Field(NamedTuple):
    text: str
    start: int
    end: int


def is_aligned(text: str) -> bool:
    """Whether the rows of figures have spaces between them, and no other delimiter."""
    lines = text[:_SAMPLE_CHARACTERS].splitlines()[:_SAMPLE_LINES]
    rows = [line for line in lines if not re.search(r"[\t;|]|\D,|,\D", line) and _is_row(line)]
    if len(rows) < _FEWEST_ROWS or 2 * len(rows) <= sum(map(_ends_in_digit, lines)):
        return False
    # Commas within figures are no delimiters, unless a header has as many of them.
    commas = _commonest([row.count(",") for row in rows])
    return not commas or not any(
        line.count(",") == commas and re.search(r"(?:^|\D),\S", line) for line in lines
    )


def aligned_rows(file: str, text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's fields. A title or a note is one field."""
    numbered = enumerate(re.split(r"\r*\n|\r", text), start=1)
    lines = {at: x.expandtabs() for at, x in numbered if x.strip() and not _RULE.fullmatch(x)}
    texts = list(lines.values())
    columns = _Columns([line for line in texts[:_SAMPLE_LINES] if _is_row(line)])
    is_in_table = False
    for (number, line), following in zip(lines.items(), [*texts[1:], ""], strict=False):
        is_row = _is_row(line) and len(columns.split(line)) > 1
        is_header = not is_in_table and _is_row(following) and not _YEARS.fullmatch(following)
        cells = columns.header(line) if is_header else None
        if cells is None and (is_row or columns.is_padded):
            cells = columns.row(line)
        if cells is None and is_row and is_in_table:
            count = len(columns.split(line))
            cause = (
                f"has {count} fields that do not line up with the table's {columns.width} columns"
            )
            raise InputError(file, cause, "Mend the line, or save the table as CSV", line=number)
        is_in_table = cells is not None and (is_row or is_header)
        yield number, cells or [line]


class _Columns:
    """As the first rows of figures show them."""

    def __init__(self, rows: Sequence[str]) -> None:
        self.is_padded = 2 * sum("  " in row.strip() for row in rows) > len(rows)
        self.split: Callable[[str], list[_Field]] = _phrases if self.is_padded else _words
        sample = [self.split(row) for row in rows]
        counts = Counter(map(len, sample))
        # Blank cells make a padded row shorter; spaces in its label make any other row longer.
        repeated = [count for count, times in counts.items() if times > 1 and self.is_padded]
        self.width = max(repeated) if repeated else max(counts, key=counts.__getitem__, default=1)
        full = [fields for fields in sample if len(fields) == self.width]
        self._spans = [
            (min(field.start for field in column), max(field.end for field in column))
            for column in zip(*full, strict=True)
        ]
        self._has_one_label = 2 * sum(_labels(fields) == 1 for fields in full) > len(full)

    def row(self, line: str) -> list[str] | None:
        fields = self.split(line)
        if len(fields) == self.width:
            return [field.text for field in fields]
        if self.is_padded:
            return _by_position(fields, self._spans)
        return _from_the_right(fields, self.width) if self._has_one_label else None

    def header(self, line: str) -> list[str] | None:
        if self.is_padded and (cells := self.row(line)):
            return cells
        words = [word.text for word in _words(line)]
        if len(words) == self.width - 1 and (line[0] == '"' or all(map(_is_figure, words))):
            return ["", *words]  # nothing stands over the labels
        return words if len(words) == self.width else None


def _is_figure(text: str) -> bool:
    return text.isdecimal() or is_number(text) or bool(_NO_VALUE.fullmatch(text))


def _ends_in_digit(line: str) -> bool:
    return line.rstrip()[-1:].isdigit()


def _is_row(line: str) -> bool:
    """It ends in figures or is mostly made of them, unlike a sentence that has one."""
    words = line.split()
    if len(words) < 2:
        return False
    if _is_figure(words[-1]):
        return len(words) <= 3 or _is_figure(words[-2]) or f"  {words[-1]}" in line
    return any(map(_is_figure, words)) and 2 * sum(w[0].isdigit() for w in words) > len(words)


def _commonest(counts: Sequence[int]) -> int:
    return Counter(counts).most_common(1)[0][0]


def _words(line: str, start: int = 0, end: int = 1 << 30) -> list[_Field]:
    return [_Field(word[0].strip('"'), *word.span()) for word in _WORD.finditer(line, start, end)]


def _phrases(line: str) -> list[_Field]:
    """One space stands within a label or a number, or between figures that fill their columns."""
    fields = []
    for phrase in _PHRASE.finditer(line):
        parts = phrase[0].split()
        if len(parts) > 1 and all(map(is_number, parts)) and not is_number(phrase[0]):
            fields += _words(line, *phrase.span())
        else:
            fields.append(_Field(phrase[0].strip('"'), *phrase.span()))
    return fields


def _labels(fields: Sequence[_Field]) -> int:
    """How many fields there are up to the last that is no figure."""
    return max((at for at, f in enumerate(fields, 1) if not _is_figure(f.text)), default=0)


def _by_position(fields: Sequence[_Field], spans: Sequence[tuple[int, int]]) -> list[str] | None:
    """Each field in the one column that it stands in, if they all do."""
    cells = [""] * len(spans)
    for field in fields:
        under = [
            at for at, span in enumerate(spans) if field.start < span[1] and span[0] < field.end
        ]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = field.text
    return cells


def _from_the_right(fields: Sequence[_Field], width: int) -> list[str] | None:
    """The figures fill their columns, and the words before them are one label."""
    label = fields[: len(fields) - width + 1]
    if len(fields) < width or not 0 < _labels(fields) <= len(label):
        return None
    if _labels(fields) < len(label) and not fields[_labels(fields) - 1].text.isalpha():
        return None  # "Under 20" is a label, but "20-24 5" has a figure too many
    return [" ".join(f.text for f in label), *(f.text for f in fields[len(label) :])]
