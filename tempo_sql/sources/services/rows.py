"""Tables that come as rows of CSV: putting pages together, and keeping the selected rows."""

import csv
import io
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from tempo_sql.readers.formats.delimited import find_delimiter
from tempo_sql.sources.services.selection import Variable, selected
from tempo_sql.sources.web.failures import FetchError
from tempo_sql.sources.web.replies import Reply, check_size

_TIME_COLUMNS = ("TIME_PERIOD", "YEAR")
_REMEDY = "Try again later, or download the table and load that file"


@dataclass(frozen=True)
class Rows:
    header: list[str]
    rows: list[list[str]]
    delimiter: str = ","  # kept, since with a semicolon the decimal mark may be a comma

    @classmethod
    def of(cls, reply: Reply) -> "Rows":
        delimiter = find_delimiter(reply.start)
        try:
            text = io.StringIO(reply.read().decode("utf-8-sig"), newline="")
            reader = csv.reader(text, delimiter=delimiter, strict=True)
            lines = [[*map(sys.intern, row)] for row in reader if row]  # most cells repeat
        except (csv.Error, UnicodeError):
            raise FetchError("the reply is not CSV in UTF-8, or is cut off", _REMEDY) from None
        is_ragged = len(set(map(len, lines))) > 1
        if is_ragged or reply.start.lstrip().startswith(("<", "{")):
            raise FetchError("the reply is not a table, or is cut off", _REMEDY)
        if lines and not (reply.has_marked_end or reply.ends_a_line):
            raise FetchError("the reply is cut off within a line", _REMEDY)
        return cls(lines[0] if lines else [], lines[1:], delimiter)

    @classmethod
    def joined(cls, parts: Sequence["Rows"]) -> "Rows":
        parts = [part for part in parts if part.rows]
        if not parts:
            raise FetchError("the service has no data for this request", "Check the codes in it")
        if any(part.header != parts[0].header for part in parts):
            raise FetchError("the parts of the table have different columns", _REMEDY)
        return cls(
            parts[0].header, [row for part in parts for row in part.rows], parts[0].delimiter
        )

    def narrowed(
        self,
        select: Mapping[str, str],
        code_and_label: Callable[[str], tuple[str, str]] = lambda text: (text, text),
    ) -> "Rows":
        if not select:
            return self
        variables = []
        for at, (code, label) in enumerate(map(code_and_label, self.header)):
            values = dict(map(code_and_label, dict.fromkeys(row[at] for row in self.rows)))
            variables.append(
                Variable(code, label, values, code.upper() in _TIME_COLUMNS, is_ordered=False)
            )
        selection, rows = selected(variables, select), self.rows
        for at, variable in enumerate(variables):
            if len(kept := set(selection[variable.code])) < len(variable.values):
                rows = [row for row in rows if code_and_label(row[at])[0] in kept]
        return Rows.joined([Rows(self.header, rows, self.delimiter)])

    def as_reply(self) -> Reply:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.delimiter, lineterminator="\n")
        writer.writerows([self.header, *self.rows])
        check_size(text.tell())
        return Reply(io.BytesIO(text.getvalue().encode()))
