"""A write is all or nothing, and gets along with readers and other writers."""

import gzip
import json
import os
import resource
import signal
import subprocess
import sys

import duckdb
import pytest

import tempo_sql
from tempo_sql.database import migrations
from tempo_sql.database.connection import open_database
from tempo_sql.store import build
from tempo_sql.store.warehouse import Warehouse
from tests.helpers import (
    CHECKOUT,
    PROGRAM,
    by_hand,
    contents,
    one,
    revised,
    rows,
    run,
    run_process,
    write_hfd,
    write_sources,
)


def plain_client(warehouse, script):
    """Another process, with none of our code, that has the file open as `db`."""
    opening = f"""import duckdb, sys
db = duckdb.connect({str(warehouse / "tempo.duckdb")!r}, read_only=True)
db.execute("set enable_progress_bar = false")
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-I", "-u", "-c", opening + script], **pipes)


ANSWER_QUERIES = "for line in sys.stdin: print(db.sql(line).fetchall()[0][0])"


def ask(client, sql="select round(max(tfr), 6) from period_indicators"):
    client.stdin.write(sql + "\n")
    client.stdin.flush()
    return float(client.stdout.readline())


def test_a_plain_client_reads_every_table_and_view(demo_warehouse):
    script = """
for (name,) in db.sql("select table_schema || '.' || table_name from information_schema.tables").fetchall():
    print(name, len(db.sql(f"from {name}").fetchall()))
assert "tempo_sql" not in sys.modules"""
    with plain_client(demo_warehouse, script) as client:
        counts = dict(line.split() for line in client.stdout)
    assert client.returncode == 0
    for view in (
        "schedules",
        "moments",
        "differences",
        "bongaarts_feeney_by_order",
        "bongaarts_feeney",
    ):
        assert int(counts[f"period.{view}"]) > 0


def test_every_public_table_and_column_has_a_comment(demo_warehouse):
    query = """select table_name from duckdb_tables() where schema_name = 'main' and comment is null
        union all select table_name || '.' || column_name from duckdb_columns()
        where schema_name = 'main' and not internal and comment is null"""
    assert rows(query, demo_warehouse) == []


def test_loading_the_same_file_twice_changes_nothing(file, warehouse):
    before = contents(warehouse)
    assert tempo_sql.load(file).outcome == "unchanged"
    assert contents(warehouse) == before


def test_a_load_that_fails_changes_nothing(file, warehouse, tmp_path):
    before = contents(warehouse)
    (tmp_path / "bad.txt").write_text("<html>")
    result = run("load", write_hfd(tmp_path / "good.txt", name="Norway"), tmp_path / "bad.txt")
    assert result.exit_code == 1
    assert contents(warehouse) == before


def test_a_refresh_goes_ahead_under_readers_who_see_the_new_data_on_reconnecting(file, warehouse):
    with plain_client(warehouse, ANSWER_QUERIES) as client, tempo_sql.connect() as old:
        assert ask(client) == 2
        write_hfd(file, revised)
        assert tempo_sql.refresh().outcome == "done"
        assert ask(client) == 2
        assert old.sql("select max(tfr) from period_indicators").fetchall() == [pytest.approx((2,))]
        assert one("select max(tfr) from period_indicators") == pytest.approx(1.9)


def test_a_second_writer_is_told(file, warehouse):
    with Warehouse.at(warehouse).locked():
        result = run_process("refresh", "--wait", "0", "--json")
    assert result.returncode == 4
    assert json.loads(result.stdout)["outcome"] == "locked"
    assert "another tempo-sql is writing" in result.stderr


def test_two_refreshes_at_once_take_turns(file):
    write_hfd(file, revised)
    command = [*PROGRAM, "refresh", "--json", "--wait", "300"]
    both = [subprocess.Popen(command, cwd=CHECKOUT, stdout=subprocess.PIPE) for _ in range(2)]
    outcomes = sorted(json.loads(process.communicate()[0])["outcome"] for process in both)
    assert outcomes == ["done", "unchanged"]


# Dies without warning at the first call of the function named.
KILLED_AT = """
import os, signal, sys, pkgutil
from tempo_sql.__main__ import main
function, when = sys.argv[1:]
owner, name = function.rsplit(".", 1)
owner = pkgutil.resolve_name(owner)
original = getattr(owner, name)
def die(*arguments):
    if when == "after":
        original(*arguments)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(owner, name, die)
sys.argv[1:] = ["refresh"]
main()
"""


def test_a_killed_refresh_leaves_the_old_or_the_new_warehouse_whole(file, warehouse):
    write_hfd(file, revised)
    points = [
        ("shutil.copyfile", "after", 2),
        ("tempo_sql.store.deliveries.put_file", "after", 2),
        ("tempo_sql.store.precedence.settle", "after", 2),
        ("tempo_sql.store.batches.Batch._save", "after", 2),
        ("tempo_sql.store.history.record_run", "after", 2),
        ("os.fsync", "before", 2),
        ("pathlib.Path.replace", "before", 2),
        ("pathlib.Path.replace", "after", 1.9),
    ]
    whole = """select max(tfr), (select max(value) from indicators where indicator = 'tfr')
        from period_indicators"""
    with plain_client(warehouse, ANSWER_QUERIES) as client:
        assert ask(client) == 2
        for function, when, tfr in points:
            killed = subprocess.run([sys.executable, "-c", KILLED_AT, function, when], cwd=CHECKOUT)
            assert killed.returncode == -signal.SIGKILL, function
            assert rows(whole) == [pytest.approx((tfr, tfr))], function
            assert (warehouse / ".draft").exists()
            assert ask(client) == 2
    assert "stopped before its end" in run("status").stdout
    assert tempo_sql.refresh().outcome == "unchanged"
    assert set(contents(warehouse)) == {"tempo.duckdb", "tempo.toml"}


@pytest.mark.parametrize("room", [0.5, 1.0])
def test_a_full_disk_leaves_the_old_warehouse(file, warehouse, room):
    """Half the room fails the copy; exactly enough for the copy fails the write that follows."""
    limit = int((warehouse / "tempo.duckdb").stat().st_size * room)
    write_hfd(file, revised, years=range(1700, 2008))

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    result = run_process("refresh", preexec_fn=limit_files)
    assert result.returncode == 1
    assert "Cannot write" in result.stderr
    assert "Traceback" not in result.stderr
    assert one("select max(tfr) from period_indicators") == pytest.approx(2)
    assert set(contents(warehouse)) == {"tempo.duckdb", "tempo.toml"}
    assert "The last refresh failed. Cannot write" in run("status").stdout
    assert tempo_sql.refresh().outcome == "done"


def test_under_a_cap_on_memory_an_endless_gzip_fails_only_its_source(files):
    files["a"].write_bytes(gzip.compress(bytes(1 << 24)) * 70)
    write_hfd(files["b"], revised)

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000, 1_500_000_000))

    result = run_process("refresh", preexec_fn=limit_memory)
    assert (result.returncode, "more than the limit" in result.stderr) == (3, True), result.stderr
    assert one("select max(tfr) from period_indicators where source = 'b'") == pytest.approx(1.9)


def test_a_source_too_large_to_compute_fails_alone_in_one_line(files, warehouse, monkeypatch):
    def within_memory(draft, settings, sources, *rest, **options):
        if "a" in sources:
            raise duckdb.OutOfMemoryException("Out of Memory Error: failed\n\nPossible solutions")
        return original(draft, settings, sources, *rest, **options)

    original = build.bring_up_to_date
    monkeypatch.setattr(build, "bring_up_to_date", within_memory)
    norway = write_hfd(files["a"].with_name("norway.txt"), name="Norway")
    write_sources(warehouse, {"a": [files["a"], norway], "b": [files["b"]]})
    for file in files.values():
        write_hfd(file, revised)
    result = run("refresh")
    assert (result.exit_code, result.stderr.count("\n")) == (3, 1)
    assert result.stderr.startswith("Error: a: There is too little memory.")
    tfrs = rows("select max(tfr) from period_indicators group by source order by source")
    assert tfrs == [pytest.approx((2,)), pytest.approx((1.9,))]


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_any_command_that_runs_out_of_memory_says_so_in_one_line(file, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(Warehouse, "read", fail)
    result = run("query", "select 1")
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert "too little memory" in result.stderr


def test_a_clients_leftover_log_is_not_replayed_into_the_new_file(file, warehouse):
    script = f"""import duckdb, os
db = duckdb.connect({str(warehouse / "tempo.duckdb")!r})
db.execute("update period_indicators set tfr = 99"); os._exit(0)"""
    subprocess.run([sys.executable, "-c", script], check=True)
    assert (warehouse / "tempo.duckdb.wal").exists()
    write_hfd(file, revised)
    tempo_sql.refresh()
    assert one("select max(tfr) from period_indicators") == pytest.approx(1.9)


def test_a_newer_warehouse_is_refused_untouched(file, warehouse):
    with by_hand(warehouse) as connection:
        connection.execute("insert into store.migrations values (999, 'future', '9.0')")
    before = contents(warehouse)
    for command in (
        ["refresh", "--force"],
        ["load", file],
        ["status"],
        ["query", "select 1"],
        ["demo"],
        ["remove", "hfd"],
    ):
        result = run(*command)
        assert (result.exit_code, "newer version" in result.stderr) == (1, True), command
    assert contents(warehouse) == before


EARLIER = range(1, len(migrations.migration_files()))


def write_format(level, connection):
    """Gives an empty database that format and a TFR of 1.5, and returns its facts."""
    migrations.migrate(connection, up_to=min(level, 8))  # the last in which lexis_fact is a table
    connection.execute(
        """insert into lexis_fact by name
        select 'old' as source, 'X' as population, 'rate' as measure, 'square' as shape, 2000 as year,
            1 as year_span, range as age, 1 as age_width, 'closed' as age_kind, 'all' as order_kind,
            false as is_by_order, 0.05 as value, 1 as file_id
        from range(15, 45)"""
    )
    migrations.migrate(connection, up_to=level)
    return connection.sql("from lexis_fact").fetchall()


@pytest.mark.parametrize("level", EARLIER)
def test_each_earlier_format_is_migrated_with_its_facts(level):
    with open_database() as connection:
        facts = write_format(level, connection)
        migrations.migrate(connection)
        assert connection.sql("from lexis_fact").fetchall() == facts
        assert len(connection.sql("from store.migrations")) == len(migrations.migration_files())


@pytest.mark.parametrize("level", [EARLIER[0], EARLIER[-1]])
def test_a_refresh_upgrades_an_earlier_format_and_computes_from_its_facts(warehouse, level):
    warehouse.mkdir()
    with open_database(warehouse / "tempo.duckdb") as connection:
        facts = write_format(level, connection)
    assert tempo_sql.refresh().outcome == "done"
    assert rows("from lexis_fact") == facts
    assert one("select tfr from period_indicators") == pytest.approx(1.5)
    assert one("select count(*) from store.migrations") == len(migrations.migration_files())


GROUP = os.getegid() + 1 if os.geteuid() == 0 else max([os.getegid(), *os.getgroups()])


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    """A file with a user's table, group and mode after eight forced refreshes, and its size after each."""
    folder = tmp_path_factory.mktemp("rebuilt")
    tempo_sql.load(write_hfd(folder / "rates.txt"), warehouse=folder)
    with by_hand(folder) as connection:
        connection.execute("create table mine as select 7")
    database, sizes = folder / "tempo.duckdb", []
    os.chown(database, -1, GROUP)
    database.chmod(0o640)
    for _ in range(8):
        assert tempo_sql.refresh(warehouse=folder, force=True).rows_changed == 0
        sizes.append(database.stat().st_size)
    return database, sizes


def test_forced_refreshes_do_not_keep_growing_the_file(rebuilt):
    _, sizes = rebuilt
    assert max(sizes[4:]) <= 1.15 * max(sizes[:4])
    assert max(sizes) <= 1.5 * sizes[0]


def test_a_users_own_table_survives_a_rebuild(rebuilt):
    assert one("from mine", rebuilt[0].parent) == 7


def test_the_swap_keeps_the_files_group_and_mode(rebuilt):
    status = rebuilt[0].stat()
    assert (status.st_gid, status.st_mode & 0o777) == (GROUP, 0o640)
