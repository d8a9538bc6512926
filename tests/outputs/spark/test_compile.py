import re

import pytest
import sqlglot

import tempo_sql
from tempo_sql.outputs.spark.translation import to_spark
from tests.helpers import run


def test_the_script_is_spark_sql_that_fills_each_table_before_reading_it():
    result = run("compile", "--dialect", "spark", "--facts", "lake.facts", "--schema", "out")
    assert result.exit_code == 0
    made = {"facts"}
    for text in result.stdout.split(";\n")[:-1]:
        statement = sqlglot.parse_one(text, dialect="spark")
        if isinstance(statement, sqlglot.exp.Insert):
            read = {t.name for t in statement.expression.find_all(sqlglot.exp.Table) if t.db}
            assert read <= made
        elif isinstance(statement, sqlglot.exp.Create) and statement.kind == "TABLE":
            made.add(statement.this.this.name)
    assert "-- sql/results/period_indicators.sql" in result.stdout
    assert "RENAME TO out.period_indicators;" in result.stdout


def test_the_script_takes_the_warehouses_settings_and_can_be_saved(warehouse, tmp_path):
    warehouse.mkdir()
    (warehouse / "tempo.toml").write_text('[settings]\ncohort_shift_estimator = "peak_mean"\n')
    run("compile", "--dialect", "spark", "--output", tmp_path / "new" / "models.sql")
    script = (tmp_path / "new" / "models.sql").read_text("utf-8")
    assert re.search(r"'peak_mean' AS STRING\) AS cohort_shift_estimator", script)


@pytest.mark.parametrize(
    "expression",
    [
        "list(x order by y)",
        "round(x, 2)",
        "product(x)",
        "isfinite(x)",
        "median(x) over (order by y rows 2 preceding)",
        "x // y",
        "(select * from a union all select * from a semi join b using (y))",
        "(select max(i) from generate_series(1, 3) as s (i))",
    ],
)
def test_what_would_differ_is_an_error_that_names_the_model(expression):
    with pytest.raises(tempo_sql.TempoError, match=r"sql/period/mine.sql: cannot be translated"):
        to_spark("sql/period/mine.sql", f"select {expression} from period.moments", str)


@pytest.mark.parametrize("options", [{"dialect": "oracle"}, {"schema": "a; drop table b"}])
def test_a_wrong_dialect_or_name_is_refused(options):
    with pytest.raises(tempo_sql.TempoError, match=re.escape(*options.values())):
        tempo_sql.compile(**options)
