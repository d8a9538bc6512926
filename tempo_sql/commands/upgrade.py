"""Brings a warehouse of an earlier format up to date."""

import contextlib
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from tempo_sql.commands.run import Applied, Change, Run
from tempo_sql.commands.run_result import RunResult
from tempo_sql.config.inputs import Input
from tempo_sql.config.tempo_toml import Config, read_config
from tempo_sql.database import migrations
from tempo_sql.database.connection import Connection, column
from tempo_sql.files.text import UndecodableError, decode
from tempo_sql.store.inputs import StoredInput, next_delivery, stored_inputs
from tempo_sql.store.state import Stored, read_stored
from tempo_sql.store.warehouse import DEFAULT_WAIT_SECONDS, Folder, Warehouse

_PLAIN_INPUTS = """select input_key from source_files inner join store.inputs using (source, input_key)
    where source = ? and read_by is null and description like 'a plain table%'"""


def upgraded(folder: Folder, wait: float = DEFAULT_WAIT_SECONDS) -> Warehouse:
    """Upgrade a warehouse before its results leave it. This computes, and loads no input."""
    place = Warehouse.at(folder)
    if _is_earlier(place):
        with place.locked(wait):
            upgrade(place)
    return place


def read_upgraded(place: Warehouse) -> tuple[Config, Stored, RunResult | None]:
    """Return tempo.toml, what is stored, and the run of an upgrade if one was due. Hold the lock."""
    config = read_config(place.config)
    stored = read_stored(place, config.settings)
    if not stored.is_earlier:
        return config, stored, None
    result = upgrade(place)
    return read_config(place.config), read_stored(place, config.settings), result


def upgrade(place: Warehouse) -> RunResult | None:
    """Migrate the warehouse in a run of its own, if its format is an earlier one. Hold the lock."""
    if not _is_earlier(place):
        return None
    from tempo_sql.config import edits

    config = read_config(place.config)
    entries: dict[str, list[Input]] = {}

    def apply(draft: Connection) -> Applied:
        for source, known in stored_inputs(draft).items():
            of_format_3 = {key: item for key, item in known.items() if item.recipes_hash is None}
            inputs = config.sources.get(source, ())
            completed = _with_deliveries(inputs, _rekeyed(draft, source, inputs, of_format_3))
            plain = column(draft, _PLAIN_INPUTS, [source])
            completed = [_as_it_was_decoded(it) if it.key in plain else it for it in completed]
            if [*map(Input.as_entry, completed)] != [*map(Input.as_entry, inputs)]:
                entries[source] = completed
        return Applied(notes=["The warehouse was upgraded."])

    return Run(place, config.settings, "upgrade").commit(
        [Change("upgrade", apply)],
        lambda: edits.with_inputs(place.config, entries) if entries else None,
    )


def _as_it_was_decoded(item: Input) -> Input:
    """Format 6 read a plain file in Windows-1252 unless it was Unicode. Say so where detection differs."""
    with contextlib.suppress(OSError, UnicodeError):  # such as a folder
        content = Path(item.location).read_bytes() if item.is_local else b""
        is_code_page = b"\0" not in content and "\ufffd" in content.decode(errors="replace")
        if is_code_page and not item.options.encoding:
            western = content.decode("cp1252")
            with contextlib.suppress(UndecodableError):
                if decode(item.shown, content).text == western:
                    return item
            return replace(item, options=replace(item.options, encoding="cp1252"))
    return item


def _is_earlier(place: Warehouse) -> bool:
    if not place.database.exists():
        return False
    with place.read() as connection:
        return migrations.is_earlier(connection)


def _rekeyed(
    draft: Connection, source: str, inputs: Sequence[Input], known: Mapping[str, StoredInput]
) -> dict[str, StoredInput]:
    """Format 3 knew an input by its absolute path, also where tempo.toml gives a relative one."""
    renamed = dict(known)
    unclaimed = known.keys() - {item.key for item in inputs}
    for item in (item for item in inputs if item.is_local and item.key not in known):
        for key in sorted(unclaimed & renamed.keys()):
            if _is_absolute_form(key, item):
                renamed[item.key] = renamed.pop(key)
                for table in ("source_files", "store.inputs"):
                    draft.execute(
                        f"update {table} set input_key = ? where source = ? and input_key = ?",
                        [item.key, source, key],
                    )
                break
    return renamed


def _is_absolute_form(key: str, item: Input) -> bool:
    (old_path, *old_part), (path, *part) = json.loads(key), json.loads(item.key)
    steps = tuple(step for step in PurePath(path).parts if step != "..")
    is_same_file = old_path == os.path.realpath(item.location)
    return old_part == part and (is_same_file or PurePath(old_path).parts[-len(steps) :] == steps)


def _with_deliveries(inputs: Sequence[Input], known: Mapping[str, StoredInput]) -> list[Input]:
    """Format 3 kept which inputs were loaded together in the database, and not in tempo.toml."""
    together: dict[int, list[str]] = {}
    for item in inputs:
        if (stored := known.get(item.key)) and not item.delivery:
            together.setdefault(stored.load_order, []).append(item.key)
    groups = (keys for keys in together.values() if len(keys) > 1)
    numbers = {key: n for n, keys in enumerate(groups, next_delivery(inputs)) for key in keys}
    return [replace(item, delivery=numbers.get(item.key, item.delivery)) for item in inputs]
