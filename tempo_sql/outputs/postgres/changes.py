"""Which parts of a published table differ from the warehouse's, so that only those are sent.

A part is a run of the history, a series, a source or an analysis, or else the whole table. The digests
of the parts last sent are the comment of the table's seal, so they are dumped and dropped with it.
"""

import contextlib
from dataclasses import dataclass

import msgspec
from psycopg.sql import Literal

from tempo_sql.database.connection import Connection
from tempo_sql.database.postgres import Session
from tempo_sql.database.quoting import identifier, literal
from tempo_sql.outputs.postgres.layout import Layout
from tempo_sql.outputs.tables import PublicTable

_PARTED_BY = (["run_id"], ["source", "population"], ["source"], ["analysis"])


class _Sent(msgspec.Struct):
    digests: dict[str, str]  # by part
    writes: str  # changes if anyone else inserts, updates or deletes a row


@dataclass(frozen=True)
class Contents:
    """What one scan tells of a table in the warehouse."""

    rows: int
    has_null_key: bool
    part: str  # SQL for the name of a row's part, in either database
    digests: dict[str, str]  # by part


def contents_of(warehouse: Connection, table: PublicTable) -> Contents:
    names = [column.name for column in table.columns]
    by = next((key for key in _PARTED_BY if set(key) <= set(names) and not table.is_own), None)
    part = f"concat_ws('/', {', '.join(by)})" if by else "''"
    shape = literal(repr([(column.name, column.type) for column in table.columns]))
    is_null = " or ".join(f"{identifier(name)} is null" for name in table.key) or "false"
    parts = warehouse.execute(
        f"""select count(*), bool_or({is_null}), {part},
            sum(hash(hash({shape}, {", ".join(map(identifier, names))})))
        from main.{identifier(table.name)} group by 3"""
    ).fetchall()
    digests = {key: f"{total:x}" for *_, key, total in parts}
    return Contents(sum(row[0] for row in parts), any(row[1] for row in parts), part, digests)


def changed_rows(session: Session, layout: Layout, contents: Contents) -> str | None:
    """Returns a condition that picks the rows to replace, or None if there are none."""
    sent = _last_sent(session, layout)
    if sent is None:
        return "true"
    changed = sorted({key for key, _ in contents.digests.items() ^ sent.items()})
    # Both databases join to a list of values, where they might try a plain list one by one.
    listed = ", ".join(f"({literal(key)})" for key in changed)
    return f"{contents.part} in (values {listed})" if changed else None


def note_as_sent(session: Session, layout: Layout, contents: Contents) -> None:
    note = msgspec.json.encode(_Sent(contents.digests, _writes(session, layout))).decode()
    session.execute(f"comment on index {layout.seal} is {Literal(note).as_string()}")


def _last_sent(session: Session, layout: Layout) -> dict[str, str] | None:
    query = "select obj_description(to_regclass(%s), 'pg_class')"
    [(note,)] = session.execute(query, [layout.seal]).fetchall()
    with contextlib.suppress(msgspec.DecodeError):
        sent = msgspec.json.decode(note or "", type=_Sent)
        if sent.writes == _writes(session, layout):
            return sent.digests
    return None


def _writes(session: Session, layout: Layout) -> str:
    """Returns the count of rows, and the sum of the transactions that wrote them."""
    query = f"select concat_ws(' ', count(*), sum(xmin::text::bigint)) from {layout.name}"
    return str(session.execute(query).fetchall()[0][0])
