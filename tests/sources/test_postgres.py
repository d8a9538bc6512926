from urllib.parse import quote

import pytest

import tempo_sql
from tests.helpers import revised, rows, run, write_hfd
from tests.plain_tables import TFRS
from tests.postgres import PASSWORD

QUERY = """select area as population, year, age, sum(n) as births, 1000.0 as exposure
    from births group by 1, 2, 3"""
FILL = """insert into births
    select '100% A', {}, age, 20 * greatest(0, 10 - abs(age - 30)) from generate_series(15, 49) as age"""


@pytest.fixture
def register(database):
    database.run("create table births (area text, year int, age int, n numeric)")
    database.run(FILL.format(2020))
    return database


def test_a_query_on_postgres_is_refreshed_and_its_password_is_not_stored(
    register, warehouse, monkeypatch
):
    monkeypatch.delenv("PGPASSWORD")
    url = register.url.replace("owner@", f"owner:{quote(PASSWORD, safe='')}@")
    loaded = run("load", "--sql", f"{QUERY} having area like '100%';", "--from", url)
    assert (loaded.exit_code, "password is not stored" in loaded.output) == (0, True)
    register.run(FILL.format(2021))
    failed = run("refresh")
    assert (failed.exit_code, "PGPASSWORD" in failed.output) == (1, True)
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    assert run("refresh").exit_code == 0
    assert rows(TFRS) == [("100% A", 2020, 2), ("100% A", 2021, 2)]

    recorded = str(
        rows("from refresh_runs") + rows("from source_files") + rows("from store.inputs")
    )
    written = loaded.output + failed.output + recorded + (warehouse / "tempo.toml").read_text()
    assert PASSWORD not in written
    assert quote(PASSWORD, safe="") not in written


@pytest.mark.parametrize(
    "sql",
    [
        "delete from births returning *",
        "with gone as (delete from births returning *) select * from gone",
        f"{QUERY}; commit; delete from births",
    ],
)
def test_it_cannot_write_to_the_server(register, sql):
    with pytest.raises(tempo_sql.InputError, match="only reads"):
        tempo_sql.load(sql=sql, from_=register.url)
    assert register.run("select count(*) from births") == [(35,)]


def test_a_bad_value_on_the_server_is_not_quoted(register):
    with pytest.raises(tempo_sql.InputError, match=r"failed \(invalid text representation\)"):
        tempo_sql.load(sql=f"{QUERY} having max(area::int) > 0", from_=register.url)


def test_a_locked_table_fails_its_own_source_soon(register, file, monkeypatch):
    tempo_sql.load(sql=QUERY, from_=register.url)
    write_hfd(file, revised)
    monkeypatch.setattr("tempo_sql.database.postgres.LOCK_SECONDS", 0.1)
    with register.connect() as other, other.transaction():
        other.execute("lock table births")
        result = tempo_sql.refresh()
    assert "a table is locked by another transaction" in result.failures["own"]
    assert (result.outcome, result.sources) == ("partly_failed", ["hfd"])
