"""A failure among people's records names its place, and never what stands there."""

import pytest

import tempo_sql
from tests.helpers import run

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


def test_a_refresh_stores_and_prints_no_stray_line_of_any_register(tmp_path, warehouse):
    births = [f"North,{year},{age}" for year in (2020, 2021) for age in range(15, 50)]
    women = [f"{n},{900 + n},1414,{1380 + n % 30}" for n in range(300)]
    files = {tmp_path / "births.csv": ["area,year,age", *births]}
    files[tmp_path / "women.csv"] = ["id,born,interview,birth_1", *women]
    for file, lines in files.items():
        file.write_text("\n".join(lines) + "\n")
    register, survey = files
    (tmp_path / "each.toml").write_text(
        """[[table]]
        header_rows = [1]
        each_row = "birth"
        measure = "births"
        roles = { area = "region", year = "year", age = "age" }"""
    )
    count = "select area as population, year, age, count(*) as births from {} group by all"
    tempo_sql.load(sql=count.format(f"'{register}'"), source="query")
    tempo_sql.load(register, sql=count.format("records"), source="file")
    tempo_sql.load(register, recipe=tmp_path / "each.toml", source="recipe")
    tempo_sql.standardize(survey, window=36, age_width=5)

    for place in (0, 5):  # in place of the header, and among the rows
        for file, lines in files.items():
            stray = ",".join(f"{SECRET}-{n}" for n, _ in enumerate(lines[0].split(",")))
            file.write_text("\n".join([*lines[:place], stray, *lines[place + 1 :]]) + "\n")
        refreshed = run("refresh")
        assert refreshed.stderr.count("\n") == 4
        assert SECRET not in refreshed.output
    assert "births.csv, line 6, column" in refreshed.stderr
    stored = [file for file in warehouse.rglob("*") if file.is_file()]
    assert [file for file in stored if SECRET.encode() in file.read_bytes()] == []
