"""One PostgreSQL server for the tests, and a fresh database in it for each."""

import itertools
import os

import pytest

from scripts.postgres import NEEDS, PASSWORD, Database, server, server_programs

_database_numbers = itertools.count()


@pytest.fixture(scope="session")
def postgres():
    with server(server_programs() or pytest.skip(NEEDS)) as database:
        yield database


@pytest.fixture
def database(postgres, monkeypatch):
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    name = f"test_{next(_database_numbers)}"
    postgres.run(f"create database {name}")
    return Database(postgres.port, name)
