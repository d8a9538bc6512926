"""Any statistical office's table of births, women or fertility rates.

    cells ─┬─ propose ─▶ recipe ─┐
           └─────────────────────┴─ compiler ─▶ SELECT ─▶ plain table

`propose` guesses, with the words in `labels` and the data in `publishers`. `compiler` follows one
of the `recipes`, and is the only way to facts.
"""

from contextlib import nullcontext
from functools import partial

from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError, reading_records
from tempo_sql.files.text import UndecodableError
from tempo_sql.readers.documents import Document
from tempo_sql.readers.facts import Reading, RecipeText, Skipped
from tempo_sql.readers.formats.contents import Contents, contents_of
from tempo_sql.readers.tables.compiler import read_by_recipe
from tempo_sql.readers.tables.recipes.flags import check_flags, settled_by, with_flags
from tempo_sql.readers.tables.recipes.model import Recipe
from tempo_sql.readers.tables.recipes.parsing import parse_recipe
from tempo_sql.readers.tables.recipes.writing import write_recipe
from tempo_sql.readers.tables.refusals import RecipeMismatchError


def read_national(
    document: Document, options: ReadOptions, recipe: RecipeText | None = None
) -> Reading | Skipped:
    check_flags(document.name, options)
    if recipe is None:
        return _read_by_proposal(document, options)
    given = parse_recipe(recipe, settled_by(options))
    used = with_flags(given, options)
    text = recipe.text if used == given else write_recipe(used)
    with reading_records() if any(table.each_row for table in used.tables) else nullcontext():
        contents = _contents(document, used, is_kept_page=not options.encoding)
        try:
            reading = read_by_recipe(contents, used, document.stored_digests, options.rename)
            return replace(reading, recipe=text)
        except RecipeMismatchError as error:
            remedy = (
                f"{error.remedy}. The recipe is {recipe.file}; without it, load proposes a new one"
            )
            raise InputError(
                error.file, error.cause, remedy, line=error.line, column=error.column
            ) from None


def _contents(document: Document, recipe: Recipe, *, is_kept_page: bool) -> Contents:
    """A recipe of 0.2 may hold a wrong code page, and the stored names rest on what that made of them."""
    opened = partial(contents_of, document.name, delimiter=recipe.delimiter)
    try:
        return opened(document.content, encoding=recipe.encoding)
    except UndecodableError as error:
        if not (is_kept_page and recipe.encoding and error.line):
            raise
        recipe.warnings.append(
            f"line {error.line} {error.cause}, its recipe's encoding, so letters are lost. {error.remedy}"
        )
        text = document.content.decode(recipe.encoding, errors="replace")
        return replace(opened(text.encode(), encoding="utf-8"), code_page=recipe.encoding)


def _read_by_proposal(document: Document, options: ReadOptions) -> Reading | Skipped:
    from tempo_sql.readers.tables.propose import propose  # a recipe needs no vocabulary

    proposal = propose(document, options)
    if isinstance(proposal, Skipped):
        return proposal
    text = write_recipe(proposal.recipe)
    if proposal.doubts:
        raise proposal.refusal(text, proposal.doubts)
    try:
        # By way of its text, so that the stored recipe is sure to read the same.
        recipe = parse_recipe(RecipeText(document.name, text))
        reading = read_by_recipe(
            proposal.contents, recipe, document.stored_digests, options.rename, proposal.pages
        )
        return replace(reading, recipe=text)
    except InputError as error:
        raise proposal.refusal(text, [error]) from None
