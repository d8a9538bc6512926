"""The statements that give a published table its columns, key, indexes and comments."""

from dataclasses import dataclass

from psycopg.sql import Literal

from tempo_sql.database.postgres import Session
from tempo_sql.database.quoting import identifier
from tempo_sql.errors import TempoError
from tempo_sql.outputs.tables import Column, PublicTable

# A table is ours by an empty index whose name begins so. That survives a dump and anyone's comments.
_SEAL = "tempo_sql_seal_"
_MARK = "Published by tempo_sql."
# In a logical publication, rows can be deleted only if a subscriber can tell which they are.
_BY_WHOLE_ROWS = "replica identity full"

_TYPES = {
    "BOOLEAN": "boolean",
    "TINYINT": "smallint",
    "SMALLINT": "smallint",
    "INTEGER": "integer",
    "BIGINT": "bigint",
    "HUGEINT": "numeric",
    "UTINYINT": "smallint",
    "USMALLINT": "integer",
    "UINTEGER": "bigint",
    "UBIGINT": "numeric",
    "DECIMAL": "numeric",
    "FLOAT": "real",
    "DOUBLE": "double precision",
    "DATE": "date",
    "TIMESTAMP": "timestamp without time zone",
    "TIMESTAMP WITH TIME ZONE": "timestamp with time zone",
}

_EXISTING = """
select
    exists (select from pg_index inner join pg_class on pg_class.oid = indexrelid
            where indrelid = relation.oid and starts_with(relname, %(seal)s)),
    relreplident,
    obj_description(oid, 'pg_class'),
    array(select description from pg_description
          where objoid = relation.oid and classoid = 'pg_class'::regclass and objsubid > 0),
    (select json_object_agg(attname, format_type(atttypid, null)) from pg_attribute
     where attrelid = relation.oid and attnum > 0 and not attisdropped),
    (select json_build_array(contype = 'p', array(
        select attname from unnest(conkey) with ordinality as keys (attnum, place)
        inner join pg_attribute using (attnum) where attrelid = relation.oid order by place
     )) from pg_constraint where conrelid = relation.oid and conname = %(key)s),
    (select min(conrelid::regclass::text) from pg_constraint
     where confrelid = relation.oid and not (condeferrable and confdeltype = 'a'))
from pg_class as relation
where oid = to_regclass(%(table)s)
"""


def postgres_type(column: Column) -> str:
    return (
        "text" if column.type.endswith("]") else _TYPES.get(column.type.partition("(")[0], "text")
    )


@dataclass(frozen=True)
class Existing:
    types: dict[str, str]
    key: list[str]
    is_primary: bool
    replica_identity: str  # d for the primary key, n for nothing, else an index or whole rows
    has_edited_comment: bool


@dataclass(frozen=True)
class Layout:
    schema: str
    table: PublicTable
    has_null_key: bool  # which a primary key forbids, so the key is only unique

    @property
    def name(self) -> str:
        return f"{identifier(self.schema)}.{identifier(self.table.name)}"

    @property
    def seal(self) -> str:
        return f"{identifier(self.schema)}.{identifier(_SEAL + self.table.name)}"

    def find(self, session: Session) -> Existing | None:
        """What an earlier publish left, if it is safe to replace."""
        names = {"table": self.name, "key": self._key_name, "seal": _SEAL}
        found = session.execute(_EXISTING, names).fetchone()
        if found is None:
            return None
        is_sealed, identity, comment, column_comments, types, key, referrer = found
        shown = f"{self.schema}.{self.table.name}"
        is_marked = _MARK in (comment or "")
        # An earlier version's tables have no seal, and are known by any comment that is left.
        described = {column.description for column in self.table.columns}
        if not (is_sealed or is_marked or len(described.intersection(column_comments)) > 1):
            raise TempoError(
                f"{shown} already exists, and tempo_sql did not create it. Nothing was published. "
                "Rename it, or publish to another --schema."
            )
        if referrer:
            raise TempoError(
                f"{referrer} has a foreign key to {shown}, whose rows each publish replaces. "
                "Nothing was published. Declare that key DEFERRABLE, without an ON DELETE action."
            )
        is_primary, key_columns = key or (False, [])
        is_edited = bool(comment) and not is_marked
        return Existing(types or {}, key_columns, is_primary, identity, is_edited)

    def create(self) -> str:
        columns = (f"{identifier(c.name)} {postgres_type(c)}" for c in self.table.columns)
        create = f"create table {self.name} ({', '.join(columns)})"
        has_primary_key = self.table.key and not self.has_null_key
        return create if has_primary_key else f"{create}; alter table {self.name} {_BY_WHOLE_ROWS}"

    def alter(self, existing: Existing) -> str | None:
        """Make room for the new rows. No column is dropped, since a user's view may read it."""
        actions = []
        keeps_primary_key = existing.is_primary and self.keeps_key(existing)
        if existing.replica_identity in ("n" if keeps_primary_key else "dn"):
            actions.append(_BY_WHOLE_ROWS)
        if existing.key and not self.keeps_key(existing):
            actions.append(f"drop constraint {identifier(self._key_name)}")
            actions += [f"alter {identifier(name)} drop not null" for name in existing.key]
        for column in self.table.columns:
            name, kind = identifier(column.name), postgres_type(column)
            if column.name not in existing.types:
                actions.append(f"add column {name} {kind}")
            elif existing.types[column.name] != kind:
                actions.append(f"alter {name} type {kind} using {name}::{kind}")
        return f"alter table {self.name} {', '.join(actions)}" if actions else None

    def keeps_key(self, existing: Existing) -> bool:
        return existing.key == self.table.key and not (existing.is_primary and self.has_null_key)

    def add_key(self) -> str:
        kind = "unique" if self.has_null_key else "primary key"
        constraint = f"{identifier(self._key_name)} {kind} ({_listed(self.table.key)})"
        return f"alter table {self.name} add constraint {constraint}"

    def indexes_and_comments(self, existing: Existing | None) -> list[str]:
        """None of these waits for a reader, or makes one wait."""
        names = {column.name for column in self.table.columns}
        indexes = {
            "series": [] if self.table.key else ["source", "population"],
            "indicator": ["indicator", "cohort" if "year" not in names else "year"],
        }
        statements = [
            f"create index if not exists {identifier(f'{self.table.name}_{suffix}_idx')} "
            f"on {self.name} ({_listed(columns)})"
            for suffix, columns in indexes.items()
            if columns and names.issuperset(columns)
        ]
        statements.append(
            f"create index if not exists {identifier(_SEAL + self.table.name)} "
            f"on {self.name} ({identifier(self.table.columns[0].name)}) where false"
        )
        comments = {
            f"column {self.name}.{identifier(column.name)}": column.description
            for column in self.table.columns
        }
        if not (existing and existing.has_edited_comment):
            comments[f"table {self.name}"] = f"{self.table.description} {_MARK}"
        return statements + [
            f"comment on {what} is {Literal(text).as_string()}" for what, text in comments.items()
        ]

    def copy(self) -> str:
        names = [column.name for column in self.table.columns]
        return f"copy {self.name} ({_listed(names)}) from stdin (format csv)"

    @property
    def _key_name(self) -> str:
        return f"{self.table.name}_pkey"


def _listed(names: list[str]) -> str:
    return ", ".join(map(identifier, names))
