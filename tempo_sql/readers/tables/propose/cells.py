"""How the cells are written: their decimal mark, their marks for zero and missing, their flags."""

from collections.abc import Sequence

import numpy as np

from tempo_sql.readers.formats.grid import Cell
from tempo_sql.readers.formats.numbers import (
    MARKS,
    OTHER_MARK,
    evident_decimal_mark,
    is_ambiguous,
    is_number,
    parse_number,
    split_flags,
)
from tempo_sql.readers.tables.folding import fold
from tempo_sql.readers.tables.labels import is_missing
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.labels.measures import flags_named
from tempo_sql.readers.tables.marks import flags_in, is_symbol
from tempo_sql.readers.tables.propose.draft import Draft
from tempo_sql.readers.tables.propose.measures import describing
from tempo_sql.readers.tables.refusals import NO_DECIMAL
from tempo_sql.regexes import regex

_NAMES = {mark: name for name, mark in MARKS.items()}
_DASH_EXPLAINED = regex(r"(?:^|[ ,;(])[\"'(]?-[\"')]?[ ,=:]+(.{,40})")
_SAMPLE = 5_000  # cells, which mostly show the mark


def propose_marks(draft: Draft) -> None:
    table, cube = draft.table, draft.cube
    odd = [cell for cell in cube.cells if isinstance(cell, str) and not cell[-1:].isdigit()]
    texts = dict.fromkeys(split_flags(cell)[0] for cell in odd)
    table.missing = [text for text in texts if not is_symbol(text) and is_missing(text)]
    legends = (_DASH_EXPLAINED.search(fold(line)) for line in draft.notes + draft.title)
    legend = next((found[0] for found in legends if found and words.ZERO.occur_in(found[1])), None)
    if legend:
        draft.decide("zero", ["-"], f"the file says {legend!r}")
    elif cube.dash_is_zero or draft.usual.get("zero"):
        draft.decide("zero", ["-"], "the custom of its format or publisher")
    for name in ("flag_letters", "absent", "open_width", "projected_from"):
        draft.set(name, None, "")
    if cube.decimal_mark or not any(isinstance(cell, str) for cell in cube.cells):
        return
    samples = [cube.cells[:_SAMPLE], cube.cells] if len(cube.cells) > _SAMPLE else [cube.cells]
    if draft.options.decimal:
        draft.set("decimal", None, "")
    elif mark := next(filter(None, (evident_decimal_mark(_numerals(it)) for it in samples)), None):
        draft.decide("decimal", _NAMES[mark], "as the cells show")


def settle_decimal(draft: Draft, is_comma_separated: bool) -> None:
    """Whether "1.234" has decimals or grouped thousands, where no cell shows it."""
    cube, seen = draft.cube, draft.seen()
    if cube.decimal_mark or draft.table.decimal:
        return
    texts = _numerals(cube.cells)
    is_unsure = np.array(list(map(_is_unsure, texts)))[cube.cell_index]
    counts = ~seen.where("measure", "rate", "tfr") & seen.where("scale", "")
    # None of the known publishers prints part of a person, and a comma in quotes is rarely a decimal one.
    grouping = ".," if "source" in draft.publisher.recipe else "," * is_comma_separated
    if seen["measure"].labels == ["women"] and is_unsure.sum() >= 5:  # nor is a stock to 3 decimals
        grouping = ".,"
    marks = {
        _mark_in([texts[at] for at in np.unique(cube.cell_index[rows])], are_counts, grouping)
        for rows, are_counts in ((counts, True), (~counts, False))
        if (rows & is_unsure).any()
    }
    if marks == {None}:  # the other populations and measures may tell
        whole = _numerals(draft.all_cells)
        marks = {evident_decimal_mark(whole) or _mark_in(whole, bool(counts.all()), grouping)}
    if len(marks) == 1 and None not in marks:
        draft.decide("decimal", _NAMES[str(marks.pop())], "by the sizes of the numbers")
    elif marks:
        at, (cause, remedy) = int(is_unsure.argmax()), NO_DECIMAL
        draft.leave_open(
            "decimal", cause.format(cell=cube.describe_cell(at)), remedy, line=cube.line_of(at)
        )


def _is_unsure(text: str) -> bool:
    return not text.isdecimal() and is_ambiguous(text)


def _mark_in(texts: list[str], are_counts: bool, grouping: str) -> str | None:
    """The decimal mark. Those in `grouping` are taken to group the thousands of counts."""
    unsure = list(filter(_is_unsure, texts))
    written = {mark for text in unsure for mark in ".," if mark in text}
    if len(written) != 1:
        return None
    other = OTHER_MARK[mark := written.pop()]
    plain = [int(text) for text in texts if text.isdecimal() and text != "0" and len(text) < 10]
    largest = max(plain, default=0)
    if not are_counts:  # among numbers with three decimals few are whole, as 987 is beside "1,024"
        runs_up = 500 <= largest < 1000 and 10 * sum(n >= 100 for n in plain) >= len(unsure)
        return other if runs_up else mark
    is_likely = 0 < largest < 1000 or mark in grouping  # counts are written plainly up to 999
    fits = not any(is_number(text) and parse_number(text, other) is None for text in texts)
    return other if is_likely and fits else None


def _numerals(cells: Sequence[Cell]) -> list[str]:
    return [split_flags(cell)[0] if isinstance(cell, str) else "" for cell in cells]


def propose_flags(draft: Draft) -> None:
    """As in "Births, provisional", and in words that the compiler does not know."""
    for column in describing(draft):
        if column is not draft.year and len(column.labels) < 100:
            column.say("flag", ["+".join(flags_named(label)) or None for label in column.labels])
    marks = [(column.key, column.written) for column in draft.columns if column.given == "flag"]
    marks += [("marks", draft.cube.status.labels)] if draft.cube.status else []
    for key, labels in marks:
        for label in labels[:100]:
            by_letter, named = (
                set(flags_in(label, draft.table, key)),
                set(flags_named(label, is_mark=True)),
            )
            if named - by_letter and "drop" not in by_letter:
                meaning = f"flag {'+'.join(sorted(named | by_letter))}"
                draft.table.labels.setdefault(key, {})[label] = meaning
