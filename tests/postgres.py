"""One PostgreSQL server for the tests, and a fresh database in it for each."""

import itertools
import os

import pytest

import tempo_sql
from scripts.postgres import NEEDS, PASSWORD, Database, server, server_programs

_database_numbers = itertools.count()


@pytest.fixture(scope="session")
def postgres():
    with server(server_programs() or pytest.skip(NEEDS)) as database:
        yield database


def _new_database(postgres, template="template1"):
    name = f"test_{next(_database_numbers)}"
    postgres.run(f"create database {name} template {template}")
    return Database(postgres.port, name)


@pytest.fixture
def _login(monkeypatch):
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PGPASSWORD", PASSWORD)


@pytest.fixture
def database(postgres, _login):
    return _new_database(postgres)


@pytest.fixture(scope="session")
def _first_published(postgres, with_tfr):
    database = _new_database(postgres)
    tempo_sql.publish(database.url.replace("@", f":{PASSWORD}@"), warehouse=with_tfr[2])
    return database.name


@pytest.fixture
def published(postgres, _first_published, _login):
    """A database to which the shared warehouse with a TFR of 2 has been published."""
    return _new_database(postgres, _first_published)
