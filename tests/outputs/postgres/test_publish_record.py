"""The target knows which warehouse and which run it holds, whatever was done to either side."""

import shutil
from collections import Counter

import pytest

import tempo_sql
from tempo_sql import TempoError
from tests.helpers import edited, revised, run, write_hfd, write_rates
from tests.outputs.postgres.helpers import TFR_IN_EACH_TABLE, take_over

TFR = "select round(max(tfr)::numeric, 6) from period_indicators"


def test_a_restored_backup_and_a_lost_table_are_seen_and_mended(
    database, file, warehouse, tmp_path
):
    backup = tmp_path / "backup"
    with (warehouse / "tempo.toml").open("a") as config:
        config.write(f'\n[publish]\nurl = "{database.url}"\n')
    tempo_sql.refresh()
    shutil.copy(warehouse / "tempo.duckdb", backup)
    write_rates(file, 1)
    tempo_sql.refresh(accept=["hfd"])
    assert database.run(TFR) == [(1,)]

    write_rates(file, 2)
    for mishap in (
        lambda: shutil.copy(backup, warehouse / "tempo.duckdb"),
        lambda: database.run("drop table period_indicators"),
    ):
        mishap()
        status = run("status", "--check")
        assert (status.exit_code, "not yet published" in status.output) == (1, True)
        assert tempo_sql.refresh().outcome == "done"
        assert database.run(TFR) == [(2,)]
        assert tempo_sql.status().problems == []
    assert tempo_sql.refresh().outcome == "unchanged"


def test_status_does_not_vouch_for_a_server_that_it_cannot_ask(database, with_tfr, warehouse):
    shutil.copytree(with_tfr[2], warehouse)
    (warehouse / "tempo.toml").write_text(f'[publish]\nurl = "{database.url}_gone"\n')
    assert "What PostgreSQL holds is not known" in run("status").output


@pytest.mark.parametrize("has_record", [True, False])
def test_a_second_warehouse_is_challenged(published, with_tfr, has_record):
    if not has_record:
        published.run("drop table tempo_sql_state")
    second = ["publish", published.url, "--warehouse", with_tfr[1]]
    refused = run(*second)
    assert (refused.exit_code, "another warehouse" in refused.stderr) == (1, True)
    assert published.run(TFR_IN_EACH_TABLE) == [(2, 2, 2, 2)]
    assert run(*second, "--take-over").exit_code == run(*second).exit_code == 0
    assert published.run(TFR_IN_EACH_TABLE) == [(1, 1, 1, 1)]


def test_a_copy_is_another_warehouse_but_a_moved_one_is_not(database, with_tfr, tmp_path):
    original, copy = (shutil.copytree(with_tfr[2], tmp_path / name) for name in ("a", "b"))
    tempo_sql.publish(database.url, warehouse=original)
    with pytest.raises(TempoError, match=f"another warehouse, the one at .*{original}"):
        tempo_sql.publish(database.url, warehouse=copy)
    shutil.rmtree(original)
    tempo_sql.publish(database.url, warehouse=copy)


def test_a_rebuilt_warehouse_does_not_erase_the_history_until_told(database, file, warehouse):
    with (warehouse / "tempo.toml").open("a") as config:
        config.write(f'\n[publish]\nurl = "{database.url}"\n')
    write_rates(file, 1.9375)
    tempo_sql.refresh()
    history = "select count(distinct run_id) from revisions"
    (warehouse / "tempo.duckdb").unlink()
    for _ in range(2):
        refreshed = run("refresh")
        assert (refreshed.exit_code, "--take-over" in refreshed.stderr) == (3, True)
        assert database.run(history) == [(2,)]
    assert run("publish", "--take-over").exit_code == run("refresh").exit_code == 0
    assert database.run(history) == [(1,)]


def test_only_what_changed_on_either_side_is_sent(database, files):
    def writers(rows):
        return database.run(f"select distinct xmin::text from {rows}")

    untouched = ["revisions where run_id = 1", "age_specific_rates where source = 'a'"]
    tempo_sql.publish(database.url)
    before = [writers(rows) for rows in untouched]
    assert tempo_sql.publish(database.url).notes[0].endswith(" 0 rows were sent.")

    write_hfd(files["b"], revised)
    tempo_sql.refresh()
    database.run("update populations set name = 'x'; delete from indicators where year = 2000")
    counts = tempo_sql.publish(database.url).rows
    assert [writers(rows) for rows in untouched] == before != [[], []]
    with tempo_sql.connect() as connection:
        for table in counts:
            held = connection.sql(f"from {table}").fetchall()
            assert Counter(database.run(f"select * from {table}")) == Counter(held), table


def test_of_a_source_only_the_populations_that_changed_are_sent(database, with_tfr, tmp_path):
    def publish(rates):
        values = ", ".join(f"('areas', '{name}', 2000, 30, {rate})" for name, rate in rates.items())
        fill = f"""create table rates as from age_specific_rates limit 0;
            create or replace view age_specific_rates as from rates;
            insert into rates by name
            from (values {values}) as rows (source, population, year, age, rate)"""
        shutil.rmtree(tmp_path / "w", ignore_errors=True)
        warehouse = edited(with_tfr[2], tmp_path / "w", fill)
        tempo_sql.publish(database.url, warehouse=warehouse)
        return database.run("select population, rate, xmin from age_specific_rates order by 1")

    same, *_ = publish({"A": 0.5, "L''Aquila \\": 0.5, "gone": 0.5})
    kept, changed = publish({"A": 0.5, "L''Aquila \\": 0.25})
    assert (kept, changed[:2]) == (same, ("L'Aquila \\", 0.25))


def test_what_is_held_back_is_published_and_exported(database, with_tfr, tmp_path):
    hold = """insert into held_back by name select 'hfd' as source, 'SWE' as population,
        2 as since_run, 'jump' as audit, 'It doubled.' as message"""
    held = edited(with_tfr[2], tmp_path / "held", hold)
    tempo_sql.publish(database.url, warehouse=held)
    assert database.run("select population, since_run from held_back") == [("SWE", 2)]
    assert tempo_sql.export(tmp_path / "out", warehouse=held).rows["held_back"] == 1


def test_a_schema_in_a_logical_publication_goes_on_being_published(database, with_tfr, tmp_path):
    database.run("create publication everything for all tables")
    tempo_sql.publish(database.url, warehouse=with_tfr[2])
    take_over(database, with_tfr[1])
    database.run("alter table findings replica identity default")
    loses_its_key = "update period_indicators set year = null where year = 2000"
    take_over(database, edited(with_tfr[2], tmp_path / "later", loses_its_key))
    assert database.run(TFR_IN_EACH_TABLE) == [(2, 2, 2, 2)]


def test_a_table_is_known_whatever_its_comments_and_keeps_an_edited_one(published, with_tfr):
    published.run(
        """delete from pg_description where objoid = 'period_indicators'::regclass;
        comment on table period_indicators is 'Ours'; comment on table indicators is 'Old';
        drop index tempo_sql_seal_indicators"""
    )
    take_over(published, with_tfr[1])
    assert published.run(TFR_IN_EACH_TABLE) == [(1, 1, 1, 1)]
    assert published.run("select obj_description('period_indicators'::regclass)") == [("Ours",)]
