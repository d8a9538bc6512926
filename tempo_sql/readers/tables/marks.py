"""What stands in a cell: a number, a symbol for a missing one, and the publisher's flags."""

from tempo_sql.readers.formats.grid import Cell
from tempo_sql.readers.formats.numbers import is_number, split_flags
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.recipes.model import DASHES, FLAGS, Table
from tempo_sql.regexes import regex

_PLAIN_NUMBER = regex(r"[0-9]+(?:\.[0-9]+)?")

_SYMBOLS = regex(r"[.:…/*·•-]*|\([.:]+\)|#N/A")
_FOOTNOTE = regex(r"(?i) ?(?:\[(?:note )?\d\d?\]|\(\d\)|(?<![\d(])\d\)|[*†‡]+)$")
_LETTERS = regex(r"[(\[]?([a-z]{1,5})[)\]]?(?::|\||$)")
_KNOWN_LETTERS = set("bcdefimnprsuz")  # Eurostat's
_USUAL_LETTERS = {"b": "break", "e": "estimated", "p": "provisional"}
_SDMX_STATUSES = _USUAL_LETTERS | {"f": "projected", "i": "estimated"}
_SHORTENED = {"est": "estimated", "prov": "provisional", "prel": "provisional", "proj": "projected"}


def flags_in(mark: str, table: Table, column: str = "") -> list[str]:
    """Returns the flags in letters such as "bp", or in a recipe's own terms."""
    text = fold(mark)
    # Rates may rest on projected women, so a whole note does not say that they are projected.
    if terms := [it for it in FLAGS if it in text and (it != "projected" or len(text.split()) < 4)]:
        return terms
    letters = found[1] if (found := _LETTERS.match(text)) else ""
    if shortened := [flag for start, flag in _SHORTENED.items() if letters.startswith(start)]:
        return shortened
    is_status = fold(column).startswith("obs status")
    known = table.flag_letters or (_SDMX_STATUSES if is_status else _USUAL_LETTERS)
    # Flags are written once each and in order, unlike the letters of "year" or "dec".
    is_run = list(letters) == sorted(_KNOWN_LETTERS.intersection(letters))
    is_run |= len(known.keys() & set(letters)) == len(letters) < 3
    return sorted({known[letter] for letter in letters if letter in known}) if is_run else []


def without_footnote(label: str) -> str:
    """Less a mark such as "1)", "[note 3]" or "*", which can be nothing else."""
    return _FOOTNOTE.sub("", label) or label


def is_symbol(text: str) -> bool:
    """Whether a cell is blank or has only signs that stand for no number in any language."""
    return bool(_SYMBOLS.fullmatch(text)) or text in DASHES


def holds_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or _PLAIN_NUMBER.fullmatch(cell):
        return True
    return is_number(split_flags(cell)[0])
