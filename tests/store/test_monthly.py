import pyarrow as pa
import pytest
from msgspec.structs import replace

import tempo_sql
from tempo_sql.database.connection import open_database
from tempo_sql.database.migrations import migrate
from tempo_sql.errors import InputError
from tempo_sql.readers.facts import MONTHLY_SCHEMA, Reading
from tempo_sql.store.deliveries import File, put_file, set_load_orders
from tempo_sql.store.precedence import settle
from tests.helpers import one, rows, write_hfd
from tests.readers.monthly.stff import line, stff


def extract(values, basis=None):
    same = {"population": "X", "year": 2020, "basis": basis}
    counts = [same | {"month": month, "value": value} for month, value in values.items()]
    return Reading("months", [], monthly=pa.Table.from_pylist(counts, MONTHLY_SCHEMA))


def whole(values):
    return replace(extract(values), is_whole_release=True)


def settled(*readings, together=False):
    with open_database() as connection:
        migrate(connection)
        for number, reading in enumerate(readings):
            put_file(connection, File("s", str(number), f"file{number}"), reading)
        set_load_orders(
            connection, "s", {str(n): 0 if together else n for n in range(len(readings))}
        )
        notes = settle(connection, "s")
        kept = connection.sql("select month, value from monthly_fact order by all").fetchall()
        return kept, " ".join(notes)


def test_a_later_extract_replaces_only_the_months_that_it_has():
    kept, notes = settled(extract({1: 10, 2: 20, 3: 30}), extract({1: None, 2: 21}))
    assert kept == [(1, 10), (2, 21), (3, 30)]
    assert notes == "file1 replaces the older file0 for X."


@pytest.mark.parametrize("together", [False, True])
def test_of_whole_releases_the_one_that_reaches_further_stands(together):
    kept, _ = settled(whole({2: 21, 3: 31}), whole({1: 10, 2: 20, 3: None}), together=together)
    assert kept == [(2, 21), (3, 31)]


def test_files_of_one_release_may_repeat_but_not_disagree():
    kept, notes = settled(extract({1: 10}), extract({1: 10, 2: 20}), together=True)
    assert kept == [(1, 10), (2, 20)]
    assert "kept once" in notes
    with pytest.raises(InputError, match="has 11 births for X in 2020-01, which disagrees with 10"):
        settled(extract({1: 10}), extract({1: 11}), together=True)


def test_registrations_do_not_replace_occurrences():
    kept, _ = settled(extract({1: 10}, "occurrence"), extract({1: 9}, "registration"))
    assert kept == [(1, 9), (1, 10)]


def test_an_estimate_is_revised_and_gives_way_to_the_real_figure(tmp_path):
    """The rates give a TFR of 2, and the same births each year keep it there."""
    rates, months = write_hfd(tmp_path / "asfrRR.txt"), tmp_path / "stff.csv"
    earlier = [line(year) for year in range(2005, 2008)]
    months.write_text(stff(*earlier, line(2008)))
    tempo_sql.load([rates, months])

    months.write_text(stff(*earlier, line(2008, 1010)))
    tempo_sql.refresh()
    assert one(
        "select value from latest_indicators where indicator = 'tfr_estimate'"
    ) == pytest.approx(2.02)

    write_hfd(rates, years=range(2000, 2009))
    tempo_sql.refresh()
    assert rows("from tfr_estimates") == []
    history = """select year, round(old_value, 6), round(new_value, 6) from revisions
        where indicator = 'tfr_estimate' order by run_id"""
    assert rows(history) == [(2008, None, 2), (2008, 2, 2.02), (2008, 2.02, None)]

    tempo_sql.remove("hfd")
    assert rows("select 1 from monthly_fact union all select 1 from monthly_indicators") == []
