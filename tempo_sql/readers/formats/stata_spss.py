"""Stata and SPSS files, through pyreadstat. Values keep their codes, and the labels come alongside."""

import contextlib
import io
import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Any

import pyarrow as pa

from tempo_sql.errors import RecordError
from tempo_sql.regexes import regex

_OLD_STATA = regex(rb"[\x68-\x73][\x01\x02]\x01\x00")
_SPSS = (b"$FL2", b"$FL3")
_ROWS_AT_ONCE = 100_000
_STATA_ZERO, _SPSS_ZERO = date(1960, 1, 1), date(1582, 10, 14)
_STATA_MONTH_ZERO = 721  # January 1960, as a century-month code
_DAY = 86_400

# What a number means under a display format, of which only the first letters matter.
_DATE_FORMATS: dict[str, Callable[[int], object]] = {
    r"%-?t?d": lambda days: _STATA_ZERO + timedelta(days),
    r"%-?t[cC]": lambda milliseconds: _STATA_ZERO + timedelta(milliseconds // (1000 * _DAY)),
    r"%-?tw": lambda weeks: date(1960 + weeks // 52, 1, 4) + timedelta(weeks=weeks % 52),
    r"%-?tm": lambda months: months + _STATA_MONTH_ZERO,
    r"%-?tq": lambda quarters: f"{1960 + quarters // 4}q{quarters % 4 + 1}",
    r"%-?th": lambda halves: f"{1960 + halves // 2}h{halves % 2 + 1}",
    r"[AEJS]?DATE|YMDHMS|MOYR|WKYR": lambda seconds: _SPSS_ZERO + timedelta(seconds // _DAY),
}


def is_labelled(content: bytes) -> bool:
    return content.startswith((*_SPSS, b"<stata_dta>")) or bool(_OLD_STATA.match(content))


def _written(value: str | float) -> str:
    """All digits are kept, since a long number may be an identifier."""
    return str(value).removesuffix(".0")


class LabelledFile:
    def __init__(self, file: str, content: bytes, encoding: str | None) -> None:
        self._file, self._content, self._encoding = file, content, encoding
        _, self._about = self._part(metadataonly=True)
        self.header: list[str] = self._about.column_names
        self.titles: dict[str, str | None] = self._about.column_names_to_labels
        self.labels = {
            name: {_written(code): label.strip() for code, label in codes.items()}
            for name, codes in self._about.variable_value_labels.items()
        }

    def read(self, names: list[str]) -> tuple[pa.Table, dict[str, set[str]]]:
        """Returns these columns as text, and the codes in each that the file declares missing."""
        parts, missing, rows = [], {name: set[str]() for name in names}, 0
        while True:
            values, _ = self._part(usecols=names, row_offset=rows, row_limit=_ROWS_AT_ONCE)
            parts.append(pa.table({n: self._texts(n, values[n], missing[n]) for n in names}))
            rows += len(parts[-1])
            if len(parts[-1]) < _ROWS_AT_ONCE or rows == self._about.number_rows:
                return pa.concat_tables(parts), missing

    def _texts(self, name: str, values: Sequence[Any], missing: set[str]) -> pa.Array:
        """Dates are written out. Stata's .a to .z are letters among numbers, and join `missing`."""
        about, labels = self._about, self.labels.get(name, {})
        form = about.original_variable_types[name] or ""
        convert = next((to for start, to in _DATE_FORMATS.items() if re.match(start, form)), None)
        is_text, ranges = (
            about.readstat_variable_types[name] == "string",
            about.missing_ranges.get(name, ()),
        )
        texts = {}
        for value in {value for value in values if value is not None and value == value}:
            texts[value] = text = value.strip() if isinstance(value, str) else _written(value)
            if isinstance(value, str) != is_text or any(
                r["lo"] <= value <= r["hi"] for r in ranges
            ):
                missing.add(text)
            elif convert and text not in labels:
                with contextlib.suppress(OverflowError, ValueError):
                    texts[value] = str(convert(int(value // 1)))
        return pa.array(list(map(texts.get, values)), pa.string())

    def _part(self, **which: Any) -> Any:
        try:
            import pyreadstat
        except ImportError:
            remedy = "Install it with: pip install pyreadstat"
            raise RecordError(self._file, "Stata and SPSS files need pyreadstat", remedy) from None
        reader = pyreadstat.read_sav if self._content.startswith(_SPSS) else pyreadstat.read_dta
        how: dict[str, Any] = {
            "output_format": "dict",
            "user_missing": True,
            "disable_datetime_conversion": True,
        }
        try:
            return reader(io.BytesIO(self._content), encoding=self._encoding, **how, **which)
        except (
            pyreadstat.ReadstatError,
            pyreadstat.PyreadstatError,
            ValueError,
            OverflowError,
        ) as error:
            cause = f"cannot be read as a Stata or SPSS file ({error})"
            raise RecordError(self._file, cause, "Save it again, or give --encoding") from None
