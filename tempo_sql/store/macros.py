"""Stores the macros so that each reads its own file, under whatever name a client attaches it.

DuckDB looks for a view's tables beside the view, but for a macro's in the caller's database. So a
macro must find its file. Each build leaves an anchor there, a view with a name that no other file
has, and the macro asks for a plan that reads it: the answer names the databases that hold such a
view. Of the ways to run a computed query, only `json_execute_serialized_sql` is in DuckDB 1.0.
"""

import re
import secrets
from collections.abc import Collection, Mapping
from typing import NamedTuple

from tempo_sql.database import resources
from tempo_sql.database.connection import Connection
from tempo_sql.regexes import regex
from tempo_sql.store.state import read_state

_DEFINITION = regex(r"(?s)create or replace macro (\w+)\((.*?)\)\s+as\s+(table\b)?(.*)")
_TEXT = r"'[^']*'"
_READING = regex(r"\b(from|join)\s+((?:\w+\.)?\w+)\b(?!\s*\()")

_ROWS = """json_execute_serialized_sql(json_serialize_sql(replace(
    'select stored.* from @.{table} as stored, @.store.{anchor}', '@', '"' || replace(coalesce(
        nullif(regexp_extract(
            json_extract_string(json_serialize_plan('from {anchor}'), 'candidates'),
            '^"?(.+?)"?[.]store[.]{anchor}', 1
        ), ''),
        current_database()
    ), '"', '""') || '"'
)))"""


class Macro(NamedTuple):
    parameters: list[str]
    is_table: bool
    body: str


def read_macros() -> dict[str, Macro]:
    macros = {}
    for file in sorted(resources.SQL.glob("macros/*.sql")):
        sql = re.sub(rf"({_TEXT})|--.*", r"\1", file.read_text("utf-8")).strip()
        [(name, parameters, table, body)] = _DEFINITION.findall(sql)
        macros[name] = Macro(re.findall(r"\w+", parameters), bool(table), body)
    return macros


def macro_script(connection: Connection, tables: Collection[str]) -> str:
    """SQL that defines them all afresh, on a new anchor. `tables` are all there are, as schema.table."""
    anchor, macros = f"anchor_{secrets.token_hex(8)}", read_macros()
    statements = [f"create view store.{anchor} as select true as is_here"]
    if earlier := read_state(connection, "anchor"):
        statements.append(f"drop view if exists store.{earlier}")
    for name, macro in macros.items():
        body = _self_contained(macro, macros, tables, anchor)
        kind = "table" if macro.is_table else ""
        parameters = ", ".join(macro.parameters)
        statements.append(f"create or replace macro {name}({parameters}) as {kind} {body}")
    statements.append("delete from store.state where name = 'anchor'")
    statements.append(f"insert into store.state values ('anchor', '{anchor}')")
    return "\n;".join(statements)


def _self_contained(
    macro: Macro, macros: Mapping[str, Macro], tables: Collection[str], anchor: str
) -> str:
    """Its body, with a CTE in place of each table that it reads."""
    ctes = {}

    def through_cte(reading: re.Match[str]) -> str:
        table = reading[2] if "." in reading[2] else f"main.{reading[2]}"
        if table not in tables:
            return reading[0]
        name = table.partition(".")[2]
        ctes[name] = f"{name} as (from {_ROWS.format(table=table, anchor=anchor)})"
        return f"{reading[1]} {name}"

    body = _READING.sub(through_cte, _written_out(macro.body, macros))
    if not ctes:
        return body
    query = f"select * from ({body})" if macro.is_table else f"select {body}"
    return f"(with {', '.join(ctes.values())} {query})"


def _written_out(sql: str, macros: Mapping[str, Macro]) -> str:
    """With the bodies of the macros that it calls, which a caller's database would lack too."""
    while call := re.search(rf"\b({'|'.join(macros)})\(", sql):
        macro = macros[call[1]]
        arguments, end = _arguments(sql, call.end())
        body = _substituted(macro.body, dict(zip(macro.parameters, arguments, strict=True)))
        sql = f"{sql[: call.start()]}({body}){sql[end:]}"
    return sql


def _substituted(body: str, values: Mapping[str, str]) -> str:
    return re.sub(
        rf"{_TEXT}|[\w.]+",
        lambda word: f"({values[word[0]]})" if word[0] in values else word[0],
        body,
    )


def _arguments(sql: str, start: int) -> tuple[list[str], int]:
    """Those of the call whose bracket opened just before `start`, and where the call ends."""
    arguments, depth = [], 0
    for mark in re.compile(rf"{_TEXT}|[][(){{}},]").finditer(sql, start):
        if depth == 0 and mark[0] in ",)":
            arguments.append(sql[start : mark.start()])
            start = mark.end()
            if mark[0] == ")":
                break
        else:
            depth += (mark[0] in "([{") - (mark[0] in ")]}")
    return arguments, start
