"""Runs many `load` commands at the price of one: each becomes a source of one warehouse."""

import contextlib
import shlex
from dataclasses import dataclass, field, fields
from pathlib import Path

import tempo_sql
from tempo_sql.cli import cli
from tempo_sql.config.read_options import ReadOptions
from tests.helpers import write_sources

FOLDER = Path(__file__).parent


@dataclass
class Outcome:
    refusal: str | None = None
    warnings: list[str] = field(default_factory=list)
    answer: list[object] = field(default_factory=list)  # the query's cells, row after row


def outcomes_of(cases, folder):
    """A failed audit has a refresh read every source again, so the cases that may fail are apart."""
    open_cases = {name: case for name, case in cases.items() if _is_open(case)}
    others = {name: case for name, case in cases.items() if name not in open_cases}
    return _loaded(open_cases, folder / "open") | _loaded(others, folder / "others")


def _is_open(case):
    return any(key.startswith("may_") for key in case)


def _loaded(cases, warehouse):
    outcomes, sources = {}, {}
    for name, case in cases.items():
        paths, source, options = _arguments(case["run"])
        outcomes[name] = _tried(paths, source, options) if _is_open(case) else Outcome()
        if not outcomes[name].refusal:
            sources[name] = [{"path": path, **options} for path in paths] or [options]
    if not sources:
        return outcomes

    write_sources(warehouse, sources)
    failures = tempo_sql.refresh(warehouse=warehouse).failures
    with tempo_sql.connect(warehouse) as connection:
        for name in sources:
            outcomes[name].refusal = failures.get(name)
            checks = """select distinct "check" from findings where severity = 'warning'"""
            outcomes[name].warnings += _cells(connection, checks, name)
            if "sql" in cases[name]:
                outcomes[name].answer = _cells(connection, cases[name]["sql"], name)
    return outcomes


def _tried(paths, source, options):
    """What reading alone says. Only a case that may be refused or warned of is worth reading twice."""
    try:
        notes = tempo_sql.load(paths or None, source=source, dry_run=True, **options).notes
    except tempo_sql.InputError as refusal:
        return Outcome(refusal=str(refusal))
    return Outcome(warnings=[note for note in notes if "Warning" in note])


def _arguments(command):
    with contextlib.chdir(FOLDER):
        given = parsed_options(command)
    options = {option.name: given[option.name] for option in fields(ReadOptions)}
    options["recipe"] = options["recipe"] and str(FOLDER / options["recipe"])
    options["sql"] = given["sql"] and given["sql"].replace("'scripted/", f"'{FOLDER}/scripted/")
    paths = [str(FOLDER / path) for path in given["paths"]]
    return paths, given["source"], {name: value for name, value in options.items() if value}


def _cells(connection, sql, source):
    """Answer a query as if the warehouse held this source alone."""
    tables = ", ".join(
        f"{table} as (select * from main.{table} where source = $source)"
        for table in connection.get_table_names(sql)
    )
    rows = connection.execute(f"with {tables} {sql}", {"source": source}).fetchall()
    return [cell for row in rows for cell in row]


def parsed_options(command):
    """Under the group's settings, since click keeps the help option that it makes first."""
    name, *arguments = shlex.split(command)
    return cli.commands[name].make_context(name, arguments, **cli.context_settings).params
