"""Real Spark, in local mode on loopback, against DuckDB on publishers' files."""

import os
import sys

import pyarrow as pa
import pytest
import tomlkit

import tempo_sql
from tempo_sql.outputs.spark.translation import to_spark
from tests.helpers import CHECKOUT, rows
from tests.plain_tables import plain
from tests.real_data import real
from tests.sql.regions.test_real_parts import ZURICH

pytest.importorskip("pyspark", reason="needs the spark extra: make test EXTRAS=test,spark")

# A reader notes these beside the facts, and only the facts go to Spark.
FROM_FILES = {"populations": {"name", "iso_code", "credit", "territory", "series_label"}}
SCENARIOS = {"low": {"tfr": {"2030": 1.2}, "mac": {"2030": 33}, "source": "hfd"}}


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    from pyspark.sql import SparkSession

    folder = tmp_path_factory.mktemp("spark")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("PYTHONPATH", str(CHECKOUT), prepend=os.pathsep)
        settings = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.memory": "2g",
            "spark.local.dir": str(folder / "local"),
            "spark.sql.shuffle.partitions": "3",
            "spark.sql.warehouse.dir": str(folder / "tables"),
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
        }
        session = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
        yield session
        session.stop()


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """Orders, parity and a gap; grouped ages and flags; stocks and age reached; five-year periods."""
    folder = tmp_path_factory.mktemp("both") / "warehouse"
    folder.mkdir()
    (folder / "tempo.toml").write_text(tomlkit.dumps({"scenarios": SCENARIOS}))
    tempo_sql.load([real("hfd/east-germany-2019"), real("hfd/sweden-2023")], warehouse=folder)
    for country in ("CZ", "AL", "RU"):
        file = real("national/eurostat/estat_demo_frate.tsv")
        tempo_sql.load([file], population=country, warehouse=folder)
    sweden = real("national/sweden")
    files = [*sweden.glob("BE0101E2_20260309*"), *sweden.glob("0000053A*")]
    tempo_sql.load(
        files,
        source="scb",
        population="SE",
        stock_date="dec31",
        age_definition="reached",
        warehouse=folder,
    )
    tempo_sql.load(real("monthly/stff_2025.csv"), population="SWE", warehouse=folder)
    town = plain().assign(total_population=150_000, person_years=0.98)
    tempo_sql.load(town.assign(female_births=town.births // 2), source="town", warehouse=folder)
    zurich = ZURICH.format(real("groups/zurich_by_citizenship.csv"))
    tempo_sql.load(sql=zurich, source="zh", parent="Zurich", warehouse=folder)
    tempo_sql.load(
        pa.table({"population": ["SE"], "parent": ["North"]}), source="scb", warehouse=folder
    )
    return folder


@pytest.fixture(scope="module")
def facts(spark, loaded):
    with tempo_sql.connect(loaded) as connection:
        table = connection.sql("from lexis_fact").to_arrow_table()
    return spark.createDataFrame(table).repartition(3)


@pytest.fixture(scope="module")
def built(spark, facts, loaded):
    months = spark.createDataFrame(tempo_sql.query("from monthly_fact", warehouse=loaded))
    parts = spark.createDataFrame(tempo_sql.query("from population_parts", warehouse=loaded))

    def refuse(*_arguments, **_options):
        raise AssertionError("rows were fetched to the driver")

    with pytest.MonkeyPatch.context() as patch:
        for method in ("collect", "toArrow", "toPandas", "toLocalIterator", "take"):
            patch.setattr(type(facts), method, refuse)
        return tempo_sql.build_on_spark(
            spark,
            facts,
            months=months,
            parts=parts,
            schema="fertility",
            settings={"scenarios": SCENARIOS},
        )


def differences(spark, loaded, table):
    """Rows that only one engine has, with numbers equal to 1e-9 and NULL equal only to NULL."""
    theirs = spark.table(f"fertility.{table}").toArrow()
    ours = f"(from {table} where \"check\" <> 'reader_remark')" if table == "findings" else table
    with tempo_sql.connect(loaded) as connection:
        expected = connection.sql(f"from {ours}").to_arrow_table()
    assert theirs.column_names == expected.column_names
    assert theirs.schema.types == expected.schema.types
    assert len(expected) > 0 or table == "simulated_quantum"
    names = [name for name in expected.column_names if name not in FROM_FILES.get(table, ())]
    exact = [(name, "ascending") for name in names if expected[name].type != "double"]
    pairs = zip(
        *(t.select(names).sort_by(exact).to_pylist() for t in (expected, theirs)), strict=True
    )
    return [pair for pair in pairs if not all(map(agree, *(row.values() for row in pair)))]


def agree(left, right):
    if isinstance(left, float) and isinstance(right, float):
        return abs(left - right) <= 1e-9 * max(abs(left), 1)
    return left == right


def test_every_result_table_equals_duckdbs(spark, loaded, built):
    assert {"period_indicators", "cohort_indicators_by_order", "findings"} <= set(built)
    found = {table: differences(spark, loaded, table)[:2] for table in built}
    assert {table: pairs for table, pairs in found.items() if pairs} == {}


def test_the_files_compared_have_orders_gaps_grouped_ages_and_nulls(loaded):
    (counts,) = rows(
        """select count(tfr_bf), count(tfrp_star), count(acf), count(tfr_dagger_nowcast),
            count(tfr_dagger_se), count(tfr_bf_smoothed), (select count(flag) from findings),
            (select count(cbr + sex_ratio + nrr) from period_summary),
            count(*) filter (is_graduated), count(*) filter (tfr is not null and tfr_bf is null),
            (select count(*) from findings where "check" = 'gap_in_years')
        from period_indicators""",
        loaded,
    )
    assert min(counts) > 0


def test_only_the_results_are_left_and_they_carry_comments(spark, built):
    assert sorted(
        table.name for table in spark.catalog.listTables("fertility") if not table.isTemporary
    ) == sorted(built)
    columns = spark.catalog.listColumns("fertility.period_indicators")
    assert "Bongaarts" in {column.name: column.description for column in columns}["tfr_bf"]


def test_bad_facts_are_named_and_leave_the_results_whole(spark, facts, built):
    from pyspark.sql import functions

    before = spark.table("fertility.period_indicators").count()
    misspelt = facts.withColumn("measure", functions.upper("measure"))
    with pytest.raises(
        tempo_sql.TempoError, match=r"measure must be one of births, .* but is [A-Z]"
    ):
        tempo_sql.build_on_spark(spark, misspelt, schema="fertility")
    with pytest.raises(tempo_sql.TempoError, match="lacks age_kind"):
        tempo_sql.build_on_spark(spark, facts.drop("age_kind"), schema="fertility")
    assert spark.table("fertility.period_indicators").count() == before > 0


@pytest.mark.parametrize(
    "sql",
    [
        "select cast(x as integer) from (values (2.7e0), (-2.7e0), (2.5e0), (3.5e0)) as t (x)",
        "select unnest(list(x)) from (values (1), (null), (1)) as t (x)",
        "select 1.0 / 3.0 * 3e0",
        "select greatest(1, null), least(null, 2), concat_ws(',', 'a', null, 'b')",
        "select schoen_m([20, 30], [1, 1], 0), schoen_m([20, 30], [1, null], 0)",
    ],
)
def test_where_the_engines_differ_the_translation_gives_duckdbs_answer(spark, loaded, sql):
    tempo_sql.register_on_spark(spark)
    answer = [tuple(row) for row in spark.sql(to_spark("a.sql", sql, str)).collect()]
    assert sorted(answer, key=str) == sorted(rows(sql, loaded), key=str)
