"""The arguments of `load`, checked and turned into entries for tempo.toml."""

import dataclasses
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from msgspec import Struct, field
from msgspec.structs import replace

from tempo_sql.commands.loadable import OWN_SOURCE, Frame, LazyFrame, Loadable
from tempo_sql.config.inputs import Input, input_from
from tempo_sql.config.paths import location_of, portable_path
from tempo_sql.config.read_options import read_options
from tempo_sql.config.tempo_toml import Config
from tempo_sql.errors import TempoError
from tempo_sql.readers.facts import RecipeText
from tempo_sql.sources.fetched import Fetched, fetch
from tempo_sql.sources.web.pacing import Patience
from tempo_sql.store.recipes import recipe_in
from tempo_sql.store.warehouse import Warehouse

_FRAME = "the frame"


class Request(Struct, frozen=True):
    inputs: list[Input]
    source: str | None
    recipe: RecipeText | None = None  # one from outside the warehouse's recipes/
    files: dict[Path, bytes] = field(default_factory=dict)  # frames, as they will be saved
    notes: list[str] = field(default_factory=list)

    def name_of(self, item: Input) -> str:
        return _FRAME if self.files else item.shown

    def fetch(self, downloads: Path, patience: Patience) -> Iterator[Fetched]:
        for item in self.inputs:
            if content := self.files.get(Path(item.location)):
                yield Fetched(item, [(_FRAME, content)], hashlib.sha256(content).hexdigest())
            else:
                yield fetch(item, downloads, None, patience)

    def as_spelt_in(self, config: Config) -> "Request":
        """An input that tempo.toml has already keeps the path that it has there."""
        noted = [item for inputs in config.sources.values() for item in inputs]

        def spelt(item: Input) -> Input:
            twins = (other for other in noted if not item.query and other.is_same_as(item))
            return dataclasses.replace(item, path=next(twins, item).path)

        return replace(self, inputs=[spelt(item) for item in self.inputs])


def requested(
    place: Warehouse,
    given: Loadable | None,
    sql: str | None,
    server: str | None,
    source: str | None,
    options: Mapping[str, Any],
) -> Request:
    source = source and source.strip()
    if source == "":
        raise TempoError("--source is empty. Give it a name, or leave it out.")
    if sql is None and server is not None:
        raise TempoError("--from names the server of a query. Give the query with --sql.")
    is_one = isinstance(given, str | Frame | LazyFrame | Mapping) or not isinstance(given, Iterable)
    items: list[Any] = [] if given is None else [given] if is_one else list(given)  # type: ignore[arg-type]
    try:
        if sql is not None and not items:
            return _of_query(place, sql, server, source or OWN_SOURCE, options)
        if server is not None or (sql is not None and options.get("recipe")):
            raise ValueError(f"--sql over a file takes no {'--from' if server else '--recipe'}")
        if items and all(isinstance(item, Frame | LazyFrame) for item in items):
            return _of_frames(place, items, sql, source or OWN_SOURCE, options)
        source = source or (None if sql is None else OWN_SOURCE)
        return _of_paths(place, items, source, {**options, "sql": sql})
    except ValueError as error:
        raise TempoError(f"{error}.") from None


def _of_paths(
    place: Warehouse, paths: list[Any], source: str | None, options: Mapping[str, Any]
) -> Request:
    if odd := [path for path in paths if not isinstance(path, str | os.PathLike | None)]:
        raise ValueError(
            f"load takes either paths or data frames, not this {type(odd[0]).__name__}"
        )
    if not paths or not all(paths):
        raise ValueError("Nothing to load. Name a file, folder, archive or URL, or give --sql")
    options, recipe = dict(options), None
    if named := options.pop("recipe", None):
        noted = _as_noted(os.fspath(named), place)
        if Path(noted).parent == Path(place.recipes.name):
            options["recipe"] = noted
        else:
            recipe = RecipeText(os.fspath(named), recipe_in(place.folder / noted))
    written = dict.fromkeys(_as_noted(os.fspath(path), place) for path in paths)
    return Request([_input({"path": path}, options, place) for path in written], source, recipe)


def _of_query(
    place: Warehouse,
    sql: str,
    server: str | None,
    source: str,
    options: Mapping[str, Any],
) -> Request:
    start = {"folder": _as_noted(".", place)} if server is None else {"from": server}
    item = _input({"sql": sql, **start}, options, place)
    notes = []
    if item.query and item.query.login != item.query.server:
        notes.append(
            "Warning: the password is not stored. For refresh, put it in ~/.pgpass or $PGPASSWORD."
        )
    return Request([item], source, notes=notes)


def _of_frames(
    place: Warehouse, frames: list[Any], sql: str | None, source: str, options: Mapping[str, Any]
) -> Request:
    """Each is saved in the warehouse's folder, and is from then on a file like any other."""
    from tempo_sql.sources.frames import frame_as_file

    files = {}
    for frame in frames:
        content = frame_as_file(_FRAME, frame, sql)
        identity = repr((source, options.get("population"))).encode() + content
        files[place.frames / f"{hashlib.sha256(identity).hexdigest()[:12]}.parquet"] = content
    paths = (portable_path(str(file), place.folder) for file in files)
    return Request([_input({"path": path}, options, place) for path in paths], source, files=files)


def _input(where: Mapping[str, str], options: Mapping[str, Any], place: Warehouse) -> Input:
    read_options(options)  # so that no keyword passes for a key of the entry
    return input_from({**options, **where}, place.folder)


def _as_noted(path: str, place: Warehouse) -> str:
    return portable_path(location_of(path, Path.cwd()), place.folder)
