"""The recipes of one input, as files in the warehouse's `recipes/`.

Their names follow from tempo.toml alone, so that the folder can be rebuilt without its database.
"""

import re
from pathlib import Path, PurePath

from tempo_sql.config.inputs import Input, digest
from tempo_sql.config.read_options import given_options
from tempo_sql.errors import InputError
from tempo_sql.files.listing import unreadable
from tempo_sql.files.text import decode
from tempo_sql.regexes import regex
from tempo_sql.store.warehouse import Warehouse

# The digests tell an untouched proposal, which may be made again, from the user's own work.
_HEADING = "# Each refresh reads by this recipe, edits included. Proposed as {text}-{options}.\n"
_HEADED = regex(r"# Each refresh .* Proposed as (?P<text>\w+)-(?P<options>\w+)\.\n")


class KeptRecipes:
    """`changes` collects what to write if the run succeeds; None deletes a file."""

    def __init__(self, warehouse: Warehouse, source: str, item: Input) -> None:
        name = PurePath(item.shown.partition("?")[0]).stem if not item.query else "query"
        self._digest = digest(repr((source, item.recipe_key)))
        self._stem = f"{_slug(source)}-{_slug(name)}-{self._digest}"
        self._folder = warehouse.recipes
        self._options = digest(repr(sorted(_reading_options(item).items())))
        self._named = warehouse.folder / item.options.recipe if item.options.recipe else None
        self._texts = {self._named: recipe_in(self._named)} if self._named else {}
        self.changes: dict[Path, str | None] = {}
        for found in () if self._named else self._files():
            file = found.with_name(self._stem + found.name.partition(f"-{self._digest}")[2])
            self._texts[file] = recipe_in(found)
            if file != found:  # it was named after a part of the URL that may be a key
                self.changes |= {found: None, file: self._texts[file]}

    def signature(self) -> str:
        texts = {**self._texts, **self.changes}
        return digest(repr(sorted((file.name, text) for file, text in texts.items() if text)))

    def find(self, member: str) -> tuple[Path, str] | None:
        """The recipe of a file within the input, or else that of the whole input."""
        if self._named:
            return self._named, self._texts[self._named]
        files = (self._file(member), self._file(""))
        return next(((file, self._texts[file]) for file in files if self._holds(file)), None)

    def of_namesake(self, member: str) -> tuple[Path, str] | None:
        """That of the last file whose name differs only in its digits, such as last year's."""

        def letters(file: Path) -> str:
            return re.sub(r"\d+", "", file.stem.rpartition("-")[0])

        wanted = letters(self._file(member))
        namesakes = sorted(f for f in self._texts if letters(f) == wanted and self._holds(f))
        return (namesakes[-1], self._texts[namesakes[-1]]) if member and namesakes else None

    def is_untouched(self, file: Path) -> bool:
        heading = _HEADED.match(text := self._texts[file])
        return bool(
            not self._named and heading and heading["text"] == digest(text[heading.end() :])
        )

    def keep_proposal(self, member: str, text: str) -> Path:
        heading = _HEADING.format(text=digest(text), options=self._options)
        self.changes[self._file(member)] = heading + text
        return self._file(member)

    def drop_proposal(self, member: str) -> None:
        if self._file(member) in self._texts:
            self.changes[self._file(member)] = None

    def keep_copy(self, member: str, text: str) -> Path:
        self.changes[self._file(member)] = text
        return self._file(member)

    def adopt(self, text: str) -> None:
        """Put the user's recipe in place of all that are kept."""
        self.changes |= dict.fromkeys(self._texts)
        self._texts = {self._file(""): _HEADED.sub("", text)}
        self.changes |= self._texts

    def proposals_to_delete(self) -> dict[Path, None]:
        return dict.fromkeys(filter(self.is_untouched, self._texts))

    def _holds(self, file: Path) -> bool:
        """A proposal that was made under other options is void."""
        if file not in self._texts:
            return False
        heading = _HEADED.match(self._texts[file])
        return not (heading and heading["options"] != self._options and self.is_untouched(file))

    def _file(self, member: str) -> Path:
        ending = f"-{_slug(PurePath(member).stem)}-{digest(member)}" if member else ""
        return self._folder / f"{self._stem}{ending}.toml"

    def _files(self) -> list[Path]:
        try:
            files = list(self._folder.iterdir())
        except FileNotFoundError:
            return []
        except OSError as error:
            raise unreadable(self._folder, error) from None
        return [
            file for file in files if file.match(f"*-{self._digest}*.toml") and file.name[0] != "."
        ]


def recipe_in(file: Path) -> str:
    try:
        return re.sub(r"\r+\n?", "\n", decode(str(file), file.read_bytes()).text)
    except FileNotFoundError:
        remedy = "Check the path; `tempo-sql load --dry-run` prints a recipe to start from"
        raise InputError(str(file), "no such recipe", remedy) from None
    except OSError as error:
        raise unreadable(file, error) from None


def _reading_options(item: Input) -> dict[str, object]:
    options = given_options(item.options).items()
    return {name: value for name, value in options if name not in ("header", "select")}


def _slug(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40]
