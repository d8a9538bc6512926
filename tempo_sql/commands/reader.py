"""Reads each file of an input by the right recipe, and tells the user how it was understood."""

import contextlib
import dataclasses
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from msgspec import Struct, field
from msgspec.structs import replace

from tempo_sql.config.inputs import Input
from tempo_sql.errors import InputError, OpenChoicesError
from tempo_sql.files.secrets import without_echoes
from tempo_sql.progress import Progress
from tempo_sql.readers.documents import Document, documents_in
from tempo_sql.readers.facts import LedgerLine, Reading, RecipeText, Skipped
from tempo_sql.readers.recognise import read_document
from tempo_sql.sources.fetched import Fetched
from tempo_sql.store.recipes import KeptRecipes
from tempo_sql.store.warehouse import Warehouse

_NAMED_AT_MOST = 10
_NO_PUBLISHER = "names no known publisher", "Name one with --source"


class Read(Struct, frozen=True):
    file: str
    source: str
    reading: Reading
    recipes: KeptRecipes


class Reader(Struct):
    warehouse: Warehouse
    progress: Progress
    # Someone who loads by hand is there to read that an untouched recipe was proposed again.
    is_watched: bool = False
    given: RecipeText | None = None  # from outside the warehouse, so a copy is kept
    former_sources: Mapping[str, str] = field(default_factory=dict)  # of inputs given none, by key
    is_trial: bool = False  # nothing will be kept
    recipes: dict[str, str] = field(default_factory=dict)  # those applied, by file
    has_read: bool = False
    _notes: list[str] = field(default_factory=list)
    _recipe_notes: dict[str, str] = field(default_factory=dict)
    _skipped: Counter[str] = field(default_factory=Counter)
    _unexpected: list[str] = field(default_factory=list)

    def read(
        self,
        fetched: Fetched,
        source: str | None,
        stored_digests: Mapping[str, frozenset[str]] = {},
        *,
        is_upgrade: bool = False,  # another version read it last
    ) -> Iterator[Read]:
        item, chosen, digests = fetched.input, source, dict(stored_digests)
        former = source or self.former_sources.get(item.key)
        recipes = self._recipes_of(former or "", item)
        for found in _documents(fetched):
            document = replace(found, stored_digests=digests.pop(found.name, frozenset()))
            self.progress(f"Reading {document.name}")
            member = _name_within(item, document)
            with _keys_hidden(item), _source_asked_for(source or former):
                reading, used = self._by_recipe(document, item, member, recipes, is_upgrade)
            if isinstance(reading, Skipped):
                self._skipped[reading.reason] += 1
                self._unexpected += [document.name] if reading.is_unexpected else []
                continue
            chosen = _source_of(item, document, reading, source, chosen)
            if chosen != former:
                recipes, former = self._recipes_of(chosen, item), chosen
            if reading.recipe:
                self._keep(document.name, member, reading.recipe, used, recipes)
            yield Read(document.name, chosen, reading, recipes)

    def describe(self, read: Read, populations: list[str]) -> None:
        file, reading = read.file, read.reading
        if not populations and reading.parts:
            populations = reading.parts["population"].unique().to_pylist()
        if not populations:
            raise InputError(file, "has no figures", "Check the file, and --population or --filter")
        self.has_read = True
        whose = (
            ", ".join(populations) if len(populations) < 4 else f"{len(populations):,} populations"
        )
        self._notes.append(f"{file}: {reading.description.rstrip('.')}; {whose}.")
        details = (reading.ledger and _account(reading.ledger), self._recipe_notes.get(file))
        self._notes += [f"  {detail}" for detail in details if detail]
        self._notes += [f"Warning: {file}: {remark.message}" for remark in reading.remarks]

    def notes(self) -> list[str]:
        return [
            *self._notes,
            *(f"{count} skipped: {reason}." for reason, count in self._skipped.items()),
            *(
                f"Warning: {name} holds no table. If it should, download it again."
                for name in self._unexpected[:_NAMED_AT_MOST]
            ),
        ]

    def nothing_in(self, location: str) -> InputError:
        cause = f"holds only {' and '.join(self._skipped)}" if self._skipped else "holds no files"
        return InputError(location, cause, "Load births and exposures, or rates by age")

    def _recipes_of(self, source: str, item: Input) -> KeptRecipes:
        recipes = KeptRecipes(self.warehouse, source, item)
        if self.given:
            recipes.adopt(self.given.text)
        return recipes

    def _by_recipe(
        self, document: Document, item: Input, member: str, recipes: KeptRecipes, is_upgrade: bool
    ) -> tuple[Reading | Skipped, tuple[Path, str] | None]:
        """The reading, and the recipe that it followed, unless one was proposed."""
        own = recipes.find(member)
        if kept := own or recipes.of_namesake(member):
            file, text = kept
            if is_upgrade and recipes.is_untouched(file):  # it has that version's faults
                # Its code page stays, since the names of the stored populations rest on it.
                encoding = item.options.encoding or tomllib.loads(text).get("encoding")
                options = dataclasses.replace(item.options, encoding=encoding)
                with contextlib.suppress(InputError):
                    if isinstance(anew := read_document(document, options), Reading):
                        recipes.drop_proposal(member)
                        return anew, None
            is_binding = own and not (self.is_watched and recipes.is_untouched(file))
            with contextlib.nullcontext() if is_binding else contextlib.suppress(InputError):
                recipe = self.given or RecipeText(str(file), text)
                return read_document(document, item.options, recipe), kept
        return read_document(document, item.options), None

    def _keep(
        self, file: str, member: str, text: str, used: tuple[Path, str] | None, recipes: KeptRecipes
    ) -> None:
        self.recipes[file] = text
        own = recipes.find(member)
        if used is None:
            has_failed = own and own[0] not in recipes.changes  # else it was dropped as outdated
            kept = recipes.keep_proposal(member, text)
            note = "The kept recipe no longer fits. New recipe" if has_failed else "New recipe"
        else:
            kept, note = used[0] if own else recipes.keep_copy(member, used[1]), "Recipe"
        if not self.is_trial or (used and own and not self.given):
            self._recipe_notes[file] = f"{note}: {kept}"


def _documents(fetched: Fetched) -> Iterator[Document]:
    for name, content in fetched.files:
        if isinstance(content, Path):
            yield from documents_in(content, name)
        else:
            yield Document(name or fetched.input.shown, content)


@contextlib.contextmanager
def _keys_hidden(item: Input) -> Iterator[None]:
    """A refusal may quote the file, and that may be a server's complaint about a key."""
    try:
        yield
    except InputError as error:
        if not item.is_local:
            hidden = partial(without_echoes, url=item.location, headers=item.options.header)
            place, cause, rest = str(error).partition(error.cause)
            error.args, error.cause = (place + hidden(cause + rest),), hidden(cause)
            if isinstance(error, OpenChoicesError):
                error.preview = hidden(error.preview)
        raise


@contextlib.contextmanager
def _source_asked_for(source: str | None) -> Iterator[None]:
    """Adds the question that would otherwise refuse the file once more."""
    try:
        yield
    except OpenChoicesError as error:
        if not source and not error.recipe.startswith("source = "):
            error.args = ("{}\nAlso, it {}. {}.".format(error, *_NO_PUBLISHER),)
        raise


def _name_within(item: Input, document: Document) -> str:
    """Empty for an input that is one file."""
    return document.name.removeprefix(item.shown).lstrip("/\\").replace("\\", "/")


def _source_of(
    item: Input, document: Document, reading: Reading, named: str | None, so_far: str | None
) -> str:
    # A table of what is part of what goes with the files before it.
    inherited = so_far if reading.parts and not reading.facts else None
    if not (source := named or reading.default_source or inherited):
        refusal = (document.name, *_NO_PUBLISHER)
        if reading.recipe:
            raise OpenChoicesError(*refusal, recipe=reading.recipe)
        raise InputError(*refusal)
    if so_far and source != so_far:
        cause = f"holds files of {' and '.join(sorted((source, so_far)))}, which are never merged"
        raise InputError(item.shown, cause, "Load each publisher's separately")
    return source


def _account(ledger: Sequence[LedgerLine]) -> str:
    def count(outcome: str) -> int:
        return sum(line.numbers for line in ledger if line.outcome == outcome)

    left_out = sorted(
        (line for line in ledger if line.outcome == "left_out"), key=lambda x: -x.numbers
    )
    reasons = [f"{line.numbers:,} {line.reason}" for line in left_out[:3]]
    why = f" ({'; '.join(reasons)}{'; see ledger' if left_out[3:] else ''})" if reasons else ""
    return (
        f"{sum(line.numbers for line in ledger):,} numbers: {count('used'):,} used, "
        f"{count('total'):,} checked as totals, {count('left_out'):,} left out{why}."
    )
