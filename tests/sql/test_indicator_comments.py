import duckdb
import pytest

import tempo_sql
from tempo_sql.models.indicators import read_indicators, without_notes
from tempo_sql.models.parsing import parse_model


def wide(**comments):
    columns = "".join(f",\n-- {comment}\n{name}" for name, comment in comments.items())
    sql = f"-- Figures.\n-- key: source, population, year\nselect year{columns} from t"
    return parse_model(duckdb, "main.wide", "wide.sql", sql)


def test_needs_and_flags_pass_along_a_chain_and_across_tables():
    first = wide(a="A [u]. Text. Method: X 1999.\n-- needs (no_a): much\n-- of it")
    second = wide(
        b="B [u]. derived from: a of the year before (x, y)", c="C [u]. derived from: b (y, z)"
    )
    found = read_indicators([first, second], "period")
    assert found["a"].citation == "X 1999"
    assert found["c"].needs == ("no_a", "much of it")
    assert set(found["c"].origins) == {("b", 0, "y"), ("b", 0, "z"), ("a", 1, "y")}
    assert without_notes(first).columns["a"] == "A [u]. Text. Method: X 1999."


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ([{"a": "A [u]. Text."}], "Add `needs:`"),
        ([{"a": "A [u]. derived from: b"}], "cannot be derived from b"),
        ([{"a": "A [u]. derived from: b", "b": "B [u]. derived from: a"}], "cannot be derived"),
        ([{"a": "A [u]. needs: x"}, {"a": "A [u]. needs: x"}], "Rename one"),
    ],
)
def test_a_faulty_comment_names_its_file_and_remedy(models, message):
    with pytest.raises(tempo_sql.TempoError, match=f"wide.sql: .*{message}"):
        read_indicators([wide(**comments) for comments in models], "period")
