"""A team's own tables in PostgreSQL, and the page of the manual that leads there."""

import re
from decimal import Decimal

import pytest

import tempo_sql
from tests.faults.shell import run_script
from tests.helpers import CHECKOUT, write_models, write_rates

BIRTHS_AT_EACH_AGE = {"North": 6, "South": 4}  # from 20 to 39, to 80 women at each


def write_register(folder):
    births, women = ["district,born_on,mother_born_on"], ["district,year,age,women"]
    for district, count in BIRTHS_AT_EACH_AGE.items():
        for year in (2020, 2021, 2022):
            women += [f"{district},{year},{age},80" for age in range(15, 50)]
            # Each mother's birthday is still to come in the year of the birth.
            births += [
                f"{district},{year}-03-14,{year - age - 1}-07-02" for age in range(20, 40)
            ] * count
    (folder / "births.csv").write_text("\n".join(births))
    (folder / "women.csv").write_text("\n".join(women))
    (folder / "districts.csv").write_text(
        "population,parent\nNorth,Coast\nSouth,Coast\nCoast,Nation"
    )


def test_the_manual_leads_from_birth_records_to_a_published_table(database, tmp_path):
    write_register(tmp_path)
    page = "".join(
        (CHECKOUT / "docs" / name).read_text("utf-8") for name in ("regions.md", "own-models.md")
    )
    steps = "".join(re.findall(r"(?s)```sh\n(.*?)```", page))
    steps = steps.replace("postgresql://etl@db.example.org/bi", database.url)
    assert database.url in steps
    done = run_script(f"set -e\n{steps}", tmp_path)
    assert done.returncode == 0, done.stderr
    assert re.search(r"North +1\.50* .*\nSouth +1\.0", done.stdout)
    assert database.run(
        "select tfr from tempo.period_indicators where population = 'Nation' and year = 2021"
    ) == [(pytest.approx(1.25),)]
    pooled = "select tfr from tempo.area_estimates where parent = 'Coast' and year = 2021"
    ((south,), (north,)) = database.run(f"{pooled} order by tfr")
    assert 1 < south < 1.25 < north < 1.5

    published = "select district, tfr, tfr_se, place from tempo.district_ranking where year = 2021"
    assert database.run(f"{published} order by place") == [
        ("North", pytest.approx(1.5), pytest.approx(120**0.5 / 80), 1),
        ("South", pytest.approx(1.0), pytest.approx(80**0.5 / 80), 2),
    ]
    assert database.run(
        """select col_description(conrelid, 5), pg_get_constraintdef(oid) from pg_constraint
        where conrelid = 'tempo.district_ranking'::regclass and contype = 'p'"""
    ) == [("1 for the highest TFR of the year.", "PRIMARY KEY (year, district)")]


def test_published_tables_follow_their_models_and_stop_no_other(database, tmp_path, warehouse):
    kinds = """select [1.5] as list, 1::ubigint as big, sum(1) as total, {'a': 1} as struct,
        '2020-01-01 00:00+00'::timestamptz as moment"""
    first = {"shape": "-- key: a\nselect 'x' as a, 1 as b", "gone": "select 1 as a", "kinds": kinds}
    write_models(warehouse, first | {"viewed": "select 1 as a, 2 as b"})
    tempo_sql.load(write_rates(tmp_path / "rates.txt", 2))
    tempo_sql.publish(database.url)
    assert database.run("select list, big, total, extract(epoch from moment) from kinds") == [
        ("[1.5]", 1, 1, Decimal(1577836800))
    ]

    database.run(
        """create view on_top as select b from viewed; create table theirs as select 7 as a;
        grant select on shape to public"""
    )
    (warehouse / "models" / "gone.sql").unlink()
    second = {"shape": "-- key: c\nselect 5 as a, 'y' as c", "viewed": "select 3 as a"}
    write_models(warehouse, second | {"theirs": "select 1 as a"})
    write_rates(tmp_path / "rates.txt", 1.9)
    tempo_sql.refresh()
    with pytest.raises(
        tempo_sql.TempoError, match=r"theirs already exists.*viewed is as it was.*on_top"
    ):
        tempo_sql.publish(database.url)
    assert database.run("select max(tfr) from period_indicators") == [(pytest.approx(1.9),)]
    assert database.run("select * from shape, theirs, viewed") == [(5, "y", 7, 1, 2)]
    assert database.run(
        "select to_regclass('gone'), has_table_privilege('public', 'shape', 'select')"
    ) == [(None, True)]

    database.run("drop view on_top; drop table theirs")
    tempo_sql.publish(database.url)
    assert database.run("select * from theirs, viewed") == [(1, 3)]
