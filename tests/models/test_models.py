import duckdb
import pytest

import tempo_sql
from tempo_sql.models.model import SERIES, SOURCE, WAREHOUSE
from tempo_sql.models.parsing import parse_model
from tempo_sql.models.plan import current_plan
from tempo_sql.models.planning import read_models
from tests.helpers import rows


def read(folder, subject="steps", **models):
    (folder / subject).mkdir()
    for name, sql in models.items():
        (folder / subject / f"{name}.sql").write_text(f"-- A step.\n{sql}")
    return read_models(duckdb, folder, {"main.lexis_fact"})


def test_the_build_order_follows_from_the_sql(tmp_path):
    models = read(
        tmp_path,
        a="with c as (select schoen_m(x) from steps.b) select * from c",
        b="select * from steps.c",
        c="select * from lexis_fact",
    )
    assert [(model.table, model.calls_udf) for model in models] == [
        ("c", False),
        ("b", False),
        ("a", True),
    ]


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ({"a": "select * from steps.b", "b": "select * from steps.a"}, r"sql/steps/a.sql.*cycle"),
        ({"a": "select * from nowhere"}, r"sql/steps/a.sql: reads nowhere, which is neither"),
        ({"a": "select from where"}, r"sql/steps/a.sql, line 2: Parser Error"),
        ({"a": "drop table lexis_fact"}, r"sql/steps/a.sql: is not one SELECT"),
    ],
)
def test_a_faulty_model_fails_with_its_file_name(tmp_path, models, message):
    with pytest.raises(tempo_sql.TempoError, match=message):
        read(tmp_path, **models)


def test_a_result_column_needs_a_comment(tmp_path):
    with pytest.raises(tempo_sql.TempoError, match="column x has no comment"):
        read(tmp_path, "results", a="select year, x from lexis_fact")


@pytest.mark.parametrize(
    ("header", "columns", "scope"),
    [
        ("", "source, population, year", SERIES),
        ("-- scope: source\n", "source, population, year", SOURCE),
        ("", "source, year", SOURCE),
        ("", "year", WAREHOUSE),
    ],
)
def test_a_results_scope_follows_from_its_leading_columns(header, columns, scope):
    sql = f"-- A result.\n{header}select {columns} from t"
    model = parse_model(duckdb, "main.a", "a.sql", sql)
    assert (model.scope, model.description) == (scope, "A result.")


def test_results_have_types_that_every_client_knows():
    plan = current_plan()
    kinds = {kind for model in plan.results for kind in plan.types[model.name].values()}
    assert kinds <= {"VARCHAR", "INTEGER", "BIGINT", "DOUBLE", "BOOLEAN", "DATE"}


def test_the_long_table_and_its_catalogue_follow_the_column_comments(demo_warehouse):
    query = "select label, unit, citation from indicator_catalogue where indicator = 'tfr_bf'"
    assert rows(query, demo_warehouse) == [
        ("Period-shift-adjusted TFR′", "children per woman", "Bongaarts and Feeney 1998")
    ]
    long = "select population, year, value, flags from indicators where indicator = 'tfr_bf' order by all"
    wide = """select population, year, tfr_bf, 'simulated' from period_indicators
        where tfr_bf is not null order by all"""
    assert rows(long, demo_warehouse) == rows(wide, demo_warehouse)


def test_the_store_takes_every_kind_of_fact_that_a_reader_may_give():
    types = current_plan().types
    for column in ("measure", "shape", "age_kind", "order_kind"):
        assert types["store.lexis_fact"][column] == types["parts.summed_facts"][column]
        assert types["facts.lexis"][column].startswith("ENUM")
