"""Tests that need only a source of their own share one warehouse, and so the cost of each refresh.

Such a test is `@nightly`, and takes `source` and its parameters, but no other fixture. At each
`yield Night()` it waits for the others, the warehouse is refreshed, and it goes on. Only the tests that
were selected take part, so each can run alone.
"""

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

import pytest

import tempo_sql
from tests.helpers import rows, write_sources


class Night(NamedTuple):
    fails: bool = False  # whether the refresh must name the source among its failures
    accept: bool | Sequence[str] = ()  # all its changes, or some populations'


class Source:
    """One test's files, entries in tempo.toml and rows, and what the last refresh said of it."""

    def __init__(self, name, warehouse):
        self.name, self.folder, self.entries = name, warehouse / name, []
        self.failure, self.notes, self.has_changed = None, "", False
        self.error = None  # what ended its test
        self.folder.mkdir()

    def add(self, *files, **options):
        """Enter files as `load` does: they came together, and are newer than those before."""
        delivery = {"delivery": len(self.entries) + 1} if len(files) > 1 else {}
        self.entries += [{"path": str(file), **options, **delivery} for file in files]

    def rows(self, sql):
        """Answer as if the tables of schema main held this source alone."""
        tables = ", ".join(
            f"{table} as (from main.{table} where source = '{self.name}')"
            for table in set(re.findall(r"\b(?:from|join) (\w+)\b(?![.(])", sql))
        )
        return rows(f"with {tables} {sql}", self.folder.parent)

    def one(self, sql):
        ((value,),) = self.rows(sql)
        return value


def nightly(story):
    @functools.wraps(story)
    def test(source, **_):
        if source.error:
            raise source.error

    test.story = story
    return test


def is_nightly(item):
    return hasattr(item.function, "story")


@pytest.fixture
def source(request, _sources):
    return _sources[request.node]


@pytest.fixture(scope="session")
def _sources(request, tmp_path_factory):
    """Each nightly test's source, once all have had their last night."""
    warehouse = tmp_path_factory.mktemp("nights")
    tests = filter(is_nightly, request.session.items)
    sources = {test: Source(f"own{number}", warehouse) for number, test in enumerate(tests)}
    stories = {source: _story(test, source) for test, source in sources.items()}
    nights = dict.fromkeys(stories)
    while nights := {
        source: night
        for source, last in nights.items()
        if (night := _go_on(stories[source], source, last))
    }:
        _refresh(warehouse, nights)
    return sources


def _story(test, source):
    parameters = test.callspec.params if hasattr(test, "callspec") else {}
    return test.function.story(source=source, **parameters)


def _go_on(story, source, last):
    """Run a test up to its next night, and return that, or None at its end."""
    try:
        if last and last.fails != bool(source.failure):
            story.throw(AssertionError(source.failure or "The refresh did not fail."))
        return next(story, None)
    except (Exception, pytest.fail.Exception, pytest.skip.Exception) as error:
        source.error = error
        return None


def _refresh(warehouse, nights):
    accept = []
    for source, night in nights.items():
        is_whole = night.accept is True
        accept += [source.name] if is_whole else [f"{source.name}/{it}" for it in night.accept]
    write_sources(warehouse, {source.name: source.entries for source in nights})
    result = tempo_sql.refresh(warehouse=warehouse, accept=accept)
    for source in nights:
        source.failure = result.failures.get(source.name)
        source.notes = "\n".join(note for note in result.notes if f"{source.name}/" in note)
        source.has_changed = source.name in result.sources
