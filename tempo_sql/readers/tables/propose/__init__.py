"""Cells become a recipe, with the evidence for each choice and a list of doubts.

Three rules hold throughout. A label is understood only when all of it is. A word counts only where
the column's other labels agree. A doubt that could change a number is never settled by a default.
"""

import re
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError, NotDataError, OpenChoicesError
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import Skipped
from tempo_sql.readers.formats.contents import KNOWN_FORMATS, Contents, contents_of
from tempo_sql.readers.tables.folding import fold, listed
from tempo_sql.readers.tables.labels import vocabulary as words
from tempo_sql.readers.tables.layout.pages import Page
from tempo_sql.readers.tables.propose.ages import with_both_bounds
from tempo_sql.readers.tables.propose.axes import find_age, find_year
from tempo_sql.readers.tables.propose.draft import Draft
from tempo_sql.readers.tables.propose.glossing import subject
from tempo_sql.readers.tables.propose.preview import looks_like_records, preview
from tempo_sql.readers.tables.propose.publishers import everyone
from tempo_sql.readers.tables.propose.sexes import ONLY_FATHERS, is_of_fathers
from tempo_sql.readers.tables.propose.sheets import drafts_of_cubes, drafts_of_pages, name_sheets
from tempo_sql.readers.tables.propose.tables import work_out
from tempo_sql.readers.tables.propose.writing import write_out
from tempo_sql.readers.tables.propose.years import find_month
from tempo_sql.readers.tables.recipes.flags import given_role
from tempo_sql.readers.tables.recipes.model import IN_A_RECIPE, OPEN, Recipe, Table
from tempo_sql.readers.tables.recipes.patterns import matches
from tempo_sql.readers.tables.refusals import UNSAID

_COVERS, _NOTE_CELLS, _MOST_QUESTIONS = 4, 300, 12


class Proposal(Struct, frozen=True):
    contents: Contents
    pages: list[Page]
    recipe: Recipe
    doubts: list[InputError]
    draft: Draft | None = None  # of its first table
    further_advice: str = ""  # for the end of a remedy

    @property
    def may_be_records(self) -> bool:
        """Whether the file may have one row a person, which no stored message may quote."""
        return self.draft is None or looks_like_records(self.draft)

    def refusal(self, recipe: str, errors: Sequence[InputError]) -> OpenChoicesError:
        """Returns one error that asks all the questions, with the draft and a preview."""
        first, *others = {(error.cause, error.remedy): error for error in errors}.values()
        remedy = first.remedy + self.further_advice
        for other in others[:_MOST_QUESTIONS]:
            place = f"line {other.line}: " * bool(other.line)
            place = f"{other.file}: {place}" if other.file != first.file else place
            remedy += f".\nAlso, {place}{other.cause}. {other.remedy}"
        if code_page := self.contents.code_page:
            remedy += f".\nIt was read as {code_page}. If its letters look wrong, give --encoding"
        sheets = self.draft.table.sheets if self.draft else []
        own = (page for page in self.pages if any(matches(it, page.name or "") for it in sheets))
        page = next(own, next(iter(self.pages), None))
        refusal = OpenChoicesError(first.file, first.cause, remedy, recipe=recipe, line=first.line)
        refusal.preview, refusal.may_quote_records = preview(page, self.draft), self.may_be_records
        return refusal


def propose(document: Document, options: ReadOptions) -> Proposal | Skipped:
    for pattern, reason in everyone().skipped.items():
        if re.match(pattern.encode(), document.content):
            return Skipped(reason)
    file = document.name
    contents = contents_of(file, document.content, encoding=options.encoding)
    recipe = Recipe(encoding=options.encoding, delimiter=contents.delimiter)
    sheets = [sheet for sheet in contents.sheets if not sheet.is_hidden]
    if options.sheet and contents.format == "workbook":
        sheets = [contents.sheet(options.sheet)]
    pages = list(map(Page.of, sheets))
    drafts, doubts = drafts_of_pages(contents, pages, options)
    drafts += drafts_of_cubes(contents, options)
    if not drafts:
        return _without_header(contents, pages, recipe, doubts)

    chosen = _worked_out(drafts, pages, contents.delimiter)
    read = [page.name or "" for page in pages if any(page.name in d.table.sheets for d in chosen)]
    other_sheets = "; or choose another with --sheet" if doubts and len(pages) > 1 else ""
    are_places = given_role(options, "sheet") == "region" and not options.population
    if len(chosen) > 1 and read:
        other_sheets = f"; or choose one of {listed(read, 12)} with --sheet"
        if not (are_places or options.population):
            other_sheets += "; or, if each sheet is a place, give --column sheet=region"
    rivals = [] if are_places else _rivals(file, chosen)
    doubts += rivals or [doubt for draft in chosen for doubt in draft.doubts]
    recipe = replace(recipe, **chosen[0].publisher.recipe, tables=[draft.table for draft in chosen])
    warnings = [warning for draft in chosen for warning in draft.warnings]
    recipe.warnings = list(dict.fromkeys(recipe.warnings + warnings))
    recipe.populations = {code: its for draft in chosen for code, its in draft.populations.items()}
    if contents.format == "workbook":
        name_sheets(recipe, contents, is_chosen=bool(options.sheet))
    return Proposal(contents, pages, recipe, doubts, chosen[0], other_sheets)


def _worked_out(drafts: list[Draft], pages: list[Page], delimiter: str | None) -> list[Draft]:
    """The tables to read. `--measure` chooses among those that say what they are."""
    chosen = _tables_by_age(drafts)
    # Notes on other sheets are about the table only if there is just one.
    covers = [page for page in pages if page.name not in (None, *chosen[0].table.sheets)]
    cells = (cell for page in covers[:_COVERS] for cell in page.grid.cells[:_NOTE_CELLS])
    notes = [cell for cell in cells if isinstance(cell, str)] if len(drafts) == 1 else []
    for draft in chosen:
        month = None if draft.age else find_month(draft)
        if draft.age or month:
            work_out(draft, month, notes, delimiter)
        else:
            draft.doubts = draft.doubts or [InputError(draft.cube.file, *UNSAID["age"])]
            write_out(draft)
    return [draft for draft in chosen if "measure" not in draft.overruled] or chosen


def _tables_by_age(drafts: list[Draft]) -> list[Draft]:
    """Pass over covers and notes; of a known publisher's tables, take its main one."""
    for draft in drafts:
        draft.age = (found := find_age(draft)) and with_both_bounds(draft, found)
        draft.year = find_year(draft)
        is_vouched = draft.age and (draft.age.given or draft.age.is_named(words.MOTHER))
        if draft.age and is_of_fathers(" ".join(draft.title)) and not is_vouched:
            remedy = f"Download it by the mother's age, or give --column '{draft.age.key}=age'"
            draft.doubt(ONLY_FATHERS, remedy)
            draft.age = None
    by_age = [draft for draft in drafts if draft.age]
    main = [
        draft
        for draft in by_age
        if (pattern := draft.publisher.main_table)
        and any(re.search(pattern, fold(text)) for text in (draft.cube.file, *draft.title))
    ]
    return main or by_age or [draft for draft in drafts if find_month(draft)] or drafts[:1]


def _rivals(file: str, drafts: list[Draft]) -> list[InputError]:
    """Tables of one measure under different titles may be of different people."""
    subjects: dict[str, str] = {}
    for draft in drafts:
        own = subject(" ".join(draft.title))
        said = {it.get("measure") for column in draft.columns for it in column.meanings.values()}
        for measure in {draft.table.measure, *said} - {None, OPEN, "tfr"}:
            if subjects.setdefault(f"{measure} {draft.table.stock_date}", own) != own:
                cause = "has several tables of the same measure"
                return [InputError(file, cause, "Save each on its own")]
    return []


def _without_header(
    contents: Contents, pages: list[Page], recipe: Recipe, faults: list[InputError]
) -> Proposal:
    """A draft for numbers that have no labels, or that could not be cut."""
    page = next((page for page in pages if page.numbers.size and page.numbers.mean() > 0.5), None)
    if not faults and (page is None or len(page.grid.ids) < 5):
        raise NotDataError(contents.file, "holds no table of numbers under a header", KNOWN_FORMATS)
    table = Table(sheets=[page.name] if page and page.name else [], measure=OPEN, population=OPEN)
    table.evidence["header_rows"] = "the lines of the header, if there is one"
    table.roles = {"row number": "age", "column number": "year"}
    table.labels = {key: {"{n}": OPEN} for key in table.roles}
    table.evidence["row number", "{n}"] = '"{n+14}" if the first row is age 15'
    table.evidence["column number", "{n}"] = '"{n+1999}" if the first column is 2000'
    recipe.tables = [table]
    remedy = f"Give the labels in {IN_A_RECIPE}"
    doubt = InputError(contents.file, "has numbers, but no header", remedy)
    return Proposal(contents, pages, recipe, faults or [doubt])
