"""What the warehouse remembers of each entry of tempo.toml, as it was last read."""

import json
from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any

from msgspec import Struct

from tempo_sql.config.inputs import Input, digest, without_secrets
from tempo_sql.config.read_options import given_options
from tempo_sql.database.connection import Connection, scalar
from tempo_sql.version import VERSION

# Through JSON, since a warehouse of an earlier format lacks some of the columns.
_STORED = """
select
    source,
    to_json(inputs),
    exists (
        from source_files semi join store.file_populations using (file_id)
        where (source, input_key) = (inputs.source, inputs.input_key)
    ),
    (select min(load_order) from source_files where (source, input_key) = (inputs.source, inputs.input_key))
from store.inputs
"""

# It has lost facts to another, or a later one has women, or births or rates, of another kind.
_IS_OVERRULED = """
with own as (select file_id from source_files where source = $1 and input_key = $2),
kinds as (
    select distinct population, measure, measure in ('births', 'rate') as is_fertility, load_order,
        file_id in (from own) as is_own
    from lexis_fact inner join source_files using (source, file_id)
    where source = $1 and (is_fertility or measure = 'exposure' or measure like 'women%')
)
select exists (from store.set_aside_facts semi join own using (file_id))
    or exists (from store.set_aside_months semi join own using (file_id))
    or exists (
        from kinds as ours inner join kinds as later using (population, is_fertility)
        where ours.is_own and later.load_order > ours.load_order and later.measure <> ours.measure
    )
"""

# The same rows give other facts in a new year, which has other unfinished periods. The same content is
# read again only to be checked anew.
_DIGESTS = """
select file, list(rows_hash)
from store.deliveries
inner join source_files using (source, file_id)
inner join store.inputs using (source, input_key)
where source = $1 and input_key = $2 and content_hash <> $3 and read_by = $4 and year(first_seen_on) = $5
group by file
having count(distinct file_id) = 1
"""


class StoredInput(Struct, frozen=True):
    key: str
    options: object
    content_hash: str
    default_source: str | None  # where its publisher's files go without --source
    is_superseded: bool  # newer releases have replaced all of it
    load_order: int
    recipes_hash: str | None  # None in format 3
    read_by: str | None  # the version


def stored_inputs(connection: Connection) -> dict[str, dict[str, StoredInput]]:
    """By source, then key."""
    inputs: dict[str, dict[str, StoredInput]] = {}
    for source, text, has_facts, load_order in connection.execute(_STORED).fetchall():
        row = json.loads(text)
        key = without_secrets(row["input_key"])
        inputs.setdefault(source, {})[key] = StoredInput(
            key,
            json.loads(row["options"]),
            row["content_hash"],
            row["default_source"],
            not has_facts and row.get("has_figures", True),
            load_order,
            row.get("recipes_hash"),
            row.get("read_by"),
        )
    return inputs


def is_overruled(connection: Connection, source: str, key: str) -> bool:
    """Whether an input would count for more if it were its source's newest."""
    return bool(scalar(connection, _IS_OVERRULED, [source, key]))


def recorded_options(item: Input) -> dict[str, Any]:
    """A header may hold a key, and anyone who can query the database could read it there."""
    options = given_options(item.options)
    return options | {"header": digest(repr(options["header"]))} if "header" in options else options


def first_seen_on(connection: Connection, source: str, item: Input, content_hash: str) -> date:
    """The day on which an input first had this content, which is today if it is new."""
    query = (
        "select first_seen_on from store.inputs where (source, input_key, content_hash) = (?, ?, ?)"
    )
    stored: date | None = scalar(connection, query, [source, item.key, content_hash])
    return stored or datetime.now(UTC).date()


def is_upgrade(connection: Connection, source: str | None, item: Input) -> bool:
    """Whether another version read this input last."""
    query = "select read_by is distinct from ? from store.inputs where (source, input_key) = (?, ?)"
    return bool(scalar(connection, query, [VERSION, source, item.key]))


def stored_digests(
    connection: Connection, source: str, item: Input, new_content_hash: str
) -> dict[str, frozenset[str]]:
    """By file, the digests of the populations that a changed input need not give again."""
    parameters = [source, item.key, new_content_hash, VERSION, datetime.now(UTC).year]
    rows = connection.execute(_DIGESTS, parameters).fetchall()
    return {file: frozenset(digests) for file, digests in rows}


def record_input(
    connection: Connection,
    source: str,
    item: Input,
    content_hash: str,
    default_source: str | None,
    recipes_hash: str,
    seen_on: date,
) -> None:
    options = json.dumps(recorded_options(item))
    connection.execute(
        "delete from store.inputs where (source, input_key) = (?, ?)", [source, item.key]
    )
    connection.execute(
        """insert into store.inputs values ($1, $2, $3, $4, $5, $6, $7, $8, $9, exists (
            from store.deliveries inner join source_files using (source, file_id)
            where source = $1 and input_key = $2))""",
        [
            *(source, item.key, item.shown, options, content_hash),
            *(default_source, recipes_hash, VERSION, seen_on),
        ],
    )


def next_delivery(inputs: Sequence[Input]) -> int:
    return max((item.delivery or 0 for item in inputs), default=0) + 1
