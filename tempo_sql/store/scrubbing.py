"""The step of migration that removes the keys and records that earlier formats stored."""

import json
import re
from collections.abc import Callable, Collection
from functools import partial

from tempo_sql.config.inputs import without_secrets
from tempo_sql.database import migrations
from tempo_sql.database.connection import CATALOG, Connection, column
from tempo_sql.database.quoting import identifier
from tempo_sql.files.locations import is_remote
from tempo_sql.files.secrets import HIDDEN, redacted, redacted_url, without_echoes
from tempo_sql.regexes import regex

_MIGRATION = "scrubbed_messages"
_COLUMNS = f"""
select schema_name, table_name, column_name from duckdb_columns()
semi join duckdb_tables() using (database_name, schema_name, table_name)
where database_name = '{CATALOG}' and data_type = 'VARCHAR'
    and column_name in ('file', 'input_key', 'inputs', 'location', 'message')
"""
_URLS = """
select location from store.inputs
union select unnest(json_extract_string(inputs, '$[*].location')) from refresh_runs
"""
_REMOVED = "(The cause was removed by an upgrade, as it may have quoted a record.)"
# A failure of these could quote anything. Its name and place are kept.
_OF_RECORDS = regex(
    r"""(?: analysis\ .+?:\ .+? | models/.+?(?::\ line\ \d+)?
    | .+?:\ query\ `.*?`(?:\ on\ \S+?)?(?:,\ line\ \d+)?
    | .+?:\ .*?frames[/\\]\w+\.parquet.*? | .*?(?=:\ could\ not\ be\ read\ \() )(?=:\ )""",
    re.VERBOSE,
)
# A table's reader quoted single cells, and the table may have had a row for each person.
_QUOTATIONS = regex(r"""(?<![\w'"])['"].*['"](?!\w)""")


def is_needed(level: int) -> bool:
    """Whether a database of this format may hold keys or records."""
    return any(file.stem.endswith(_MIGRATION) for file in migrations.migration_files()[level:])


def scrub(draft: Connection) -> None:
    """Rewrites the texts. Their old bytes stay in the file until it is copied."""
    urls = [url for url in column(draft, _URLS) if url and is_remote(url)]
    failed = "outcome <> 'done' and command <> 'publish'"
    _rewrite(draft, "refresh_runs", "message", without_records, failed)
    _rewrite(draft, "refresh_runs", "message", _without_models_faults, "message like '%models/%'")
    _rewrite(draft, "store.state", "value", _without_failures, "name = 'own_models'")
    for schema, table, name in draft.execute(_COLUMNS).fetchall():
        hide = without_secrets if name == "input_key" else partial(_without_keys, urls=urls)
        _rewrite(draft, f"{identifier(schema)}.{identifier(table)}", name, hide, "true")


def without_records(message: str) -> str:
    """Returns the message of a failed run of an earlier format, without what it may quote."""
    lines = []
    for line in message.splitlines():
        place = _OF_RECORDS.match(line)
        lines.append(f"{place[0]}: {_REMOVED}" if place else _QUOTATIONS.sub(HIDDEN, line))
    return "\n".join(lines)


def _without_models_faults(message: str) -> str:
    """A load only warned of a model that failed."""
    return re.sub(r"(?m)^(Warning: models/.+?): .*", rf"\1: {_REMOVED}", message)


def _without_failures(built: str) -> str:
    state = json.loads(built)
    return json.dumps(state | {"failures": dict.fromkeys(state["failures"], _REMOVED)})


def _without_keys(text: str, urls: Collection[str]) -> str:
    for url in urls:
        if (shown := redacted_url(url)) != url:
            # A recipe was named after the end of the path.
            if shown.partition("?")[0].endswith(HIDDEN):
                text = re.sub(r"(recipes[/\\]\w*-)\w+(?=-[0-9a-f]{8})", rf"\1{HIDDEN}", text)
            if url in text:
                text = without_echoes(text.replace(url, shown), url, {})
    return redacted(text)


def _rewrite(
    draft: Connection, table: str, name: str, hide: Callable[[str], str], where: str
) -> None:
    for text in column(draft, f"select distinct {name} from {table} where {where}"):
        if text and (hidden := hide(text)) != text:
            update = f"update {table} set {name} = ? where {name} = ? and ({where})"
            draft.execute(update, [hidden, text])
