"""No message about a survey's file holds what a record says."""

import pytest

import tempo_sql
from tests.helpers import rows, run

HEADER = "id,name,born,interview,weight,birth_1,birth_2\n"
ROWS = "a17,Quimby,1971-03,2005-06,1,1995-02,\nb23,Zelda,1968-11,2005-06,2,,\n"
SECRETS = ("Quimby", "Zelda", "a17", "b23", "1971", "1968", "8551")
REFUSED = {
    "fixed widths": ("     1 8551266 1 Quimby\n     2 8551266 2 Zelda \n", []),
    "fixed widths with no gaps": ("000018551266112\n000028551266213\n", []),
    "no header": (ROWS, []),
    "no header, and a field twice": ("Quimby,Quimby,1971-03\nZelda,Zelda,1968-11\n", ["--factors", "Quimby"]),
    "a shifted row": (HEADER + ROWS + "c,x,1970-01,2005-06,Quimby,,\n", []),
    "a filter that keeps nobody": (HEADER + ROWS, ["--filter", "name=Ann"]),
    "a remark for a date": (HEADER + ROWS + "c,x,1970-01,2005-06,1,Quimby refused,\n", []),
    "free text that looks like an outcome": (
        "id,born,interview,child_birth,outcome\na,1970-01,2005-06,1995-02,Quimby miscarried\n"
        "b,1970-01,2005-06,1996-02,Zelda\nc,1970-01,2005-06,,\n",
        [],
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_quotes_no_record(case, tmp_path):
    text, flags = REFUSED[case]
    (file := tmp_path / "survey.dat").write_text(text)
    result = run("standardize", file, *flags, "--dry-run")
    assert result.exit_code == 1
    assert "survey.dat" in result.stderr
    assert not [secret for secret in SECRETS if secret in result.output.replace(str(file), "")]


def test_a_failed_refresh_stores_the_line_and_the_column_only(tmp_path):
    (file := tmp_path / "survey.csv").write_text(HEADER + ROWS)
    tempo_sql.standardize(file)
    file.write_text(HEADER + ROWS.replace(",2,,", ",Zelda,,"))
    assert tempo_sql.refresh().failures
    stored = str(rows("from refresh_runs"))
    assert "line 3: weight has a value which is not a number" in stored
    assert "Zelda" not in stored
