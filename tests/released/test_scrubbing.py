"""Records and keys that format 6 stored are gone after its first write, bytes and all."""

import json

import tempo_sql
from tempo_sql.database import migrations
from tempo_sql.database.connection import open_database
from tests.helpers import rows

URL = "https://office.test/Zq7-key/births.csv"
MESSAGES = [
    "register: query `select a, ...`: failed (CSV Error on Line: 9 Original Line: N,Zq7,`x`: 1990).",
    "analysis wave: /data/w.dat, line 3: has no column born (there are 01Zq7 1990). Name it.",
    "office: /data/records.csv, line 4: 'Zq7 O'Neill' is not an age. Mend the file.",
    "models/mine.sql: line 2: Conversion Error: Could not convert Zq7. Mend the query.",
    f"web: {URL}: HTTP 403 for key Zq7-key.\nother: {URL}: HTTP 503.",
]


def test_old_failures_keep_their_place_and_lose_their_content(warehouse):
    warehouse.mkdir()
    (warehouse / ".lock").write_text(f" [null, {json.dumps(MESSAGES[0])}]")
    with open_database(warehouse / "tempo.duckdb") as connection:
        migrations.migrate(connection, up_to=6)
        connection.execute("set disabled_compression_methods = 'fsst'")
        for run, message in enumerate(MESSAGES, start=1):
            connection.execute(
                "insert into refresh_runs values (?, 'refresh', now(), now(), '0.2', ?, 0, 'failed', ?)",
                [run, json.dumps([{"location": URL}]), message],
            )
            connection.execute("checkpoint")  # leaves each earlier copy in a free block
    assert b"Zq7" in (warehouse / "tempo.duckdb").read_bytes()
    tempo_sql.refresh()
    assert [file for file in warehouse.iterdir() if b"Zq7" in file.read_bytes()] == []
    kept = [message for (message,) in rows("select message from refresh_runs order by run_id")]
    assert kept[1].startswith("analysis wave: /data/w.dat, line 3: ")
    assert kept[2] == "office: /data/records.csv, line 4: *** is not an age. Mend the file."
    assert kept[4].endswith("other: https://office.test/***/births.csv: HTTP 503.")
