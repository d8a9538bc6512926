"""Readers see the old or the new, whatever else happens during a publish."""

import contextlib
import itertools
import select
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import tempo_sql
from tempo_sql import TempoError
from tests.helpers import edited, run
from tests.outputs.postgres.helpers import TFR_IN_EACH_TABLE, take_over

OLD, NEW = (2, 2, 2, 2), (1, 1, 1, 1)
TFR = "select round(avg({})::numeric, 6) from {}"


def in_one_statement(session):
    return session.execute(TFR_IN_EACH_TABLE).fetchone()


def joined_the_other_way_round(session):
    return session.execute(
        """select round(avg(tfr)::numeric, 6), round(avg(value)::numeric, 6)
        from period_indicators join indicators using (source, population, year)
        where indicator = 'tfr'"""
    ).fetchone()


def in_one_transaction(session):
    with session.transaction():
        session.execute("set transaction isolation level repeatable read")
        (first,) = session.execute(TFR.format("tfr", "period_indicators")).fetchone()
        session.execute("select pg_sleep(0.02)")
        return first, *in_one_statement(session)


def test_readers_never_see_an_error_an_empty_table_or_a_mix(published, with_tfr, tmp_path):
    """Two publishers take turns, and one of them adds a column to two joined tables each time."""
    widened = [
        edited(
            with_tfr[1],
            tmp_path / str(number),
            f"""alter table period_indicators add column extra_{number} integer;
            alter table indicators add column extra_{number} integer""",
        )
        for number in range(5)
    ]
    have_begun, is_over = threading.Barrier(4, timeout=120), threading.Event()

    def keep_reading(read):
        with published.connect() as session:
            seen = {frozenset(read(session))}
            have_begun.wait()
            while not is_over.wait(0.005):
                seen.add(frozenset(read(session)))
            return seen | {frozenset(read(session))}

    def keep_publishing(warehouses):
        for warehouse in warehouses:
            take_over(published, warehouse, wait=120)

    with ThreadPoolExecutor(5) as pool:
        ways = (in_one_statement, joined_the_other_way_round, in_one_transaction)
        readers = [pool.submit(keep_reading, read) for read in ways]
        try:
            have_begun.wait()
            list(pool.map(keep_publishing, [widened, [with_tfr[2]] * 5]))
            take_over(published, with_tfr[1])
        finally:
            is_over.set()
    for reader in readers:
        assert reader.result() == {frozenset([1]), frozenset([2])}
    assert published.run("select count(*), count(extra_4) from period_indicators") == [(8, 0)]


@contextlib.contextmanager
def line_cut_at(database, marker, occurrence=1, *, stalls=False):
    """The URL of a relay that drops its connection, or falls silent, on meeting the marker."""

    is_over = threading.Event()

    def relay():
        client, _ = listener.accept()
        with client, socket.create_connection(("127.0.0.1", database.port)) as server:
            sent = b""
            while True:
                for end in select.select([client, server], [], [])[0]:
                    data = end.recv(1 << 16)
                    sent += data if end is client else b""
                    if not data or sent.count(marker) >= occurrence:
                        if stalls:
                            is_over.wait()
                        return
                    (server if end is client else client).sendall(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=relay, daemon=True)
        thread.start()
        yield database.url.replace(f":{database.port}/", f":{listener.getsockname()[1]}/")
        is_over.set()
        thread.join()


def test_a_dropped_connection_leaves_the_old_tables_whole(published, with_tfr):
    statements = itertools.product([b"delete from", b"from stdin", b"analyze"], [1, 12])
    amid_rows = [(b'"hfd","SWE",2004', 1), (b'"hfd","SWE",2004,"tfr"', 1)]
    for marker, occurrence in [*statements, *amid_rows, (b"COMMIT", 1)]:
        with line_cut_at(published, marker, occurrence) as url:
            result = run("publish", url, "--warehouse", with_tfr[1], "--take-over")
        assert (result.exit_code, "Cannot publish" in result.stderr) == (1, True), marker
        assert published.run(TFR_IN_EACH_TABLE) == [OLD], marker
    take_over(published, with_tfr[1])
    assert published.run(TFR_IN_EACH_TABLE) == [NEW]


@pytest.mark.parametrize("marker", [b"pg_advisory_lock", b'"hfd","SWE",2004', b"COMMIT"])
def test_a_server_that_stalls_is_given_up(published, with_tfr, monkeypatch, marker):
    with monkeypatch.context() as patch, line_cut_at(published, marker, stalls=True) as url:
        patch.setattr("tempo_sql.outputs.postgres.server.SILENCE_SECONDS", 1)
        with pytest.raises(TempoError, match="silent for 1 second"):
            tempo_sql.publish(url, warehouse=with_tfr[1], take_over=True, wait=0)
    assert published.run(TFR_IN_EACH_TABLE) == [OLD]


def test_a_first_publish_that_is_dropped_leaves_nothing(database, with_tfr):
    with line_cut_at(database, b"COMMIT") as url, pytest.raises(TempoError):
        tempo_sql.publish(url, schema="tempo", warehouse=with_tfr[1])
    assert database.run("select to_regnamespace('tempo')") == [(None,)]


def test_a_second_publisher_is_told(database, with_tfr):
    results = []

    def publish_meanwhile(step):
        if step == "Publishing indicators":
            results.append(run("publish", database.url, "--warehouse", with_tfr[2], "--wait", 0))

    take_over(database, with_tfr[1], progress=publish_meanwhile)
    assert [result.exit_code for result in results] == [4]
    assert database.run(TFR_IN_EACH_TABLE) == [NEW]


def test_a_long_reader_holds_up_only_a_change_of_columns(published, with_tfr, tmp_path):
    widened = edited(with_tfr[2], tmp_path / "wide", "alter table indicators add column x integer")
    with published.connect() as reader, reader.transaction():
        reader.execute("set transaction isolation level repeatable read")
        assert in_one_statement(reader) == OLD
        take_over(published, with_tfr[1], wait=0.5)
        with pytest.raises(TempoError, match="End the transaction"):
            take_over(published, widened, wait=0.5)
        assert in_one_statement(reader) == OLD
    assert published.run(TFR_IN_EACH_TABLE) == [NEW]
