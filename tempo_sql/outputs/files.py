"""Tables as Parquet, CSV or xlsx files, beside their data dictionary and credits."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from tempo_sql.database.connection import Connection
from tempo_sql.database.quoting import identifier, literal
from tempo_sql.outputs.tables import PublicTable
from tempo_sql.progress import Progress

WORKBOOK = "tempo.xlsx"

_CREDITS = r"""
with files as (
    select source, coalesce(populations.credit, files.credit) as credit, released_on, file
    from source_files as files
    left join (select distinct file_id, credit from store.file_populations) as populations
        using (file_id)
    union all
    select analysis, if(is_simulated, 'Simulated by tempo_sql; not real data', null), null, file
    from analyses
),

named as (
    select *, regexp_extract(file, '([^/\\?]*)(\?.*)?$', 1) as name from files
)

select
    source,
    coalesce(credit, 'Its files name no publisher') as credit,
    max(released_on) as released_on,
    string_agg(distinct name, ', ' order by name) as files
from named
group by all
order by all
"""

# What a spreadsheet would run, even behind white space.
_FORMULA = r"^(\s*[=+\-@＝＋－＠]|[\t\r\n])"


def write_files(
    connection: Connection,
    tables: Sequence[PublicTable],
    file_format: str,
    folder: Path,
    progress: Progress,
) -> list[str]:
    """Fills an empty folder, and returns any warnings."""
    about = {"data_dictionary": _dictionary(tables), "credits": _CREDITS}
    queries = {table.name: table.select for table in tables}
    if file_format == "xlsx":
        from tempo_sql.outputs.workbook import write_workbook

        return write_workbook(connection, about | queries, folder / WORKBOOK, progress)
    for name, sql in (about | queries).items():
        progress(f"Writing {name}")
        kind = "csv" if name in about else file_format
        rows = _defused(connection, sql) if kind == "csv" else sql
        file = literal(str(folder / f"{name}.{kind}"))
        connection.execute(f"copy ({rows}) to {file} (format {kind})")
    return []


def _dictionary(tables: Sequence[PublicTable]) -> str:
    """Returns a query with a row for each column."""
    entries = [
        [table.name, c.name, c.type.lower(), c.name in table.key, c.description, table.description]
        for table in tables
        for c in table.columns
    ]
    return f"""select
        entry[1] as table_name, entry[2] as column_name, entry[3] as type,
        entry[4]::boolean as is_key, entry[5] as description, entry[6] as table_description
    from (select unnest({literal(json.dumps(entries))}::json::varchar[][]) as entry)"""


def _defused(connection: Connection, sql: str) -> str:
    """The same rows, with an apostrophe before any text or header that looks like a formula."""
    rows, columns = connection.sql(sql), []
    for name, kind in zip(rows.columns, rows.types, strict=True):
        value = identifier(name)
        if kind.id in ("varchar", "enum", "blob"):
            text = f"{value}::varchar"
            value = f"if(regexp_matches({text}, {literal(_FORMULA)}), '''' || {text}, {text})"
        header = f"'{name}" if re.match(_FORMULA, name) else name
        columns.append(f"{value} as {identifier(header)}")
    return f"select {', '.join(columns)} from ({sql})"
