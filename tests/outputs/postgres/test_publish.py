"""What a publish leaves in PostgreSQL, and what it leaves alone."""

import json
import sys
from collections import Counter

import pytest

import tempo_sql
from tempo_sql import TempoError
from tests.helpers import edited, rows, run, write_hfd
from tests.outputs.postgres.helpers import TFR_IN_EACH_TABLE, take_over
from tests.postgres import PASSWORD
from tests.surveys import expected_cells, write

KEY = """select pg_get_constraintdef(oid) from pg_constraint where conrelid = '{}'::regclass"""


def test_every_result_arrives_exactly_with_its_key_and_comments(database, demo_warehouse):
    result = run("publish", database.url, "--warehouse", demo_warehouse, "--json")
    counts = json.loads(result.stdout)["rows"]
    assert {"period_indicators", "indicator_catalogue", "revisions", "findings"} <= set(counts)
    assert "lexis_fact" not in counts
    with tempo_sql.connect(demo_warehouse) as connection:
        for table, count in counts.items():
            arrived = database.run(f"select * from {table}")
            assert Counter(arrived) == Counter(connection.sql(f"from {table}").fetchall()), table
            assert len(arrived) == count

    assert database.run("select standard_error from indicators where flags like '%series_end%'")
    assert database.run(KEY.format("period_indicators")) == [
        ("PRIMARY KEY (source, population, year)",)
    ]
    assert database.run(KEY.format("revisions"))[0][0].startswith("UNIQUE")
    assert (
        database.run(
            "select tablename from pg_tables where schemaname = 'public' and not hasindexes"
        )
        == []
    )
    comments = database.run(
        """select column_name, col_description('period_indicators'::regclass, ordinal_position)
        from information_schema.columns where table_name = 'period_indicators'"""
    )
    assert dict(comments) == dict(
        rows(
            "select column_name, comment from duckdb_columns() where table_name = 'period_indicators'",
            demo_warehouse,
        )
    )


def test_views_and_grants_survive_and_a_new_column_is_added_in_place(published, with_tfr, tmp_path):
    published.run(
        f"""create view mine as select max(tfr) as tfr, count(mac) from period_indicators;
        create role {published.name}; grant select on period_indicators to {published.name}"""
    )
    later = edited(
        with_tfr[1],
        tmp_path / "later",
        """alter table period_indicators add column novel double default 7;
        alter table period_indicators drop column mac;
        alter table populations alter last_year type bigint""",
    )
    take_over(published, later)
    assert published.run("select * from mine") == [pytest.approx((1, 0))]
    assert published.run("select distinct novel from period_indicators") == [(7,)]
    assert published.run("select pg_typeof(last_year)::text from populations") == [("bigint",)]
    assert published.run(
        f"select has_table_privilege('{published.name}', 'period_indicators', 'select')"
    ) == [(True,)]


def test_a_key_that_comes_to_hold_a_null_stays_unique(published, with_tfr, tmp_path):
    change = "update period_indicators set year = null where year = 2000"
    take_over(published, edited(with_tfr[2], tmp_path / "later", change))
    assert published.run("select count(*), count(year) from period_indicators") == [(8, 7)]
    assert published.run(KEY.format("period_indicators")) == [
        ("UNIQUE (source, population, year)",)
    ]


@pytest.mark.parametrize("theirs", ["table revisions as", "view revisions as"])
def test_a_users_own_table_of_the_same_name_is_left_alone(database, with_tfr, theirs):
    database.run(f"create {theirs} select 7 as mine")
    result = run("publish", database.url, "--warehouse", with_tfr[2])
    assert (result.exit_code, "--schema" in result.stderr) == (1, True)
    assert database.run("select *, to_regclass('indicators') from revisions") == [(7, None)]
    assert run("publish", database.url, "--warehouse", with_tfr[2], "--schema", "t").exit_code == 0
    assert database.run("select count(*) from t.period_indicators") == [(8,)]


def test_a_foreign_key_never_carries_the_delete_into_a_users_table(published, with_tfr):
    link = "alter table notes add constraint link foreign key (source, population) references populations"
    published.run("create table notes as select source, population from populations")
    published.run(f"{link} on delete cascade")
    with pytest.raises(TempoError, match="notes has a foreign key"):
        take_over(published, with_tfr[1])
    published.run(f"alter table notes drop constraint link; {link} deferrable")
    take_over(published, with_tfr[1])
    assert published.run("select count(*) from notes") == [(1,)]
    assert published.run(TFR_IN_EACH_TABLE) == [(1, 1, 1, 1)]


def test_users_text_stays_text(database, tmp_path):
    name, schema = "o'); --\"\n\\.\n,ö%s", 'My "%s" schema'
    tempo_sql.load(write_hfd(tmp_path / "rates.txt"), source=name)
    for _ in range(2):
        tempo_sql.publish(database.url, schema=schema)
    assert database.run('select source from "My ""%s"" schema".populations') == [(name,)]


def test_a_user_with_one_schema_and_no_other_right_can_publish(database, with_tfr):
    user = f"{database.name}_etl"
    database.run(f"create role {user} login password '{PASSWORD}'")
    url = database.url.replace("owner@", f"{user}@")
    with pytest.raises(TempoError, match="permission denied"):
        tempo_sql.publish(url, schema="tempo", warehouse=with_tfr[2])
    database.run(f"create schema tempo authorization {user}")
    assert tempo_sql.publish(url, schema="tempo", warehouse=with_tfr[2]).rows["populations"] == 1


def test_what_was_removed_last_can_be_withdrawn(database, tmp_path):
    tempo_sql.standardize(write(tmp_path / "a.csv", expected_cells(years=[2000])))
    tempo_sql.publish(database.url)
    tempo_sql.remove("a")
    tempo_sql.publish(database.url)
    assert database.run("select count(*) from standardized_tfr") == [(0,)]


@pytest.mark.parametrize("url", ["postgresql://a:se@cret@h/d", "postgresql://h/d?password=secret"])
def test_a_stray_argument_is_quoted_without_its_password(url):
    message = run("publish", "one", url).stderr
    assert "extra argument (postgresql://" in message
    assert "cret" not in message


def test_an_empty_warehouse_does_not_blank_the_tables(published, warehouse):
    assert "Nothing is loaded" in run("publish", published.url).stderr
    warehouse.mkdir(exist_ok=True)
    (warehouse / "tempo.toml").touch()
    tempo_sql.refresh()
    assert "Nothing is loaded" in run("publish", published.url).stderr
    assert published.run(TFR_IN_EACH_TABLE) == [(2, 2, 2, 2)]


@pytest.mark.parametrize(
    ("form", "exit_code"),
    [
        ("postgresql://owner:{secret}@{place}", 0),
        ("postgresql+psycopg://owner@{place}?password={secret}", 0),
        ("postgresql://owner:wrong{secret}@{place}", 1),
        ("postgresql://owner:{secret}@{place}_missing", 1),
        ("postgresql://owner:a@{secret}@{place}", 1),
        ("postgresql://owner:1/{secret}@{place}", 1),
        ("postgresql://owner:%{secret}@{place}", 1),
        ("postgresql://owner@{place}?password=a&{secret}", 1),
        ("postgresql://127.0.0.1:{secret}", 1),
        ("mysql://owner:{secret}@{place}", 1),
    ],
)
def test_a_password_is_never_printed(database, with_tfr, monkeypatch, form, exit_code):
    monkeypatch.delenv("PGPASSWORD")
    url = form.format(secret=PASSWORD, place=database.url.partition("@")[2])
    result = run("publish", url, "--warehouse", with_tfr[2], "--json")
    assert result.exit_code == exit_code
    assert PASSWORD not in result.output


def test_the_password_may_come_from_pgpass(database, with_tfr, monkeypatch, tmp_path):
    monkeypatch.delenv("PGPASSWORD")
    monkeypatch.setenv("PGPASSFILE", str(file := tmp_path / "pgpass"))
    with pytest.raises(TempoError, match="no password"):
        tempo_sql.publish(database.url, warehouse=with_tfr[2])
    file.write_text(f"127.0.0.1:*:*:owner:{PASSWORD}\n")
    file.chmod(0o600)
    assert tempo_sql.publish(database.url, warehouse=with_tfr[2]).target == database.url


def test_without_psycopg_the_message_says_how_to_get_it(database, with_tfr, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("tempo_sql.outputs.postgres")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delattr("tempo_sql.outputs.postgres", raising=False)
    assert "psycopg[binary]" in run("publish", database.url, "--warehouse", with_tfr[2]).stderr
