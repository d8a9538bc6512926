"""A failure among people's records names its place, and never what stands there."""

import pytest

import tempo_sql

SECRET = "SECRET-4711"
KEYS = "select 'A' as population, 20 as age"
GOOD = "North,R1,2020-01-01\n" * 21_000  # more than DuckDB samples


@pytest.mark.parametrize(
    ("text", "rest", "said"),
    [
        (
            f"area,id,born\n{GOOD}North,{SECRET},1990-02-30\n",
            "year(born) as year",
            "r.csv, line 21002, column born: a value cannot be converted",
        ),
        (
            f"area,id,born\n{GOOD}North,{SECRET},1990-02-03,x\n",
            "year(born) as year",
            "r.csv, line 21002: the line has too many",
        ),
        (f"area,id\nNorth,{SECRET}\n", "id::int as year", "column id: a value cannot be converted"),
        (f"area,id\nNorth,{SECRET}\n", "year(strptime(id, '%Y')) as year", "its date format"),
        (f"area,id\nNorth,{SECRET}\n", "error(id) as year", "a value cannot be used"),
        (f"North,{SECRET}\nSouth,R2\n", "secrets as year", 'column "secrets" not found'),
        (
            '{"y": 1}\n' * 21_000 + f'{{"y": "{SECRET}"}}',
            "y as year",
            "r.json, line 21001: a value",
        ),
    ],
    ids=range(7),
)
def test_a_query_that_fails_says_where(tmp_path, monkeypatch, text, rest, said):
    monkeypatch.chdir(tmp_path)
    name = "r.json" if text.startswith("{") else "r.csv"
    (tmp_path / name).write_text(text)
    with pytest.raises(tempo_sql.InputError) as refusal:
        tempo_sql.load(sql=f"{KEYS}, {rest}, count(*) as births from '{name}' group by all")
    assert said in str(refusal.value)
    assert SECRET not in str(refusal.value)
    assert "1990-02" not in str(refusal.value)
