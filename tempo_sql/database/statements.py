"""Tells a user's query from a statement that writes."""

import re
from typing import NamedTuple

import duckdb

from tempo_sql.database.connection import Connection
from tempo_sql.regexes import regex

_EXPLAIN = regex(r"explain (?:analy[sz]e |\( (?!select|from|with|pivot)[^()]*\) )?")
# DuckDB calls `with x as (copy ...) select ...` a SELECT, though it writes.
_WRITING_CTE = regex(r" (?:as|materialized) \( (?:copy|delete|insert|merge|truncate|update) ")


class _Token(NamedTuple):
    start: int  # in bytes
    word: str  # in lower case; any quoted text is one mark


def only_reads(connection: Connection, sql: str, *, may_explain: bool = False) -> bool:
    """Whether this is one query, a PIVOT included. Raises DuckDB's error if it does not parse."""
    statements = connection.extract_statements(sql)
    tokens = _tokens(sql)
    outline = "".join(f"{token.word} " for token in tokens)
    if len(statements) != 1 or _WRITING_CTE.search(outline):
        return False
    if statements[0].type == duckdb.StatementType.SELECT:
        return True
    explain = _EXPLAIN.match(outline) if may_explain else None
    start = tokens[len(explain[0].split())].start if explain else 0
    # A PIVOT counts as several statements. Only a query can stand in brackets.
    try:
        connection.extract_statements(f"from {as_subquery(sql.encode()[start:].decode())}")
    except duckdb.ParserException:
        return False
    return True


def as_subquery(sql: str) -> str:
    """One statement in brackets, whatever comment or semicolon it ends with."""
    text = bytearray(sql.encode())
    for token in _tokens(sql):
        if token.word == ";":
            text[token.start] = ord(" ")
    return f"({text.decode()}\n)"


def _tokens(sql: str) -> list[_Token]:
    text, word = sql.encode(), re.compile(rb"\w+|.", re.DOTALL)
    return [
        _Token(start, found[0].decode("latin-1").lower())
        for start, kind in duckdb.tokenize(sql)
        if kind != duckdb.token_type.comment and (found := word.match(text, start))
    ]
