"""What a label says, in any language of the vocabulary in `words/`."""

from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels.ages import parse_ages
from tempo_sql.readers.tables.labels.bounds import bounds_of
from tempo_sql.readers.tables.labels.names import is_missing, names_total
from tempo_sql.readers.tables.labels.years import parse_periods

__all__ = [
    "bounds_of",
    "fold",
    "is_missing",
    "names_total",
    "parse_ages",
    "parse_periods",
]
