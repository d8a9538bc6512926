"""The floor: import the four libraries, and only store the data: python -m benchmarks.floor FILE [DATABASE]

The file is a CSV, or HFD's all-country file of rates. Without a database, it is stored in memory.
"""

import sys

import duckdb
import numpy  # noqa: F401
import pyarrow  # noqa: F401
import sqlglot  # noqa: F401

CSV = "from read_csv('{path}')"
HFD = """
with lines as (
    select list_filter(string_split(line, ' '), lambda cell: cell <> '') as cells
    from read_csv(
        '{path}', columns = {{'line': 'varchar'}},
        delim = '|', quote = '', header = false, auto_detect = false, strict_mode = false
    )
)
select
    cells[1] as code,
    cast(cells[2] as integer) as year,
    cast(rtrim(cells[3], '+-') as integer) as age,
    try_cast(cells[4] as double) as rate
from lines
where len(cells) = 4 and try_cast(cells[2] as integer) is not null
"""

file, *database = sys.argv[1:]
query = (CSV if file.endswith(".csv") else HFD).format(path=file.replace("'", "''"))
with duckdb.connect(*database) as connection:
    connection.execute(f"create table data as {query}")
